"""The condition report. Typst reads every word from a JSON file, so none can be taken as markup."""

import shutil
import tempfile
from pathlib import Path

import orjson
from django.utils import timezone

from apps.assessment.figures import (
    Figure,
    Table,
    evidence,
    explanation,
    key_figures,
    without_caveat,
)
from apps.assessment.models import Assessment
from apps.core.display import fonts
from apps.dashboard.wall import charts, first_page, history, locator, tables
from apps.dashboard.wall.dossier import Dossier
from apps.monitoring import photos
from apps.monitoring.models import Photo
from apps.planning import due

TEMPLATE = Path(__file__).with_name("report.typ")
MOST_ROWS = 1000
LIMITS = (
    "A life ends when the steel set aside for corrosion is used, or when yield or rupture of one element "
    "becomes too likely. That calls for an engineer.",
    "The forecast covers corrosion of buried steel only. Facing, joints, drainage and movement count through "
    "their ratings. Connections and overall stability are not covered.",
    "National rates come from the sites of NCHRP Report 675, and any adopted rates from the agency's other "
    "walls. Stray current, de-icing salt or a wet pocket of fill shows only in samples and readings.",
    "The life of protected anchors is their design life, not a forecast.",
    "The rules that weigh a wall's own readings and set its status are assetdb's, not the report's. They "
    "were tested on invented walls and on the report's own digs, not on a record of failures.",
)


def render(dossier: Dossier) -> bytes:
    """A PDF/UA-1 file."""
    import typst  # slow to load

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        content = _texts(dossier)
        content["map"] = _map(dossier, folder)
        content["charts"] = [_chart(chart, folder) for chart in charts.of(dossier)]
        content["photos"] = [_photo(photo, folder) for photo in dossier.photos]
        (folder / "content.json").write_bytes(orjson.dumps(fonts.printable(content)))
        source = str(shutil.copy(TEMPLATE, folder))
        return typst.compile(
            source, font_paths=[str(fonts.folder())], ignore_system_fonts=True, pdf_standards=["ua-1"]
        )


def _map(dossier: Dossier, folder: Path) -> dict[str, str] | None:
    """Writes the map into the folder, and describes it."""
    latitude, longitude = dossier.wall.map_latitude, dossier.wall.map_longitude
    if latitude is None or longitude is None:
        return None
    (folder / "map.svg").write_bytes(locator.svg(latitude, longitude, dossier.system))
    return {"file": "map.svg", "alt": "Map: the wall's position in its region.", "credit": locator.CREDIT}


def _chart(chart: charts.Chart, folder: Path) -> dict[str, str]:
    """Writes the plot into the folder, and describes it."""
    name = f"{chart.key}.svg"
    (folder / name).write_bytes(chart.svg())
    return {"title": chart.title, "caption": chart.caption, "alt": chart.alt, "file": name}


def _photo(photo: Photo, folder: Path) -> dict[str, str | None]:
    """Writes the photo into the folder, and describes it."""
    caption = f"{photo} {photo.taken_on or ''}".strip() or "Photo"
    picture = photos.picture(photo)
    if picture is None:
        return {"caption": f"{caption}: the file is missing.", "file": None}
    name = f"photo-{photo.pk}.jpg"
    (folder / name).write_bytes(picture)
    return {"caption": caption, "file": name}


def _texts(dossier: Dossier) -> dict[str, object]:
    """All that report.typ prints, apart from the pictures."""
    wall = dossier.wall
    result = dossier.result
    verdict = "The wall has not been assessed yet."
    if result.reasons:
        verdict = dossier.in_units(without_caveat(result.reasons[0]))
    return {
        "paper": "us-letter" if dossier.system == "us" else "a4",
        "wall": str(wall),
        "about": " · ".join(filter(None, [wall.name, wall.project.name, wall.project.agency])),
        "printed": str(timezone.localdate()),
        "as_of": str(result.as_of or "not yet assessed"),
        "status": result.status,
        "status_name": result.status_label,
        "pending": result.pending,
        "caveat": wall.project.caveat,
        "where": first_page.where(dossier),
        "headline": first_page.headline(result),
        "how_bad": first_page.how_bad(dossier),
        "how_sure": first_page.how_sure(result),
        "costs": first_page.costs(dossier),
        "verdict": verdict,
        "next": dossier.in_units(result.next_action),
        "judgement": _judgement(result),
        "figures": key_figures(result, dossier.system),
        "description": tables.description(dossier),
        "lists": _lists(dossier),
        "parts": _reinforcements(dossier),
        "tables": _tables(dossier),
        "method": _method(dossier),
        "limits": LIMITS,
    }


def _lists(dossier: Dossier) -> list[tuple[str, list[str]]]:
    """The sentences under the verdict, by heading."""
    lists = explanation(dossier.result)
    owed = []
    for item in due.for_wall(dossier.wall):
        if item.on:
            owed.append(f"{item.what}, {item.on}: {item.why}")
        else:
            owed.append(f"{item.what}: {item.why}")
    if owed:
        lists.append(("What is due", owed))
    return [(heading, list(map(dossier.in_units, sentences))) for heading, sentences in lists]


def _reinforcements(dossier: Dossier) -> list[tuple[str, str, list[Figure]]]:
    """The code, verdict and figures of each. A wall's only reinforcement would just repeat the wall's."""
    results = dossier.result.reinforcements
    if len(results) < 2:
        return []
    parts = []
    for each in results:
        verdict = dossier.in_units(without_caveat(each["reasons"][0]))
        parts.append((each["reinforcement"], verdict, key_figures(each, dossier.system)))
    return parts


def _tables(dossier: Dossier) -> list[dict[str, object]]:
    found = [*evidence(dossier.result, dossier.system, dossier.effects), *tables.records(dossier, MOST_ROWS)]
    events = [[str(timezone.localdate(event.at)), event.what, event.text] for event in history.of(dossier)]
    if events:
        found.append(Table("Latest changes", ["Date", "What", "Detail"], events, len(events)))
    return list(map(_printed, found))


def _printed(table: Table) -> dict[str, object]:
    """A row's outcome follows its name, as on the page."""
    head, rows = list(table.head), [list(row) for row in table.rows]
    if table.outcomes:
        head.insert(1, "Result")
        for row, outcome in zip(rows, table.outcomes, strict=True):
            row.insert(1, str(outcome or ""))
    return {"title": table.title, "head": head, "rows": rows, "total": table.total}


def _judgement(result: Assessment) -> dict[str, str] | None:
    if not result.judged_status:
        return None
    text = f"{result.judged_reason} ({result.judged_by}, until {result.judgement_expires_on})"
    if result.judgement_notice:
        text = f"{result.judgement_notice} {text}"
    return {"status": result.judged_status, "name": result.get_judged_status_display(), "text": text}


def _method(dossier: Dossier) -> str:
    policy = dossier.policy
    version = dossier.result.method_version or "–"
    return (
        f"assetdb method version {version}, after NCHRP Report 675. By the agency's settings, a life ends "
        f"when {policy.end_of_life_pct:g}% of the elements are expected to have used their allowance. A wall "
        f"is near its end with {policy.near_end_yr:g} years or less left, and is watched with "
        f"{policy.watch_yr:g} or less."
    )
