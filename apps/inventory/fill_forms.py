"""Forms that add a fill or a sample from a wall's page. A fill is a wall's only through a reinforcement."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django import forms
from django.db.models import QuerySet
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget, UnfoldBooleanSwitchWidget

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
    """For a wall with steel that has no fill yet. The sample can start one."""

    wall: ClassVar[Wall]
    starts_fill = forms.BooleanField(required=False, widget=UnfoldBooleanSwitchWidget)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.around = list(lacking_fill(self.wall))
        codes = words.listed([each.code for each in self.around])
        self.fields["starts_fill"].label = f"It is of a new fill, around {codes}"
        self.fields["backfill"].required = False
        # Where the wall has a fill too, only the user knows which was sampled.
        self.initial["backfill"] = None
        self.initial["starts_fill"] = not self.wall.reinforcements.exclude(backfill=None).exists()

    def clean(self) -> dict[str, object]:
        values = self.cleaned_data
        if "backfill" not in values:
            return values
        if values["starts_fill"] == bool(values["backfill"]):
            self.add_error(
                "backfill", "Either choose the fill that was sampled, or say that it is a new one."
            )
        elif values["starts_fill"]:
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
