"""The live query behind each collection."""

from django.db import models
from django.db.models import Avg, Case, Count, F, Max, Min, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Cast, Coalesce, Left, NullIf

from apps.assessment.models import Flag
from assetdb.assess import METHOD_VERSION
from assetdb.results import WORST_FIRST

Rows = QuerySet[models.Model, object]  # a collection's table, with whatever has been annotated on it


def _waiting(assessment: str) -> Q:
    """`assessment.models.WAITING`, seen from another table."""
    revision, version = f"{assessment}__revision", f"{assessment}__method_version"
    # Written without a negation, which across a to-many link would become a subquery.
    outdated = Q(**{f"{revision}__gt": F(f"{assessment}__assessed_revision")})
    outdated |= Q(**{f"{revision}__lt": F(f"{assessment}__assessed_revision")})
    return outdated | Q(**{f"{version}__lt": METHOD_VERSION}) | Q(**{f"{version}__gt": METHOD_VERSION})


def _whether(condition: Q) -> Case:
    return Case(When(condition, then=True), default=False)


def walls(rows: Rows) -> Rows:
    standing = Flag.objects.filter(wall=OuterRef("pk"), closed_at=None)
    annotated: Rows = rows.annotate(
        built_year=Cast(NullIf(Left("built", 4), Value("")), models.IntegerField()),
        is_pending=_whether(_waiting("assessment")),
        # A result and its flag are stored together, so only a flagged wall needs the look-up.
        flag_state=Case(When(assessment__flagged=True, then=Subquery(standing.values("state")))),
    )
    return annotated


def wall_lines(rows: Rows) -> Rows:
    return walls(rows.filter(line_west__isnull=False))


def points(rows: Rows) -> Rows:
    annotated: Rows = rows.annotate(
        map_longitude=Coalesce("longitude", "wall__map_longitude"),
        map_latitude=Coalesce("latitude", "wall__map_latitude"),
        located_by=Case(
            When(longitude__isnull=False, then=Value("point")),
            When(wall__map_longitude__isnull=False, then=Value("wall")),
        ),
        is_pending=_whether(_waiting("wall__assessment")),
    )
    return annotated


def sites(rows: Rows) -> Rows:
    counted: dict[str, Q] = {status: Q(walls__assessment__status=status) for status in WORST_FIRST}
    counted |= {"flagged": Q(walls__assessment__flagged=True), "waiting": _waiting("walls__assessment")}
    grouped = rows.values("id").annotate(
        wall_count=Count("walls"),
        **{f"{name}_count": Count("walls", filter=condition) for name, condition in counted.items()},
        least_life_yr=Min("walls__assessment__remaining_life_yr"),
        last_reading_on=Max("walls__assessment__last_reading_on"),
        map_latitude=Avg("walls__map_latitude"),
    )
    first_present = [When(Q(**{f"{status}_count__gt": 0}), then=Value(status)) for status in WORST_FIRST]
    annotated: Rows = _with_mean_longitude(grouped).annotate(
        worst_status=Case(*first_present),
        is_pending=_whether(Q(waiting_count__gt=0)),
    )
    return annotated


def _with_mean_longitude(sites: Rows) -> Rows:
    """Walls on both sides of 180° are averaged the short way round."""
    each = F("walls__map_longitude")
    eastward = Case(When(walls__map_longitude__lt=0, then=each + 360.0), default=each)
    annotated: Rows = sites.alias(spread=Max(each) - Min(each), eastward=Avg(eastward)).annotate(
        map_longitude=Case(
            When(spread__lte=180, then=Avg(each)),
            When(eastward__gt=180, then=F("eastward") - 360.0),
            default="eastward",
        )
    )
    return annotated
