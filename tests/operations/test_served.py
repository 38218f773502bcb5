"""What only a real server shows: how bodies arrive, callers who hang up, a kill, and a proxy."""

import json
import os
import re
import select
import signal
import socket
import ssl
import subprocess
import urllib.request
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit

import pytest

from tests.fixtures.browser import sign_in
from tests.operations.test_limits import CASE
from tests.processes import ROOT, free_port, listens, program, until

pytestmark = pytest.mark.standalone

JSON, FORM = "application/json", "application/x-www-form-urlencoded"
NGINX = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path unused; uwsgi_temp_path unused; scgi_temp_path unused;
    server {
        listen 127.0.0.1:%d ssl;
        ssl_certificate cert.pem; ssl_certificate_key key.pem;
        %s
    }
}"""


def send(site, method, path, body, content_type=JSON, connection=None, **headers):
    """A body that is a list goes in chunks. Returns the open connection."""
    connection = connection or HTTPConnection(urlsplit(site.url).netloc, timeout=60)
    headers |= {"Authorization": f"Bearer {site.token}", "Content-Type": content_type}
    connection.request(method, path, body, headers)
    return connection


def status_of(connection):
    with closing(connection):
        return connection.getresponse().status


def first_answered(connections):
    ready, _, _ = select.select([each.sock for each in connections], [], [], 60)
    return next(each for each in connections if each.sock in ready)


def test_a_body_is_stored_whole_or_refused(install):
    site = install(None, filled=True)
    site.serve()
    for method, path, content_type in [
        ("PATCH", "/api/v1/walls/1/", JSON),
        ("PUT", "/api/v1/walls/1/", JSON),
        ("POST", "/api/v1/imports/", "multipart/form-data; boundary=x"),
        ("POST", "/admin/login/", FORM),
    ]:
        assert status_of(send(site, method, path, [b'{"notes": "new"}'], content_type)) == 411, path
    assert status_of(send(site, "DELETE", "/api/v1/ndt-results/1/", [])) == 204  # it has no body to lose

    part = b'--x\r\nContent-Disposition: form-data; name="file"; filename="walls.csv"\r\n\r\n'
    upload = part + b"project,wall\nCA-NORTH,new\n\r\n--x\r\n"
    cut_off = [
        ("PATCH", "/api/v1/walls/1/", b'{"notes": "new"}', JSON),
        ("POST", "/api/v1/imports/", upload, "multipart/form-data; boundary=x"),
    ]
    for count, (method, path, body, content_type) in enumerate(cut_off, 1):
        caller = send(site, method, path, body, content_type, **{"Content-Length": len(body) + 50})
        until(lambda: site.api("walls/1/"))  # by now the service is reading it
        caller.sock.shutdown(socket.SHUT_WR)
        until(lambda count=count: site.processes[0].log.read_text().count("shorter than its") >= count)
        caller.close()
    assert (site.api("walls/1/")["version"], len(site.api("imports/")["results"])) == (1, 1)


def test_callers_who_hang_up_stop_nobody_and_a_kill_frees_the_port(install):
    site = install(None, filled=True)
    site.forks = False  # so that its worker starts, and ends, as in use
    served = site.serve()
    heaviest = json.dumps([CASE | {"samples": 1_000_000}] * 20)
    callers = [send(site, "POST", "/api/v1/calc/calibrate/", heaviest) for _ in range(60)]
    assert status_of(first_answered(callers)) == 429
    for caller in callers:
        caller.close()
    assert len(site.api("walls/")["results"]) == 10
    assert site.fetch("api/v1/exports/walls.csv").startswith(b"project,")
    # Only while that work is still queued can this be refused, so the answers above did not wait for it.
    more = [send(site, "POST", "/api/v1/calc/calibrate/", heaviest) for _ in range(24)]
    assert status_of(first_answered(more)) == 429

    port = urlsplit(site.url).port
    served.kill()
    try:
        until(lambda: not listens(port), timeout_s=10)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(served.pid, signal.SIGKILL)
    socket.create_server(("127.0.0.1", port)).close()


@pytest.fixture
def proxied(install):
    """A service under /walls of an nginx with TLS, set up as the manual says. `trust` verifies it."""
    site, port = install(None, filled=True), free_port()
    site.env["ASSETDB_URL"] = site.public = f"https://127.0.0.1:{port}/walls"
    site.serve()
    certify = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=127.0.0.1"
    command = [program("openssl"), *certify.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=site.folder, check=True, capture_output=True)
    site.trust = ssl.create_default_context(cafile=site.folder / "cert.pem")
    location = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.S)[1]
    (site.folder / "nginx.conf").write_text(
        NGINX % (port, location.replace("http://127.0.0.1:8000", site.url))
    )
    nginx = site.start(program("nginx"), "-p", site.folder, "-c", "nginx.conf", "-e", "stderr")
    until(lambda: listens(port) or nginx.poll() is not None)
    assert nginx.poll() is None, nginx.log.read_text()
    return site


def test_everything_works_under_a_path_prefix_behind_nginx_with_tls(proxied, page):
    site, public = proxied, proxied.public

    def get(url, **headers):
        headers["Authorization"] = f"Bearer {site.token}"
        with urllib.request.urlopen(urllib.request.Request(url, None, headers), context=site.trust) as answer:
            return json.load(answer)

    until(lambda: not get(f"{public}/api/v1/assessments/?pending=true")["results"])
    assert get(get(f"{public}/api/v1/walls/?limit=1")["next"])["results"][0]["id"] == 2
    assert get(f"{public}/api/v1/schema/")["servers"] == [{"url": "/walls"}]
    features = get(f"{public}/ogc/collections/walls/items?limit=1", **{"X-Forwarded-Host": "other.example"})
    assert all(link["href"].startswith(f"{public}/ogc/") for link in features["links"])
    secure = HTTPSConnection(urlsplit(public).netloc, context=site.trust)
    assert (
        status_of(send(site, "PATCH", "/walls/api/v1/walls/1/", [b'{"notes": "new"}'], JSON, secure)) == 200
    )
    assert get(f"{public}/api/v1/walls/1/")["notes"] == "new"
    assert status_of(send(site, "GET", "/walls/api/v1/walls/", None, **{"X-Forwarded-Proto": "https"})) == 200

    page.context.new_cdp_session(page).send("Security.setIgnoreCertificateErrors", {"ignore": True})
    sign_in(page, public)
    wall_page = features["features"][0]["properties"]["url"]
    others = ["", "inventory/wall/", "due/", "work-plan/", "exchange/import/add/", "inventory/wall/1/change/"]
    for url in (wall_page, *(f"{public}/admin/{rest}" for rest in others)):
        assert page.goto(url).ok  # and the fixture fails on a style, script or plot that does not load
        links = page.eval_on_selector_all("a[href], form[action]", "all => all.map(a => a.href || a.action)")
        own = [link for link in links if link.startswith("https://127.0.0.1")]
        assert own and [link for link in own if not link.startswith(f"{public}/")] == []
    page.fill("[name=name]", "Renamed")
    page.click("[name=_save]")
    until(lambda: get(f"{public}/api/v1/walls/1/")["name"] == "Renamed")
    assert {(cookie["path"], cookie["secure"]) for cookie in page.context.cookies()} >= {("/walls", True)}
