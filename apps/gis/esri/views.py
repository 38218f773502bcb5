import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.http import HttpResponse

from apps.core.audit.history import acting
from apps.core.costly import Busy, costly
from apps.core.time_limit import OutOfTime
from apps.gis.errors import Refusal
from apps.gis.esri import answers, documents, fields, question
from apps.gis.esri.options import Options
from apps.gis.esri.output import JSON_FORMATS, Document, Writer, answer
from apps.gis.esri.reader import endpoint
from apps.gis.layers import Layer
from apps.gis.reader import Reader
from apps.gis.sql import Query, among

_OF_ANY_SIZE = ("where", "geometry", "objectids")
_CHEAP_CHARACTERS = 1000  # one of those that is no longer cannot ask for much work
_CHANGES_CASE = re.compile("upper|lower", re.IGNORECASE)  # but for these: SQLite calls Python for each row


@endpoint
def server(reader: Reader) -> HttpResponse:
    return _described(reader, documents.server)


@endpoint
def catalogue(reader: Reader) -> HttpResponse:
    return _described(reader, documents.catalogue)


@endpoint
def service(reader: Reader) -> HttpResponse:
    return _described(reader, lambda: documents.service(reader))


@endpoint
def every_layer(reader: Reader) -> HttpResponse:
    return _described(reader, lambda: documents.every_layer(reader))


@endpoint
def layer(reader: Reader, number: str) -> HttpResponse:
    return _described(reader, lambda: documents.layer(reader, _layer(reader, number)))


@endpoint
def feature(reader: Reader, number: str, key: str) -> HttpResponse:
    shown = _layer(reader, number)
    rows = Query(reader.user, shown, [among([int(key)])]).fetch(0, 1)
    if not rows:
        raise Refusal(f"There is no feature {key} in {shown.id}.", 404)
    [written] = Writer(reader.links).each_feature(shown, list(fields.of(shown).values()), rows)
    return _described(reader, lambda: {"feature": written})


@endpoint
def query(reader: Reader, number: str) -> HttpResponse:
    shown = _layer(reader, number)
    is_long = any(len(reader.query.get(name, "")) > _CHEAP_CHARACTERS for name in _OF_ANY_SIZE)
    changes_case = bool(_CHANGES_CASE.search(reader.query.get("where", "")))
    with _in_turn(reader, if_costly=is_long or changes_case):
        asked = question.read(reader, shown)
        with _in_turn(reader, if_costly=asked.is_costly):
            return answer(answers.to(asked), asked.writer.form)


@endpoint
def nothing(reader: Reader) -> HttpResponse:
    start = f"{reader.links.site}/arcgis/rest/services/assetdb/FeatureServer"
    raise Refusal(f"This is not supported. The service at {start} only describes and queries its layers.")


def _layer(reader: Reader, number: str) -> Layer:
    if int(number) >= len(documents.LAYER_NAMES):
        raise Refusal(f"There is no layer {number}. They are 0 to {len(documents.LAYER_NAMES) - 1}.", 404)
    return reader.layer(documents.LAYER_NAMES[int(number)])


def _described(reader: Reader, describe: Callable[[], Document]) -> HttpResponse:
    options = Options(reader.query)
    form = options.choice("f", JSON_FORMATS)
    options.finish()
    return answer(describe(), form)


@contextmanager
def _in_turn(reader: Reader, if_costly: bool) -> Iterator[None]:
    """A map's tiles come many at once and are quick, so only other work waits its turn."""
    if not if_costly:
        yield
        return
    try:
        with acting("GIS", reader.user), costly():  # the public counts as one user
            yield
    except Busy as busy:
        raise Refusal(str(busy), busy.status) from None
    except OutOfTime as error:
        raise Refusal(f"{error} Ask for less at a time.") from None
