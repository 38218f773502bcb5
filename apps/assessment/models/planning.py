from apps.core.schema.define import choice, measure, text
from apps.core.schema.records import track
from apps.core.schema.tracked import Settings


@track
class PlanningSettings(Settings):
    """They bear on no status, so a change reassesses nothing."""

    unit_cost = measure(
        0.01, 1e9, "Of replacing a wall, at today's prices. If blank, the plan gives areas only."
    )
    cost_area = choice(
        {"m2": "Square metre of face", "ft2": "Square foot of face"}, label="for each", default="m2"
    )
    currency = text("As it is to be printed, such as USD.", length=8)

    class Meta:
        verbose_name = verbose_name_plural = "planning settings"
