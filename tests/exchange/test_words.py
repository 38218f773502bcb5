import pytest

from apps.exchange.importing.convert import words
from apps.inventory.models import Reinforcement, Wall
from tests.exchange.files import refusal, run

pytestmark = pytest.mark.standalone  # these are about reading files, not about the database


def meaning(model, text):
    said = words.meaning(model._meta.get_field("kind"), text)
    return said if said is None else " ".join(said.values())


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("MSE Wall", "mse"),
        ("M.S.E. (precast panels)", "mse"),
        ("Mechanically Stabilized Earth", "mse"),
        ("Tie-back", "anchored"),
        ("Anchored gravity wall", "anchored"),
        ("Soil nail wall", "soil_nail"),
        ("CIP Cantilever", "cantilever"),
        ("Gabions", "gravity gabion"),
        ("Gabion-faced MSE", "mse gabion"),
        ("Timber crib", "gravity crib"),
        ("Metal crib", "gravity bin"),
        ("Bin wall", "gravity bin"),
        ("Concrete bin", "gravity crib"),
        ("Soldier pile & lagging", "cantilever soldier_pile"),
        ("Soldier pile w/ tiebacks", "anchored soldier_pile"),
        ("Steel sheet piling", "cantilever sheet_pile"),
        ("Rockery", "gravity rockery"),
        ("Reinforced soil slope", "other reinforced_slope"),
        ("Sound wall", "other noise"),
        *[(text, None) for text in ("Not MSE", "MSE?", "MSE / soil nail", "Concrete", "Steel cantilever")],
    ],
)
def test_the_words_for_a_wall(text, codes):
    assert meaning(Wall, text) == codes


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Galv. steel strip", "strip galvanized"),
        ("Ribbed steel straps", "strip"),
        ("Non-galvanized strip", "strip plain"),
        ("Bar mat", "grid"),
        ("Black welded wire mesh", "grid plain"),
        ("Geogrid", "geosynthetic"),
        ("Polymer strip", "geosynthetic"),
        ("Nail", "soil_nail"),
        ("Tieback", "ground_anchor"),
        ("Steel", ""),
        *[(text, None) for text in ("Aluminum strip", "Geogrid / steel strip", "Steel geogrid", "Epoxy bar")],
    ],
)
def test_the_words_for_a_reinforcement(text, codes):
    assert meaning(Reinforcement, text) == codes


def test_words_are_read_in_a_table_of_reinforcements_and_must_agree_with_its_metal(save, wall):
    header = "project,wall,reinforcement,kind,metal\n"
    run("import", save(f"{header}P1,W1,X,Galv. bar mat,", "reinforcements.csv"))
    assert Reinforcement.objects.values_list("kind", "metal").get(code="X") == ("grid", "galvanized")
    message = refusal("import", save(f"{header}P1,W1,X,Galv. bar mat,plain", "reinforcements.csv"))
    assert "means the metal galvanized, but the row gives plain" in message


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        ("project,wall,kind\nP1,A,Gabion", "--value=kind:Gabion=gravity"),
        ("project,wall\nP1,A", "--set=kind=Gabion"),
    ],
)
def test_a_gabion_wall_keeps_its_finer_type_under_a_flag(save, content, flag):
    run("import", save(content), flag)
    assert Wall.objects.values_list("kind", "subtype").get() == ("gravity", "gabion")
