"""Until it is confirmed, a doubtful value cannot lengthen a life or leave its steel good."""

import pytest

from apps.inventory.models import BackfillSample
from apps.monitoring.models import Element, NdtResult
from apps.quality import confirming, finding
from tests import build

pytestmark = pytest.mark.django_db


def confirm_all():
    engineer = build.user()
    confirming.confirm(finding.doubts(engineer), engineer)


def read_slowly(wall, rate_um_yr):
    point, strips = wall.points.get(), wall.reinforcements.get()
    for number in range(6):
        element = Element.objects.create(
            point=point, code=f"S{number}", role="in_service", reinforcement=strips
        )
        NdtResult.objects.create(
            element=element,
            measured_on=build.years_ago(1),
            method="lpr",
            rate_um_yr=rate_um_yr,
            potential_mv=-900,
        )


def resample(wall, **fields):
    BackfillSample.objects.filter(backfill__reinforcements__wall=wall).update(**fields)


GOOD_NEWS = {
    "a rate in mm/yr": (lambda wall: read_slowly(wall, 0.004), lambda wall: NdtResult.objects.update(
        method="half_cell", rate_um_yr=None
    )),
    "a placeholder resistivity": (
        lambda wall: resample(wall, resistivity_ohm_cm=99999),
        lambda wall: resample(wall, resistivity_ohm_cm=None),
    ),
    "zinc in g/m²": (
        lambda wall: wall.reinforcements.update(zinc_um=610),
        lambda wall: wall.reinforcements.update(zinc_um=None),
    ),
    "an allowance of 9999": (
        lambda wall: wall.reinforcements.update(allowance_um=9999, thickness_mm=None),
        lambda wall: wall.reinforcements.update(allowance_um=None),
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", GOOD_NEWS)
def test_doubtful_good_news_counts_only_once_it_is_confirmed(case):
    enter, remove = GOOD_NEWS[case]
    wall = build.wall(age_yr=35, resistivity_ohm_cm=3000)
    enter(wall)
    in_doubt = build.assessed(wall)
    confirm_all()
    confirmed = build.assessed(wall)
    remove(wall)
    without = build.assessed(wall)

    assert in_doubt.remaining_life_yr == without.remaining_life_yr < confirmed.remaining_life_yr - 5
    assert "left out until it is confirmed" in " ".join(in_doubt.reasons)
    assert "Confirm or correct" in in_doubt.next_action
    assert "confirm" not in f"{confirmed.reasons} {confirmed.next_action}".lower()


def test_doubtful_bad_news_counts_at_once_and_is_named(wall):
    build.reading(wall, rate_um_yr=9999)
    result = build.assessed(wall)
    assert result.flagged
    assert any(
        "9999 (µm/yr), looks like a placeholder. It is not yet confirmed." in text for text in result.reasons
    )


def test_doubtful_good_news_does_not_offset_doubtful_bad_news():
    both, bad_alone = build.wall(), build.wall("W2")
    for wall in (both, bad_alone):
        resample(wall, resistivity_ohm_cm=90)
    both.reinforcements.update(zinc_um=900)
    assert build.assessed(both).remaining_life_yr == build.assessed(bad_alone).remaining_life_yr


def test_steel_is_not_good_while_its_chloride_may_be_a_percentage(wall):
    resample(wall, chloride_ppm=0.09)
    result = build.assessed(wall)
    assert (result.status, result.flagged) == ("watch", False)
    assert result.reasons[0].startswith("Sample 1: The chloride, 0.09 ppm, is unusually low.")
    resample(wall, chloride_ppm=9)
    assert build.assessed(wall).status == "good"


def test_a_confirmation_ends_with_its_value_or_when_it_is_withdrawn(wall):
    resample(wall, chloride_ppm=0.09)
    confirm_all()
    assert build.assessed(wall).status == "good"
    resample(wall, chloride_ppm=0.08)
    assert build.assessed(wall).status == "watch"
    confirm_all()
    build.assessed(wall)
    confirming.withdraw(finding.doubts(build.user()))
    assert build.assessed(wall).status == "watch"


def test_a_placeholder_date_gives_no_life_and_says_why():
    wall = build.wall(built="1970-01-01", resistivity_ohm_cm=30_000)
    wall.reinforcements.update(allowance_um=1500)
    result = build.assessed(wall)
    assert (result.status, result.remaining_life_yr) == ("unknown", None)
    assert "1970-01-01, looks like a placeholder" in result.reasons[0]


def test_the_sample_of_an_unlinked_fill_is_doubted_too(wall):
    wall.reinforcements.update(backfill=None)
    BackfillSample.objects.update(resistivity_ohm_cm=999_999)
    assert "left out" in " ".join(build.assessed(wall).reasons)
    confirm_all()
    assert build.assessed(wall).status == "good"


def test_a_doubt_that_no_forecast_reads_leaves_the_verdict_alone():
    assert build.assessed(build.wall(height_m=304.4952, latitude=0, longitude=0)).status == "good"
