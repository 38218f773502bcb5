"""What is on record about an anchor and its load tests. Field names are those of the stored tables.

`None` and "" mean unknown.
"""

from dataclasses import dataclass, field
from typing import Literal

Tendon = Literal["bar", "strand", "wire"]
Grout = Literal["cement", "resin", "none"]
Grouting = Literal["gravity", "pressure", "under_reamed", "post_grouted"]
GroupEffects = Literal["tested", "experience", "ignored"]
Standard = Literal["en_1997", "us"]
LoadTestKind = Literal["investigation", "suitability", "acceptance", "proof", "performance", "creep"]


@dataclass(slots=True, kw_only=True)
class Anchor:
    code: str = ""
    tendon: Tendon | Literal[""] = ""
    tendon_count: int | None = None  # bars, seven-wire strands or parallel wires
    diameter_mm: float | None = None  # of one of them
    tendon_area_mm2: float | None = None  # of them all
    ultimate_mpa: float | None = None
    modulus_gpa: float | None = None
    free_length_m: float | None = None
    bond_length_m: float | None = None
    external_length_m: float | None = None  # from the head to the jack's grip
    hole_diameter_mm: float | None = None
    inclination_deg: float | None = None  # below horizontal
    spacing_m: float | None = None  # along the wall
    vertical_spacing_m: float | None = None  # to the nearest level
    cover_m: float | None = None  # least ground over the bond length
    active_zone_m: float | None = None  # along the anchor, from the head to the back of the active zone
    design_load_kn: float | None = None  # factored: FDL at Caltrans, E_ULS;d in EN 1997-1
    service_load_kn: float | None = None  # F_Serv;k
    seismic_load_kn: float | None = None
    test_load_kn: float | None = None  # as specified
    lock_off_load_kn: float | None = None
    temporary: bool | None = None  # unknown counts as permanent, which is stricter
    grouting: Grouting | Literal[""] = ""  # the four types of Caltrans Memo to Designers 5-12
    grout_pressure_mpa: float | None = None  # the highest reached


@dataclass(slots=True)
class LoadReading:
    load_kn: float
    movement_mm: float
    time_min: float | None = None  # may be blank where the load is not held


@dataclass(slots=True, kw_only=True)
class LoadTest:
    """A test's readings in the order taken, or the figures that a contractor derived from them, or both."""

    proof_load_kn: float
    datum_load_kn: float
    code: str = ""
    kind: LoadTestKind = "acceptance"
    standard: Standard | Literal[""] = ""  # blank goes by the kind
    test_method: int = 1  # of EN 1997-1
    time_from: Literal["test", "step"] = "test"  # one running clock, or one restarted at each load
    readings: list[LoadReading] = field(default_factory=list)
    elastic_extension_mm: float | None = None
    residual_movement_mm: float | None = None
    creep_rate_mm: float | None = None  # a log cycle of time, at the proof load
    load_loss_pct: float | None = None  # likewise
    creep_1_to_10_min_mm: float | None = None
    creep_6_to_60_min_mm: float | None = None
    critical_creep_load_kn: float | None = None
    lift_off_load_kn: float | None = None
