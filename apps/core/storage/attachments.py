"""Files that records keep: photos, raw scans, imported workbooks.

A file is named after its content, is stored before any row names it, and is never changed. So a row can only
ever point at a whole file. A row holds that name in a column of 64 characters whose own name ends in
`digest`: backups and the clearing of old files find it by that rule.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from django.conf import settings
from django.db.models import Model
from django.http import FileResponse, Http404

from apps.core.storage import data_folder

DRAFT = ".draft"  # starts the name of a folder whose file is still being written


def keep(chunks: Iterable[bytes]) -> str:
    """Store a file and return its digest, for the record to hold."""
    data_folder.make(settings.DATA_DIR)
    folder = Path(settings.MEDIA_ROOT)
    folder.mkdir(parents=True, exist_ok=True)
    digest = hashlib.sha256()
    with tempfile.TemporaryDirectory(dir=folder, prefix=DRAFT) as scratch:
        draft = Path(scratch) / "file"
        with draft.open("wb") as file:
            for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
            file.flush()
            os.fsync(file.fileno())
        path = path_of(digest.hexdigest())
        path.parent.mkdir(exist_ok=True)
        draft.replace(path)
    return digest.hexdigest()


def path_of(digest: str) -> Path:
    return Path(settings.MEDIA_ROOT) / digest[:2] / digest


def stored() -> list[Path]:
    return sorted(Path(settings.MEDIA_ROOT).glob("[0-9a-f][0-9a-f]/" + "[0-9a-f]" * 64))


def naming_columns(model: type[Model]) -> list[str]:
    """It goes by the columns alone, so that it holds for history tables and for any release's backup."""
    if model._meta.db_table == "core_token":  # its digest is of a secret
        return []
    if model._meta.db_table == "exchange_import":
        return ["files"]
    fields = model._meta.concrete_fields
    return [field.name for field in fields if field.name.endswith("digest") and field.max_length == 64]


def digests_in(cell: str | list[list[str]] | None) -> list[str]:
    """A naming column holds a digest or a blank, or an import's pairs of name and digest."""
    if isinstance(cell, list):
        return [digest for _, digest in cell]
    return [cell] if cell else []


def named_by(model: type[Model]) -> Iterator[str]:
    for column in naming_columns(model):
        for cell in model._base_manager.exclude(**{column: ""}).values_list(column, flat=True).iterator():
            yield from digests_in(cell)


def download(digest: str, filename: str) -> FileResponse:
    """Call it once the record has passed the gate. Whatever the file holds, no browser runs it."""
    try:
        file = path_of(digest).open("rb")
    except OSError:
        raise Http404("The file is missing from the data folder.") from None
    name = "".join(character for character in filename if character.isprintable())
    response = FileResponse(file, as_attachment=True, filename=name, content_type="application/octet-stream")
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response
