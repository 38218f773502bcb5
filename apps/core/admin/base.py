from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.admin.views.main import SEARCH_VAR
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminTextareaWidget

from apps.core import access, display, doubts
from apps.core.admin import from_wall
from apps.core.admin.busy import BusyFormAdmin
from apps.core.admin.filters import ProjectFilter, StrictFilterAdmin, WallFilter
from apps.core.admin.forms import AttributesField, TrackedForm, TypedField
from apps.core.admin.history import history_page
from apps.core.admin.links import list_templates, record_links
from apps.core.admin.paging import KeysFirstPaginator, SearchPaginator
from apps.core.admin.restoring import restore_page
from apps.core.requests import StaffRequest
from apps.core.schema import fields
from apps.core.schema.columns import columns
from apps.core.schema.fields import Link, ModelField
from apps.core.schema.records import TABLES, TRACKED, Record, linked_table, with_parents
from apps.core.schema.tracked import checked_fields, links

SYSTEMS = ("si", "us")

Names = tuple[str, ...]
Fieldset = tuple[str | None, dict[str, object]]  # a title, and Django's options


class GatedAdmin(ModelAdmin, BusyFormAdmin, StrictFilterAdmin):  # type: ignore[misc]
    """Lists, searches and offers as choices only what the user may see."""

    list_per_page = 50
    show_full_result_count = False
    warn_unsaved_form = True
    change_list_template: Any = "core/change_list.html"
    list_before_template = "core/list_links.html"
    links_to_history = False

    def get_paginator(self, request: HttpRequest, *arguments: Any, **options: Any) -> Any:
        kind = SearchPaginator if request.GET.get(SEARCH_VAR) else KeysFirstPaginator
        return kind(*arguments, **options)

    def list_link_templates(self) -> list[str]:
        return list_templates(self.model)

    def action_checkbox(self, obj: Model) -> str:
        box = '<input type="checkbox" name="{}" value="{}" class="action-select" aria-label="Select record">'
        return format_html(box, ACTION_CHECKBOX_NAME, obj.pk)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return access.visible(request.user, super().get_queryset(request))

    def formfield_for_foreignkey(
        self, db_field: Link, request: HttpRequest, **kwargs: object
    ) -> forms.Field | None:
        kwargs["queryset"] = access.visible(request.user, db_field.related_model)
        field: forms.Field | None = super().formfield_for_foreignkey(db_field, request, **kwargs)
        return field

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Model], search_term: str
    ) -> tuple[QuerySet[Model], bool]:
        searchable = search_term.replace("\x00", "")  # PostgreSQL refuses a null character
        rows, may_repeat = super().get_search_results(request, queryset, searchable)
        return rows, may_repeat


class ReadOnlyAdmin(GatedAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False


class TrackedAdmin(GatedAdmin):
    """Derives its form from the model. Fields that no section names go in a last one."""

    form = TrackedForm
    change_form_before_template = "core/related.html"
    change_form_after_template = "core/opened.html"
    sections: ClassVar[Mapping[str, Names]] = {}  # the fields under each title
    folded: ClassVar[Names] = ()  # the titles of those that start folded on a form for a new record
    # A choice field that decides which other fields apply, such as a reinforcement's kind.
    switch = ""
    # Values of that field, and the fields that apply only with one of those values.
    fitting: ClassVar[Mapping[Names, Names]] = {}
    # On a form that adds to a wall, every link but these offers only that wall's rows.
    links_beyond_wall: ClassVar[Names] = ()

    def __init__(self, model: type[Model], admin_site: admin.AdminSite) -> None:
        super().__init__(model, admin_site)
        # Django would print these as they are stored. Each gets a column for each system of units, such
        # as `height_m_us`, which stands in for it wherever it is only read. Lists have `height_m_us_rounded`.
        self._formatted = [
            field for field in checked_fields(model) if isinstance(field, fields.Measure | fields.Attributes)
        ]
        for field in self._formatted:
            for system in SYSTEMS:
                setattr(self, f"{field.name}_{system}", _formatted_column(field, system, display.value))
                rounded = _formatted_column(field, system, display.rounded)
                setattr(self, f"{field.name}_{system}_rounded", rounded)

    def editable_names(self) -> list[str]:
        return [field.name for field in self.model._meta.fields if field.editable and not field.primary_key]

    def get_list_display(self, request: StaffRequest) -> list[str]:
        return self._in_units(request, super().get_list_display(request), "_rounded")

    def get_readonly_fields(self, request: StaffRequest, obj: Model | None = None) -> list[str]:
        names = [f"{field.name}_{request.user.units}" for field in self._formatted]
        return [*self.readonly_fields, *access.locked_fields(request.user, self.model), *names]

    def get_fieldsets(self, request: StaffRequest, obj: Model | None = None) -> list[Fieldset]:
        sections = {title: list(names) for title, names in self.sections.items()}
        placed = {name for names in sections.values() for name in names}
        last_title = "More" if placed else ""
        sections[last_title] = [name for name in self.editable_names() if name not in placed]

        read_only = obj is not None and not self.has_change_permission(request, obj)
        fieldsets: list[Fieldset] = []
        for title, names in sections.items():
            if obj is not None and read_only:
                names = self._in_units(request, [name for name in names if self._is_shown(obj, name)])
            if names:
                classes = ["collapse"] if obj is None and title in self.folded else []
                fieldsets.append((title or None, {"fields": names, "classes": classes}))
        return fieldsets

    def fits(self) -> dict[str, list[str]]:
        """For each field that does not always apply, the values of `switch` that it fits."""
        found: dict[str, list[str]] = {}
        for values, names in self.fitting.items():
            for name in names:
                found.setdefault(name, []).extend(values)
        return found

    def _is_shown(self, obj: Model, name: str) -> bool:
        """On a page that cannot be edited. A form follows the same rule in core/fitting.js."""
        if not hasattr(obj, name):
            return False  # a field of the form alone
        if getattr(obj, name) not in (None, ""):
            return True  # a value is never hidden
        fitting_values = self.fits().get(name)
        chosen = getattr(obj, self.switch, "")
        return not fitting_values or not chosen or chosen in fitting_values

    def render_change_form(
        self, request: StaffRequest, context: dict[str, Any], *args: object, **kwargs: object
    ) -> HttpResponse:
        if self.switch:
            errors = list(context["adminform"].form.errors)
            context["fitting"] = {"switch": self.switch, "fits": self.fits(), "errors": errors}
        if record := context.get("original"):
            context["related_pages"] = record_links(record) | self.related_pages(request, record)
        if wall := from_wall.wall_of(request):
            context["related_pages"] = {f"Back to {wall}": wall.page_path} | context.get("related_pages", {})
        response: HttpResponse = super().render_change_form(request, context, *args, **kwargs)
        return response

    def related_pages(self, request: HttpRequest, record: Any) -> dict[str, str]:
        """Links above a record's form, by title. Those of the apps above come from `links`."""
        return {}

    def get_autocomplete_fields(self, request: HttpRequest) -> list[str]:
        """A link to a row of one wall has few choices, so it is a plain list."""
        names = list(super().get_autocomplete_fields(request))
        return [name for name in names if not self._stays_in_wall(request, name)]

    def _stays_in_wall(self, request: HttpRequest, link_name: str) -> bool:
        if not from_wall.is_adding(request) or link_name in self.links_beyond_wall:
            return False
        return self.model._meta.get_field(link_name).related_model in TABLES.values()

    def formfield_for_foreignkey(
        self, db_field: Link, request: HttpRequest, **kwargs: object
    ) -> forms.Field | None:
        field = super().formfield_for_foreignkey(db_field, request, **kwargs)
        if isinstance(field, forms.ModelChoiceField) and self._stays_in_wall(request, db_field.name):
            wall = from_wall.wall_of(request)
            from_wall.offer(field, self.choices_in_wall(wall, db_field), wall)
        return field

    def choices_in_wall(self, wall: Record, link: Link) -> QuerySet[Record]:
        return from_wall.rows_for(wall, linked_table(link))

    def get_changeform_initial_data(self, request: StaffRequest) -> dict[str, object]:
        initial: dict[str, object] = super().get_changeform_initial_data(request)
        for link in links(self.model):
            if not link.null and self._stays_in_wall(request, link.name):
                choices = self.choices_in_wall(from_wall.wall_of(request), link)
                if len(pks := list(choices.values_list("pk", flat=True)[:2])) == 1:
                    initial.setdefault(link.name, pks[0])
        return initial

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponse:
        if wall := from_wall.wall_of(request):
            return redirect(wall.page_path)
        response: HttpResponse = super().response_post_save_add(request, obj)
        return response

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        if wall := from_wall.wall_of(request):
            return redirect(wall.page_path)
        response: HttpResponse = super().response_post_save_change(request, obj)
        return response

    def response_delete(self, request: HttpRequest, obj_display: str, obj_id: object) -> HttpResponse:
        response: HttpResponse = super().response_delete(request, obj_display, obj_id)  # says that it is done
        if wall := from_wall.wall_of(request):
            return redirect(wall.page_path)
        return response

    def get_form(
        self, request: StaffRequest, obj: Model | None = None, **kwargs: object
    ) -> type[TrackedForm]:
        # Given here, they also reach the fields that are only shown.
        kwargs["help_texts"] = {
            field.name: display.sentence(str(field.help_text), request.user.units)
            for field in checked_fields(self.model)
        }
        form: type[TrackedForm] = super().get_form(request, obj, **kwargs)
        return form

    def formfield_for_dbfield(
        self, db_field: ModelField, request: StaffRequest, **kwargs: object
    ) -> forms.Field | None:
        system = request.user.units
        if isinstance(db_field, fields.Attributes):
            return AttributesField(db_field, system)
        if isinstance(db_field, fields.LongText):
            return TypedField(db_field, system, widget=UnfoldAdminTextareaWidget({"rows": 3}))
        if isinstance(db_field, fields.Number | fields.Text | fields.YearOrDay):
            return TypedField(db_field, system)
        field: forms.Field | None = super().formfield_for_dbfield(db_field, request, **kwargs)
        return field

    def formfield_for_choice_field(
        self, db_field: ModelField, request: StaffRequest, **kwargs: object
    ) -> forms.Field:
        if not db_field.has_default():  # else a required field would come with its first choice made
            kwargs["choices"] = db_field.get_choices(blank_choice=[("", "Select value")])
        field: forms.Field = super().formfield_for_choice_field(db_field, request, **kwargs)
        return field

    def changeform_view(self, request: HttpRequest, *args: object, **kwargs: object) -> HttpResponse:
        view: Callable[..., HttpResponse] = super().changeform_view
        try:
            return view(request, *args, **kwargs)
        except (ValidationError, IntegrityError):
            # Another write came between the form's check and the save. A second pass shows it on the form.
            return view(request, *args, **kwargs)

    def history_view(
        self, request: StaffRequest, object_id: str, extra_context: Mapping[str, object] | None = None
    ) -> HttpResponse:
        return history_page(self, request, object_id)

    def get_urls(self) -> list[URLPattern]:
        opts = self.model._meta
        view = self.admin_site.admin_view(lambda request: history_page(self, request))
        routes = [path("history/", view, name=f"{opts.app_label}_{opts.model_name}_changes")]
        if self.model in TRACKED:
            view = self.admin_site.admin_view(partial(restore_page, self))
            routes.append(
                path("<object_id>/restore/", view, name=f"{opts.app_label}_{opts.model_name}_restore")
            )
        return [*routes, *super().get_urls()]

    def _in_units(self, request: StaffRequest, names: Sequence[str], suffix: str = "") -> list[str]:
        """The names, with each formatted field replaced by its column for the user's units."""
        columns = {field.name: f"{field.name}_{request.user.units}{suffix}" for field in self._formatted}
        return [columns.get(name, name) for name in names]


def _formatted_column(
    field: fields.Checked, system: str, as_text: Callable[[ModelField, object, str], str]
) -> Callable[[Model], str]:
    @admin.display(description=display.label(field, system), ordering=field.name)
    def read(record: Model) -> str:
        return as_text(field, getattr(record, field.name), system) or "-"

    return read


class RecordAdmin(TrackedAdmin):
    """Searches the natural key and all short text, and completes every link as it is typed."""

    links_to_history = True

    def __init__(self, model: type[Record], admin_site: admin.AdminSite) -> None:
        super().__init__(model, admin_site)
        self.autocomplete_fields = [link.name for link in links(model) if link.editable]
        self.search_fields = [each.path for each in columns(model) if isinstance(each.field, fields.Text)]

    def get_list_filter(self, request: HttpRequest) -> list[object]:
        filters = list(super().get_list_filter(request))
        if self.model.wall_path:
            filters.insert(0, WallFilter)
        return filters

    def editable_names(self) -> list[str]:
        return sorted(super().editable_names(), key=lambda name: name in ("notes", "extra"))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return with_parents(super().get_queryset(request))

    def render_change_form(
        self, request: StaffRequest, context: dict[str, Any], *args: object, **kwargs: object
    ) -> HttpResponse:
        if request.method == "GET" and context.get("original"):
            context["doubt_notice"] = _doubt_notice(request, context["original"])
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: StaffRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if "_continue" not in request.POST:  # else the form opens again, and tells of them itself
            warn_of_doubts(request, obj)

    def get_deleted_objects(
        self, objs: Iterable[Model], request: HttpRequest
    ) -> tuple[list[object], dict[str, int], set[str], list[str]]:
        # Django would ask for the right to delete each row that goes along with a record. Measurements are
        # protected, so those rows are computed or are part of the record, and need no right of their own.
        listed, counts, _, protected = super().get_deleted_objects(objs, request)
        return listed, counts, set(), protected


def warn_of_doubts(request: StaffRequest, record: Record) -> None:
    if notice := _doubt_notice(request, record):
        messages.warning(request, notice)


def _doubt_notice(request: StaffRequest, record: Record) -> str:
    """HTML, or "" if none of the record's values is in doubt."""
    texts = [doubt.in_units(request.user.units) for doubt in doubts.open_doubts(request.user, record)]
    if not texts:
        return ""
    return render_to_string("core/doubts.html", {"doubts": texts, "address": doubts.page_path(record)})


class SettingsAdmin(TrackedAdmin):
    """Goes straight to the one row."""

    def changelist_view(
        self, request: HttpRequest, extra_context: Mapping[str, object] | None = None
    ) -> HttpResponse:
        opts = self.model._meta
        if self.has_view_permission(request) and not self.model.objects.exists():
            self.model.load().save()
        return redirect(f"admin:{opts.app_label}_{opts.model_name}_change", 1)

    def response_post_save_change(self, request: HttpRequest, obj: Model) -> HttpResponse:
        return redirect(request.path)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False


def rows_of(model: type[Model], link: str, record: Model, view: str = "changelist") -> str:
    """The address of the rows that link to a record; with the view "add", of a form for one more."""
    address = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}")
    if view == "add":
        return f"{address}?{link}={record.pk}"
    return f"{address}?{link}__id__exact={record.pk}"


def project_filter(model: Any) -> tuple[str, type[ProjectFilter]]:
    """Django's default filter on a link would list projects that the user may not see."""
    return model.project_path, ProjectFilter
