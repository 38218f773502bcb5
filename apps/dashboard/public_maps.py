"""Base maps that anyone may use with no key, and the credit that each provider asks for."""

from typing import NamedTuple


class PublicMap(NamedTuple):
    label: str
    tile_url: str
    finest_zoom: int  # closer than this, its tiles are enlarged
    credits: dict[str, str]  # each text, with the address that it links to
    terms_url: str


_USGS_TILES = "https://basemap.nationalmap.gov/arcgis/rest/services/{}/MapServer/tile/{{z}}/{{y}}/{{x}}"
_USGS_TERMS = "https://www.usgs.gov/faqs/what-are-terms-uselicensing-map-services-and-data-national-map"
_USGS_CREDIT = "Map services and data available from U.S. Geological Survey, National Geospatial Program."

PUBLIC_MAPS = {
    "streets": PublicMap(
        label="Streets (OpenStreetMap)",
        tile_url="https://tile.openstreetmap.org/{z}/{x}/{y}.png",
        finest_zoom=19,
        credits={
            "© OpenStreetMap contributors": "https://www.openstreetmap.org/copyright",
            "Report a map issue": "https://www.openstreetmap.org/fixthemap",
        },
        terms_url="https://operations.osmfoundation.org/policies/tiles/",
    ),
    "topographic": PublicMap(
        label="Topographic (USGS)",
        tile_url=_USGS_TILES.format("USGSTopo"),
        finest_zoom=16,
        credits={_USGS_CREDIT: _USGS_TERMS},
        terms_url=_USGS_TERMS,
    ),
    "aerial": PublicMap(
        label="Aerial (USGS)",
        tile_url=_USGS_TILES.format("USGSImageryTopo"),
        finest_zoom=16,
        credits={_USGS_CREDIT: _USGS_TERMS},
        terms_url=_USGS_TERMS,
    ),
}
