"""A wall's records as tables of text, in the reader's units."""

from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

from django.db.models import QuerySet

from apps.assessment.figures import Table
from apps.core import display
from apps.core.schema.columns import resolve
from apps.core.schema.fields import ModelField
from apps.core.schema.records import Record
from apps.dashboard.wall import outcomes
from apps.dashboard.wall.dossier import Dossier
from apps.inventory.models import BackfillSample, Reinforcement, Repair, Wall
from apps.monitoring.models import DirectObservation, Inspection, LoadTest, NdtResult
from apps.monitoring.models.ndt_result import OWN_FIELDS


class Layout(NamedTuple):
    """How one kind of record is listed."""

    title: str
    model: type[Record]
    name_heading: str  # of the first column
    name_paths: tuple[str, ...]  # the lookups whose values, joined by "/", fill the first column
    order: str
    fields: tuple[str, ...]  # the other columns


_WALL_FIELDS = (
    "kind",
    "subtype",
    "built",
    "function",
    "consequence",
    "route",
    "milepost",
    "side",
    "district",
    "county",
    "structure_number",
    "height_m",
    "length_m",
    "face_area_m2",
    "face_area_estimated",
    "facing",
    "latitude",
    "longitude",
)
_LAYOUTS = (
    Layout(
        "Repairs",
        Repair,
        name_heading="Completed",
        name_paths=("completed_on",),
        order="-completed_on",
        fields=(
            "treatment",
            "extent_pct",
            "takes_whole_load",
            "resolves_inspections",
            "cost",
            "engineer",
            "notes",
        ),
    ),
    Layout(
        "Inspections",
        Inspection,
        name_heading="Date",
        name_paths=("inspected_on",),
        order="-inspected_on",
        fields=(
            "inspector",
            "facing",
            "joints",
            "drainage",
            "movement",
            "urgent",
            "findings",
            "recommended_action",
            "resolved_on",
            "excluded_reason",
        ),
    ),
    Layout(
        "Reinforcements",
        Reinforcement,
        name_heading="Name",
        name_paths=("code",),
        order="code",
        fields=(
            "kind",
            "metal",
            "installed",
            "retired_on",
            "quantity",
            "width_mm",
            "thickness_mm",
            "diameter_mm",
            "zinc_um",
            "allowance_um",
            "tendon",
            "lock_off_load_kn",
            "protection_class",
        ),
    ),
    Layout(
        "Fill samples",
        BackfillSample,
        name_heading="Sample",
        name_paths=("backfill__code", "code"),
        order="-sampled_on",
        fields=(
            "sampled_on",
            "resistivity_ohm_cm",
            "ph",
            "chloride_ppm",
            "sulfate_ppm",
            "organics_pct",
            "excluded_reason",
        ),
    ),
    Layout(
        "NDT results",
        NdtResult,
        name_heading="Element",
        name_paths=("element__point__code", "element__code"),
        order="-measured_on",
        fields=(
            "measured_on",
            "method",
            "rate_um_yr",
            "potential_mv",
            *chain.from_iterable(OWN_FIELDS.values()),
            "excluded_reason",
        ),
    ),
    Layout(
        "Direct observations",
        DirectObservation,
        name_heading="Element",
        name_paths=("element__point__code", "element__code"),
        order="-observed_on",
        fields=(
            "observed_on",
            "zinc_state",
            "zinc_remaining_um",
            "corrosion",
            "protection_state",
            "broken",
            "pit_depth_um",
            "steel_loss_um",
            "uniform_loss_um",
            "remaining_thickness_mm",
            "remaining_diameter_mm",
            "strength_loss_pct",
            "excluded_reason",
        ),
    ),
    Layout(
        "Load tests",
        LoadTest,
        name_heading="Test",
        name_paths=("reinforcement__code", "code"),
        order="-tested_on",
        fields=("tested_on", "anchor", "kind", "proof_load_kn", "lift_off_load_kn", "excluded_reason"),
    ),
)


def description(dossier: Dossier) -> list[tuple[str, str]]:
    """The label and value of each of the wall's main facts that is on record."""
    pairs = []
    for name in _WALL_FIELDS:
        field = resolve(Wall, name).field
        text = display.rounded(field, getattr(dossier.wall, name), dossier.system)
        if text:
            pairs.append((display.label(field, dossier.system), text))
        if name == "built" and dossier.result.replaced_on:
            pairs.append(("Replaced", str(dossier.result.replaced_on)))
    return pairs


def under(model: type[Record], dossier: Dossier) -> QuerySet[Record]:
    assert model.wall_path
    return model.objects.filter(**{model.wall_path: dossier.wall.pk})


def records(dossier: Dossier, most: int) -> list[Table]:
    """A table for each kind of record that the wall has: that many of the latest, then earlier failures."""
    tables = [_table(layout, dossier, most) for layout in _LAYOUTS]
    return [table for table in tables if table.total]


def _table(layout: Layout, dossier: Dossier, most: int) -> Table:
    model = layout.model
    qualifiers = [field.name for field in model._meta.fields if field.name.endswith("_qualifier")]
    query = under(model, dossier).distinct().order_by(layout.order, *layout.name_paths, "pk")
    stored = list(query.values("pk", *layout.name_paths, *layout.fields, *qualifiers))
    found = outcomes.of_wall(dossier, model)
    failed = {pk for pk, outcome in found.items() if outcome.status == outcomes.FAILED}
    shown = stored[:most] + [row for row in stored[most:] if row["pk"] in failed][:most]
    fields = []
    for name in layout.fields:
        if any(row[name] not in (None, "") for row in shown):  # a column that is all blank is left out
            fields.append(resolve(model, name).field)

    head = [layout.name_heading] + [display.label(field, dossier.system) for field in fields]
    rows = []
    for row in shown:
        row_name = "/".join(str(row[path]) for path in layout.name_paths)
        rows.append([row_name] + [_cell(row, field, dossier.system) for field in fields])
    pks = [row["pk"] for row in shown]
    judged = [found.get(pk) for pk in pks] if found.keys() & pks else []
    return Table(layout.title, head, rows, len(stored), model, pks, judged)


def _cell(row: Mapping[str, object], field: ModelField, system: str) -> str:
    """With its sign where the value is a limit: `rate_qualifier` holds the "<" of `rate_um_yr`."""
    quantity = field.name.partition("_")[0]
    sign = row.get(f"{quantity}_qualifier", "")
    return str(sign) + display.rounded(field, row[field.name], system)
