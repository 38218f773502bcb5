"""Opens, raises, acknowledges and closes flags."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from apps.assessment.models import Flag, FlagEvent
from apps.core.audit.whereabouts import history_of
from apps.core.models import User
from apps.core.schema.fields import LongText
from apps.core.storage import bulk
from apps.inventory.models import Repair
from assetdb.assess.rules import damage, inspections, judgement
from assetdb.results import NEAR_THE_END, WORST_FIRST, WallResult

HELD_OPEN = "Its flag stays open until it can be assessed again."
_WRITTEN = (
    *("status", "steel_status", "basis", "reason", "findings", "finding_keys", "end_of_life_year"),
    *("replaced_on", "judged_status", "judgement_state", "state", "raised_at", "times_raised"),
    *("acknowledged_by", "acknowledged_at", "note", "closed_at", "id"),
)


class _Event(NamedTuple):
    kind: str
    text: str


def follow(results: dict[int, WallResult], upgraded: Collection[int] = ()) -> None:
    """Bring these walls' flags in line with their new results, in the transaction that stores those.

    `upgraded` are the walls whose last result came from an earlier version of the method.
    """
    now = timezone.now()
    standing = Flag.objects.filter(wall__in=results, closed_at=None).select_for_update()
    live = {flag.wall_id: flag for flag in standing}
    opened, events = [], []
    repairs = _repairs_since_flagged(results)
    for pk, result in results.items():
        if flag := live.get(pk):
            if pk in upgraded:
                _restate(flag, result)
            if event := _advance(flag, result, repairs[pk]):
                events.append((flag.pk, now, *event))
        elif result.flagged:
            flag = Flag(wall_id=pk, opened_at=now, raised_at=now)
            _describe(flag, result, result.end_of_life_year)
            opened.append(flag)
    events += [(flag.pk, now, "opened", flag.reason) for flag in Flag.objects.bulk_create(opened)]
    rows = [[flag.serializable_value(name) for name in _WRITTEN] for flag in live.values()]
    bulk.update(Flag, _WRITTEN, rows)
    bulk.insert(FlagEvent, ["flag", "at", "kind", "text"], events)


def _repairs_since_flagged(pks: Collection[int]) -> dict[int, list[Repair]]:
    """By wall, those that were entered or corrected while its flag stood, whenever they were completed."""
    versions = history_of(Repair).filter(id=OuterRef("pk")).order_by("-pk")
    standing = Flag.objects.filter(wall=OuterRef("wall"), closed_at=None)
    repairs = Repair.objects.filter(wall__in=pks, completed_on__lte=timezone.localdate())
    repairs = repairs.alias(written_at=Subquery(versions.values("history_date")[:1]))
    found: dict[int, list[Repair]] = defaultdict(list)
    for repair in repairs.filter(written_at__gte=Subquery(standing.values("opened_at"))).order_by("pk"):
        found[repair.wall_id].append(repair)
    return found


def _restate(flag: Flag, result: WallResult) -> None:
    """A new method finds more in the same records, and moves every figure. That alone is no news."""
    for key in result.finding_keys:
        if key.startswith(inspections.KEY_PREFIX):
            continue  # every method knows an urgent inspection, so an unknown one is new
        if flag.status == "critical" or key.startswith(damage.KEY_PREFIX):
            flag.finding_keys.append(key)
    if result.basis == "site":
        flag.basis = "site"
    if flag.end_of_life_year and flag.end_of_life_year <= timezone.localdate().year:
        flag.end_of_life_year = result.end_of_life_year or flag.end_of_life_year


def _advance(flag: Flag, result: WallResult, repairs: list[Repair]) -> _Event | None:
    is_held = flag.steel_status in NEAR_THE_END and has_lost_its_facts(flag, result)
    if is_held:
        result.flagged = True
        result.reasons.append(HELD_OPEN)
    if not result.flagged:
        flag.state, flag.closed_at = Flag.State.CLOSED, timezone.now()
        return _Event("closed", " ".join([*map(_tell, repairs), result.reasons[0]]))

    news = " ".join(filter(None, (_how_worse(flag, result), _news_of_judgement(flag, result))))
    if is_held:
        _copy_concerns(flag, result)
        if result.status in NEAR_THE_END:
            flag.status = result.status
    elif news:
        _describe(flag, result, result.end_of_life_year)
    else:
        # Keep the latest end-of-life year since the flag was raised, so that small drops add up against it.
        years = [year for year in (result.end_of_life_year, flag.end_of_life_year) if year]
        _describe(flag, result, max(years, default=None))
    if not news:
        return None
    # The note leaves the flag, and stays in its history with the acknowledgement.
    flag.state, flag.raised_at, flag.times_raised = Flag.State.OPEN, timezone.now(), flag.times_raised + 1
    flag.acknowledged_by, flag.acknowledged_at, flag.note = None, None, ""
    return _Event("raised again", news)


def _tell(repair: Repair) -> str:
    engineer = f" Engineer: {repair.engineer.rstrip('.')}." if repair.engineer else ""
    return f"This follows {repair.description}.{engineer}"


def has_lost_its_facts(flag: Flag, result: WallResult) -> bool:
    """Losing a fact, or failing to compute, does not show that the cause is gone. A new wall does."""
    if _is_of_a_newer_wall(flag, result):
        return False
    if result.steel_status == "unknown":
        return True
    if result.steel_status in NEAR_THE_END or result.basis != "assumed":
        return False
    is_screened = bool(result.reinforcements) and not result.governing_reinforcement
    return flag.basis == "population" or (is_screened and flag.basis == "site")


def _is_of_a_newer_wall(flag: Flag, result: WallResult) -> bool:
    return (result.replaced_on or date.min) > (flag.replaced_on or date.min)


def _how_worse(flag: Flag, result: WallResult) -> str | None:
    if new := [text for key, text in result.keyed_findings if key not in flag.finding_keys]:
        return " ".join(dict.fromkeys(new))
    if result.steel_status not in NEAR_THE_END:
        return None
    if WORST_FIRST.index(result.steel_status) < WORST_FIRST.index(flag.steel_status):
        return result.reasons[0]
    was, now = flag.end_of_life_year, result.end_of_life_year
    newly_measured = result.basis == "site" and flag.basis != "site"
    if not judgement.comes_sooner(was, now, newly_measured):
        return None
    moved = f"The forecast end of life has moved from {was} to {now}."
    return f"The wall's own readings now bear this out. {moved}" if newly_measured else moved


def _news_of_judgement(flag: Flag, result: WallResult) -> str | None:
    """An acknowledgement may have rested on a judgement, so its end is news too."""
    state, judged = result.judgement_state, result.judged_status
    if state in ("overtaken", "lapsed") and state != flag.judgement_state:
        return judgement.sentence(result)
    if judged and all(judgement.is_worse(judged, s) for s in (result.status, flag.judged_status or "good")):
        return judgement.sentence(result)
    return None


def _copy_concerns(flag: Flag, result: WallResult) -> None:
    flag.findings, flag.finding_keys = result.findings, result.finding_keys
    flag.judged_status, flag.judgement_state = result.judged_status or "", result.judgement_state or ""


def _describe(flag: Flag, result: WallResult, end_of_life_year: int | None) -> None:
    _copy_concerns(flag, result)
    flag.status, flag.steel_status, flag.basis = result.status, result.steel_status, result.basis
    flag.replaced_on = result.replaced_on
    headline = result.reasons[0]
    sentences = [headline, *(finding for finding in result.findings if finding not in headline)]
    if result.judged_status:
        sentences.append(judgement.sentence(result))
    flag.reason, flag.end_of_life_year = " ".join(sentences), end_of_life_year


@transaction.atomic
def acknowledge(pk: int, user: User, note: object, times_raised: object = None) -> None:
    """`times_raised` is the count that the user saw: nobody acknowledges news that they have not read."""
    flag = Flag.objects.select_for_update().get(pk=pk)
    try:
        text = LongText().clean(note)
    except ValidationError as error:
        raise ValidationError({"note": error}) from None
    if flag.closed_at:
        raise ValidationError("This flag has closed.")
    if times_raised is not None and str(times_raised) != str(flag.times_raised):
        raise ValidationError("The wall got worse after you opened this flag. Read it again first.")
    now = timezone.now()
    flag.state, flag.note = Flag.State.ACKNOWLEDGED, text
    flag.acknowledged_by, flag.acknowledged_at = user, now
    flag.save()
    FlagEvent.objects.create(flag=flag, at=now, kind="acknowledged", user=user, text=text)
