"""Which project a record was in at some time, read from the history, so that moves and deletions count.

In a history row, `id` is the record's and `pk` is the version's own, which rises with time.
"""

from typing import Any

from django.db.models import Exists, F, Model, OuterRef, Q, QuerySet, Subquery
from django.db.models.lookups import In

ProjectIds = QuerySet[Any, Any]  # as from `values("pk")`


def history_of(model: type[Model]) -> QuerySet[Any]:
    """Every version of a tracked model's rows. simple_history makes their class at run time."""
    versions: QuerySet[Any] = getattr(model, "history").all()  # noqa: B009
    return versions


def last_versions(model: type[Model]) -> QuerySet[Any]:
    """One for each record: as it is, or as it was deleted."""
    later = history_of(model).filter(id=OuterRef("id"), pk__gt=OuterRef("pk"))
    return history_of(model).filter(~Exists(later))


def parent_link(model: type[Model]) -> tuple[str, type[Model]] | None:
    """The first step from a table toward its project: the link's name, and the table that it leads to."""
    name = getattr(model, "project_path", "id").partition("__")[0]
    parent = model._meta.get_field(name).related_model
    return (name, parent) if isinstance(parent, type) else None


def versions_within(model: type[Model], projects: ProjectIds) -> Q:
    """The versions that were written in those projects, under a record that has not left them since."""
    condition = _last_within(model, projects)
    step = parent_link(model)
    if step and parent_link(step[1]):  # else the version itself names its project
        name, parent = step
        condition &= was_within(parent, name, "history_date", projects)
    return condition


def was_within(model: type[Model], link: str, moment: str, projects: ProjectIds) -> Q:
    """The rows whose `link` leads to a record of `model` that was in those projects at the row's `moment`."""
    return Q(In(_project_at(model, OuterRef(link), OuterRef(moment)), projects.query))


def _last_within(model: type[Model], projects: ProjectIds) -> Q:
    """The versions whose parent is in those projects, or was when it was deleted."""
    step = parent_link(model)
    if step is None:
        return Q(id__in=projects)
    name, parent = step
    if parent_link(parent) is None:
        return Q(**{f"{name}_id__in": projects})
    parents = last_versions(parent).filter(_last_within(parent, projects))
    return Q(**{f"{name}_id__in": parents.values("id")})


def _project_at(model: type[Model], record_id: OuterRef, moment: OuterRef) -> Subquery:
    step = parent_link(model)
    assert step
    name, parent = step
    project: F | Subquery = F(f"{name}_id")
    if parent_link(parent):
        project = _project_at(parent, OuterRef(f"{name}_id"), OuterRef(moment))
    # The first version always counts: the clocks of two servers may date a child before its parent.
    by_then = Q(history_date__lte=moment) | Q(history_type="+", version=1)
    versions = history_of(model).filter(by_then, id=record_id).order_by("-pk")
    return Subquery(versions.values(project_then=project)[:1])
