"""A client of /ogc/, and invented walls to read with it."""

from urllib.parse import urlsplit

from django.test import Client

from apps.core.models import Token
from apps.gis.models import GisSettings
from apps.inventory.models import Wall
from tests import build

CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
EPSG = "http://www.opengis.net/def/crs/EPSG/0/"
COLLECTIONS = ["sites", "walls", "wall_lines", "observation_points"]
COUNT = 230  # the invented walls of the `served` fixture


class Ogc:
    """Signed in by a Bearer token, or anonymous."""

    def __init__(self, person=None):
        self.user = person
        self.client = Client(headers={"Authorization": f"Bearer {secret_of(person)}"} if person else None)

    def get(self, path, headers=None, **query):
        """`path` is below /ogc, or a whole link."""
        query = {name.replace("bbox_crs", "bbox-crs"): value for name, value in query.items()}
        return self.client.get(
            path if urlsplit(path).scheme else f"/ogc{path}", query or None, headers=headers
        )

    def json(self, path, **query):
        response = self.get(path, **query)
        assert response.status_code == 200, response.content
        return response.json()

    def pages(self, collection="walls", **query):
        found = [self.json(f"/collections/{collection}/items", **query)]
        while onward := link(found[-1], "next"):
            found.append(self.json(onward))
        return found

    def features(self, collection="walls", **query):
        return [feature for page in self.pages(collection, **query) for feature in page["features"]]

    def values(self, name, collection="walls", **query):
        return [feature["properties"][name] for feature in self.features(collection, **query)]

    def codes(self, collection="walls", **query):
        return self.values("project" if collection == "sites" else "wall", collection, **query)


def secret_of(person, **token):
    return Token(user=person, **token).issue()


def link(document, rel):
    return next((each["href"] for each in document["links"] if each["rel"] == rel), None)


def configure(**values):
    settings = GisSettings.load()
    for name, value in values.items():
        setattr(settings, name, value)
    settings.save()
    return settings


def bare_walls(**places):
    """By code, each at a longitude and latitude, along a line, or nowhere."""

    def where(place):
        if isinstance(place, tuple):
            return {"longitude": place[0], "latitude": place[1]}
        return {"line": place or ""}

    owner = build.project()
    return Wall.objects.bulk_create(
        Wall(project=owner, code=code, **where(at)) for code, at in places.items()
    )


def place(number):
    return -120 + number / 1000, 45 + number / 500
