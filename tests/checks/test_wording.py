from django.template.loader import render_to_string

from assetdb.anchors.checks import lacking
from tests import build


def test_a_check_page_names_what_it_needs_in_words(db, rf):
    request = rf.get("/")
    request.user = build.user()
    check = lacking("proof_load", service_load_kn=None, active_load_kn_m=None, signal_at_1ms_pct=None)
    page = render_to_string("checks/checks.html", {"checks": [check], "request": request})
    assert "Needs service load and active load and signal at 1 ms." in page
