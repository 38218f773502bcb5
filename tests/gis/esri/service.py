"""A client of the feature service."""

import json

from django.test import Client

from tests.gis.service import secret_of

SERVICE = "/arcgis/rest/services/assetdb/FeatureServer"
LAYERS = {"walls": 0, "wall_lines": 1, "observation_points": 2, "sites": 3}


class Esri:
    """Signed in by a Bearer token, or anonymous. A list or a dict among the parameters is sent as JSON."""

    def __init__(self, person=None):
        self.client = Client(headers={"Authorization": f"Bearer {secret_of(person)}"} if person else None)

    def get(self, path="", **query):
        texts = {name: json.dumps(v) if isinstance(v, list | dict) else v for name, v in query.items()}
        return self.client.get(SERVICE + path, texts)

    def json(self, path="", **query):
        response = self.get(path, **query)
        assert (response.status_code, response.json().get("error")) == (200, None)
        return response.json()

    def query(self, layer=0, **query):
        return self.json(f"/{layer}/query", **query)

    def rows(self, layer=0, **query):
        return [each["attributes"] for each in self.query(layer, **{"outFields": "*"} | query)["features"]]

    def codes(self, layer=0, **query):
        return [row["project" if layer == 3 else "wall"] for row in self.rows(layer, **query)]

    def refusal(self, layer=0, **query):
        """The message of a query that is refused as a bad one."""
        response = self.get(f"/{layer}/query", **query)
        assert (response.status_code, list(response.json())) == (200, ["error"]), query
        assert response.json()["error"]["code"] == 400
        return response.json()["error"]["message"]


def statistic(function, field, name="value"):
    return {"statisticType": function, "onStatisticField": field, "outStatisticFieldName": name}
