"""Removes attachments that no row names, such as those of a form that was refused.

To find a file unnamed once is not enough: its row may be uncommitted, an older backup may just have been
restored, or the service may have been started on the wrong database. So it is first marked, and is removed
only if nothing has named it or stored it again since long ago.
"""

import os
import shutil
from collections.abc import Collection
from datetime import datetime
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.utils import timezone

from apps.core.storage import attachments


def clear(before: datetime, released: Collection[str] = ()) -> None:
    """`released` are the files of rows that have just been cleared. They need no mark."""
    folder = Path(settings.MEDIA_ROOT)
    for draft in folder.glob(f"{attachments.DRAFT}*"):  # what a killed process left
        if _is_older(draft, before):
            shutil.rmtree(draft)
    named = {digest for model in apps.get_models() for digest in attachments.named_by(model)}
    if not (named or released):  # these are some other database's files
        return
    now_s = timezone.now().timestamp()
    marks = folder / ".unnamed"
    for mark in marks.glob("*"):
        if mark.name in named:
            mark.unlink()
    for file in attachments.stored():
        if file.name in named:
            continue
        mark = marks / file.name
        if not mark.exists():
            marks.mkdir(exist_ok=True)
            mark.touch()
            os.utime(mark, (now_s, now_s))  # by the same clock as `before`, which a file server's is not
        if (file.name in released or _is_older(mark, before)) and _is_older(file, before):
            _remove(file, before)
            mark.unlink()


def _remove(file: Path, before: datetime) -> None:
    """An upload of the same content can replace it at any moment, so it is moved and looked at again."""
    aside = file.replace(file.with_suffix(".aside"))
    if _is_older(aside, before):
        aside.unlink()
    else:
        aside.replace(file)


def _is_older(path: Path, time: datetime) -> bool:
    try:
        return path.stat().st_mtime < time.timestamp()
    except FileNotFoundError:  # a draft that has just been finished
        return False
