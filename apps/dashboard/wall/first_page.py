"""The report's first page, in words for someone who is no engineer."""

from datetime import date

from apps.assessment.models import Assessment
from apps.core import display
from apps.core.templatetags.assetdb import measured
from apps.dashboard.wall.dossier import Dossier
from apps.inventory.models import Wall
from apps.planning.costs import PriceList
from assetdb import words
from assetdb.assess.agency import uses_adopted_rates
from assetdb.assess.rules.judgement import is_worse
from assetdb.assess.verdict import FARTHEST_TOLD_YR
from assetdb.dates import year_at_age

_KINDS = {
    "mse": "A wall of earth, held together by layers of buried reinforcement.",
    "anchored": "A wall that is tied back into the ground by steel anchors.",
    "soil_nail": "A cut face that is held by steel bars set into the ground.",
    "rock_cut": "A face that is cut in rock.",
    "tie_down": "A structure that is held down by steel anchors.",
    "gravity": "A wall that stands by its own weight.",
    "cantilever": "A wall that stands on its own footing.",
}
_HEADLINES = {
    "critical": "This wall needs attention now.",
    "near_end": "This wall is near the end of its service life, or past it.",
    "unknown": "Too little is on record to judge this wall. That does not mean that it is sound.",
    "watch": "This wall needs watching.",
    "good": "Nothing on record calls for work on this wall.",
    "not_applicable": "No forecast applies to this wall.",
}
_GROUNDS = {
    "site": "This rests on what was measured on this wall, with {records} of how fast steel rusts.",
    "population": "This rests on {records} of how fast steel rusts in such ground, "
    "not on measurements of this wall's steel.",
    "assumed": "This is a first guess. It rests on {records} of how fast steel rusts, "
    "and on an assumption about the ground around it.",
}
_WORK = {
    "replace": "To rebuild it",
    "reinforce": "To add steel to it",
    "repair": "To mend its face or drains",
}


def where(dossier: Dossier) -> list[str]:
    wall = dossier.wall
    road = [wall.route and f"Route {wall.route}", wall.milepost and f"milepost {wall.milepost}"]
    county, district = wall.county or wall.project.county, wall.district or wall.project.district
    area = [county and f"County: {county}", district and f"District: {district}", wall.project.state]
    lines = [", ".join(filter(None, road)), *area]
    if wall.map_latitude is None or wall.map_longitude is None:
        lines.append("Its position is not on record, so there is no map.")
    else:
        north, east = wall.map_latitude, wall.map_longitude
        lines.append(f"{abs(north):.4f}° {'NS'[north < 0]}, {abs(east):.4f}° {'EW'[east < 0]}")
    size = []
    if wall.height_m:
        size.append(f"{measured(wall.height_m, 'm', dossier.system)} high")
    if wall.length_m:
        size.append(f"{measured(wall.length_m, 'm', dossier.system)} long")
    about = [_KINDS.get(wall.kind, "")]
    if size:
        about.append(f"It is {words.listed(size)}.")
    if wall.built:
        about.append(f"It was built in {wall.built[:4]}.")
    if dossier.result.replaced_on:
        about.append(f"It was rebuilt in {dossier.result.replaced_on.year}.")
    return list(filter(None, [*lines, " ".join(filter(None, about))]))


def headline(result: Assessment) -> str:
    if not result.as_of:
        return "This wall has not been assessed yet."
    if result.judged_status not in ("", "good") and is_worse(result.judged_status, result.status):
        judged = _HEADLINES[result.judged_status]
        return f"In an engineer's judgement, {judged[0].lower()}{judged[1:]}"
    if result.status == "good" and result.flagged:
        return "An engineer's judgement has flagged this wall."
    return _HEADLINES[result.status]


def how_bad(dossier: Dossier) -> list[str]:
    result = dossier.result
    sentences = [_life(result)]
    if result.condition:
        sentences.append(f"Inspectors last rated its worst visible part as {result.condition}.")
    if result.findings:
        number = words.count(len(result.findings), "problem")
        sentences.append(f"The records hold {number} with no remedy yet.")
        opening = "It reads" if len(result.findings) == 1 else "The first reads"
        sentences.append(f"{opening}: “{dossier.in_units(result.findings[0])}”")
    if result.status == "watch" and not result.findings and result.steel_status == "watch":
        sentences.append("The next page says why it is watched.")
    return list(filter(None, sentences))


def _life(result: Assessment) -> str:
    left_yr, year = result.remaining_life_yr, result.end_of_life_year
    if result.steel_status == "not_applicable":
        return result.reasons[0] if result.status == "not_applicable" else ""
    if result.governed_by == "measured loss":
        return "Steel that holds it was found to have rusted past its limit."
    if result.governed_by == "exposed high-strength steel":
        return "Steel that holds it has lost its protection, and can crack without warning."
    if left_yr is None:
        return "How long its steel will last is not known."
    if result.governed_by == "design life":
        return f"Its steel was designed to last until {year}."
    if left_yr <= 0:
        return f"The steel that holds it is forecast to have reached the end of its service life in {year}."
    if left_yr > FARTHEST_TOLD_YR:
        return f"The steel that holds it is forecast to last more than {FARTHEST_TOLD_YR} years."
    about = "about " if left_yr >= 1 else ""
    return f"The steel that holds it is forecast to last {about}{words.years(left_yr)}, until around {year}."


def how_sure(result: Assessment) -> list[str]:
    sentences = []
    if result.governed_by == "design life":
        sentences.append("Its design life is no forecast. It holds while the steel stays protected.")
    elif result.governed_by in ("measured loss", "exposed high-strength steel"):
        sentences.append("This rests on what is on record of the steel itself, not on a forecast.")
    elif result.remaining_life_yr is not None:
        records = "national records"
        if uses_adopted_rates(result.assumptions):
            records = "the agency's own and national records"
        sentences += [_GROUNDS[result.basis].format(records=records), _range(result)]
    if result.last_reading_on:
        sentences.append(f"The steel was last measured or seen in {result.last_reading_on.year}.")
    elif result.reinforcements:
        sentences.append("No measurement of the steel's rusting is on record.")
    if result.condition:
        sentences.append("The inspectors' ratings cover only what can be seen from outside.")
    elif result.as_of:
        sentences.append("No inspector's rating is on record.")
    if result.missing or result.assumptions:
        sentences.append("The next page lists what is missing or was assumed.")
    return list(filter(None, sentences)) or ["Nothing can be said until it is assessed."]


def _range(result: Assessment) -> str:
    parts = {part["reinforcement"]: part for part in result.reinforcements}
    installed_on = parts.get(result.governing_reinforcement, {}).get("installed_on")
    low_yr, high_yr = result.remaining_life_low_yr, result.remaining_life_high_yr
    if not installed_on or result.age_yr is None or low_yr is None or high_yr is None:
        return ""
    first, last = (
        year_at_age(date.fromisoformat(installed_on), result.age_yr + yr) for yr in (low_yr, high_yr)
    )
    if first == last:
        return ""
    if high_yr > FARTHEST_TOLD_YR:
        return f"For nine such walls in ten, the end would come in {first} or later."
    return f"For eight such walls in ten, the end would come between {first} and {last}."


def costs(dossier: Dossier) -> dict[str, object]:
    """The label, amount and footing of each kind of work, and the sentences that go with them."""
    prices, wall = PriceList(), dossier.wall
    treatments = list(prices.treatments(wall.kind))
    if dossier.result.steel_status == "not_applicable":
        treatments = [each for each in treatments if each.kind != "reinforce"]
    if not treatments and prices.replacing_per_m2 is None:
        return _no_costs("The agency has set no costs, so none is given. They go under Settings, Planning.")
    if not treatments:
        return _no_costs("The agency has priced no work for this kind of wall, so no cost is given.")
    if not wall.face_area_m2:
        return _no_costs(
            "No cost can be given until the wall's face area, or height and length, is on record."
        )

    assumed = {offer.name for offer in prices.offers() if offer.is_cost_assumed}
    rows = []
    for kind, label in _WORK.items():
        offered = [each for each in treatments if each.kind == kind]
        if offered:
            cheapest = min(offered, key=lambda each: each.cost_per_m2)
            footing = "an assumed share of rebuilding" if cheapest.name in assumed else "the agency's rate"
            rows.append((label, _money(cheapest.cost_per_m2 * wall.face_area_m2, prices), footing))
    return {"rows": rows, "notes": _notes_on_costs(wall, dossier, prices)}


def _no_costs(why: str) -> dict[str, object]:
    return {"rows": [], "notes": [why]}


def _notes_on_costs(wall: Wall, dossier: Dossier, prices: PriceList) -> list[str]:
    area = measured(wall.face_area_m2, "m2", dossier.system)
    estimated = "an estimated " if wall.face_area_estimated else ""
    notes = [
        f"These are planning figures for {estimated}{area} of face, at today's prices. They are no quotation."
    ]
    if prices.is_invented:
        notes.insert(0, "The costs are the demo's, and are invented.")
    if dossier.result.status in ("good", "not_applicable") and not dossier.result.flagged:
        notes.append("They are given for scale only.")
    return notes


def _money(amount: float, prices: PriceList) -> str:
    two_figures = float(f"{amount:.2g}")
    return f"about {display.figures(two_figures, 2)} {prices.settings.currency}".strip()
