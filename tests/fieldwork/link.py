"""A phone's link to the server: a proxy on loopback that can fail in the ways that real ones do."""

import http.client
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Link(ThreadingHTTPServer):
    """`faults` maps the end of a path to what befalls its requests, and "" stands for every path."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Request)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.upstream_port = None
        self.faults = {}
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()


class Request(BaseHTTPRequestHandler):
    def do_GET(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path = self.path.partition("?")[0]
        faults = [fault for end, fault in self.server.faults.copy().items() if path.endswith(end)]
        (faults[0] if faults else pass_on)(self)

    do_POST = do_GET

    def forward(self):
        upstream = http.client.HTTPConnection("127.0.0.1", self.server.upstream_port, timeout=60)
        upstream.request(self.command, self.path, self.body, dict(self.headers))
        response = upstream.getresponse()
        answer = response.status, response.getheaders(), response.read()
        upstream.close()
        return answer

    def reply(self, status, headers, body):
        self.send_response_only(status)
        for name, value in headers:
            if name.lower() not in ("transfer-encoding", "connection", "content-length"):
                self.send_header(name, value)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def pass_on(request):
    request.reply(*request.forward())


def drop(request):
    """The connection closes with no answer."""


def lose_the_answer(request):
    request.forward()


def cut_halfway(request):
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    with socket.create_connection(("127.0.0.1", request.server.upstream_port)) as upstream:
        upstream.sendall(f"POST {request.path} HTTP/1.1\r\n{head}\r\n".encode())
        upstream.sendall(request.body[: len(request.body) // 2])


def flip_a_bit(request):
    body = bytearray(request.body)
    body[len(body) // 2] ^= 1
    request.body = bytes(body)
    pass_on(request)


def answer_with(status, body=b"", **headers):
    return lambda request: request.reply(status, headers.items(), body)
