"""Stand-ins on loopback for ODK Central and KoboToolbox, written from their API documents and source."""

import hashlib
import io
import json
import threading
import zipfile
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import xlsxwriter

from tests.ingest.surveys.servers import central_files, kobo, plot

EMAIL, PASSWORD, PASSPHRASE = "crew@example.org", "pass word/9", "open sesame"
SESSION, KEY = "s3ss!on$t0ken", "k0b0key0123456789"


@dataclass
class Request:
    method: str
    path: str
    query: dict
    headers: dict
    body: object


@dataclass
class Answer:
    status: int = 200
    body: object = b""
    headers: dict = field(default_factory=dict)
    is_cut: bool = False


class Mock:
    """Records its requests. `faults` holds, by the end of a path, answers to give first."""

    def __init__(self):
        self.requests, self.faults = [], {}
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def respond(self):
                parts, sent = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
                query = {name: values[0] for name, values in parse_qs(parts.query).items()}
                request = Request(self.command, parts.path, query, dict(self.headers), json.loads(sent or "null"))
                mock.requests.append(request)
                queued = next((own for end, own in mock.faults.items() if parts.path.endswith(end) and own), None)
                answer = queued.pop(0) if queued else mock.answer(request)
                body = answer.body if isinstance(answer.body, bytes) else json.dumps(answer.body).encode()
                self.send_response(answer.status)
                for name, value in ({"Content-Length": len(body)} | answer.headers).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body[: len(body) // 2] if answer.is_cut else body)

            do_GET = do_POST = do_DELETE = respond

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def answer(self, request):
        return Answer(404)

    def asked(self, end, method="GET"):
        return [request for request in self.requests if request.path.endswith(end) and request.method == method]


def problem(code):
    return Answer(int(float(code)), {"code": json.loads(code), "message": f"Got {PASSWORD} and {SESSION}"})


class Central(Mock):
    FORM = "/v1/projects/3/forms/trees"

    def __init__(self):
        super().__init__()
        self.submissions, self.keys, self.has_etag, self.zips_sent = [plot()], [], True, 0

    def zip(self, submissions):
        self.zips_sent += 1
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name, text in central_files(*submissions).items():
                archive.writestr(zipfile.ZipInfo(name, (2025, 1, 1, 0, self.zips_sent, 0)), text)
        return content.getvalue()

    def answer(self, request):
        if request.path == "/v1/sessions":
            if request.body != {"email": EMAIL, "password": PASSWORD}:
                return problem("401.2")
            return Answer(200, {"token": SESSION}, {"Set-Cookie": f"session={SESSION}; Path=/"})
        if request.headers.get("Authorization") != f"Bearer {SESSION}":
            return problem("401.2")
        if request.path == "/v1/sessions/current":
            return Answer(200, {"success": True})
        if request.path == self.FORM:
            return Answer(
                200, {"submissions": len(self.submissions)} if "X-Extended-Metadata" in request.headers else {}
            )
        if request.path == f"{self.FORM}/submissions/keys":
            return Answer(200, self.keys)
        return self._export(request) if request.path == f"{self.FORM}/submissions.csv.zip" else problem("404.1")

    def _export(self, request):
        etag = f'"{hashlib.sha256(repr(self.submissions).encode()).hexdigest()}"'
        headers = {"ETag": etag} if self.has_etag else {}
        if request.method == "GET" and request.headers.get("If-None-Match") == etag:
            return Answer(304, b"", headers)
        if request.method == "POST" and request.body != {str(key["id"]): PASSPHRASE for key in self.keys}:
            return problem("400.12")
        is_locked = self.keys and request.method == "GET"
        return Answer(200, self.zip([{"Status": "not decrypted"}] if is_locked else self.submissions), headers)


def content(*species, translations=(None,)):
    return {
        "translations": list(translations),
        "survey": [{"type": "select_one", "$autoname": "species", "select_from_list_name": "kinds"}],
        "choices": [{"list_name": "kinds", "name": code, "label": labels} for code, *labels in species],
    }


class Kobo(Mock):
    ASSET = "/api/v2/assets/aB3/"
    PAGE = 2
    REQUIRED = frozenset(
        ("type", "lang", "fields_from_all_versions", "hierarchy_in_labels", "group_sep", "multiple_select")
    )

    def __init__(self):
        super().__init__()
        self.submissions, self.versions, self.draft = [plot()], {"v1": content()}, None
        self.result = f"{self.url}/private-media/crew/exports/export.xlsx"
        self.order_status, self.polls_needed, self._polls = 201, 1, 0

    def workbook(self):
        with xlsxwriter.Workbook(made := io.BytesIO(), {"strings_to_formulas": False}) as workbook:
            for name, rows in kobo(*self.submissions).items():
                sheet = workbook.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return made.getvalue()

    def answer(self, request):
        if request.headers.get("Authorization") != f"Token {KEY}":
            return Answer(401, {"detail": f"Invalid token {request.headers.get('Authorization')}"})
        if request.path.startswith("/private-media/"):
            return Answer(200, self.workbook(), {"Content-Disposition": 'attachment; filename="../../elsewhere.xlsx"'})
        deployed = [*self.versions][-1]
        match request.path.removeprefix(self.ASSET).split("/"):
            case [""]:
                return Answer(
                    200,
                    {
                        "name": "../../elsewhere",
                        "has_deployment": True,
                        "deployment__submission_count": len(self.submissions),
                        "deployed_version_id": deployed,
                        "version_id": "draft" if self.draft else deployed,
                        "content": self.draft or self.versions[deployed],
                    },
                )
            case ["versions", uid, ""] if uid in self.versions:
                return Answer(200, {"content": self.versions[uid]})
            case ["data", ""]:
                return self._page(request)
            case ["exports", ""] if request.body.keys() >= self.REQUIRED:
                self._polls = 0
                return Answer(self.order_status, self._task("created"))
            case ["exports", "e1", ""]:
                self._polls += 1
                return Answer(200, self._task("complete" if self._polls >= self.polls_needed else "processing"))
        return Answer(404, {"detail": "Not found."})

    def _task(self, status):
        result = self.result if status == "complete" else None
        return {"uid": "e1", "url": f"{self.url}{self.ASSET}exports/e1/", "status": status, "result": result}

    def _page(self, request):
        start, fields = int(request.query["start"]), json.loads(request.query["fields"])
        headers, *rows = kobo(*self.submissions)["Tree survey"]
        rows = [{name: row[headers.index(name)] for name in fields} for row in rows]
        more = f"{self.url}{self.ASSET}data/?start={start + self.PAGE}" if start + self.PAGE < len(rows) else None
        return Answer(200, {"count": len(rows), "next": more, "results": rows[start : start + self.PAGE]})
