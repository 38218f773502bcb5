import csv
from pathlib import Path

# Each line is a table's name, and then the header that the first release exported for it.
HEADERS = Path(__file__).with_name("first_release_headers.csv")


def test_each_released_column_keeps_its_position(api):
    for name, *released in csv.reader(HEADERS.read_text().splitlines()):
        header = api.get(f"exports/{name}.csv").getvalue().decode().strip().split(",")
        assert header[: len(released)] == released, name
