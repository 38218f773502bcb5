import re

import pytest

from tests.fixtures.browser import choose, sign_in
from tests.processes import until

SOUND = "10-0277"  # the one Caltrans wall that the tests turn bad
BAD_READING = {"project": "CA-NORTH", "wall": SOUND, "point": "T", "element": "rod-1", "method": "lpr"}
BAD_READING |= {"measured_on": "2020-05-01", "rate_um_yr": 60}


def flags_of(installation, wall):
    return installation.api(f"flags/?wall={wall}")["results"]


def test_a_bad_reading_typed_in_the_admin_is_flagged_by_a_real_worker(installation, page):
    assert not installation.assessments("--all")[SOUND]["flagged"]
    installation.start_redis()
    worker = installation.start_celery("worker")  # no beat, so only the save's own message can start it
    installation.serve()
    sign_in(page, installation.url)
    page.goto(f"{installation.url}/admin/monitoring/ndtresult/add/")
    choose(page, "element", SOUND)
    page.fill("[name=measured_on]", BAD_READING["measured_on"])
    page.select_option("[name=method]", "lpr")
    page.fill("[name=rate_um_yr]", "60")
    page.click("[name=_save]")
    page.wait_for_url("**/ndtresult/")
    [flag] = until(lambda: flags_of(installation, SOUND))
    assert (flag["basis"], flag["state"]) == ("site", "open")
    assert "assetdb.reassess" in worker.log.read_text()

    page.goto(f"{installation.url}/admin/assessment/flag/")
    page.click(f"text={SOUND}")
    page.fill("#note", "Rods to be pulled in May.")
    page.click("button:text('Acknowledge')")
    page.wait_for_selector("text=This flag is acknowledged")
    page.goto(f"{installation.url}/api/v1/docs/")
    page.wait_for_selector("text=ndt-results")


@pytest.mark.standalone  # test_deployment.py runs beat on PostgreSQL
def test_beat_sweeps_up_what_no_message_announced(installation):
    installation.start_redis()
    installation.start_celery("worker")
    installation.serve()
    assert installation.api("flags/")["results"] == []
    installation.start_celery("beat")
    assert until(lambda: flags_of(installation, "28-0294"))[0]["basis"] == "site"


def test_with_no_broker_serve_runs_the_jobs_itself(installation):
    installation.serve("--processes", 2)
    until(lambda: flags_of(installation, "10-0278"))
    installation.api("ndt-results/", BAD_READING)
    assert until(lambda: flags_of(installation, SOUND))[0]["basis"] == "site"
    taken = installation.run("serve", "--port", installation.url.rpartition(":")[2], check=False)
    assert (taken.returncode, "Cannot listen" in taken.stderr) == (1, True)
    assert "must be 1 or more" in installation.run("serve", "--processes", 0, check=False).stderr


def test_the_demo_prints_a_sign_in_and_shows_every_status_with_its_caveats(new_installation, page):
    printed = new_installation.serve("--demo").log.read_text()
    assert f"{new_installation.url}/admin/" in printed
    sign_in(page, new_installation.url, *re.search(r"Username: (\S+)\s+Password: (\S+)", printed).groups())
    walls = new_installation.assessments()
    invented = [wall for wall in walls.values() if "Invented" in wall["caveat"]]
    assert len(invented) >= 200
    assert {wall["status"] for wall in invented} == {
        "critical",
        "near_end",
        "unknown",
        "watch",
        "good",
        "not_applicable",
    }
    page.goto(f"{new_installation.url}/admin/walls/{walls['28-0294']['id']}/")
    page.wait_for_selector("text=no assessment of the real structures")
    assert (walls["ALTOONA"]["status"], "filled in" in walls["ALTOONA"]["caveat"]) == ("critical", True)
    assert "The acceptance test A2 failed" in str(walls["902-A1"]["findings"])
    assert any(str(wall["governed_by"]).startswith("yield at level") for wall in invented)
