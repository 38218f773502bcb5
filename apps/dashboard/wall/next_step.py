"""Where to go to do what a verdict says to do next. The library words that advice, and knows no pages."""

import re
from typing import NamedTuple

from django.urls import reverse

from apps.assessment.models import Flag, Judgement
from apps.core import access
from apps.core.models import User
from apps.dashboard.wall import links
from apps.dashboard.wall.dossier import Dossier
from apps.inventory.models import BackfillSample, Reinforcement, Repair, Section, Wall
from apps.monitoring.models import DirectObservation, Inspection, NdtResult

MOST_STEPS = 3

# The words that call for each kind of step.
_CALLS = {
    "doubts": r"doubtful values",
    "flag": r"open finding|urgent finding|engineer's judgement",
    "judge": r"engineer (evaluate the wall|assess)",
    "built": r"year built",
    "add_steel": r"wall's reinforcement",
    "edit_steel": (
        r"^Enter the (kind|lock-off|tendon|steel's|sacrificial|grout|quantity|initial)"
        r"|enter it|enter the protection|Link each|Correct the kind"
    ),
    "section": r"section that is named",
    "looks": r"Enter the steel that|Correct the size",
    "records": r"Correct the record",
    "sample": r"[Ss]ample the (fill|ground)",
    "measure": r"[Gg]auge|readings|[Ii]nspect the head|new dig|test as many",
    "repair": r"repair|Mend|seal it",
    "inspect": r"routine inspection|\brate (it|the)",
}


class Step(NamedTuple):
    label: str
    url: str


# For someone who may take no step.
SEE_WHY = Step("See why", "#why")


def kinds_of(action: str) -> list[str]:
    """In the order in which the advice names them."""
    found = [(match.start(), kind) for kind, words in _CALLS.items() if (match := re.search(words, action))]
    return [kind for _, kind in sorted(found)]


def of(dossier: Dossier, user: User, flag: Flag | None) -> list[Step]:
    """Those that the user may take."""
    offered = _offered(dossier, user, flag)
    steps = [offered[kind] for kind in kinds_of(dossier.result.next_action) if kind in offered]
    return steps[:MOST_STEPS]


def _offered(dossier: Dossier, user: User, flag: Flag | None) -> dict[str, Step]:
    wall = dossier.wall
    steps = {
        "doubts": Step("See the doubtful values", links.doubts_url(wall)),
        "records": Step("See the records", "#records"),
        "section": Step("See the sections", links.page_of(Section, "changelist", of_wall=wall.pk)),
        "looks": Step(
            "See the observations", links.page_of(DirectObservation, "changelist", of_wall=wall.pk)
        ),
    }
    if flag:
        steps["flag"] = Step("Go to the flag", links.page_of(Flag, "change", flag.pk))
    additions = (
        ("judge", "Record the engineer's judgement", Judgement),
        ("add_steel", "Add the reinforcement", Reinforcement),
        ("repair", "Record the repair", Repair),
        ("inspect", "Enter an inspection", Inspection),
    )
    for kind, label, model in additions:
        if url := links.add_url(user, model, wall):
            steps[kind] = Step(label, url)
    if links.can_take_sample(dossier, user) and (url := links.add_url(user, BackfillSample, wall)):
        steps["sample"] = Step("Enter a sample's results", url)
    if access.may(user, "add", NdtResult):
        steps["measure"] = Step("Enter the readings", f"{reverse('field-sheet')}?wall={wall.pk}")
    if access.may(user, "change", Wall):
        steps["built"] = Step("Enter the year built", f"{links.page_of(Wall, 'change', wall.pk)}#id_built")
    if access.may(user, "change", Reinforcement) and (steel := _steel_meant(dossier)):
        url = links.page_of(Reinforcement, "change", steel.pk, of_wall=wall.pk)
        steps["edit_steel"] = Step(f"Edit reinforcement {steel.code}", url)
    return steps


def _steel_meant(dossier: Dossier) -> Reinforcement | None:
    """The one whose own advice became the wall's."""
    result = dossier.result
    for part in result.reinforcements:
        if part["next_action"] in result.next_action and part["reinforcement"] in dossier.reinforcements:
            return dossier.reinforcements[part["reinforcement"]]
    return None
