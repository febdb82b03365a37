"""S3-compatible storage on loopback, written from Amazon's reference for ListObjectsV2, HeadObject and GetObject.

It looks at which key signed a request, and does not check the signature itself.
"""

import os
import re
import threading
from contextlib import contextmanager
from email.utils import formatdate
from hashlib import md5
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit
from xml.sax.saxutils import escape

KEY, SECRET = "DUMMYKEY", "dummy-secret"
_PAGE = 4


class BucketServer(ThreadingHTTPServer):
    """Each folder in `root` is a bucket, and the one named public needs no key. `refuse(path)` may give a status."""

    def __init__(self, root):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.root, self.url = root, f"http://127.0.0.1:{self.server_port}"
        self.sent, self.refuse = 0, lambda path: None

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


@contextmanager
def only_storage(root, monkeypatch):
    """A server, with the environment pointing at it and holding no keys but its dummies."""
    for name in [name for name in os.environ if name.startswith("AWS_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with BucketServer(root) as server:
        keys = {"AWS_ACCESS_KEY_ID": KEY, "AWS_SECRET_ACCESS_KEY": SECRET, "AWS_REGION": "dummy"}
        for name, value in (keys | {"AWS_ENDPOINT_URL": server.url}).items():
            monkeypatch.setenv(name, value)
        yield server


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        status, headers, body = self._answer()
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body)

    do_HEAD = do_GET

    def _answer(self):
        address = urlsplit(self.path)
        bucket, _, key = unquote(address.path).lstrip("/").partition("/")
        signed = self.headers.get("Authorization", "")
        if bucket != "public" and not signed.startswith(f"AWS4-HMAC-SHA256 Credential={KEY}/"):
            return 403, {}, f"<Error><Code>InvalidAccessKeyId</Code><Message>{signed}</Message></Error>".encode()
        if not (path := self.server.root / bucket / key).exists():
            return 404, {}, b""
        if not key:
            return 200, {}, _listing(path, dict(parse_qsl(address.query)))
        content = path.read_bytes()
        headers = {"ETag": f'"{md5(content).hexdigest()}"', "Last-Modified": formatdate(0, usegmt=True)}
        if self.headers.get("If-Match", headers["ETag"]) != headers["ETag"]:
            return 412, {}, b""
        if not (asked := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))):
            return 200, headers, content
        if status := self.server.refuse(key):
            return status, {}, b""
        part = content[int(asked[1]) : int(asked[2]) + 1]
        self.server.sent += len(part)
        return 206, headers | {"Content-Range": f"bytes {asked[1]}-{asked[2]}/{len(content)}"}, part

    def log_message(self, *_):
        pass


def _listing(bucket, query):
    prefix, start = query.get("prefix", ""), int(query.get("continuation-token", 0))
    sizes = {path.relative_to(bucket).as_posix(): path.stat().st_size for path in bucket.rglob("*") if path.is_file()}
    keys = sorted(key for key in sizes if key.startswith(prefix))
    keys = [key for key in keys if "delimiter" not in query or "/" not in key[len(prefix) :]]
    rows = [
        f"<Contents><Key>{escape(key)}</Key><Size>{sizes[key]}</Size>"
        "<LastModified>1970-01-01T00:00:00Z</LastModified></Contents>"
        for key in keys[start : start + _PAGE]
    ]
    rows += [f"<NextContinuationToken>{start + _PAGE}</NextContinuationToken>"] * (start + _PAGE < len(keys))
    return f"<ListBucketResult>{''.join(rows)}</ListBucketResult>".encode()
