"""What is on record about a wall: the whole input of an assessment.

Field names are those of the stored tables. `None` and "" mean unknown. A partial date is "1989" or
"1989-06-15". Past assessments keep these as JSON, so a new field needs a default. What only anchors or
sections need is in subclasses, so that a plain wall of strips does not carry it. A record that can have a
finding has its `id`, by which the finding is still known after the record is renamed.
"""

from dataclasses import dataclass, field, fields
from datetime import date
from typing import Literal

from assetdb.anchors.facts import Anchor, Grout, LoadTest
from assetdb.anchors.national import Annex

ANCHOR_KINDS = ("soil_nail", "rock_bolt", "ground_anchor")
STEEL_KINDS = ("anchored", "soil_nail", "tie_down")  # of walls that surely have anchors or nails
RATED_PARTS = ("facing", "joints", "drainage", "movement")


@dataclass(slots=True, frozen=True)
class FillLimits:
    """What a specification asks of fill. The defaults are AASHTO's (NCHRP Report 675, Table 3)."""

    least_resistivity_ohm_cm: float = 3000.0
    least_ph: float = 5.0
    most_ph: float = 10.0
    most_chloride_ppm: float = 100.0
    most_sulfate_ppm: float = 200.0
    most_organics_pct: float = 1.0


@dataclass(slots=True, frozen=True)
class Shift:
    """Where the agency has found its strips and grids of one metal to lie on the national chart."""

    score: float  # in national standard deviations; above 0 is faster corrosion
    least_ohm_cm: float  # a favourable shift was not shown in worse fill than this
    adopted_on: date


@dataclass(slots=True)
class Policy:
    """The agency's settings."""

    end_of_life_pct: float = 5.0
    near_end_yr: float = 10.0
    watch_yr: float = 25.0
    cautious_steel_rate: bool = False
    # How it designs strips and grids. Blank takes the report's usual one.
    galvanized_model: str = ""
    plain_model: str = ""
    design_life_yr: float | None = None
    fill_limits: FillLimits | None = None
    shifts: dict[str, Shift] = field(default_factory=dict)  # by metal


@dataclass(slots=True)
class Sample:
    """A result such as <10 arrives as its limit, with the sign in its qualifier."""

    code: str = ""
    sampled_on: date | None = None
    excluded_reason: str = ""
    resistivity_ohm_cm: float | None = None
    ph: float | None = None
    chloride_ppm: float | None = None
    sulfate_ppm: float | None = None
    organics_pct: float | None = None
    resistivity_qualifier: str = ""
    chloride_qualifier: str = ""
    sulfate_qualifier: str = ""
    organics_qualifier: str = ""
    taken_from: str = ""  # source, stockpile, placed_fill, access_hole, boring or groundwater
    id: int | None = None


@dataclass(slots=True)
class UnlinkedFill:
    """A sampled fill of the wall's project, to which no reinforcement is linked."""

    code: str
    is_this_walls: bool  # it bears the wall's code, or the project has no other wall
    samples: list[Sample] = field(default_factory=list)


@dataclass(slots=True)
class Reading:
    """An NDT result. The rate is the larger of the entered one and the one from its resistances."""

    measured_on: date
    method: str  # a key of `assess.ndt.METHODS`
    excluded_reason: str = ""
    rate_um_yr: float | None = None
    fit_r2: float | None = None
    potential_mv: float | None = None  # against copper sulfate
    rate_qualifier: str = ""  # < or >, where the rate is only a limit
    id: int | None = None


@dataclass(slots=True)
class Probe(Reading):
    """A result of a method that has fields of its own."""

    signal_at_1ms_pct: float | None = None
    reflection_pct: float | None = None
    echo_time_ms: float | None = None
    flaw: str = ""  # none, grout_gap, section_loss, crack or fracture
    flaw_distance_m: float | None = None
    lift_off_load_kn: float | None = None


@dataclass(slots=True)
class Observation:
    """A direct look at an element. Initial sizes fall back on the reinforcement's."""

    observed_on: date
    specimen: str = ""
    excluded_reason: str = ""
    zinc_state: str = ""  # intact, partial or gone
    zinc_remaining_um: float | None = None
    steel_loss_um: float | None = None  # each side, at the worst section
    pit_depth_um: float | None = None
    initial_thickness_mm: float | None = None
    remaining_thickness_mm: float | None = None
    initial_diameter_mm: float | None = None
    remaining_diameter_mm: float | None = None
    strength_loss_pct: float | None = None
    uniform_loss_um: float | None = None  # of steel, each side, by weighing
    broken: bool | None = None  # found parted by corrosion
    zinc_cover_pct: float | None = None
    corrosion: str = ""  # the worst seen: none, white_rust, red_rust, pitting or section_loss
    remaining_mass_g: float | None = None
    tensile_strength_kn: float | None = None
    id: int | None = None
    intact_strength_kn: float | None = None
    computed_uniform_loss_um: float | None = None  # from the masses
    computed_strength_loss_pct: float | None = None  # from the breaking loads


@dataclass(slots=True)
class ProtectionSeen(Observation):
    protection_state: str = ""  # intact or compromised


@dataclass(slots=True)
class Element:
    point: str
    code: str
    role: str = ""  # in_service, coupon or inspection_rod
    reinforcement: str | None = None
    metal: str = ""  # galvanized, plain or zinc; blank takes the reinforcement's
    installed: str = ""  # partial date; blank takes the reinforcement's
    zinc_um: float | None = None  # blank takes the reinforcement's
    extracted_on: date | None = None
    id: int | None = None
    readings: list[Reading | Probe] = field(default_factory=list)
    observations: list[Observation | ProtectionSeen] = field(default_factory=list)


@dataclass(slots=True)
class Reinforcement:
    code: str
    kind: str = ""  # strip, grid, soil_nail, rock_bolt, ground_anchor or geosynthetic (no metal)
    metal: str = ""  # galvanized or plain
    installed: str = ""  # partial date; blank takes the wall's
    retired_on: date | None = None  # replaced or abandoned: no longer carries the wall
    design_life_yr: float | None = None  # blank takes the wall's
    zinc_um: float | None = None
    allowance_um: float | None = None
    width_mm: float | None = None
    thickness_mm: float | None = None
    diameter_mm: float | None = None
    backfill: str | None = None
    id: int | None = None
    quantity: int | None = None
    samples: list[Sample] = field(default_factory=list)


@dataclass(slots=True, kw_only=True)
class DatedTest(LoadTest):
    tested_on: date
    anchor: str = ""  # the mark of the one that was tested
    excluded_reason: str = ""
    id: int | None = None


@dataclass(slots=True)
class Anchorage(Reinforcement):
    """Soil nails, rock bolts or ground anchors of one design."""

    anchor: Anchor = field(default_factory=Anchor)
    yield_mpa: float | None = None
    structural_resistance_kn: float | None = None
    length_m: float | None = None
    grout: Grout | Literal[""] = ""
    protection_class: str = ""  # class_1, class_2 or none
    protection_state: str = ""  # intact or compromised
    head: str = ""  # trumpet, sealed or open
    ground_class: str = ""  # as recorded on its backfill
    load_tests: list[DatedTest] = field(default_factory=list)
    annex: Annex | None = None  # that its load tests are judged under

    @property
    def is_stressed(self) -> bool:
        """With no lock-off load on record, a nail is taken as passive and anything else as stressed."""
        load_kn = self.anchor.lock_off_load_kn
        return self.kind != "soil_nail" if load_kn is None else load_kn > 0

    @property
    def whole_length_m(self) -> float | None:
        free_m, bond_m = self.anchor.free_length_m, self.anchor.bond_length_m
        if self.length_m or free_m is None or bond_m is None:
            return self.length_m
        return free_m + bond_m

    @classmethod
    def of(cls, steel: Reinforcement) -> "Anchorage":
        """Any reinforcement, with what is not on record for it left unknown."""
        if isinstance(steel, Anchorage):
            return steel
        shared = {each.name: getattr(steel, each.name) for each in fields(Reinforcement)}
        return cls(**shared, anchor=Anchor(diameter_mm=steel.diameter_mm))


@dataclass(slots=True)
class Point:
    code: str
    station: str = ""
    offset_m: float | None = None
    position: str = ""  # top, middle or bottom
    depth_m: float | None = None


@dataclass(slots=True)
class Inspection:
    """A visual inspection. Each part is rated good, fair, poor or severe, or is blank if it was not seen."""

    inspected_on: date
    facing: str = ""
    joints: str = ""
    drainage: str = ""
    movement: str = ""
    urgent: bool = False
    findings: str = ""
    resolved_on: date | None = None
    excluded_reason: str = ""
    id: int | None = None


@dataclass(slots=True)
class Outlook:
    """The verdict that an engineer saw. Later evidence must be worse than it, to overtake their judgement."""

    status: str
    basis: str
    end_of_life_year: int | None = None
    finding_keys: list[str] = field(default_factory=list)
    broken: int = 0  # how often an element was found corroded through
    method_version: str = ""
    was_overtaken: bool = False  # under that version of the method, when it was replaced


@dataclass(slots=True)
class Judgement:
    judged_on: date
    judgement: int  # its number on that day
    status: str
    reason: str
    engineer: str
    expires_on: date  # its last day
    seen: Outlook


@dataclass(slots=True, frozen=True)
class Doubt:
    """A value that is more often a slip than true, and that nobody has confirmed."""

    table: str
    id: int | None
    field: str
    record: str  # its name within the wall
    text: str
    cause: str  # the same for values that are odd in the same way
    is_set_aside: bool = False  # the assessment sets this, in its own copy of the wall


@dataclass(slots=True)
class Repair:
    completed_on: date
    treatment: str  # replace, reinforce or repair
    extent_pct: float | None = None
    takes_whole_load: bool | None = None
    resolves_inspections: bool | None = None

    @property
    def is_whole(self) -> bool:
        return self.extent_pct == 100

    @property
    def is_replacement(self) -> bool:
        return self.treatment == "replace" and self.is_whole

    @property
    def is_relief(self) -> bool:
        """Whether it was designed to take all the load off the older steel."""
        return self.treatment == "reinforce" and self.is_whole and bool(self.takes_whole_load)


@dataclass(slots=True)
class Wall:
    kind: str = ""  # mse, anchored, soil_nail, rock_cut, tie_down, gravity, cantilever or other
    built: str = ""  # partial date
    design_life_yr: float | None = None
    in_service: bool = True
    marine: bool | None = None
    length_m: float | None = None
    deicing: bool | None = None
    stray_current: bool | None = None
    inundation: str = ""  # never, occasional, seasonal, tidal or permanent
    drainage: str = ""  # none, or the kind of drain
    membrane: bool | None = None
    reinforcements: list[Reinforcement | Anchorage] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    inspections: list[Inspection] = field(default_factory=list)
    unlinked_fills: list[UnlinkedFill] = field(default_factory=list)
    judgements: list[Judgement] = field(default_factory=list)
    subtype: str = ""  # gabion, crib, bin, soldier_pile, sheet_pile, rockery, reinforced_slope or noise
    doubts: list[Doubt] = field(default_factory=list)
    repairs: list[Repair] = field(default_factory=list)


@dataclass(slots=True)
class Level:
    depth_m: float
    reinforcement: str
    count: int | None = None


@dataclass(slots=True)
class Section:
    code: str
    height_m: float
    reinforcement_length_m: float
    panel_width_m: float
    unit_weight_kn_m3: float
    friction_deg: float
    retained_friction_deg: float
    retained_unit_weight_kn_m3: float | None = None
    backslope: float = 0.0
    traffic_surcharge_kpa: float = 0.0
    uniformity: float | None = None
    rigid_facing: bool = True
    id: int | None = None
    levels: list[Level] = field(default_factory=list)


@dataclass(slots=True)
class Strength:
    """What yield and pullout need to know of a strip or grid, beyond its size."""

    code: str
    yield_mpa: float | None = None
    surface: str = ""  # smooth, ribbed or threaded
    wire_spacing_m: float | None = None
    transverse_diameter_mm: float | None = None
    transverse_spacing_m: float | None = None


@dataclass(slots=True)
class SectionedWall(Wall):
    sections: list[Section] = field(default_factory=list)
    strengths: list[Strength] = field(default_factory=list)


AnyWall = Wall | SectionedWall  # the type to read stored inputs back as
