"""The list of calculators, and each one's page. The address holds the case, and the units it was typed in."""

from urllib.parse import urlencode

from django.contrib import admin
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.checks.calculators import Json, labels
from apps.checks.calculators.answer import answer, refusal
from apps.checks.calculators.catalogue import PAGES
from apps.checks.calculators.form import Typed
from apps.checks.calculators.schema import form_of
from apps.checks.calculators.trials import TRIALS
from apps.checks.views import find
from apps.core.admin.links import result_page
from apps.core.costly import costly
from apps.core.requests import StaffRequest
from apps.core.schema.fields import quote
from apps.core.schema.records import Record
from assetdb import calculators
from assetdb.errors import InputError

LONGEST_ADDRESS = 4000  # proxies refuse much more
SYSTEMS = ("si", "us")


def index(request: StaffRequest) -> HttpResponse:
    listed = [(page.title, _about(name), _address(name)) for name, page in PAGES.items()]
    context = admin.site.each_context(request) | {"title": "Calculators", "calculators": listed}
    return render(request, "checks/calculators/index.html", context)


def calculator(request: StaffRequest, name: str) -> HttpResponse:
    given = (request.POST if request.method == "POST" else request.GET).dict()
    given.pop("csrfmiddlewaretoken", None)
    if not given:
        return _page(request, name, _as_typed(name, PAGES[name].example), {"is_example": True})
    system = given.pop("units", "")
    if system not in SYSTEMS:
        system = "si"  # as the names of the fields say
    typed = Typed(given, system)
    if request.method == "POST" and (link := _link(name, typed)):
        return redirect(link)
    return _page(request, name, typed, {})


def trial(request: StaffRequest, model: type[Record], id: int) -> HttpResponse:
    record = find(request.user, model, id)
    with costly():
        name, case, remark = TRIALS[model](record)
    context = {"record": record, "record_page": result_page(record), "trial_remark": remark}
    return _page(request, name, _as_typed(name, case), context)


@costly()
def _page(request: StaffRequest, name: str, typed: Typed, context: Json) -> HttpResponse:
    form, system = form_of(name), request.user.units
    link = _link(name, typed)
    if not any(map(typed.text, typed.texts)):
        typed.system = system
    else:
        case = form.read(typed, "") or {}
        _refuse_unknown(typed)
        if typed.system != system:
            typed = _converted(name, typed, case, system)
        if not typed.errors:
            context = context | _outcome(name, case, typed)
    context = context | {
        "title": PAGES[name].title,
        "about": _about(name),
        "remark": PAGES[name].remark,
        "address": _address(name),
        "link": link and request.build_absolute_uri(link),
        "typed": typed,
        "form_error": typed.errors.get(""),
        "parts": form.show(typed, "").parts,
    }
    return render(request, "checks/calculators/page.html", admin.site.each_context(request) | context)


def _outcome(name: str, case: Json, typed: Typed) -> Json:
    try:
        return {"answer": answer(name, case, typed.system)}
    except InputError as error:
        return {"refusal": refusal(name, error, typed)}


def _refuse_unknown(typed: Typed) -> None:
    """A misspelt name in a link must not pass for a blank."""
    for path in typed.texts:
        if typed.text(path) and path not in typed.known:
            typed.errors[""] = f"This calculator has no input {quote(path)}."


def _converted(name: str, typed: Typed, case: Json, system: str) -> Typed:
    """In the reader's units. If any text could not be read, all stay in the units that they were typed in."""
    if any(typed.text(path) for path in typed.errors):
        return typed
    return Typed(form_of(name).write(case, "", system), system, typed.errors)


def _as_typed(name: str, case: Json) -> Typed:
    return Typed(form_of(name).write(case, "", "si"), "si")


def _link(name: str, typed: Typed) -> str:
    """Blank for a case that is too long for an address."""
    filled = {path: typed.text(path) for path in typed.texts if typed.text(path)}
    link = f"{_address(name)}?{urlencode({'units': typed.system} | filled, safe=',')}"
    return link if len(link) <= LONGEST_ADDRESS else ""


def _address(name: str) -> str:
    return reverse(f"calculator-{name}")


def _about(name: str) -> str:
    text = (calculators.load(name).__doc__ or "").replace("`", "")
    return labels.reworded(text, form_of(name).names() | {"not_checked"})
