"""Forms that add a fill or a sample from a wall's page. A fill is a wall's only through a reinforcement."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django import forms
from django.db.models import QuerySet
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from apps.core.admin import from_wall
from apps.core.admin.forms import TrackedForm
from apps.inventory.models import Backfill, Reinforcement, Wall
from assetdb import words


def link(fill: Backfill, reinforcements: Iterable[Reinforcement]) -> None:
    for reinforcement in reinforcements:
        reinforcement.backfill = fill
        reinforcement.save()


def lacking_fill(wall: Wall) -> QuerySet[Reinforcement]:
    return wall.reinforcements.filter(backfill=None, retired_on=None).order_by("code")


def free_code(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, or else that with the first number after it that makes it new."""
    codes, code, number = set(taken), wanted, 1
    while code in codes:
        number += 1
        code = f"{wanted[:58]}-{number}"
    return code


class FillForm(TrackedForm):
    wall: ClassVar[Wall]
    around = forms.ModelMultipleChoiceField(
        Reinforcement.objects.none(),
        label="Reinforcements that lie in it",
        help_text="It takes the place of any fill that they have now.",
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
        error_messages={"required": "Tick at least one. If there is none, add the reinforcement first."},
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["around"]
        assert isinstance(field, forms.ModelChoiceField)
        from_wall.offer(field, from_wall.rows_for(self.wall, Reinforcement), self.wall)
        self.initial["around"] = list(lacking_fill(self.wall))
        self.initial["code"] = _code_for_fill(self.wall)


class SampleForm(TrackedForm):
    """Where some of the wall's steel has no fill, the sample can start one."""

    wall: ClassVar[Wall]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.around = list(lacking_fill(self.wall))
        field = self.fields["backfill"]
        assert isinstance(field, forms.ModelChoiceField)
        if self.around:
            field.required = False
            field.empty_label = f"A new fill, around {words.listed([each.code for each in self.around])}"
            field.widget.choices = field.choices  # a widget keeps the choices that it was made with

    def clean(self) -> dict[str, object]:
        values = self.cleaned_data
        if "backfill" in values and values["backfill"] is None:
            values["backfill"] = Backfill(project=self.wall.project, code=_code_for_fill(self.wall))
        return values

    def save_fill(self) -> None:
        fill = self.instance.backfill
        if fill.pk is None:
            fill.save()
            link(fill, self.around)


def _code_for_fill(wall: Wall) -> str:
    return free_code(wall.code, wall.project.backfills.values_list("code", flat=True))


def fill_form(wall: Wall) -> type[FillForm]:
    return type("FillForm", (FillForm,), {"wall": wall})


def sample_form(wall: Wall) -> type[SampleForm]:
    return type("SampleForm", (SampleForm,), {"wall": wall})
