"""Servers on loopback: files in ranges, and a real STAC API."""

import json
import re
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

CUT = "cut"


@dataclass
class Request:
    path: str
    query: str
    headers: dict
    sent: int = 0


class FileServer(ThreadingHTTPServer):
    """`answer(request)` may return CUT, or (status, headers, body) in place of the file."""

    request_queue_size = 64

    def __init__(self, folder, latency_s=0):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder, self.latency_s, self.url = folder, latency_s, f"http://127.0.0.1:{self.server_port}"
        self.lock = threading.Lock()
        self.reset()

    def reset(self):
        self.requests, self.answer, self.sends_ranges = [], lambda request: None, True
        self.at_once = self.most_at_once = 0

    @property
    def sent(self):
        return sum(request.sent for request in self.requests)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client may hang up."""


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(address.path, address.query, dict(self.headers))
        with server.lock:
            server.requests.append(request)
            server.at_once += 1
            server.most_at_once = max(server.most_at_once, server.at_once)
        time.sleep(server.latency_s)
        answer = server.answer(request)
        status, headers, body = self._file(address.path) if answer in (None, CUT) else answer
        with server.lock:
            server.at_once -= 1
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.close_connection = answer == CUT
        request.sent = len(body) // 2 if answer == CUT else len(body)
        self.wfile.write(body[: request.sent])

    do_POST = do_GET

    def _file(self, name):
        path = self.server.folder / name.lstrip("/")
        if not path.is_file():
            return 404, {}, b""
        size, headers = path.stat().st_size, {"ETag": f'"{path.stat().st_mtime_ns}"'}
        asked = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        if not (asked and self.server.sends_ranges) or self.headers.get("If-Range") not in (None, headers["ETag"]):
            return 200, headers, path.read_bytes()
        first, last = int(asked[1]), min(int(asked[2] or size), size - 1)
        with path.open("rb") as file:
            file.seek(first)
            return 206, headers | {"Content-Range": f"bytes {first}-{last}/{size}"}, file.read(last + 1 - first)

    def log_message(self, *_):
        pass


@contextmanager
def stac_server(folder, items):
    """The address of `rustac serve` with these items."""
    (path := folder / "items.json").write_text(json.dumps({"type": "FeatureCollection", "features": items}))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [
        Path(sys.executable).with_name("rustac"),
        "serve",
        "--create-collections",
        "-a",
        f"127.0.0.1:{port}",
        path,
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None:
                with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.05)
            assert process.poll() is None, "rustac did not start"
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
