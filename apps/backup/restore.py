import hashlib
import zipfile
import zlib
from contextlib import nullcontext
from functools import partial
from itertools import islice
from pathlib import Path
from typing import cast

import orjson
from django.core.management import CommandError, call_command
from django.db import connection, models, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from apps.backup import schema
from apps.core.storage import attachments, bulk, database
from apps.core.storage.tables import create_tables

# What migrating alone puts in a database.
_NOT_DATA = (*schema.NOT_BACKED_UP, "django_migrations", "django_content_type", "auth_permission")


def restore_backup(path: Path, overwrite: bool) -> schema.Manifest:
    """All or nothing: a restore that fails leaves the database as it was."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _check(archive)
            with database.one_at_a_time():
                _restore(archive, manifest, overwrite)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError) as error:
        cause = (str(error) or type(error).__name__).splitlines()[0]
        raise CommandError(f"{path} is not a whole assetdb backup ({cause}). Nothing was changed.") from None
    return manifest


def _check(archive: zipfile.ZipFile) -> schema.Manifest:
    listed = orjson.loads(archive.read(schema.MANIFEST))
    if (
        isinstance(listed, dict)
        and isinstance(listed.get("format"), int)
        and listed["format"] > schema.FORMAT
    ):
        raise CommandError(
            f"The backup is from a newer assetdb (format {listed['format']}). Upgrade this program."
        )
    manifest = schema.Manifest.model_validate(listed)
    loader = MigrationLoader(None)
    database.refuse_newer("backup", manifest.migrations, loader)
    if differing := set(schema.models_at(manifest.migrations, loader)) ^ set(manifest.tables):
        raise ValueError(f"its tables do not fit its migrations: {min(differing)}")
    digests = {f"tables/{name}.jsonl": table.sha256 for name, table in manifest.tables.items()}
    digests |= {f"attachments/{digest}": digest for digest in manifest.attachments}
    for name, digest in digests.items():
        with cast(zipfile.ZipExtFile, archive.open(name)) as member:
            if hashlib.file_digest(member, "sha256").hexdigest() != digest:
                raise ValueError(f"{name} does not match its checksum")
    return manifest


def _restore(archive: zipfile.ZipFile, manifest: schema.Manifest, overwrite: bool) -> None:
    embedded = connection.vendor == "sqlite"
    tables = _our_tables()
    if _hold_data(tables):
        if not overwrite:
            raise CommandError("This installation already holds data. To replace all of it, add --overwrite.")
        if embedded:
            database.copy_embedded()
    for digest in manifest.attachments:
        with archive.open(f"attachments/{digest}") as member:
            attachments.keep(iter(partial(member.read, 1 << 20), b""))
    # SQLite changes its schema inside a transaction only with foreign keys off. They are checked below.
    with connection.constraint_checks_disabled() if embedded else nullcontext(), transaction.atomic():
        _drop(tables)
        loader = MigrationLoader(connection)
        create_tables(schema.latest(manifest.migrations, loader), loader)
        for name, model in schema.models_at(manifest.migrations, loader).items():
            _load(archive, name, manifest.tables[name], model)
        connection.check_constraints()
        call_command("migrate", verbosity=0, skip_checks=True)


def _drop(tables: list[str]) -> None:
    with connection.cursor() as cursor:
        for table in tables:
            statement = f"DROP TABLE {connection.ops.quote_name(table)}"
            if connection.vendor != "sqlite":
                statement += " CASCADE"
            cursor.execute(statement)


def _our_tables() -> list[str]:
    """Those of a newer release too, but none that something else keeps in the same database."""
    labels = {app for app, _ in MigrationRecorder(connection).applied_migrations()}
    prefixes = tuple(f"{label}_" for label in (*labels, "django"))
    return [name for name in connection.introspection.table_names() if name.startswith(prefixes)]


def _hold_data(tables: list[str]) -> bool:
    with connection.cursor() as cursor:
        for table in tables:
            if not table.startswith(_NOT_DATA):
                cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
                if cursor.fetchone():
                    return True
    return False


def _load(archive: zipfile.ZipFile, name: str, table: schema.Table, model: type[Model]) -> None:
    fields = {field.attname: field for field in model._meta.concrete_fields}
    if set(fields) != set(table.columns):
        raise ValueError(f"the columns of {name} do not fit its migrations")
    dated = []  # JSON holds dates and times as text
    for index, column in enumerate(table.columns):
        if isinstance(fields[column], models.DateField | models.TimeField):
            dated.append((index, fields[column].to_python))
    with archive.open(f"tables/{name}.jsonl") as member:
        while rows := [orjson.loads(line) for line in islice(member, 1000)]:
            for row in rows:
                for index, parse in dated:
                    row[index] = parse(row[index])
            bulk.insert(model, table.columns, rows)
    if table.last_id:
        schema.set_last_id(model, table.last_id)
