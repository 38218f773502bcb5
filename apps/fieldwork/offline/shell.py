"""The files that a phone keeps, so that the app opens with no signal. They are the same for every user."""

import base64
import hashlib
import json
from pathlib import Path

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.fieldwork.offline import form
from apps.glossary import terms

_STATIC = Path(__file__).parents[1] / "static"
# The folders that the phone keeps, by their names among the static files.
_KEPT = {"fieldwork/app": _STATIC / "fieldwork/app", "glossary": terms.SOURCE.parent}


def page(request: HttpRequest) -> HttpResponse:
    # By this header the service worker tells the app from a sign-in page or a captive portal.
    return HttpResponse(_html(), headers={"X-Field-App": "1"})


@require_safe
@never_cache
def worker(request: HttpRequest) -> HttpResponse:
    """Its text changes with any of the app's files, which is how a browser learns of a new release."""
    files = {}
    for name, folder in _KEPT.items():
        for path in sorted(folder.iterdir()):
            checksum = base64.b64encode(hashlib.sha256(path.read_bytes()).digest()).decode()
            files[static(f"{name}/{path.name}")] = f"sha256-{checksum}"
    script = f"const FILES = {json.dumps(files)};\n{(_STATIC / 'fieldwork/worker.js').read_text('utf-8')}"
    version = hashlib.sha256(f"{script}{_html()}".encode()).hexdigest()[:16]
    return HttpResponse(f'const VERSION = "{version}";\n{script}', "text/javascript; charset=utf-8")


def admin_script(request: HttpRequest) -> str:
    """The address of the script on every admin page that looks after what this browser holds."""
    return f"{static('fieldwork/sign-out.js')}?user={request.user.pk or ''}"


def _html() -> str:
    return render_to_string("fieldwork/app.html", {"form": form.describe()})
