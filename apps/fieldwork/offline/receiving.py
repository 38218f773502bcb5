"""Stores a visit that a phone sends, once however often it comes, and then its photos.

The values come first and in one transaction, so that on a weak link no finding waits for a photo.
Every answer lists the photos that are stored, and the phone keeps the visit until it lists them all.
"""

import hashlib
from http import HTTPStatus
from typing import Annotated, Literal

import orjson
import pydantic
from django.core.exceptions import BadRequest, ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from apps.core import access, json_text
from apps.core.audit.whereabouts import history_of
from apps.core.models import User
from apps.core.schema.fields import quote
from apps.core.storage import attachments
from apps.fieldwork.cells import CELL
from apps.fieldwork.models import VisitReceipt
from apps.fieldwork.visit import NO_ELEMENT, Visit, assess_now, may_enter, take_turn
from apps.inventory.models import Wall
from apps.monitoring import photos
from apps.monitoring.models import Element, ObservationPoint, Photo

VISIT_ID = r"^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"
_NO_WALL = "This wall has been deleted, or is no longer in your projects."
_Code = Annotated[str, pydantic.Field(pattern=r"^[^\x00]*$")]  # PostgreSQL cannot look for a null byte


class Sent(pydantic.BaseModel, extra="forbid", strict=True):
    """A phone may hold visits through an upgrade, so later releases must read this as it is."""

    id: Annotated[str, pydantic.Field(pattern=VISIT_ID)]
    wall_id: Annotated[int, pydantic.Field(gt=0, lt=10**18)]
    wall_code: str
    units: Literal["si", "us"]
    cells: dict[str, str]
    elements: dict[str, list[_Code]] = {}  # by row, the codes of its point and its element


class Refused(Exception):
    """To send the same again will not help, until someone changes the visit or the records."""

    def __init__(self, errors: dict[str, str], status: HTTPStatus = HTTPStatus.BAD_REQUEST) -> None:
        super().__init__(errors)
        self.errors = errors  # by cell or row, or else under `sheet`, `wall`, `version` or `photo`
        self.status = status


def receive(user: User, body: bytes) -> dict[str, object]:
    """The confirmation."""
    _check_role(user)
    sent = _parse(body)
    checksum = hashlib.sha256(body).hexdigest()
    receipt = _receipt_of(sent.id) or _store(user, sent, checksum)
    if receipt.checksum != checksum:
        day = timezone.localdate(receipt.received_at)
        message = f"This visit was stored on {day} with other values. Send this version as a new visit."
        raise Refused({"version": message}, HTTPStatus.CONFLICT)
    confirmation: dict[str, object] = {"visit": receipt.visit_id, "checksum": receipt.checksum}
    if wall := _wall_of(user, receipt):
        assess_now(wall)
        return confirmation | {"photos": _stored_photos(wall, receipt), "notices": receipt.notices}
    return confirmation | {"photos": [], "notices": []}


def receive_photo(user: User, visit_id: str, file: "UploadedFile[bytes]", sha256: str, caption: str) -> None:
    _check_role(user)
    receipt = _receipt_of(visit_id)
    wall = _wall_of(user, receipt) if receipt else None
    if receipt is None or wall is None:
        raise Refused({"wall": _NO_WALL}, HTTPStatus.NOT_FOUND)
    photo = Photo(wall=wall, inspection=receipt.inspection, caption=caption, taken_on=receipt.visited_on)
    try:
        photos.add_once(photo, photos.read(file, sha256))
    except photos.Altered:
        raise BadRequest("The photo does not have its checksum.") from None  # so the phone tries again
    except ValidationError as error:
        raise Refused({"photo": " ".join(error.messages)}) from None


def _check_role(user: User) -> None:
    if not may_enter(user):
        raise Refused({"sheet": "Your role may not enter visits. Ask an admin."}, HTTPStatus.FORBIDDEN)


def _parse(body: bytes) -> Sent:
    try:
        sent = Sent.model_validate(json_text.loads(body))
    except orjson.JSONDecodeError as error:
        raise Refused({"sheet": f"The visit cannot be read: {error.msg}."}) from None
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        place = quote(".".join(map(str, first["loc"])))
        raise Refused({"sheet": f"The visit cannot be read at {place}: {first['msg']}."}) from None
    for name, text in sent.cells.items():
        if not CELL.fullmatch(name):
            raise Refused({"sheet": f"A visit has no cell {quote(name)} (value {quote(text)})."})
    return sent


def _receipt_of(visit_id: str) -> VisitReceipt | None:
    return VisitReceipt.objects.filter(visit_id=visit_id).select_related("inspection").first()


@transaction.atomic
def _store(user: User, sent: Sent, checksum: str) -> VisitReceipt:
    wall = _wall_named(user, sent)
    take_turn(wall)
    if receipt := _receipt_of(sent.id):  # a copy came at the same moment, and had its turn first
        return receipt
    _check_elements(wall, sent)
    visit = Visit(wall, sent.cells, sent.units, user)
    if not visit.store_unconfirmed():
        raise Refused(visit.cells.errors)
    assert visit.day
    return VisitReceipt.objects.create(
        visit_id=sent.id,
        checksum=checksum,
        wall=wall,
        inspection=visit.inspection,
        visited_on=visit.day,
        notices=[{"where": each.where, "message": each.message} for each in visit.questions],
        user=user,
    )


def _wall_named(user: User, sent: Sent) -> Wall:
    """It may have been renamed since. But in another installation's file, the id is that of another wall."""
    wall = access.visible(user, Wall).filter(pk=sent.wall_id).first()
    if wall is None:
        raise Refused({"wall": _NO_WALL}, HTTPStatus.NOT_FOUND)
    codes = {wall.code, *Wall.history.filter(id=wall.pk).values_list("code", flat=True)}
    if sent.wall_code not in codes:
        raise Refused({"wall": _NO_WALL}, HTTPStatus.NOT_FOUND)
    return wall


def _check_elements(wall: Wall, sent: Sent) -> None:
    """One may have been renamed since. But after an older backup is restored, its id can be another's."""
    errors = {}
    for element in Element.objects.filter(point__wall=wall).select_related("point"):
        codes = sent.elements.get(row := f"e{element.pk}")
        if codes and codes != [element.point.code, element.code] and not _was_named(element, codes):
            errors[row] = NO_ELEMENT
    if errors:
        raise Refused(errors)


def _was_named(element: Element, codes: list[str]) -> bool:
    versions = history_of(Element).filter(id=element.pk, code=codes[-1])
    return history_of(ObservationPoint).filter(id__in=versions.values("point_id"), code=codes[0]).exists()


def _wall_of(user: User, receipt: VisitReceipt) -> Wall | None:
    """If the user may see it. An engineer may have moved the inspection to another."""
    wall_id = receipt.inspection.wall_id if receipt.inspection else receipt.wall_id
    if wall_id is None:
        return None
    return access.visible(user, Wall).filter(pk=wall_id).first()


def _stored_photos(wall: Wall, receipt: VisitReceipt) -> list[str]:
    """The checksums of those that have both their row and their file.

    A row in the history counts, so that a late copy brings back no photo that was since deleted or moved.
    """
    present = wall.photos.filter(inspection=receipt.inspection)
    received = Photo.history.filter(
        wall_id=wall.pk, inspection_id=receipt.inspection_id, history_date__gte=receipt.received_at
    )
    digests = {*present.values_list("digest", flat=True), *received.values_list("digest", flat=True)}
    return [digest for digest in sorted(digests) if attachments.path_of(digest).is_file()]
