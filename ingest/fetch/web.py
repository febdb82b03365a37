"""Every request of a fetch: few at a time, tried again with back-off, limited in size, and with secrets kept home."""

import io
import json
import os
import random
import re
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.cookiejar import DefaultCookiePolicy
from pathlib import Path
from typing import Any, BinaryIO, Self, TypeVar
from urllib.parse import urljoin

import requests
from requests.adapters import HTTPAdapter

from ingest.fetch.addresses import followable, is_this_machine, origin, shown
from ingest.fetch.errors import FetchError, RefusedError, UnusableError
from ingest.fetch.files import partial_of, size_text, whole_file

T = TypeVar("T")
Headers = Mapping[str, str]
_PASSING = (408, 429, 500, 502, 503, 504)
_CUT = (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError)
_HARMLESS_HEADERS = ("range", "if-range", "accept", "accept-encoding")
_MOST_REDIRECTS = 5
_LONGEST_WAIT_S = 120
_CHUNK = 2**16
_REMEDIES = {
    401: "Check the credentials.",
    403: "Check that the account has the right to read it.",
    404: "Check the address.",
    429: "Lower [fetch] connections, or fetch again later.",
}


@dataclass(frozen=True)
class Reply:
    """`content` is empty where the body went to a file."""

    url: str
    status: int
    headers: Headers
    content: bytes = b""

    def json(self) -> Any:
        try:
            return json.loads(self.content)
        except (ValueError, RecursionError):
            raise FetchError(f"{shown(self.url)} did not answer in JSON. Check the address.") from None


class Web:
    """Safe to share among threads. `received` counts the bytes of all bodies, and may not pass `max_bytes`."""

    def __init__(
        self,
        connections: int = 6,
        retries: int = 4,
        timeout_s: float = 60,
        max_bytes: float = float("inf"),
        first_wait_s: float = 0.5,
    ) -> None:
        self.received = 0
        self._retries, self._timeout_s, self._max_bytes = retries, timeout_s, max_bytes
        self._first_wait_s = first_wait_s
        self._slots, self._counting = threading.Semaphore(connections), threading.Lock()
        self._stopped = threading.Event()
        self._unreachable: dict[tuple[str, str, int], str] = {}
        self._session = _Session()
        self._session.headers["User-Agent"] = "treeledger"
        self._session.auth = lambda request: request  # else a password in ~/.netrc would replace a token
        self._session.cookies.set_policy(DefaultCookiePolicy(allowed_domains=[]))  # a login's cookie holds its token
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, HTTPAdapter(pool_maxsize=connections))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def stop(self) -> None:
        """Makes the requests of all threads fail soon."""
        self._stopped.set()

    def wait(self, seconds: float) -> None:
        if self._stopped.wait(seconds):
            raise FetchError("The fetch was stopped.")

    def count(self, size: int) -> None:
        with self._counting:
            self.received += size
        if self.received > self._max_bytes:
            raise FetchError(
                f"The fetch has reached its limit of {size_text(self._max_bytes)}. Fetch again to go on, or raise "
                "[fetch] max_download_gb."
            )

    def request(
        self, url: str, method: str = "GET", headers: Headers | None = None, body: Any = None, limit: int = 2**25
    ) -> Reply:
        """The answer, in memory. `body` is sent as JSON, and `limit` is in bytes."""

        def attempt() -> Reply:
            with self._open(url, method, headers or {}, body) as response:
                self._copy(response, buffer := io.BytesIO(), url, limit)
                return Reply(url, response.status_code, response.headers, buffer.getvalue())

        return self._retrying(url, attempt)

    def download(
        self,
        url: str,
        path: Path,
        limit: int,
        method: str = "GET",
        headers: Headers | None = None,
        body: Any = None,
        check: Callable[[Path], None] | None = None,
    ) -> Reply:
        """Replaces `path` once the file is whole and `check` has not raised. Status 304 leaves it as it is."""

        def attempt() -> Reply:
            with self._open(url, method, headers or {}, body) as response:
                if response.status_code != 304:
                    with whole_file(path) as file:
                        self._copy(response, file, url, limit)
                        file.flush()
                        if check:
                            check(partial_of(path))
                return Reply(url, response.status_code, response.headers)

        return self._retrying(url, attempt)

    def download_in_parts(self, url: str, path: Path, limit: int) -> None:
        """For a large public file. After a cut connection or a kill, it goes on where it stopped."""
        partial, version = partial_of(path), path.with_name(f".{path.name}.version")
        path.parent.mkdir(parents=True, exist_ok=True)

        def attempt() -> None:
            headers, start = {"Accept-Encoding": "identity"}, 0
            if partial.is_file() and version.is_file() and (known := version.read_text(encoding="utf-8")):
                start = max(partial.stat().st_size - 1, 0)  # a range cannot be empty
                headers |= {"Range": f"bytes={start}-", "If-Range": known}
            with self._open(url, "GET", headers, None) as response:
                if response.status_code != 206:
                    start = 0
                elif content_range(response.headers, url)[0] != start:
                    raise FetchError(f"{shown(url)} sent another part than was asked for. Fetch again.")
                with partial.open("ab") as file:
                    file.truncate(start)
                    version.write_text(version_of(response.headers), encoding="utf-8")
                    self._copy(response, file, url, limit - start)
                    file.flush()
                    os.fsync(file.fileno())

        try:
            self._retrying(url, attempt)
            partial.replace(path)
        except (FetchError, OSError):
            if self._stopped.is_set():
                raise
            partial.unlink(missing_ok=True)
            version.unlink(missing_ok=True)
            raise
        version.unlink()

    def size_of(self, url: str) -> int:
        """In bytes, or 0 where the server does not say."""

        def attempt() -> int:
            with self._open(url, "GET", {"Range": "bytes=0-0", "Accept-Encoding": "identity"}, None) as response:
                return content_range(response.headers, url)[1] if response.status_code == 206 else _length(response)

        return self._retrying(url, attempt)

    def _retrying(self, url: str, attempt: Callable[[], T]) -> T:
        server, tries = origin(url), 0
        while True:
            self.wait(0)
            if server in self._unreachable:
                raise FetchError(self._unreachable[server])
            tries, asked_s = tries + 1, 0.0
            try:
                return attempt()
            except _BusyError as error:
                if tries > self._retries:
                    raise
                asked_s = error.wait_s
            except requests.exceptions.SSLError as error:
                if "CERTIFICATE" in str(error) or tries > self._retries:
                    remedy = "Check the address. REQUESTS_CA_BUNDLE can name a private certificate authority."
                    raise FetchError(f"No secure connection could be made for {shown(url)}. {remedy}") from None
            except _CUT as error:
                if tries > self._retries:
                    raise self._lost(url, error, tries) from None
            except (requests.RequestException, UnicodeError) as error:  # its text may hold the query or a header
                raise FetchError(f"The request for {shown(url)} failed ({type(error).__name__}).") from None
            backoff_s = self._first_wait_s * 2 ** (tries - 1) * random.uniform(0.75, 1.25)
            self.wait(min(max(asked_s, backoff_s), _LONGEST_WAIT_S))

    def _lost(self, url: str, error: Exception, tries: int) -> FetchError:
        server = origin(url)
        remedy = "Check the address and the network, then fetch again. What is complete is kept."
        if isinstance(error, requests.ConnectTimeout) or "Max retries exceeded" in str(error):
            self._unreachable[server] = f"{server[1]}:{server[2]} cannot be reached ({tries} tries). {remedy}"
            return FetchError(self._unreachable[server])
        return FetchError(f"The connection was cut or fell silent while reading {shown(url)} ({tries} tries). {remedy}")

    @contextmanager
    def _open(self, url: str, method: str, headers: Headers, body: Any) -> Iterator[requests.Response]:
        address = url
        with self._slots:
            for _ in range(_MOST_REDIRECTS + 1):
                proxies: Any = dict.fromkeys(("http", "https", "all")) if is_this_machine(address) else None
                with self._session.request(
                    method, address, headers=headers, json=body, stream=True, timeout=self._timeout_s, proxies=proxies
                ) as response:
                    if not response.is_redirect:
                        if response.status_code >= 300 and response.status_code != 304:
                            raise _refusal(response, url)
                        yield response
                        return
                target = followable(urljoin(address, response.headers["Location"]), address)
                if response.status_code not in (307, 308):
                    method, body = "GET", None
                if origin(target) != origin(address):
                    if body is not None:
                        raise FetchError(f"{shown(url)} has moved to {shown(target)}. If you trust that, name it.")
                    headers = {name: value for name, value in headers.items() if name.lower() in _HARMLESS_HEADERS}
                address = target
        raise FetchError(f"{shown(url)} redirects without end. Check the address.")

    def _copy(self, response: requests.Response, file: BinaryIO, url: str, limit: int) -> None:
        too_large = UnusableError(f"{shown(url)} is larger than the {size_text(limit)} allowed for it. Check it.")
        if _length(response) > limit:
            raise too_large
        for chunk in response.iter_content(_CHUNK):
            self.wait(0)
            self.count(len(chunk))
            if (limit := limit - len(chunk)) < 0:
                raise too_large
            file.write(chunk)


def content_range(headers: Headers, url: str) -> tuple[int, int]:
    """Where a part starts, and the size of the whole."""
    if match := re.fullmatch(r"bytes (\d{1,15})-\d+/(\d{1,15})", headers.get("Content-Range", "").strip()):
        return int(match[1]), int(match[2])
    raise UnusableError(f"{shown(url)} sent a part of the file without saying which.")


def version_of(headers: Headers) -> str:
    return headers.get("ETag") or headers.get("Last-Modified") or ""


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """`Web` follows redirects itself, to check where they lead."""


class _BusyError(RefusedError):
    wait_s = 0.0


def _length(response: requests.Response) -> int:
    stated = response.headers.get("Content-Length", "")
    return int(stated) if stated.isdecimal() else 0


def _refusal(response: requests.Response, url: str) -> RefusedError:
    status, body = response.status_code, b""
    with suppress(requests.RequestException):
        body = next(response.iter_content(4096), b"")
    remedy = _REMEDIES.get(status, "Fetch again later." if status >= 500 else "Check the address.")
    message = f"{shown(url)} was refused with HTTP status {status}. {remedy}"
    if status not in _PASSING:
        return RefusedError(message, status, body)
    error, asked = _BusyError(message, status, body), response.headers.get("Retry-After", "")
    error.wait_s = float(asked) if asked.isdecimal() else 0
    return error
