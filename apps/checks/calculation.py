"""What defines a calculation, and how one is run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from django import forms
from django.core.exceptions import ValidationError

from apps.checks.options import options_form
from apps.core.access import Visitor
from apps.core.costly import CALCULATIONS, Lane
from apps.core.schema.fields import ModelField
from apps.core.schema.records import Record
from assetdb.errors import InputError

Figures = dict[str, object]  # the JSON object that a calculation's route returns
Plots = dict[str, bytes]  # SVG, by title


def _no_plots(figures: Figures, system: str) -> Plots:
    return {}


@dataclass(frozen=True)
class Calculation:
    name: str  # of its route, its template and its page's URL
    title: str
    model: type[Record]  # the user must be able to view it
    # Takes the subject, then each option by name. Its docstring describes the route in the API's manual.
    figures: Callable[..., Figures]
    plots: Callable[[Figures, str], Plots] = _no_plots
    options: Mapping[str, ModelField] = field(default_factory=dict)  # fields that belong to no table
    of_record: bool = True  # whether the subject is one record of `model`; if not, it is the user
    lane: Lane = CALCULATIONS

    def __post_init__(self) -> None:
        for name, option in self.options.items():
            option.set_attributes_from_name(name)

    def form(self, given: Mapping[str, str], system: str) -> forms.Form:
        return options_form(self.options, given, system)

    def compute(self, subject: Record | Visitor, form: forms.Form) -> Figures:
        """Raises `ValidationError` for a bad option, or for records that cannot be computed."""
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        try:
            return self.figures(subject, **form.cleaned_data)
        except InputError as error:
            raise ValidationError(str(error)) from None
        except ArithmeticError:
            raise ValidationError("The recorded values are too large or too small to compute.") from None
