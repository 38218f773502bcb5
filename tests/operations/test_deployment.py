import http.client
import json
import os
import re
import secrets
import shlex
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import pytest
import yaml

from tests.processes import CALTRANS, PASSWORD, ROOT, free_port, listens, stop, until

pytestmark = pytest.mark.standalone

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
MANUAL = (ROOT / "docs/operations.md").read_text()
PUBLIC = "assets.example.org"


def through_the_proxy(port, path, form=None, **headers):
    """A request as a TLS proxy passes it on."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    headers = {"Host": PUBLIC, "X-Forwarded-Proto": "https"} | headers
    if form:
        headers |= {"Content-Type": "application/x-www-form-urlencoded", "Origin": f"https://{PUBLIC}"}
    connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
    response = connection.getresponse()
    response.text = response.read().decode()
    connection.close()
    return response


def test_the_compose_file_fits_its_schema_and_has_no_default_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    assert subprocess.run(check, check=False).returncode == 0
    secrets_used = re.findall(r"\$\{\w*(?:SECRET|PASSWORD)\w*(:\?|:-}|.)", COMPOSE.read_text())
    assert set(secrets_used) == {":?", ":-}"}  # demanded, or empty
    assert {name for name, service in SERVICES.items() if "healthcheck" not in service} == {"migrate"}
    assert re.search(r"^USER (?!root)", (ROOT / "Dockerfile").read_text(), re.M)


def test_compose_passes_on_every_setting():
    source = "".join(path.read_text() for path in (ROOT / "config").glob("*.py"))
    read = set(re.findall(r'variable\("(\w+)"', source))
    assert read == set(
        re.findall(r"^\| `([A-Z_]+)` \|", MANUAL + (ROOT / "docs/sign-in.md").read_text(), re.M)
    )
    for service in ("migrate", "web", "worker", "beat"):
        for name in read - {"ASSETDB_DATA_DIR", "DATABASE_URL", "REDIS_URL"}:
            assert SERVICES[service]["environment"][name].startswith(f"${{{name}:")


def test_the_compose_files_own_commands_run_natively_behind_a_tls_proxy(on_postgres):
    site, port = on_postgres, free_port()
    site.env |= {"ASSETDB_URL": f"https://{PUBLIC}", "ASSETDB_SECRET_KEY": secrets.token_hex(32)}
    site.env |= {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{site.env['PATH']}",
        "PYTHONPATH": str(ROOT),
    }
    site.start_redis()

    def here(words):
        local = {"0.0.0.0": "127.0.0.1", "web:": "127.0.0.1:", "8000": str(port), "$$": "$"}
        return [
            re.sub("|".join(map(re.escape, local)), lambda found: local[found[0]], word) for word in words
        ]

    def is_healthy(name):
        kind, *words = here(SERVICES[name]["healthcheck"]["test"])
        command = ["sh", "-c", *words] if kind == "CMD-SHELL" else words
        return subprocess.run(command, env=site.env, capture_output=True, check=False).returncode == 0

    assert site.start(*here(SERVICES["migrate"]["command"])).wait() == 0
    site.run("check", "--deploy", "--fail-level", "WARNING")
    site.start(*here(SERVICES["web"]["command"]))
    until(lambda: listens(port) and is_healthy("web"))
    assert not is_healthy("beat")
    for name in ("worker", "beat"):
        site.start(*here(SERVICES[name]["command"]))
        until(lambda name=name: is_healthy(name))

    site.run("import", CALTRANS)
    site.run("adduser", "admin", "--role", "admin", stdin=PASSWORD)
    page = through_the_proxy(port, "/admin/login/")
    form = {"username": "admin", "password": PASSWORD}
    form["csrfmiddlewaretoken"] = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.text)[1]
    signed_in = through_the_proxy(
        port, "/admin/login/", form, Cookie=page.headers["Set-Cookie"].partition(";")[0]
    )
    [cookie] = [value for value in signed_in.headers.get_all("Set-Cookie") if value.startswith("sessionid")]
    assert "Secure" in cookie
    session = cookie.partition(";")[0]
    link = until(
        lambda: json.loads(through_the_proxy(port, "/api/v1/flags/?limit=1", Cookie=session).text)["next"]
    )
    assert urlsplit(link)[:2] == ("https", PUBLIC)
    assert through_the_proxy(port, "/static/core/assetdb.css").status == 200
    plain = through_the_proxy(port, "/admin/", **{"X-Forwarded-Proto": "http"})
    assert plain.headers["Location"] == f"https://{PUBLIC}/admin/"

    # The manual's way out of the container and back in, each with the container's folder put here.
    def in_container(start, **options):
        line = re.search(rf"^docker compose {start} .*?web (.*?)(?: < agency.zip)?$", MANUAL, re.M)[1]
        line = line.replace("/tmp/", f"{site.folder}/in-").replace("/data/", f"{site.folder}/out-")
        return subprocess.run(shlex.split(line), env=site.env, capture_output=True, check=True, **options)

    for process in site.processes[::-1]:
        stop(process)
    in_container("exec -T")
    site.sql("DELETE FROM core_user")
    in_container("run", input=(site.folder / "out-agency.zip").read_bytes())
    assert site.sql("SELECT username FROM core_user") == [("admin",)]
