"""A unit, sign, electrode or hemisphere in a heading is converted or refused. All files here are invented."""

import re
from datetime import date, time

import pytest

from apps.inventory.models import BackfillSample, Reinforcement, Wall
from apps.monitoring.models import Element, NdtResult, ObservationPoint
from tests.exchange.awkward_files import AWKWARD, READINGS, REINFORCEMENTS, SAMPLES, WALLS, stored
from tests.exchange.files import refusal, run

pytestmark = pytest.mark.standalone  # these are about reading files, not about the database

HALF_CELL = [*READINGS, "--set=element=E1", "--set=method=half_cell", "--set=measured_on=2024-05-01"]
LPR = [*READINGS[:-1], "--set=method=lpr", "--set=measured_on=2024-05-01"]


def advised(message):
    return [f"--column={match}" for match in re.findall(r'--column "([^"]+)"', message)]


@pytest.mark.parametrize(
    ("name", "flags", "match", "model", "value"),
    [
        ("chloride-pct", SAMPLES, "Chloride (% by wt)=chloride_ppm", BackfillSample, 900),
        ("zinc-g-m2", REINFORCEMENTS, "Zinc (g/m2)=zinc_um", Reinforcement, 85.4),
        ("icorr", READINGS, "icorr (uA/cm2)=rate_um_yr", NdtResult, 59.9),
        ("rp-ohm-cm2", READINGS, "Rp (ohm-cm2)=measured_resistance_ohm", NdtResult, 5),
    ],
)
def test_a_unit_holds_whichever_flag_matched_its_column(base, name, flags, match, model, value):
    path = AWKWARD / f"unit-ignored-{name}.csv"
    run("import", path, *flags, f"--column={match}")
    assert stored(model, match.split("=")[1])[0] == pytest.approx(value, abs=0.05)
    assert "created" not in run("import", path, *flags, f"--column={match}")


@pytest.mark.parametrize(("name", "rate"), [("icorr", 60), ("rp-ohm-cm2", 21)])
def test_the_flag_that_a_refusal_advises_reads_rightly(base, name, rate):
    path = AWKWARD / f"unit-ignored-{name}.csv"
    run("import", path, *READINGS, *advised(refusal("import", path, *READINGS)))
    assert round(stored(NdtResult, "rate_um_yr")[0]) == rate


def test_a_current_density_takes_each_elements_metal(base):
    Element.objects.filter(code="E2").update(role="coupon", metal="plain")
    run("import", base("element,Rate (mA/m²)\nE1,10\nE2,10", "a.csv"), *LPR)
    assert stored(NdtResult, "rate_um_yr") == pytest.approx([14.97, 11.6], abs=0.01)


@pytest.mark.parametrize(
    ("content", "match", "message"),
    [
        ("element,Rp (kΩ·cm²)\nE3,25", "Rp (kΩ·cm²)=measured_resistance_ohm", "needs an area"),
        ("element,icorr\nE1,4", "icorr=rate_um_yr", "This is a current"),
        ("element,Icorr (µA)\nE1,4", "Icorr (µA)=rate_um_yr", "cannot be converted"),
        ("element,Rp (MΩ)\nE1,4", "Rp (MΩ)=measured_resistance_ohm", "cannot be converted"),
    ],
)
def test_what_cannot_become_a_rate_is_refused(base, content, match, message):
    assert message in refusal("import", base(content, "a.csv"), *LPR, f"--column={match}")


@pytest.mark.parametrize(
    ("heading", "ppm"),
    [
        ("Chloride, wt%", 20_000),
        ("Cl (%) AASHTO T 291", 20_000),
        ("Chloride (mg/kg dry)", 2),
        ("Chloride [g/kg]", 2000),
        ("Chloride (% by weight of soil)", 20_000),
        ("Chloride (µg/kg)", 0.002),
        ("Water-soluble chloride ion content (% by dry weight)", 20_000),
        ("chloride_ppm (%)", 20_000),
    ],
)
def test_a_concentration_is_converted_with_or_without_a_flag(base, heading, ppm):
    path = base(f'sample,"{heading}"\n1,2', "a.csv")
    run("import", path, *SAMPLES, f"--column={heading}=chloride_ppm")
    assert stored(BackfillSample, "chloride_ppm") == [ppm]
    if "AASHTO" not in heading:
        assert "1 unchanged" in run("import", path, *SAMPLES)


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Chloride (mg/L)", "chloride_ppm"),
        ("Chloride mg/L", "chloride_ppm"),
        ("Sulfate (meq/100g)", "sulfate_ppm"),
        ("Resistivity (ohm-cm x 1000)", "resistivity_ohm_cm"),
        ("Resistivity (1000 ohm-cm)", "resistivity_ohm_cm"),
        ("Resistivity (ohm)", "resistivity_ohm_cm"),
        ("Depth (fathoms)", "depth_m"),
        ("Depth (-ft)", "depth_m"),
        ("Sulfate (% SO3)", "sulfate_ppm"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused_and_no_match_is_advised(base, heading, field):
    path = base(f"sample,{heading}\n1,2", "a.csv")
    assert f"={field}" not in refusal("import", path, *SAMPLES)
    assert "cannot be converted" in refusal("import", path, *SAMPLES, f"--column={heading}={field}")


def test_a_match_that_contradicts_the_headings_unit_is_refused(base):
    path = base("wall,Tall (m)\nA,9")
    assert "Make them agree" in refusal("import", path, *WALLS, "--column=Tall (m)=height_ft")


@pytest.mark.parametrize("heading", ["Height (exposed)", "HT (max)", "Height (2019)", "Wall min"])
def test_a_remark_in_a_heading_is_no_unit(base, heading):
    run("import", base(f"wall,{heading}\nW1,9"), *WALLS, f"--column={heading}=height_m")
    assert stored(Wall, "height_m") == [9]


def test_a_laboratorys_own_headings_are_known(base):
    run("import", AWKWARD / "lab-chloride-header-missed.csv", *SAMPLES)
    assert stored(BackfillSample, "chloride_ppm", "sulfate_ppm", "extra")[0] == (900, 40, {})


@pytest.mark.parametrize(
    "heading",
    ["Chloride by titration (ppm)", "As-received resistivity", "pH of paste", "Sulfate retest (ppm)"],
)
def test_a_measured_quantity_is_no_extra_attribute_without_asking(base, heading):
    path = base(f"sample,sulfate_ppm,{heading}\n1,5,7", "a.csv")
    assert "extra attribute" in refusal("import", path, *SAMPLES)
    run("import", path, *SAMPLES, f"--column={heading}=extra")


def test_a_fact_about_a_measurement_is_an_extra_attribute(base):
    run("import", base("sample,chloride_ppm,Chloride method\n1,5,300.0", "a.csv"), *SAMPLES)
    assert stored(BackfillSample, "extra") == [{"Chloride method": "300.0"}]


def test_a_minus_in_the_heading_is_the_sign_of_its_values(base):
    run("import", AWKWARD / "potential-minus-mv-header.csv", *READINGS)
    assert stored(NdtResult, "potential_mv") == [-950, -970, -960]


@pytest.mark.parametrize(
    ("heading", "cell", "potential_mv"),
    [
        ("Potential (−V)", "0.95", -950),
        ("Potential, negative mV", "950", -950),
        ("Potential - mV", "-950", -950),
        ("Potential (mV vs. CSE)", "-950", -950),
        ("Potential (mV, Cu/CuSO4)", "-950", -950),
        ("Half-cell potential (-mV vs SCE)", "600", -677),
        ("potential_mv_sce", "-600", -677),
    ],
)
@pytest.mark.parametrize("matched", [False, True])
def test_a_potential_follows_its_sign_and_electrode(base, heading, cell, potential_mv, matched):
    flags = [f"--column={heading}=potential_mv"] if matched else []
    run("import", base(f'"{heading}",notes\n{cell},', "a.csv"), *HALF_CELL, *flags)
    assert stored(NdtResult, "potential_mv") == [potential_mv]


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("E (-mV)\n-950", ["--column=E (-mV)=potential_mv"], "has a sign"),
        ("E (mV vs Zn)\n150", ["--column=E (mV vs Zn)=potential_mv"], "not an electrode"),
        ("Potential (mV vs SCE)\n-600", ["--set=reference_electrode=cse"], "says sce"),
        ("Potential (mV),Cell\n-600,Ag/AgCl", [], "Cell=reference_electrode"),
    ],
)
def test_a_potential_in_doubt_is_refused(base, content, flags, message):
    assert message in refusal("import", base(content, "a.csv"), *HALF_CELL, *flags)


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("wall,Latitude (N),Longitude (°W)\nW1,39.5,104.5", (39.5, -104.5)),
        ("wall,Lat (S),Long (E)\nW1,33.5,151.5", (-33.5, 151.5)),
        ("wall,North latitude,West longitude\nW1,39.5,-104.5", (39.5, -104.5)),
        ("wall,Lat,N/S,Lon,E/W\nW1,39.5,N,104.5,W", (39.5, -104.5)),
        ("wall,Lat (DDMMSS),Lon (DDDMMSS W)\nW1,393000,1043000", (39.5, -104.5)),
    ],
)
def test_a_coordinate_follows_its_hemisphere(base, content, place):
    run("import", base(content), *WALLS)
    assert stored(Wall, "latitude", "longitude") == [place]


def test_packed_degrees_are_named_and_read_as_offered(base):
    path = AWKWARD / "nbi-packed-dms.csv"
    message = refusal("import", path, *WALLS, "--column=LAT_016=latitude", "--column=LONG_017=longitude")
    assert "DDMMSSss" in message
    run("import", path, *WALLS, *advised(message))
    assert stored(Wall, "latitude", "longitude")[1] == (39.74, -104.99)


@pytest.mark.parametrize("heading", ["Units", "Chloride unit", "UOM"])
def test_a_column_of_units_holds_for_each_row(base, heading):
    path = base(f"sample,Cl,{heading},ph\n1,0.09,%,7\n2,30,mg/kg,7", "a.csv")
    run("import", path, *SAMPLES, "--column=Cl=chloride_ppm")
    assert stored(BackfillSample, "chloride_ppm") == [900, 30]
    assert "2 unchanged" in run(
        "import", path, *SAMPLES, "--column=Cl=chloride_ppm", f"--column={heading}=ignore"
    )
    assert "mg/L" in refusal("import", base(f"sample,chloride_ppm,{heading}\n1,9,mg/L", "a.csv"), *SAMPLES)


def test_a_column_of_units_that_contradicts_a_heading_is_refused(base):
    path = base("sample,Chloride (%),Units\n1,0.09,mg/kg", "a.csv")
    assert "Make them agree" in refusal("import", path, *SAMPLES)


@pytest.mark.parametrize("heading", ["pH (SU)", "Soil pH", "pH (1:1)"])
def test_a_ph_has_no_unit(base, heading):
    run("import", base(f"sample,{heading}\n1,7", "a.csv"), *SAMPLES)
    assert stored(BackfillSample, "ph") == [7]


def test_a_centreline_is_no_chloride(base):
    run("import", base("wall,Offset from CL (ft),RP\nW1,30,12.4"), *WALLS)


def test_a_maintenance_unit_is_no_unit_of_measure(base):
    run("import", base("wall,height_m,Unit\nW1,9,North"), *WALLS)
    assert stored(Wall, "height_m", "extra") == [(9, {"Unit": "North"})]


def test_a_laboratorys_letters_are_read_as_it_means_them(base):
    printed = run("import", AWKWARD / "lab-nondetect.csv", *SAMPLES)
    names = ("chloride_qualifier", "chloride_ppm", "sulfate_qualifier", "sulfate_ppm")
    assert stored(BackfillSample, *names) == [("<", None, "<", 10), ("<", 10, "", 25)]
    assert "25 J" in printed and "with no limit" in printed
    run("assess", "--all")


def test_a_flag_and_a_limit_may_have_their_own_columns(base):
    content = "sample,Chloride (ppm),Chloride flag,Chloride RL\n1,ND,,5\n2,10,U,10\n3,7,J,5"
    run("import", base(content, "a.csv"), *SAMPLES)
    assert stored(BackfillSample, "chloride_qualifier", "chloride_ppm") == [("<", 5), ("<", 10), ("", 7)]


def test_a_letter_does_not_stand_in_for_a_unit(base):
    assert "no unit" in refusal("import", base("sample,Chloride\n1,10 U", "a.csv"), *SAMPLES)


def test_one_instant_has_one_day_in_the_agencys_zone(base, settings):
    settings.TIME_ZONE = "America/Denver"
    run("import", AWKWARD / "utc-date-shift.csv", *READINGS)
    assert stored(NdtResult, "measured_on", "measured_at") == [(date(2024, 5, 1), time(19, 30))] * 2


@pytest.mark.parametrize(
    ("content", "day"),
    [
        ("wall,built\nW1,1990-05-02T00:00:00Z", "1990-05-02"),
        ("wall,built\nW1,641611800000", "1990-05-01"),
        ("wall,Built (UTC)\nW1,1990-05-02 01:30", "1990-05-01"),
    ],
)
def test_an_instant_moves_to_the_agencys_day_and_a_plain_date_stays(base, settings, content, day):
    settings.TIME_ZONE = "America/Denver"
    run("import", base(content), *WALLS)
    assert stored(Wall, "built") == [day]


def test_a_range_settles_a_decimal_mark(base):
    assert "out of range" in run("import", AWKWARD / "three-decimals.tsv", *WALLS)
    assert stored(Wall, "height_m")[1] == 9.906
    assert "ambiguous" in refusal("import", base('element,rate_um_yr\nE1,"12,000"', "a.csv"), *LPR)


def test_fractions_of_an_inch_are_read(base):
    run("import", AWKWARD / "fraction-inch.csv", *REINFORCEMENTS)
    run("import", base("reinforcement,width_mm,Diameter (in)\nR1,1-1/2 in,1¼", "a.csv"), *REINFORCEMENTS)
    assert stored(Reinforcement, "thickness_mm", "width_mm", "diameter_mm") == [(3.96875, 38.1, 31.75)]
    assert "5/32" in refusal("import", base("reinforcement,thickness_mm\nR1,5/32", "a.csv"), *REINFORCEMENTS)


def test_a_station_is_a_distance(base):
    flags = ["--table=observation_points", "--set=project=P", "--set=wall=W1"]
    run("import", AWKWARD / "stationing.csv", *flags)
    run("import", base("point,offset_m\nS2,1+250.5", "a.csv"), *flags)
    assert stored(ObservationPoint, "offset_m")[1:] == [381, 1250.5]
