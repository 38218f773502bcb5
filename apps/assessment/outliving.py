"""What becomes of a wall's flags and past assessments when it is renamed, moved, deleted or brought back."""

from django.db.models import Exists, F, OuterRef, Subquery
from django.utils import timezone

from apps.assessment.models import Flag, FlagEvent, WallLabel
from apps.core.audit.history import actor
from apps.inventory.models import Project, Wall

SET_ASIDE = "set aside"


def label_walls(pks: list[int], **_: object) -> None:
    is_labelled = WallLabel.objects.filter(
        pk=OuterRef("pk"), project=OuterRef("project"), code=OuterRef("code")
    )
    walls = Wall.objects.filter(~Exists(is_labelled), pk__in=pks)
    rows = walls.values("id", "project_id", "code", project_code=F("project__code"))
    labels = [WallLabel(**row) for row in rows]
    WallLabel.objects.bulk_create(
        labels, update_conflicts=True, unique_fields=["id"], update_fields=["project", "project_code", "code"]
    )


def label_projects(pks: list[int], **_: object) -> None:
    code = Subquery(Project.objects.filter(pk=OuterRef("project")).values("code"))
    WallLabel.objects.filter(project__in=pks).exclude(project_code=code).update(project_code=code)


def set_flag_aside(instance: Wall, **_: object) -> None:
    """A deleted wall is no open work. This runs after its assessment is gone, so no flag can open later."""
    for flag in Flag.objects.filter(wall=instance.pk, closed_at=None).select_for_update():
        flag.state, flag.closed_at = Flag.State.CLOSED, timezone.now()
        flag.save()
        FlagEvent.objects.create(
            flag=flag, at=flag.closed_at, kind=SET_ASIDE, user=actor()[0], text="The wall was deleted."
        )


def resume_flag(instance: Wall, **_: object) -> None:
    """With its acknowledgement. The next assessment closes it if the cause has gone meanwhile."""
    event = FlagEvent.objects.filter(flag__wall=instance.pk).select_related("flag").order_by("pk").last()
    if event is None or event.kind != SET_ASIDE:
        return
    flag = event.flag
    flag.state = Flag.State.ACKNOWLEDGED if flag.acknowledged_at else Flag.State.OPEN
    flag.closed_at = None
    flag.save()
    FlagEvent.objects.create(
        flag=flag, at=timezone.now(), kind="resumed", user=actor()[0], text="The wall was brought back."
    )
