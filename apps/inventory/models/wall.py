from django.db import models
from django.urls import get_script_prefix

from apps.core.schema.define import choice, code, count, measure, text, year_or_day, yes_no
from apps.core.schema.records import Record, table
from apps.core.schema.tracked import Problems, same
from apps.inventory.geometry import Line, midpoint, shape
from apps.inventory.mileposts import milepost_span
from apps.inventory.models.project import Project

KINDS = {
    "mse": "MSE",
    "anchored": "Anchored",
    "soil_nail": "Soil nail",
    "rock_cut": "Rock cut",
    "tie_down": "Tie-down",
    "gravity": "Gravity",
    "cantilever": "Cantilever",
    "other": "Other",
}
SUBTYPES = (
    "gabion",
    "crib",
    "bin",
    "soldier_pile",
    "sheet_pile",
    "rockery",
    "reinforced_slope",
    "noise",
)
MOST_FACE_AREA_M2 = 1_000_000
FACINGS = (
    "precast_panel",
    "full_height_panel",
    "modular_block",
    "wire_mesh",
    "metal",
    "cast_in_place",
    "shotcrete",
    "lagging",
    "none",
    "other",
)


def wall_page_path(wall_id: int) -> str:
    """The address of a wall's page. It is public and fixed, so every app can link to it."""
    return f"{get_script_prefix()}admin/walls/{wall_id}/"


class Located(Record):
    latitude = measure(-90, 90, "Degrees north, WGS 84.")
    longitude = measure(-180, 180, "Degrees east, WGS 84; negative in the Americas.")

    class Meta:
        abstract = True

    def rules(self) -> Problems:
        if self.latitude is None and self.longitude is not None:
            yield "latitude", f"The longitude {self.longitude} needs a latitude."
        if self.longitude is None and self.latitude is not None:
            yield "longitude", f"The latitude {self.latitude} needs a longitude."


@table
class Wall(Located):
    """A wall, rock cut or other structure."""

    table = "walls"
    noun = "wall"
    parent = "project"
    wall_path = "id"
    inherited = ("built", "project")

    project = models.ForeignKey(Project, models.PROTECT, related_name="walls")
    code = code("The wall's number or short name, unique in its project.", label="wall")
    name = text()
    kind = choice(KINDS, "MSE is mechanically stabilized earth. Gravity and cantilever walls have no ties.")
    built = year_or_day("A bare year counts as 1 July.")
    design_life_yr = measure(0.1, 300, "If blank, 75; or 50 for plain steel.")
    in_service = yes_no("The steel of a wall out of service is not assessed.", default=True)
    function = choice(
        ("fill", "cut", "abutment", "wing_wall", "slope_repair", "shore", "dam", "other"), "What it holds up."
    )
    consequence = choice(("low", "moderate", "high", "severe"), "How bad its failure would be.")
    owner = text()
    district = text(length=100)
    county = text(length=100)
    route = text(length=64)
    milepost = text("As the agency writes it, with any prefix.", length=32)
    side = choice(("left", "right", "median", "both"), "Looking toward rising mileposts.")
    structure_number = text("The bridge or asset number in another inventory.", length=64)
    daily_traffic = count(0, 2_000_000, "Average vehicles a day on the road that depends on it.")
    line = Line(blank=True, help_text="The wall's line in well-known text. It may stand in for the point.")
    elevation_m = measure(-500, 9000, "Of the base, above sea level.")
    height_m = measure(0, 500, "At the highest section.")
    length_m = measure(0, 50_000)
    face_area_m2 = measure(0, MOST_FACE_AREA_M2, "If blank, it is estimated as height times length.")
    batter_deg = measure(-30, 90, "The face's lean from vertical, into the hill.")
    backslope_deg = measure(-60, 90, "Of the ground above the wall.")
    facing = choice(FACINGS)
    system = text("The proprietary system or its maker.")
    designer = text()
    contractor = text()
    marine = yes_no(
        "Near the coast. For plain steel, resistivity then counts as a third.", label="marine exposure"
    )
    deicing = yes_no("The road above is salted in winter.", label="de-icing salt")
    stray_current = yes_no("Near electric rail, a pipeline's cathodic protection or another source.")
    inundation = choice(
        ("never", "occasional", "seasonal", "tidal", "permanent"), "How often the base is under water."
    )
    drainage = choice(
        ("none", "weep_holes", "underdrain", "chimney_drain", "blanket_drain", "surface_only", "other")
    )
    membrane = yes_no("An impervious sheet keeps runoff out of the fill.")
    groundwater_depth_m = measure(-50, 500, "Below the base; negative where it stands in the fill.")
    annual_precipitation_mm = measure(0, 15_000)
    subtype = choice(
        SUBTYPES,
        "Gabion, bin, soldier pile and sheet pile walls have steel with no forecast.",
        label="finer type",
    )
    face_area_estimated = yes_no("Set when the face area is worked out from height and length.")

    # Our estimate, while it stands as the face area, so that it can follow the height and length.
    computed_face_area_m2 = models.FloatField(null=True, editable=False)
    # Where maps show it: its point, or the middle of its line.
    map_longitude = models.FloatField(null=True, editable=False)
    map_latitude = models.FloatField(null=True, editable=False)
    # The box around its line.
    line_west = models.FloatField(null=True, editable=False)
    line_south = models.FloatField(null=True, editable=False)
    line_east = models.FloatField(null=True, editable=False)
    line_north = models.FloatField(null=True, editable=False)
    # Its milepost as numbers, to filter and sort by. They differ for one such as "12.3-12.8".
    least_milepost = models.FloatField(null=True, editable=False)
    greatest_milepost = models.FloatField(null=True, editable=False)

    class Meta:
        indexes = [
            # These two serve a map's bounding box.
            models.Index(fields=["map_longitude", "map_latitude"], name="wall_by_point"),
            models.Index(fields=["line_west", "line_east", "line_south", "line_north"], name="wall_by_line"),
            # These spare a read of the table: for a page of some projects' walls, and for each site's place.
            models.Index(fields=["id", "project"], name="wall_with_project"),
            models.Index(fields=["project", "id", "map_longitude", "map_latitude"], name="wall_by_site"),
        ]

    @property
    def page_path(self) -> str:
        return wall_page_path(self.pk)

    def derive(self) -> None:
        self._derive_place()
        self._derive_face_area()
        self.least_milepost, self.greatest_milepost = milepost_span(self.milepost) or (None, None)

    def _derive_face_area(self) -> None:
        """An area that was typed in stays. One that we estimated is estimated again."""
        estimate = None
        if self.height_m and self.length_m and self.height_m * self.length_m <= MOST_FACE_AREA_M2:
            estimate = round(self.height_m * self.length_m, 2)
        # An exported estimate comes back with its mark, but without `computed_face_area_m2`.
        is_ours = same(self.face_area_m2, self.computed_face_area_m2) or same(self.face_area_m2, estimate)
        if self.face_area_m2 is None or (self.face_area_estimated and is_ours):
            self.face_area_m2 = self.computed_face_area_m2 = estimate
            self.face_area_estimated = None if estimate is None else True
        elif self.computed_face_area_m2 is not None:  # someone has replaced or confirmed our estimate
            self.computed_face_area_m2 = None
            if self.face_area_estimated:
                self.face_area_estimated = None

    def _derive_place(self) -> None:
        if self.latitude is None and self.line:
            self.map_longitude, self.map_latitude = midpoint(self.line)
        else:
            self.map_longitude, self.map_latitude = self.longitude, self.latitude
        if self.line:
            self.line_west, self.line_south, self.line_east, self.line_north = shape(self.line).bounds
        else:
            self.line_west = self.line_south = self.line_east = self.line_north = None
