"""A scenario's terms as they are typed. The page, the API and the command all check them here."""

import math
import re

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.core.models import User
from apps.core.schema.fields import quote
from apps.exchange.scope import visible_to
from apps.inventory.models import Project
from apps.planning.models import Scenario
from assetdb.planning.inputs import MOST_MONEY, MOST_RATE_PCT, MOST_YEARS

USUAL_YEARS = 20
_IN_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?")


class Amount(forms.CharField):
    """A number within a range. It may have commas or spaces between its thousands."""

    def __init__(self, label: str, low: float, high: float, help_text: str = "", required: bool = False):
        widget = forms.TextInput({"class": "adb-input", "inputmode": "decimal", "autocomplete": "off"})
        super().__init__(label=label, help_text=help_text, required=required, widget=widget)
        self.low, self.high = low, high

    def prepare_value(self, value: object) -> object:
        if isinstance(value, float):
            return f"{value:,.15g}"
        return value

    def clean(self, value: object) -> float | None:
        text = super().clean(value)
        if not text:
            return None
        try:
            number = float(re.sub("[, ]", "", text) if _IN_THOUSANDS.fullmatch(text) else text)
        except ValueError:
            number = math.nan
        if math.isnan(number):
            raise ValidationError(f"{quote(text)} is not a number.")
        if number < 0:
            raise ValidationError(f"{quote(text)} is negative. It must be {self.low:g} or more.")
        if not self.low <= number <= self.high:
            raise ValidationError(f"{quote(text)} is outside the range {self.low:g} to {self.high:,.0f}.")
        return abs(number)  # never -0


class TermsForm(forms.Form):
    budget = Amount("Budget a year", 0, MOST_MONEY, "In each year's own money.", required=True)
    years = Amount("Years", 1, MOST_YEARS, f"From this one. At most {MOST_YEARS}.")
    inflation_pct = Amount("Inflation (%)", 0, MOST_RATE_PCT, "Raises costs each year.")
    discount_pct = Amount("Discount (%)", 0, MOST_RATE_PCT, "Makes later years' risk count less.")
    unit_cost = Amount("Cost of replacing", 0.01, 1e9, "At today's prices.")
    cost_area = forms.ChoiceField(
        label="For each",
        choices={"m2": "m² of face", "ft2": "ft² of face"},
        required=False,
        widget=forms.Select({"class": "adb-input"}),
    )
    year_budgets = forms.CharField(
        label="Years with another budget",
        help_text="One to a line, as in “2031: 250,000”.",
        required=False,
        max_length=5000,
        widget=forms.Textarea({"class": "adb-input", "rows": 3}),
    )
    project = forms.ModelMultipleChoiceField(
        Project.objects.none(),
        label="Projects",
        help_text="With none ticked, all of yours.",
        to_field_name="code",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"invalid_choice": "There is no project “%(value)s”."},
    )

    def for_user(self, user: User | None) -> "TermsForm":
        """Offers the projects that the user may see. With no user, that is all."""
        field = self.fields["project"]
        assert isinstance(field, forms.ModelMultipleChoiceField)
        field.queryset = visible_to(user, Project).order_by("code")
        return self

    def clean_years(self) -> int:
        years = self.cleaned_data["years"] or USUAL_YEARS
        if years != int(years):
            raise ValidationError(f"{quote(years)} is not a whole number.")
        return int(years)

    def clean_year_budgets(self) -> dict[str, float]:
        first_year = timezone.localdate().year
        last_year = first_year + self.cleaned_data.get("years", MOST_YEARS) - 1
        budgets = {}
        for line in re.split("[;\n]", self.cleaned_data["year_budgets"]):
            if not line.strip():
                continue
            match = re.fullmatch(r"([0-9]{4})\s*[:=]\s*(\S.*)", line.strip())
            if not match:
                raise ValidationError(f"{quote(line.strip())} is not a year, a colon and an amount.")
            year, amount = match.groups()
            if not first_year <= int(year) <= last_year:
                raise ValidationError(f"{year} is outside the plan, which runs {first_year} to {last_year}.")
            if year in budgets:
                raise ValidationError(f"{year} is given twice.")
            budgets[year] = self.fields["budget"].clean(amount)
        return budgets

    def scenario(self) -> Scenario:
        """Not saved. The form must be valid."""
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        del given["project"]
        return Scenario(**given)

    def projects(self) -> list[Project]:
        return list(self.cleaned_data["project"])


def typed_terms(scenario: Scenario, projects: list[Project]) -> dict[str, object]:
    """What fills the form for a scenario. Years that have since passed are left out."""
    this_year = timezone.localdate().year
    lines = []
    for year, amount in sorted(scenario.year_budgets.items()):
        if int(year) >= this_year:
            lines.append(f"{year}: {amount:,.15g}")
    typed = {name: getattr(scenario, name) for name in TermsForm.base_fields if name != "project"}
    return typed | {"year_budgets": "\n".join(lines), "project": [project.code for project in projects]}


class NameForm(forms.Form):
    name = forms.CharField(max_length=80, error_messages={"required": "Give the scenario a name."})
