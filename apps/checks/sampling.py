"""A stored backfill's samples against what Table 4 of NCHRP Report 675 asks for during construction."""

from dataclasses import asdict
from statistics import fmean

from django.utils import timezone

from apps.assessment.facts.rows import read
from apps.checks.calculation import Calculation, Figures
from apps.core.schema import define
from apps.inventory.models import Backfill
from assetdb import facts
from assetdb.corrosion import fill
from assetdb.corrosion.sampling_protocol import Counts, during_construction
from assetdb.errors import InputError


def figures(backfill: Backfill, volume_m3: float | None = None) -> Figures:
    """The tests that its volume needs during construction, against its samples of placed fill."""
    volume_m3 = volume_m3 or backfill.volume_m3
    if not volume_m3:
        raise InputError(f"volume_m3: record it on the backfill {backfill}, or give it here.")
    stored = [sample for _, sample in read(facts.Sample, backfill.samples.all(), [])]
    samples = fill.samples_in_use(stored, timezone.localdate())
    resistivities = fill.results_of(samples).resistivity_ohm_cm
    if not resistivities:
        raise InputError(
            f"The backfill {backfill} needs a sample with a resistivity, which sets the intervals."
        )
    placed = fill.results_of([sample for sample in samples if sample.taken_from == "placed_fill"])
    made = Counts(
        len(placed.resistivity_ohm_cm), len(placed.ph), len(placed.chloride_ppm), len(placed.sulfate_ppm)
    )
    mean_ohm_cm = fmean(resistivities)
    sampling = during_construction(mean_ohm_cm, volume_m3, made)
    return asdict(sampling) | {"resistivity_ohm_cm": mean_ohm_cm, "volume_m3": volume_m3}


CALCULATION = Calculation(
    "sampling",
    "Sampling during construction",
    Backfill,
    figures,
    options={"volume_m3": define.measure(0.1, 1e8, "If blank, the backfill's.")},
)
