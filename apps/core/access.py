"""The one gate. Every read passes `visible`, and every write `may` as well.

A model opts in with `project_path`, the lookup from it to its project, and names the least role for each
action in `roles`. A model with no `project_path` belongs to the whole agency: it is for admins of all
projects.

A record can move between projects, and its past stays with the project that it was in at the time. That holds
for every history table. Any other model that tells of the past gives its condition in `made_within`.

What a role allows is decided by `User.may`, which Django's own permission checks ask too. These functions
also take a visitor who has not signed in, and allow them nothing.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.db.models import Model, QuerySet

from apps.core.audit import whereabouts
from apps.core.models import User
from apps.core.roles import FIELD_DATA as FIELD_DATA
from apps.core.roles import INVENTORY as INVENTORY
from apps.core.roles import READ_ONLY as READ_ONLY
from apps.core.roles import Role

M = TypeVar("M", bound=Model)
Visitor = User | AnonymousUser  # what `request.user` holds


def has_role(user: Visitor, role: str) -> bool:
    return isinstance(user, User) and user.has_role(role)


def runs_agency(user: Visitor) -> bool:
    return isinstance(user, User) and user.runs_agency()


def may(user: Visitor, action: str, model: type[Model]) -> bool:
    """Whether the user may view, add, change or delete those rows of a model that `visible` gives them."""
    return isinstance(user, User) and user.may(action, model)


def projects_of(user: User) -> whereabouts.ProjectIds:
    """From the links alone: a join to the projects themselves would be made again for every row."""
    return User.projects.through.objects.filter(user_id=user.pk).values("project_id")


def visible(
    user: Visitor, rows: type[M] | QuerySet[M], project_ids: Sequence[int] | None = None
) -> QuerySet[M]:
    """The rows of a model, or of its history, that the user may see.

    A caller that has just read `projects_of` the user may pass them. A database plans better from a list.
    """
    queryset = rows.all() if isinstance(rows, QuerySet) else rows._default_manager.all()
    # A history table follows the rules of the table that it records.
    model: Any = getattr(queryset.model, "instance_type", queryset.model)
    if not isinstance(user, User) or not user.may("view", model):
        return queryset.none()
    if user.all_projects:
        return queryset
    projects = projects_of(user)
    if hasattr(queryset.model, "instance_type"):
        return queryset.filter(whereabouts.versions_within(model, projects))
    queryset = queryset.filter(**{f"{model.project_path}__in": project_ids or projects})
    if hasattr(model, "made_within"):
        return queryset.filter(model.made_within(projects))
    return queryset


def locked_fields(user: Visitor, model: type[Model]) -> tuple[str, ...]:
    """The fields that the user may not change, even in a row that they may."""
    if has_role(user, Role.ENGINEER):
        return ()
    return getattr(model, "engineer_only", ())
