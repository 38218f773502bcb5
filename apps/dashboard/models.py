import re

from apps.core.schema.define import choice, text
from apps.core.schema.records import track
from apps.core.schema.tracked import Problems, Settings
from apps.dashboard.public_maps import PUBLIC_MAPS


@track
class MapSettings(Settings):
    tile_url = text(
        "Such as https://tiles.example.org/{z}/{x}/{y}.png. Each user's browser fetches from it. "
        "With neither this nor a public map, maps show built-in outlines and fetch nothing from outside.",
        label="tile address",
        length=500,
    )
    tile_credit = text("Shown on the map, as the tiles' owner asks.")
    public_map = choice(
        {name: public.label for name, public in PUBLIC_MAPS.items()},
        "Shown in place of the tile address. Each user's browser fetches from its provider.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "map settings"

    def rules(self) -> Problems:
        if not self.tile_url:
            return
        placeholders = set(re.findall(r"\{([^{}]*)\}", self.tile_url.replace("{-y}", "{y}")))
        if not re.fullmatch(r"https?://[^\s/]+/\S+", self.tile_url):
            yield "tile_url", f"“{self.tile_url}” is not an address that starts with https:// or http://."
        elif placeholders - {"s", "r"} != {"x", "y", "z"}:
            yield (
                "tile_url",
                f"“{self.tile_url}” must hold {{z}}, {{x}} and {{y}}, and may hold {{s}} and {{r}}.",
            )
