"""Builds invented records for tests."""

import itertools
from datetime import date
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from PIL import Image

from apps.assessment import engine
from apps.assessment.models import Assessment, Judgement
from apps.core.models import Token, User
from apps.inventory.models import (
    Backfill,
    BackfillSample,
    Level,
    Project,
    Reinforcement,
    Repair,
    Section,
    Wall,
)
from apps.monitoring import photos
from apps.monitoring.models import (
    DirectObservation,
    Element,
    Inspection,
    LoadReading,
    LoadTest,
    NdtResult,
    ObservationPoint,
    Photo,
)

_numbers = itertools.count(1)


def years_ago(years):
    """1 January, that many years back, so that no test ages."""
    return date(timezone.localdate().year - years, 1, 1)


def project(code="P1"):
    return Project.objects.get_or_create(code=code)[0]


def wall(code="W1", project_code="P1", age_yr=20, resistivity_ohm_cm=5000, **fields):
    """A galvanized strip wall with one wired element, `good` as it stands."""
    owner = project(project_code)
    fields = {"kind": "mse", "built": str(years_ago(age_yr).year)} | fields
    built = Wall.objects.create(project=owner, code=code, **fields)
    fill = Backfill.objects.create(project=owner, code=f"F-{code}")
    BackfillSample.objects.create(backfill=fill, code="1", resistivity_ohm_cm=resistivity_ohm_cm)
    strips = Reinforcement.objects.create(
        wall=built, code="R1", kind="strip", metal="galvanized", backfill=fill, width_mm=50, thickness_mm=4
    )
    point = ObservationPoint.objects.create(wall=built, code="T")
    Element.objects.create(point=point, code="E1", role="in_service", reinforcement=strips, area_cm2=6000)
    return built


def element_of(wall):
    return Element.objects.get(point__wall=wall, code="E1")


def reading(wall, **fields):
    fields = {"measured_on": years_ago(1), "method": "lpr", "rate_um_yr": 1.0} | fields
    return NdtResult.objects.create(element=element_of(wall), **fields)


def loss(wall, steel_loss_um=900, **fields):
    """By default, past the allowance."""
    fields = {"observed_on": years_ago(1), "steel_loss_um": steel_loss_um} | fields
    return DirectObservation.objects.create(element=element_of(wall), **fields)


def section(wall, counts=(4, 4), code="A", **fields):
    """Levels of R1 every 0.75 m, one for each count. By default they outlast the allowance."""
    wall.reinforcements.filter(code="R1").update(yield_mpa=448)
    usual = {"height_m": 0.75 * len(counts) or 3, "reinforcement_length_m": 7, "panel_width_m": 1.5}
    usual |= {"unit_weight_kn_m3": 19.6, "friction_deg": 34, "retained_friction_deg": 30}
    made = Section.objects.create(wall=wall, code=code, **usual | fields)
    strips = wall.reinforcements.get(code="R1")
    Level.objects.bulk_create(
        Level(section=made, depth_m=0.375 + 0.75 * place, reinforcement=strips, count=count)
        for place, count in enumerate(counts)
    )
    return made


def anchors(wall, code="A1", **fields):
    """A row of three-strand anchors with intact Class I protection, `good` as it stands."""
    usual = {"kind": "ground_anchor", "metal": "plain", "tendon": "strand", "tendon_count": 3}
    usual |= {"tendon_area_mm2": 420, "ultimate_mpa": 1860, "modulus_gpa": 195, "hole_diameter_mm": 150}
    usual |= {"free_length_m": 6, "bond_length_m": 5, "external_length_m": 0.5, "grout": "cement"}
    usual |= {"protection_class": "class_1", "protection_state": "intact", "head": "trumpet"}
    usual |= {"design_load_kn": 400, "lock_off_load_kn": 220}
    return Reinforcement.objects.create(wall=wall, code=code, **usual | fields)


def load_test(row, code="T1", creep_mm=0.4, **fields):
    """A proof test with its readings. By default it passes."""
    usual = {"tested_on": years_ago(2), "kind": "proof", "proof_load_kn": 400, "datum_load_kn": 40}
    usual |= {"time_from": "step", "lift_off_load_kn": 220}
    made = LoadTest.objects.create(reinforcement=row, code=code, **usual | fields)
    readings = [(40, 0, None), (400, 32, 1), (400, 32 + creep_mm, 10), (40, 2 + creep_mm, None)]
    LoadReading.objects.bulk_create(
        LoadReading(test=made, reading=number, load_kn=load_kn, movement_mm=movement_mm, time_min=time_min)
        for number, (load_kn, movement_mm, time_min) in enumerate(readings, 1)
    )
    return made


def inspection(wall, **fields):
    """By default, one that finds nothing urgent."""
    return Inspection.objects.create(wall=wall, **{"inspected_on": years_ago(1), "facing": "fair"} | fields)


def picture_file(name="face.jpg", size=(40, 30), format="JPEG", **options):
    Image.new("RGB", size, "gray").save(content := BytesIO(), format, **options)
    return SimpleUploadedFile(name, content.getvalue())


def photo(wall, **fields):
    made = photos.attach(Photo(wall=wall, **fields), photos.read(picture_file()))
    made.save()
    return made


def judgement(wall, status="good", **fields):
    usual = {"judged_on": timezone.localdate(), "expires_on": years_ago(-3)}
    usual |= {"reason": "Seen on site", "engineer": "The district engineer"}
    return Judgement.objects.create(wall=wall, status=status, **usual | fields)


def repair(wall, treatment="replace", **fields):
    """By default, of the whole wall and today."""
    usual = {"completed_on": timezone.localdate(), "extent_pct": 100, "engineer": "The district engineer"}
    return Repair.objects.create(wall=wall, treatment=treatment, **usual | fields)


def fill_other_tables(wall):
    """With `reading` and `loss`, this gives the wall a row in every table."""
    section(wall)
    load_test(anchors(wall))
    photo(wall, inspection=inspection(wall), caption=wall.code)
    judgement(wall, reason=wall.code)
    repair(wall, "repair", extent_pct=10, cost=25_000, notes=wall.code)


def assessed(wall):
    engine.assess_due()
    return Assessment.objects.get(wall=wall)


def user(role="engineer", projects=None, **fields):
    """`projects` lists codes; `None` means all."""
    made = User.objects.create(
        username=f"{role}{next(_numbers)}", role=role, all_projects=not projects, **fields
    )
    made.projects.set([project(code) for code in projects or ()])
    return made


def signed_in(person):
    client = Client()
    client.force_login(person)
    return client


class Api:
    """A client of /api/v1/ with a token."""

    def __init__(self, person, **token):
        self.user = person
        self.secret = Token(user=person, **token).issue()
        self.client = Client(headers={"Authorization": f"Bearer {self.secret}"})

    def get(self, path, **query):
        return self.client.get(f"/api/v1/{path}", query or None)

    def rows(self, path, **query):
        response = self.get(path, **query)
        assert response.status_code == 200, response.content
        return response.json()["results"]

    def send(self, method, path, body=None, **headers):
        send = getattr(self.client, method)
        return send(f"/api/v1/{path}", body or {}, content_type="application/json", headers=headers)


def form_values(response):
    """What a browser would send back for an admin form left as it was opened."""
    values = {}
    for bound in response.context["adminform"].form:
        value = bound.value()
        if value is not None and (value is not False or bound.widget_type != "unfoldbooleanswitch"):
            values[bound.html_name] = value
    return values
