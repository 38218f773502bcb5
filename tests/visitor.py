"""Someone who uses a running service without a browser. No status raises, and no redirect is followed."""

import json
from contextlib import closing
from http.client import HTTPConnection, HTTPMessage
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit


class Reply(NamedTuple):
    status: int
    headers: HTTPMessage
    text: str

    def json(self):
        return json.loads(self.text)


class Visitor:
    """Pages go by the session, and the API by the token."""

    def __init__(self, url, token):
        self.address, self.token = urlsplit(url).netloc, token
        self.cookies = {}

    def send(self, method, path, body=None, headers=None):
        headers = dict(headers or {})
        if path.startswith("/api/"):
            headers["Authorization"] = f"Bearer {self.token}"
        else:
            headers["Cookie"] = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        with closing(HTTPConnection(self.address, timeout=120)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            reply = Reply(response.status, response.headers, response.read().decode())
        for header in reply.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: cookie.coded_value for name, cookie in SimpleCookie(header).items()}
        return reply

    def get(self, path):
        return self.send("GET", path)

    def post(self, path, fields):
        body = urlencode(fields | {"csrfmiddlewaretoken": self.cookies["csrftoken"]})
        return self.send("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded"})

    def api(self, method, path, body=None):
        content = None if body is None else json.dumps(body)
        return self.send(method, f"/api/v1/{path}", content, {"Content-Type": "application/json"})

    def sign_in(self, username, password):
        self.get("/admin/login/")
        reply = self.post("/admin/login/", {"username": username, "password": password, "next": "/admin/"})
        assert reply.status == 302, reply.text


def multipart(name, content):
    """The body and headers of an upload."""
    head = f'--part\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
    return head.encode() + content + b"\r\n--part--\r\n", {
        "Content-Type": "multipart/form-data; boundary=part"
    }
