from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from unfold.widgets import UnfoldAdminTextareaWidget, UnfoldAdminTextInputWidget

from apps.core import display
from apps.core.schema import units
from apps.core.schema.fields import Attributes, Checked, Measure


class TypedField(forms.CharField):
    """Hands what was typed to the model field, so a form gives the same messages as a file."""

    def __init__(self, model_field: Checked, system: str, **options: Any) -> None:
        self.model_field, self.system = model_field, system
        options.setdefault("label", display.label(model_field, system))
        options.setdefault("help_text", display.sentence(str(model_field.help_text), system))
        options.setdefault("required", not model_field.blank)
        options.setdefault("widget", UnfoldAdminTextInputWidget)
        if model_field.has_default():
            options.setdefault("initial", model_field.get_default())
        super().__init__(**options)

    def prepare_value(self, value: object) -> str | None:
        if value is None:
            return None
        if isinstance(value, int | float) and isinstance(self.model_field, Measure):
            return units.show(value, self.model_field.unit, self.system)
        return str(value)

    def clean(self, value: str | None) -> object:
        text = (value or "").strip()
        field = self.model_field
        if not text and not self.required:
            return field.get_default()
        if text and isinstance(field, Measure) and field.unit:
            return field.parse(text, units.shown_as(field.unit, self.system))
        return field.clean(text)

    def has_changed(self, initial: object, data: str | None) -> bool:
        shown = self.prepare_value(initial) or ""
        typed = (data or "").strip().replace("\r\n", "\n")
        return shown != typed


class AttributesField(TypedField):
    def __init__(self, model_field: Attributes, system: str) -> None:
        hint = f"{model_field.help_text} One to a line, as “name: value”."
        super().__init__(model_field, system, widget=UnfoldAdminTextareaWidget({"rows": 3}), help_text=hint)

    def prepare_value(self, value: object) -> str | None:
        if not isinstance(value, Mapping):
            return super().prepare_value(value)
        return "\n".join(self._line(name, text) for name, text in value.items())

    def clean(self, value: str | None, stored: Mapping[str, str] | None = None) -> object:
        # A line left alone keeps its stored name and text, which may hold colons or line ends.
        kept = {self._line(name, text): (name, text) for name, text in (stored or {}).items()}
        pairs = []
        for line in map(str.strip, (value or "").splitlines()):
            if not line:
                continue
            name, colon, text = line.partition(":")
            if not colon:
                raise ValidationError(f"“{line}” has no colon between a name and its value.")
            pairs.append(kept.get(line, (name.strip(), text.strip())))
        if len(dict(pairs)) < len(pairs):
            raise ValidationError("A name is given twice.")
        return self.model_field.clean(dict(pairs))

    @staticmethod
    def _line(name: str, text: str) -> str:
        return " ".join(f"{name}: {text}".split())


class TrackedForm(forms.ModelForm):  # type: ignore[type-arg]
    """Keeps every value that the user left alone exactly as it is stored."""

    # As they were when the page was opened, which may have been before a change in another tab.
    opened_version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    opened_units = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        typed = [field for field in self.fields.values() if isinstance(field, TypedField)]
        self.initial["opened_version"] = self.instance.version
        self.initial["opened_units"] = typed[0].system if typed else ""
        system = self.data.get(self.add_prefix("opened_units"))
        if system in ("si", "us"):
            for field in typed:
                field.system, field.label = system, display.label(field.model_field, system)

    def _clean_fields(self) -> None:
        for name, field in self.fields.items():
            bound = self[name]
            try:
                if isinstance(field, AttributesField):
                    self.cleaned_data[name] = field.clean(bound.data, bound.initial)
                elif field.disabled or self._left_alone(bound):
                    self.cleaned_data[name] = getattr(self.instance, name)
                else:
                    self.cleaned_data[name] = field.clean(bound.data)
            except ValidationError as error:
                self.add_error(name, error)

    def _left_alone(self, bound: forms.BoundField) -> bool:
        field = bound.field
        stored = not self.instance._state.adding
        return stored and isinstance(field, TypedField) and not field.has_changed(bound.initial, bound.data)

    def _post_clean(self) -> None:
        if self.errors:
            return  # the rules assume that each field is valid
        self.instance.version = self.cleaned_data["opened_version"] or self.instance.version
        super()._post_clean()  # type: ignore[misc]

    def validate_unique(self) -> None:
        """The model's own check covers the natural key."""

    @property
    def system(self) -> str:
        """The units that the form is in."""
        return next((field.system for field in self.fields.values() if isinstance(field, TypedField)), "si")

    def add_error(self, field: str | None, error: Any) -> None:
        """Puts a rule's message into the user's units. One about a field that the form lacks goes on top."""
        if field is None and hasattr(error, "error_dict"):
            for name, errors in error.error_dict.items():
                texts = [display.sentence(text, self.system) for text in ValidationError(errors).messages]
                shown_at = name if name in self.fields else NON_FIELD_ERRORS
                super().add_error(shown_at, ValidationError(texts))
        else:
            super().add_error(field, error)
