"""Links to the checks, on the admin pages of the records that they check."""

from django.urls import reverse

from apps.checks.calculators import trials
from apps.core.admin import links
from apps.inventory.models import Backfill, Reinforcement, Section, Wall
from apps.monitoring.models import LoadTest, NdtResult
from assetdb.facts import ANCHOR_KINDS


def _wall_links(wall: Wall) -> links.Pages:
    pages = {}
    for pk, code in wall.sections.order_by("code").values_list("pk", "code"):
        pages[f"Stability of section {code}"] = reverse("check-stability", args=[pk])
    if wall.reinforcements.filter(kind__in=("ground_anchor", "rock_bolt")).exists():
        pages["Caltrans checklist"] = reverse("check-anchor-checklist", args=[wall.pk])
    return pages


def _reinforcement_links(reinforcement: Reinforcement) -> links.Pages:
    if reinforcement.kind not in ANCHOR_KINDS:
        return {}
    return {
        "Condition and rupture": reverse("check-condition", args=[reinforcement.pk]),
        "Design under EN 1997-1": reverse("check-eurocode", args=[reinforcement.pk]),
        "Bond stress": reverse("check-bond-stress", args=[reinforcement.pk]),
    }


def _backfill_links(backfill: Backfill) -> links.Pages:
    return {"Sampling during construction": reverse("check-sampling", args=[backfill.pk])}


def _section_links(section: Section) -> links.Pages:
    return {"Internal stability": links.result_page(section)}


def _reading_links(reading: NdtResult) -> links.Pages:
    if reading.method != "sonic_echo":
        return {}
    title = "What the echo shows"
    if reading.echo_digest:
        title += ", and its time history"
    return {title: reverse("check-echo", args=[reading.pk])}


def _load_test_links(test: LoadTest) -> links.Pages:
    return {"Criteria and plots": links.result_page(test)}


links.set_result_route(Section, "check-stability")
links.set_result_route(LoadTest, "check-result")
links.add_to_record(Wall, _wall_links)
links.add_to_record(Reinforcement, _reinforcement_links)
links.add_to_record(Backfill, _backfill_links)
links.add_to_record(Section, _section_links)
links.add_to_record(NdtResult, _reading_links)
links.add_to_record(LoadTest, _load_test_links)
for model in (Section, LoadTest, NdtResult):
    links.add_to_record(model, trials.links)
