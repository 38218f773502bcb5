import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.fixtures.browser import sign_in
from tests.processes import ROOT

pytestmark = pytest.mark.standalone

PACKAGES = ("apps", "assetdb", "config")


def test_a_wheel_holds_every_file_and_serves_the_demo_from_outside_the_checkout(on_sqlite, page, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    files = {str(path.relative_to(source)) for path in source.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, source], check=True)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert files - set(archive.namelist()) == set()
    subprocess.run([*pip, "install", "--no-deps", "--no-compile", "--target", site, wheel], check=True)

    on_sqlite.home, on_sqlite.program = tmp_path, site / "bin/assetdb"
    on_sqlite.forks = False
    on_sqlite.env["PYTHONPATH"] = str(site)
    assert str(site) in on_sqlite.run("shell", "-c", "import config; print(config.__file__)").stdout
    printed = on_sqlite.serve("--demo").log.read_text()
    sign_in(page, on_sqlite.url, *re.search(r"Username: (\S+)\s+Password: (\S+)", printed).groups())
    page.wait_for_selector(".leaflet-container canvas")
    on_sqlite.run("report", "CA-NORTH", "28-0294", tmp_path / "wall.pdf")
    assert (tmp_path / "wall.pdf").read_bytes().startswith(b"%PDF")
