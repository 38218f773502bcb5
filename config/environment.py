"""The parts of the settings that come from the machine."""

import os
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from apps.core.storage import data_folder


def variable(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def data_dir() -> Path:
    return Path(variable("ASSETDB_DATA_DIR", "~/.assetdb")).expanduser().resolve()


def secret_key(folder: Path) -> str:
    """Read or made only once it is used, so that loading the settings leaves nothing behind."""
    key: str = lazy(data_folder.secret_key, str)(folder)
    return key


def database(folder: Path) -> dict[str, object]:
    url = variable("DATABASE_URL")
    if not url:
        # IMMEDIATE makes writers queue at the start, where they would otherwise fail halfway.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 120, "init_command": "PRAGMA journal_mode=WAL"}
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / "assetdb.sqlite3",
            "OPTIONS": options,
        }
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgresql://. Leave it unset for SQLite.")
    config: dict[str, Any] = environ.Env.db_url_config(url)
    config.setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
    return config
