import csv
from pathlib import Path

from apps.exchange.exporting.sources import COMPUTED
from tests.exchange.files import refusal

# Each line is a table's name, and then the header that the first release exported for it.
HEADERS = Path(__file__).with_name("first_release_headers.csv")


def test_each_released_column_keeps_its_position(api):
    for name, *released in csv.reader(HEADERS.read_text().splitlines()):
        header = api.get(f"exports/{name}.csv").getvalue().decode().strip().split(",")
        assert header[: len(released)] == released, name


def test_results_that_the_first_release_exported_are_not_imported_as_walls(save, tmp_path):
    for name, *released in csv.reader(HEADERS.read_text().splitlines()):
        if name in COMPUTED:
            cells = ["P1", "W1", *["1"] * (len(released) - 2)]
            (tmp_path / "walls.csv").write_text(f"{','.join(released)}\n{','.join(cells)}\n")
            assert "computed" in refusal("import", tmp_path / "walls.csv"), name
