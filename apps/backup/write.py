import hashlib
import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

import orjson
from django.conf import settings
from django.core.management import CommandError
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from apps.backup import schema, verify
from apps.core.storage import attachments, database


def write_backup(path: Path, allow_missing: bool) -> verify.Verified:
    """The file appears only once it has been read back and verified, readable by its owner alone."""
    if path.exists() and not _is_backup(path):
        raise CommandError(f"{path} exists and is not a backup, so it is left alone.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".assetdb-backup") as scratch:
        draft = Path(scratch) / "draft"
        draft.touch(mode=0o600)
        with draft.open("wb") as file, database.one_at_a_time(database.Lock.CLEARING):
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                _fill(archive)
            file.flush()
            os.fsync(file.fileno())
        try:
            with verify.opened(draft) as archive:
                verified = verify.check(archive, allow_missing)
        except CommandError as error:
            raise CommandError(
                f"{error} It was made from {database.place()} and {settings.MEDIA_ROOT}: "
                f"check ASSETDB_DATA_DIR and DATABASE_URL. {path} was not written."
            ) from None
        _refuse_to_replace_better(path, verified)
        draft.replace(path)
    return verified


def _is_backup(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return path.is_file() and path.stat().st_size == 0
    with zipfile.ZipFile(path) as archive:
        return schema.MANIFEST in archive.namelist()


def _refuse_to_replace_better(path: Path, new: verify.Verified) -> None:
    """The earlier backup may be the last copy of what the new one lacks."""
    if not zipfile.is_zipfile(path):
        return
    with verify.opened(path) as archive:
        earlier = verify.manifest_of(archive)
    if earlier.changes() > new.manifest.changes():
        raise CommandError(
            f"{path} has a longer history than {database.place()}: {earlier.changes():,} changes against "
            f"{new.manifest.changes():,}. It is left alone. Check ASSETDB_DATA_DIR, or name another file."
        )
    if held := new.missing.intersection(earlier.attachments):
        raise CommandError(
            f"{path} holds {len(held):,} of the missing attachments, so it is left alone. Name another file."
        )


def _fill(archive: zipfile.ZipFile) -> None:
    with _snapshot():
        loader = MigrationLoader(connection)
        migrations = sorted(loader.applied_migrations)
        database.refuse_newer("database", migrations, loader)
        tables = {
            name: _dump(archive, name, model) for name, model in schema.models_at(migrations, loader).items()
        }
    # After the rows, since a file is stored before any row names it.
    files = attachments.stored()
    for file in files:
        with file.open("rb") as content:
            if hashlib.file_digest(content, "sha256").hexdigest() != file.name:
                raise CommandError(
                    f"The attachment {file} is damaged. Put it back from a backup, or move it away."
                )
        archive.write(file, f"attachments/{file.name}")
    manifest = schema.Manifest(
        format=schema.FORMAT,
        release=metadata.version("assetdb"),
        made_at=timezone.now().isoformat(timespec="seconds"),
        migrations=migrations,
        tables=tables,
        attachments=[file.name for file in files],
    )
    archive.writestr(schema.MANIFEST, manifest.model_dump_json(indent=1))


def _dump(archive: zipfile.ZipFile, name: str, model: type[Model]) -> schema.Table:
    columns = [field.attname for field in model._meta.concrete_fields]
    digest, count = hashlib.sha256(), 0
    with archive.open(f"tables/{name}.jsonl", "w", force_zip64=True) as member:
        for row in model._base_manager.order_by(model._meta.pk.attname).values_list(*columns).iterator(500):
            line = orjson.dumps(row, default=str, option=orjson.OPT_APPEND_NEWLINE)
            member.write(line)
            digest.update(line)
            count += 1
    return schema.Table(columns=columns, rows=count, sha256=digest.hexdigest(), last_id=schema.last_id(model))


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every read inside sees one moment, and no writer waits."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # atomic() would take the write lock
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
