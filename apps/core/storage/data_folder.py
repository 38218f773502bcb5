"""The data folder and its secret key. Each is made on first use, and aloud: the path may be a slip."""

import os
import secrets
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


def announce(text: str) -> None:
    """On standard error, since a script may read a command's output."""
    print(f"assetdb: {text}", file=sys.stderr, flush=True)


def make(folder: Path) -> None:
    if folder.is_dir():
        return
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot make the data folder {folder}: {error.strerror}.") from None
    announce(f"Made a new data folder, {folder}. ASSETDB_DATA_DIR names another.")


@cache
def secret_key(folder: Path) -> str:
    """Linking a finished file into place lets several processes start at once."""
    make(folder)
    path = folder / "secret_key"
    try:
        if not path.exists():
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
                print(secrets.token_urlsafe(50), file=draft, flush=True)
                os.link(draft.name, path)
                announce(f"Made a new secret key, {path}.")
        return path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot use {path}: {error.strerror}.") from None
