"""Whether a file is a whole backup. It needs no database."""

import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, cast

from django.core.management import CommandError
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from apps.backup import schema
from apps.core import json_text
from apps.core.storage import attachments, database

ALLOW_MISSING_HELP = "go on without attachments that are lost for good"
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, NotImplementedError)


class Verified(NamedTuple):
    manifest: schema.Manifest
    missing: set[str]  # the attachments that its rows name and that it lacks

    def summary(self) -> str:
        if self.missing:
            return f"{self.manifest.summary()}; {len(self.missing):,} more are missing"
        return self.manifest.summary()


@contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    """Damage that is met while it is open becomes a refusal."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except _DAMAGED as error:
        cause = (str(error) or type(error).__name__).splitlines()[0]
        raise CommandError(f"{path} is not a whole assetdb backup ({cause}). Nothing was changed.") from None


def manifest_of(archive: zipfile.ZipFile) -> schema.Manifest:
    listed = json_text.loads(archive.read(schema.MANIFEST))
    version = listed.get("format") if isinstance(listed, dict) else None
    if isinstance(version, int) and version > schema.FORMAT:
        raise CommandError(f"The backup is from a newer assetdb (format {version}). Upgrade this program.")
    return schema.Manifest.model_validate(listed)


def check(archive: zipfile.ZipFile, allow_missing: bool) -> Verified:
    manifest = manifest_of(archive)
    loader = MigrationLoader(None)
    database.refuse_newer("backup", manifest.migrations, loader)
    models = schema.models_at(manifest.migrations, loader)
    if differing := set(models) ^ set(manifest.tables):
        raise ValueError(f"its tables do not fit its migrations: {min(differing)}")
    if manifest.is_empty():
        raise CommandError("The backup holds no records and no users.")
    for digest in manifest.attachments:
        _check_sum(archive, f"attachments/{digest}", digest)
    named = set()
    for name, table in manifest.tables.items():
        _check_sum(archive, f"tables/{name}.jsonl", table.sha256)
        named |= _check_rows(archive, name, table, models[name])
    missing = named - set(manifest.attachments)
    if missing and not allow_missing:
        raise CommandError(
            f"The backup lacks {len(missing):,} of the {len(named):,} attachments that its records name, "
            f"such as {min(missing)}. If they are lost for good, add --allow-missing."
        )
    return Verified(manifest, missing)


def _check_sum(archive: zipfile.ZipFile, name: str, sha256: str) -> None:
    with cast(zipfile.ZipExtFile, archive.open(name)) as member:
        if hashlib.file_digest(member, "sha256").hexdigest() != sha256:
            raise ValueError(f"{name} does not match its checksum")


def _check_rows(archive: zipfile.ZipFile, name: str, table: schema.Table, model: type[Model]) -> set[str]:
    """Returns the attachments that they name."""
    if set(table.columns) != {field.attname for field in model._meta.concrete_fields}:
        raise ValueError(f"the columns of {name} do not fit its migrations")
    naming = [table.columns.index(column) for column in attachments.naming_columns(model)]
    named, count = set(), 0
    with archive.open(f"tables/{name}.jsonl") as member:
        for count, line in enumerate(member, 1):
            row = json_text.loads(line)
            if not isinstance(row, list) or len(row) != len(table.columns):
                raise ValueError(f"row {count} of {name} does not fit its columns")
            for index in naming:
                named.update(attachments.digests_in(row[index]))
    if count != table.rows:
        raise ValueError(f"{name} has {count:,} rows of {table.rows:,}")
    return named
