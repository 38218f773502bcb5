"""The treatments that plans choose from, beside what the agency has paid for such work."""

from django.http import HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.core import access
from apps.core.requests import StaffRequest
from apps.core.schema import units
from apps.inventory.models import Repair
from apps.inventory.models.wall import KINDS
from apps.planning import costs
from apps.planning.budgets.views import render_page
from apps.planning.budgets.walls import USUAL_LIFE_YR
from apps.planning.models import ExpectedLife

_RENEWS = {"replace": "A new wall", "reinforce": "More life", "repair": "Sound condition"}


@require_safe
def costs_page(request: StaffRequest) -> HttpResponse:
    prices = costs.PriceList()
    area = prices.settings.cost_area
    m2_each = units.convert(1, area, "m2")
    repairs = access.visible(request.user, Repair)
    recorded = costs.recorded_costs(repairs)
    counted = sum(paid.works for (_, wall_kind), paid in recorded.items() if not wall_kind)
    rows = []
    for offer in prices.offers():
        row: dict[str, object] = {
            "offer": offer,
            "suits": f"{KINDS[offer.wall_kind]} walls" if offer.wall_kind else "Any wall",
            "buys": _RENEWS[offer.kind],
            "cost": offer.cost_per_m2 and offer.cost_per_m2 * m2_each,
            "share_pct": round(100 * costs.ASSUMED[offer.kind].share_of_replacing),
            "form": _form_of(offer, area),
        }
        if paid := recorded.get((offer.kind, offer.wall_kind)):
            row["paid_works"] = paid.works
            row["paid_median"] = paid.median_per_m2 * m2_each
            row["paid_low"], row["paid_high"] = paid.low_per_m2 * m2_each, paid.high_per_m2 * m2_each
        rows.append(row)
    context = {
        "title": "Treatments and costs",
        "rows": rows,
        "uncounted_repairs": repairs.count() - counted,
        "area": units.UNITS[area].symbol,
        "price_list": prices,
        "measuring_as_m2": costs.MEASURING_AS_M2,
        "lives": ExpectedLife.objects.order_by("wall_kind"),
        "usual_life_yr": USUAL_LIFE_YR,
    }
    return render_page(request, "costs", context)


def _form_of(offer: costs.Offer, cost_area: str) -> str:
    if offer.pk:
        return reverse("admin:planning_treatment_change", args=[offer.pk])
    return (
        f"{reverse('admin:planning_treatment_add')}?name={offer.name}&kind={offer.kind}&cost_area={cost_area}"
    )
