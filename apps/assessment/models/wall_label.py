"""How flags and past assessments outlive their wall."""

from typing import Any

from django.db import models

from apps.inventory.models import Project, Wall


class WallLabel(models.Model):
    """A wall's name and project, under the wall's id. It follows the wall, and stays when that is deleted."""

    id = models.BigIntegerField(primary_key=True)
    project = models.ForeignKey(Project, models.DO_NOTHING, db_constraint=False, related_name="+")
    project_code = models.CharField(max_length=64, help_text="The project's number or short name.")
    code = models.CharField(
        max_length=64, help_text="The wall's number or short name, unique in its project."
    )

    def __str__(self) -> str:
        return f"{self.project_code} / {self.code}"


def lasting_link(related_name: str) -> "models.ForeignKey[Any, Wall | None]":
    """It keeps a deleted wall's id, which no other wall is ever given, so the wall can come back to it.

    It is never null. Saying that it may be makes Django join in a way that keeps a row whose wall is gone.
    """
    return models.ForeignKey(
        Wall, models.DO_NOTHING, db_constraint=False, null=True, related_name=related_name
    )


def label_link() -> "models.ForeignObject[Any, WallLabel | None]":
    """It has no column, and joins on that of `wall`."""
    return models.ForeignObject(
        WallLabel, models.DO_NOTHING, from_fields=["wall"], to_fields=["id"], null=True, related_name="+"
    )
