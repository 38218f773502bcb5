"""Keeps tokens out of the logs, wherever in an address or a traceback a client has put one."""

import logging
import re

_TOKEN = re.compile(r"(?<=token=)[^&\s\"']+|(?<=adb_)[0-9a-f]{48}", re.IGNORECASE)


def hide_tokens() -> None:
    for name in ("", "django", "django.server"):
        for handler in logging.getLogger(name).handlers:
            handler.addFilter(_redact)


def _redact(record: logging.LogRecord) -> bool:
    try:
        message = record.getMessage()
    except (TypeError, ValueError):  # the handler reports a malformed call; a filter must not raise
        return True
    if _TOKEN.search(message):
        record.msg, record.args = _TOKEN.sub("[hidden]", message), None
    if record.exc_info:
        record.exc_text = _TOKEN.sub("[hidden]", logging.Formatter().formatException(record.exc_info))
    return True
