"""Places that lie far from where their wall, their line or their neighbours put them."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple, TypeVar

import numpy as np
from django.db.models import F, Q
from numpy.typing import ArrayLike, NDArray

from apps.core.schema.records import Record
from apps.inventory.models import Wall
from apps.monitoring.models import ObservationPoint
from apps.quality.check import Check, Suspicion

EARTH_RADIUS_KM = 6371.0
SAME_WALL_KM = 2.0  # allows for a poor fix, and for a point taken from the milepost
SETTLED_LATITUDES = (-60, 80)  # the American east, swapped, lies in Antarctica
FEWEST_NEIGHBOURS = 3  # with fewer, nothing tells which of them is astray
SAME_PROJECT_KM = 200.0
SAME_AGENCY_KM = 3000.0
TIMES_THE_USUAL_DISTANCE = 10  # so that a project as wide as a state is given room

_NEAR_DEG = 0.01  # about a kilometre at most, so that even a corner is within SAME_WALL_KM
_OFF_ITS_LINE = (
    Q(longitude__lt=F("line_west") - _NEAR_DEG)
    | Q(longitude__gt=F("line_east") + _NEAR_DEG)
    | Q(latitude__lt=F("line_south") - _NEAR_DEG)
    | Q(latitude__gt=F("line_north") + _NEAR_DEG)
)

Name = TypeVar("Name", bound=Hashable)


class Place(NamedTuple):
    project: Hashable
    longitude: float
    latitude: float


def distance_km(
    longitude: ArrayLike, latitude: ArrayLike, to_longitude: float, to_latitude: float
) -> NDArray[np.float64]:
    """Along a great circle."""
    east = np.radians(np.subtract(longitude, to_longitude))
    north = np.radians(np.subtract(latitude, to_latitude))
    across = np.cos(np.radians(latitude)) * np.cos(np.radians(to_latitude))
    haversine = np.sin(north / 2) ** 2 + across * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def checks(model: type[Record]) -> list[Check]:
    if model is Wall:
        box = ("line_west", "line_south", "line_east", "line_north")
        nowhere = Q(map_longitude=0, map_latitude=0) | ~Q(map_latitude__range=SETTLED_LATITUDES)
        return [
            Check("map_longitude", ("map_latitude",), nowhere, _judge_alone),
            Check("longitude", ("latitude", *box), _OFF_ITS_LINE, _judge_line),
        ]
    if model is ObservationPoint:
        lookups = ("latitude", "wall__map_longitude", "wall__map_latitude", "wall__length_m")
        return [Check("longitude", lookups, Q(longitude__isnull=False), _judge_point)]
    return []


def _judge_alone(longitude: float, latitude: float) -> Suspicion | None:
    if not longitude and not latitude:
        cause = "may stand for a blank. It is in the ocean."
    elif not SETTLED_LATITUDES[0] <= latitude <= SETTLED_LATITUDES[1]:
        cause = "is near a pole. Are latitude and longitude swapped?"
    else:
        return None
    written = _written(Place("", longitude, latitude))
    return Suspicion("longitude", written, f"The place, {written}, {cause}")


def _judge_line(longitude: float, latitude: float, *box: float | None) -> Suspicion | None:
    west, south, east, north = box
    if west is None or south is None or east is None or north is None:
        return None
    nearest = Place("", min(max(longitude, west), east), min(max(latitude, south), north))
    apart_km = float(distance_km(longitude, latitude, nearest.longitude, nearest.latitude))
    if apart_km <= SAME_WALL_KM:
        return None
    own = Place("", longitude, latitude)
    text = f"The line is {apart_km:,.0f} km from the wall's point, {_written(own)}. Which is right?"
    return Suspicion("line", f"{_written(own)} to {_written(nearest)}", text)


def _judge_point(
    longitude: float,
    latitude: float,
    wall_longitude: float | None,
    wall_latitude: float | None,
    wall_length_m: float | None,
) -> Suspicion | None:
    if wall_longitude is None or wall_latitude is None:
        return _judge_alone(longitude, latitude)
    apart_km = float(distance_km(longitude, latitude, wall_longitude, wall_latitude))
    if apart_km <= SAME_WALL_KM + (wall_length_m or 0) / 1000:
        return None
    wall = Place("", wall_longitude, wall_latitude)
    return _far(Place("", longitude, latitude), wall, "its wall")


def strays(places: Mapping[Name, tuple[Hashable, float, float]]) -> dict[Name, Suspicion]:
    """The walls that lie far from the rest of their project, or from all the other walls.

    Each is given as a `Place`, or as a plain tuple of the same.
    """
    if not places:
        return {}
    names = list(places)
    projects, *coordinates = zip(*places.values(), strict=True)
    points = np.array(coordinates).T
    # One that `_judge_alone` doubts would only mislead about the rest.
    is_settled = (SETTLED_LATITUDES[0] <= points[:, 1]) & (points[:, 1] <= SETTLED_LATITUDES[1])
    located = np.flatnonzero(is_settled & points.any(axis=1)).tolist()
    by_project = defaultdict(list)
    for index in located:
        by_project[projects[index]].append(index)

    found = dict(_strays_among(points, located, SAME_AGENCY_KM, "the other walls"))
    for own in by_project.values():
        found.update(_strays_among(points, own, SAME_PROJECT_KM, "the project's other walls"))
    return {names[index]: suspicion for index, suspicion in found.items()}


def _strays_among(
    points: NDArray[np.float64], indexes: list[int], least_km: float, others: str
) -> Iterator[tuple[int, Suspicion]]:
    """Among those rows of `points`, each a longitude and a latitude."""
    if len(indexes) < FEWEST_NEIGHBOURS:
        return
    longitudes, latitudes = points[indexes].T
    middle = Place("", _middle(longitudes), _middle(latitudes))
    distances_km = distance_km(longitudes, latitudes, middle.longitude, middle.latitude)
    # The median is the usual distance even if nearly half of the walls are astray.
    limit_km = max(least_km, min(TIMES_THE_USUAL_DISTANCE * _middle(distances_km), SAME_AGENCY_KM))
    for far in np.flatnonzero(distances_km > limit_km):
        yield indexes[far], _far(Place("", longitudes[far], latitudes[far]), middle, others)


def _middle(values: NDArray[np.float64]) -> float:
    """One of the values. The mean of the middle two could lie between two continents."""
    return float(np.sort(values)[(len(values) - 1) // 2])


def _far(place: Place, expected: Place, others: str) -> Suspicion:
    def apart_km(longitude: float, latitude: float) -> float:
        return float(distance_km(longitude, latitude, expected.longitude, expected.latitude))

    far_km = apart_km(place.longitude, place.latitude)
    text = f"The place, {_written(place)}, is {far_km:,.0f} km from {others}."
    mended_km = {
        "Is the longitude's sign right?": apart_km(-place.longitude, place.latitude),
        "Is the latitude's sign right?": apart_km(place.longitude, -place.latitude),
        "Are latitude and longitude swapped?": apart_km(place.latitude, place.longitude),
    }
    question = min(mended_km, key=mended_km.__getitem__)
    if mended_km[question] < far_km / 5:
        text += f" {question}"
    return Suspicion("longitude", _written(place), text)


def _written(place: Place) -> str:
    return f"{place.latitude:.8g}, {place.longitude:.8g}"
