import re
import subprocess

import pytest
from django.core.management import CommandError, call_command

from apps.assessment.models import PlanningSettings
from apps.core.display import sentence
from apps.inventory.models import Project
from tests import build
from tests.processes import program

MARKUP = '#panic("x") *b* $x$ ] <l> @r \\'


def text_of(content):
    done = subprocess.run([program("pdftotext"), "-", "-"], input=content, capture_output=True, check=True)
    return " ".join(done.stdout.decode().split())


def report(client, wall):
    response = client.get(f"/admin/walls/{wall.pk}/report.pdf")
    assert response["Content-Type"] == "application/pdf"
    return response.content


def test_the_report_is_tagged_and_holds_the_verdict_data_and_limits_in_the_users_units(wall):
    Project.objects.update(caveat="Invented for a test.")
    build.reading(wall, rate_um_yr=25.4, rate_qualifier="<")
    build.photo(wall, caption="North end")
    build.judgement(wall, reason="Sound when dug.")
    build.repair(wall, "repair", cost=1_250_000, notes="Joints resealed.")
    result = build.assessed(wall)
    content = report(build.signed_in(build.user("viewer", units="us")), wall)
    text = text_of(content)
    expected = [
        result.status_label,
        sentence(result.reasons[0], "us"),
        "Invented for a test.",
        "Sound when dug.",
        "Joints resealed.",
    ]
    expected += ["27.9 mil", "Corrosion rate (mpy)", "<1 ", "not a probability of collapse", "Signature"]
    assert [
        words for words in [*expected, f"method version {result.method_version}"] if words not in text
    ] == []
    assert ("µm" in text, "awaits reassessment" in text) == (False, False)
    marks = (
        b"/StructTreeRoot",
        b"<pdfuaid:part>1",
        b"Plot: Elements past their allowance",
        b"Photo: North end",
    )
    assert [mark for mark in marks if mark not in content] == []


def test_a_pending_report_says_so_and_users_text_stays_text(staff):
    wall = build.wall('W"1', name=f"{MARKUP} 墙\u200b\ue000")
    build.assessed(wall)
    build.reading(wall, excluded_reason=MARKUP)
    text = text_of(report(staff, wall))
    assert "This result awaits reassessment" in text
    assert (text.count(MARKUP), "[U+5899]" in text) == (2, True)


@pytest.mark.standalone
def test_the_command_assesses_the_wall_and_writes_its_report(installation, tmp_path):
    installation.run("report", "CA-NORTH", "28-0294", file := tmp_path / "wall.pdf", "--units", "us")
    text = text_of(file.read_bytes())
    assert ["Past forecast" in text, " mil" in text, "awaits reassessment" in text] == [True, True, False]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("P9", "W1", "a.pdf"), "no project “P9”"),
        (("P1", "W9", "a.pdf"), "no wall “W9”"),
        (("P1", "W1", "a.csv"), "must end in .pdf"),
        (("P1", "W1", "absent/a.pdf"), "Cannot write"),
    ],
)
def test_the_command_refuses_with_the_cause(wall, tmp_path, arguments, message):
    with pytest.raises(CommandError, match=message):
        call_command("report", *arguments[:2], str(tmp_path / arguments[2]))


def first_page(client, wall):
    build.assessed(wall)
    content = report(client, wall)
    done = subprocess.run([program("pdftotext"), "-l", "1", "-", "-"], input=content, capture_output=True)
    return " ".join(done.stdout.decode().split()), content


def test_the_first_page_says_where_how_bad_how_sure_what_next_and_what_it_costs(staff):
    PlanningSettings(pk=1, unit_cost=1234, currency="USD").save()
    place = {"latitude": 39.5, "longitude": -106.25, "route": "I-70", "milepost": "201.5"}
    wall = build.wall(age_yr=30, resistivity_ohm_cm=2000, height_m=10, length_m=100, **place)
    text, content = first_page(staff, wall)
    result = wall.assessment
    result.refresh_from_db()
    first, last = re.search(r"range (\d+) to (\d+)", " ".join(result.reasons)).groups()
    expected = ["Route I-70, milepost 201.5", "39.5000° N, 106.2500° W", str(result.end_of_life_year)]
    expected += ["not on measurements", f"between {first} and {last}", result.next_action]
    expected += ["about 1,200,000 USD", "about 620,000 USD", "an assumed share", "an estimated 1,000 m²"]
    assert [words for words in expected if words not in text] == []
    assert not re.search(r"β|allowance|Ω|µm", text)
    assert b"Map: the wall" in content


def test_the_first_page_says_plainly_what_it_cannot_give(staff):
    wall = build.wall(built="")
    text, content = first_page(staff, wall)
    expected = ["does not mean that it is sound", "there is no map", "The agency has set no costs"]
    assert ([words for words in expected if words not in text], b"Map: " in content) == ([], False)
    PlanningSettings(pk=1, unit_cost=1000).save()
    assert "until the wall's face area" in first_page(staff, wall)[0]
