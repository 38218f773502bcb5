"""A photo is kept as it came, and only ever shown as a JPEG that we encoded."""

import hashlib
from io import BytesIO
from typing import TYPE_CHECKING, NamedTuple

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase

from apps.core.schema.fields import quote
from apps.core.storage import attachments
from apps.inventory.models import Wall
from apps.monitoring.models import Photo

if TYPE_CHECKING:  # slow to load, so it is imported only when a photo comes
    from PIL.Image import Image as PilImage

MOST_BYTES = 25 * 1024**2
MOST_PIXELS = 64_000_000
FORMATS = ("JPEG", "PNG", "WEBP")
LIMITS = f"JPEG, PNG or WebP, up to {MOST_BYTES // 1024**2} MB and {MOST_PIXELS // 10**6} megapixels"
_PICTURE_PX, _THUMBNAIL_PX = 1600, 480


class Upload(NamedTuple):
    filename: str
    original: bytes
    picture: bytes
    thumbnail: bytes


class Altered(ValidationError):
    """The file that arrived is not the one that its sender meant."""


def read(file: "UploadedFile[bytes]", sha256: str = "") -> Upload:
    """Stores nothing. Raises `ValidationError`, naming the file, unless it is a whole picture.

    `sha256` is the sender's checksum of it, if they gave one.
    """
    from PIL import Image

    name = "".join(filter(str.isprintable, file.name or ""))[-200:]
    content = file.read(MOST_BYTES + 1)
    too_large = ValidationError(f"{quote(name)} is too large. A photo is a {LIMITS}.")
    if len(content) > MOST_BYTES:
        raise too_large
    if sha256 and sha256.lower() != hashlib.sha256(content).hexdigest():
        raise Altered(f"{quote(name)} does not have the checksum {quote(sha256)}. Send it again.")
    try:
        with Image.open(BytesIO(content), formats=FORMATS) as image:
            if image.width * image.height > MOST_PIXELS:
                raise too_large
            upright = _upright(image)
    except Image.DecompressionBombError:
        raise too_large from None
    except ValidationError:
        raise
    except Exception:  # a decoder can fail in any way on a damaged file
        raise ValidationError(
            f"{quote(name)} is not a picture, or is damaged. A photo is a {LIMITS}."
        ) from None
    return Upload(name, content, _jpeg(upright, _PICTURE_PX), _jpeg(upright, _THUMBNAIL_PX))


def attach(photo: Photo, upload: Upload) -> Photo:
    """Keep the files and put their digests on the photo, unsaved."""
    photo.filename = upload.filename
    photo.digest = attachments.keep([upload.original])
    photo.picture_digest = attachments.keep([upload.picture])
    photo.thumbnail_digest = attachments.keep([upload.thumbnail])
    return photo


def add_once(photo: Photo, upload: Upload) -> tuple[Photo, bool]:
    """Store a new photo, unless its wall and inspection have that file. Returns it, and whether it is new."""
    photo.validate()
    attach(photo, upload)  # also for a repeat, which puts back a file that has gone missing
    with transaction.atomic():
        # Uploads to one wall take turns, so that the second of two alike finds the first.
        Wall.objects.select_for_update(no_key=True).filter(pk=photo.wall_id).exists()
        alike = Photo.objects.filter(wall=photo.wall, inspection=photo.inspection, digest=photo.digest)
        if stored := alike.first():
            return stored, False
        photo.save()
    return photo, True


def picture(photo: Photo, small: bool = False) -> bytes | None:
    """An upright JPEG with no metadata, or `None` if the file is missing from the data folder."""
    try:
        return attachments.path_of(photo.thumbnail_digest if small else photo.picture_digest).read_bytes()
    except OSError:
        return None


def response(photo: Photo, which: str) -> HttpResponseBase:
    """Call it once the photo has passed the gate."""
    if which == "original":
        return attachments.download(photo.digest, photo.filename)
    content = picture(photo, small=which == "thumbnail")
    if content is None:
        raise Http404("The file is missing from the data folder.")
    return HttpResponse(
        content,
        "image/jpeg",
        headers={"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"},
    )


def _upright(image: "PilImage") -> "PilImage":
    from PIL import Image, ImageOps

    if image.mode.startswith("I"):  # 16-bit grey would clip to white
        image = image.convert("I").point(lambda value: value / 256).convert("L")
    image.thumbnail((_PICTURE_PX, _PICTURE_PX))
    turned = ImageOps.exif_transpose(image).convert("RGBA")
    flat = Image.new("RGB", turned.size, "white")  # a new image, so no metadata comes along
    flat.paste(turned, mask=turned)
    return flat


def _jpeg(image: "PilImage", longest_px: int) -> bytes:
    image, out = image.copy(), BytesIO()
    image.thumbnail((longest_px, longest_px))
    image.save(out, "JPEG", quality=85)
    return out.getvalue()
