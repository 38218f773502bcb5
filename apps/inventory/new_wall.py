"""The one form that adds a wall, with its project, reinforcement, fill and a sample of that fill.

The other tables' fields are those of their own forms, named `reinforcement-kind` and so on.
"""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NamedTuple, TypeVar

from django import forms
from django.contrib.admin import AdminSite
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.core.exceptions import ValidationError
from django.db import models

from apps.core import access, display
from apps.core.admin.base import TrackedAdmin
from apps.core.admin.forms import TrackedForm
from apps.core.requests import StaffRequest
from apps.core.schema.define import QUALIFIERS
from apps.core.schema.records import Record
from apps.inventory.fill_forms import free_code
from apps.inventory.models import Backfill, BackfillSample, Project, Reinforcement, Wall

R = TypeVar("R", bound=Record)

FIRST_REINFORCEMENT = "R1"
NEW_PROJECT, KIND, STORED_FILL = "project-code", "reinforcement-kind", "reinforcement-backfill"

# The fields that are not folded away: those that a verdict turns on, and those that find the wall again.
_WALL = (
    *("project", NEW_PROJECT, "code", "name", "kind", "built"),
    *("route", "milepost", "height_m", "length_m", "latitude", "longitude"),
)
_STEEL = (
    *("kind", "metal", "width_mm", "thickness_mm", "diameter_mm", "zinc_um", "allowance_um"),
    *("tendon", "tendon_count", "tendon_area_mm2", "ultimate_mpa", "lock_off_load_kn"),
    *("protection_class", "protection_state", "grout", "head"),
)
_RESULTS = ("resistivity_ohm_cm", "ph", "chloride_ppm", "sulfate_ppm", "sampled_on")
_LEFT_OUT = ("excluded_reason", "retired_on", "notes", "extra")
_BLANK_CODES = {
    "reinforcement-code": f"If blank, {FIRST_REINFORCEMENT}.",
    "backfill-code": "If blank, the wall's.",
    "sample-code": "If blank, 1.",
}


class Card(NamedTuple):
    """One part of the page."""

    title: str
    advice: str
    usual: list[forms.BoundField]
    rare: list[forms.BoundField]

    @property
    def is_unfolded(self) -> bool:
        """Nothing that was typed, and no error, is ever hidden."""
        for field in self.rare:
            if field.form.is_bound and (field.errors or field.name in field.form.changed_data):
                return True
        return False


class NewWallForm(TrackedForm):
    fits: ClassVar[dict[str, list[str]]]  # the kinds of reinforcement that each field fits
    records: list[Record]  # of a valid form, in the order in which to save them

    class Meta:
        """The admin adds the model and its fields. Without this class, django-stubs never finishes."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field.widget, RelatedFieldWidgetWrapper):
                field.widget = field.widget.widget  # without the icons that open other forms
        for name, advice in _BLANK_CODES.items():
            self.fields[name].help_text = advice
        self.fields[STORED_FILL].label = "Or a fill that is on record"
        self.fields[STORED_FILL].help_text = "One that this wall shares with another of its project."
        if NEW_PROJECT in self.fields:
            self._offer_new_project()

    def _offer_new_project(self) -> None:
        self.fields["project"].required = False
        if Project.objects.exists():
            self.fields[NEW_PROJECT].label = "Or a new project"
        else:
            for name in ("project", STORED_FILL):  # there is nothing to choose from
                self.fields[name].widget = forms.HiddenInput()
            self.fields[NEW_PROJECT].required = True
        self.fields[NEW_PROJECT].help_text = "A site, contract or route. Access is granted by project."

    def cards(self) -> Iterator[Card]:
        own = [name for name in self.fields if "-" not in name]
        yield self._card("Wall", "", _WALL, own)
        steel = [name for name in self._names("reinforcement") if name != STORED_FILL]
        advice = "The buried steel that holds the wall. Leave it blank if there is none, or it is not known."
        yield self._card("Reinforcement", advice, [f"reinforcement-{name}" for name in _STEEL], steel)
        usual = [f"sample-{name}" for name in _RESULTS]
        advice = "One sample's results, such as 4500 or <10. More can be added from the wall's page."
        rare = self._names("backfill") + self._names("sample")
        yield self._card("Fill or ground", advice, [*usual, STORED_FILL], rare)

    def _card(self, title: str, advice: str, usual: Sequence[str], names: list[str]) -> Card:
        shown = {field.name: field for field in self.visible_fields()}
        unfolded = [shown[name] for name in usual if name in shown]
        folded = [shown[name] for name in names if name in shown and name not in usual]
        return Card(title, advice, unfolded, folded)

    def fitting(self) -> dict[str, object]:
        """For core/fitting.js."""
        return {"switch": KIND, "fits": self.fits, "errors": list(self.errors), "waits": True}

    def _names(self, noun: str) -> list[str]:
        return [name for name in self.fields if name.startswith(f"{noun}-")]

    def _clean_fields(self) -> None:
        super()._clean_fields()
        for name, (sign, number) in self._limits().items():
            self.errors.pop(name, None)  # with its sign, it was no number
            try:
                self.cleaned_data[name] = self.fields[name].clean(number)
            except ValidationError as error:
                self.add_error(name, error)
            self.cleaned_data[_qualifier_of(name)] = sign

    def _limits(self) -> dict[str, tuple[str, str]]:
        """The sign and number of each result that was typed as a laboratory reports a limit: <10."""
        found = {}
        for name in self._names("sample"):
            typed = str(self.data.get(name, "")).strip()
            if typed[:1] in QUALIFIERS and typed[1:] and _qualifier_of(name) in set(self.fields) - {name}:
                found[name] = typed[0], typed[1:]
        return found

    def clean(self) -> dict[str, object]:
        values = self.cleaned_data
        if code := values.get(NEW_PROJECT):
            # It outranks the project that was offered, which the user may not have chosen.
            values["project"] = Project(code=code)
        elif "project" in values and values["project"] is None and NEW_PROJECT not in self.errors:
            self.add_error(NEW_PROJECT, "Choose a project, or name a new one.")
        return values

    def _post_clean(self) -> None:
        super()._post_clean()
        if self.errors:
            return
        wall = self.instance
        parts = self._parts(wall)
        self.records = [wall, *parts]
        if wall.project.pk is None:
            self.records.insert(0, wall.project)
        for record in self.records:
            if record is not wall:
                self._check(record)

    def _parts(self, wall: Wall) -> list[Record]:
        """Those for which anything was typed, and those that they need."""
        steel = self._typed(Reinforcement)
        new_fill = self._typed(Backfill)
        sample = self._typed(BackfillSample)
        fill = self.cleaned_data[STORED_FILL]
        if fill and new_fill:
            self.add_error(STORED_FILL, "Either choose a fill that is on record or describe a new one.")
        if (fill or new_fill or sample) and not self.cleaned_data[KIND]:
            self.add_error(KIND, "Choose the kind. A fill counts only for the reinforcement that lies in it.")

        parts: list[Record] = []
        if not fill and (new_fill or sample):
            fill = new_fill or Backfill()
            fill.project = wall.project
            fills = Backfill.objects.filter(project=wall.project.pk)
            fill.code = fill.code or free_code(wall.code, fills.values_list("code", flat=True))
            parts.append(fill)
        if sample:
            sample.backfill = fill
            samples = BackfillSample.objects.filter(backfill=fill.pk)
            sample.code = sample.code or free_code("1", samples.values_list("code", flat=True))
            parts.append(sample)
        if steel:
            steel.wall, steel.backfill = wall, fill
            steel.code = steel.code or FIRST_REINFORCEMENT
            parts.append(steel)
        return parts

    def _typed(self, model: type[R]) -> R | None:
        values = {}
        for name in self._names(model.noun):
            value = self.cleaned_data[name]
            if value not in (None, "", {}):
                values[name.partition("-")[2]] = value
        return model(**values) if values else None

    def _check(self, record: Record) -> None:
        try:
            record.full_clean()
        except ValidationError as error:
            by_field = {f"{record.noun}-{name}": texts for name, texts in error.message_dict.items()}
            self.add_error(None, ValidationError(by_field))


def _qualifier_of(name: str) -> str:
    """`sample-chloride_qualifier` holds the sign of `sample-chloride_ppm`."""
    return f"{name.partition('_')[0]}_qualifier"


def form_class(site: AdminSite, request: StaffRequest) -> type[NewWallForm]:
    wanted: list[tuple[type[Record], str]] = []
    if access.may(request.user, "add", Project):
        wanted.append((Project, "code"))
    for table in (Reinforcement, Backfill, BackfillSample):
        names = _admin(site, table).editable_names()
        wanted += [(table, name) for name in names if name not in (table.parent, *_LEFT_OUT)]

    declared: dict[str, object] = {}
    for model, name in wanted:
        column = model._meta.get_field(name)
        assert isinstance(column, models.Field)
        field = _admin(site, model).formfield_for_dbfield(column, request)
        assert field
        field.required = False  # a part that is left blank needs nothing, not even its code
        field.help_text = display.sentence(str(field.help_text), request.user.units)
        declared[f"{model.noun}-{name}"] = field
    fits = {f"reinforcement-{name}": kinds for name, kinds in _admin(site, Reinforcement).fits().items()}
    return type("NewWallForm", (NewWallForm,), declared | {"fits": fits})


def _admin(site: AdminSite, model: type[Record]) -> TrackedAdmin:
    found = site.get_model_admin(model)
    assert isinstance(found, TrackedAdmin)
    return found
