"""A GeoTIFF on a server, opened through `Web`. GDAL is handed bytes and never an address."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import rasterio
from rasterio.errors import RasterioError

from ingest.fetch.addresses import shown
from ingest.fetch.errors import FetchError, RefusedError, UnusableError
from ingest.fetch.web import Reply, Web, content_range, version_of

T = TypeVar("T")
Range = tuple[int, int]
# A file's size and version, and the parts of it that hold its header.
Head = tuple[tuple[int, str] | None, list[tuple[int, bytes]]]
_NAME = "remote.tif"
_HEAD_BYTES = 2**14
_GAP_BYTES = 2**10  # blocks this near each other go in one request
_REQUEST_BYTES = 2**23
# Also the largest file that is taken whole from a server that cannot send parts.
_MOST_BYTES = 2**27


@dataclass(frozen=True)
class Link:
    """`sign(refused)` gives the address with a valid token, and a new one if `refused` held the present one."""

    address: str
    sign: Callable[[str | None], str] | None = None

    def get(self, web: Web, headers: dict[str, str] | None = None, limit: int = _MOST_BYTES) -> Reply:
        return self.signed(lambda url: web.request(url, headers=headers, limit=limit))

    def signed(self, attempt: Callable[[str], T]) -> T:
        """`attempt` with the address, and once more with a new token if it is refused."""
        url = self.sign(None) if self.sign else self.address
        try:
            try:
                return attempt(url)
            except RefusedError as error:
                if not (self.sign and error.status in (401, 403)):
                    raise
                return attempt(self.sign(url))
        except RefusedError as error:
            if error.status in (404, 410):
                raise AbsentError(f"{shown(url)} is not on the server (HTTP status {error.status}).") from None
            raise


class AbsentError(UnusableError):
    """The server has no such file."""


class RemoteFile:
    """The parts of a file that have been read. `failure` keeps an error, which cannot be raised through GDAL."""

    def __init__(self, web: Web, link: Link, head: Head = (None, [])) -> None:
        self._web, self._link = web, link
        self._parts: list[tuple[int, bytes]] = []
        self._identity = head[0]
        self.failure: BaseException | None = None
        self.size = self._identity[0] if self._identity else 0
        self._kept = list(head[1]) or [self._get(0, _HEAD_BYTES)]

    @property
    def head(self) -> Head:
        """With this, another machine can go on reading the same file."""
        return self._identity, self._kept

    @property
    def size_read(self) -> int:
        """Bytes that GDAL has asked for by itself, which is the header."""
        return sum(len(part) for _, part in self._kept)

    def load(self, ranges: Iterable[Range]) -> None:
        """Reads these ranges ahead of need, in few requests, and forgets the last ones."""
        self._parts = [self._get(start, end) for start, end in self.requests(ranges)]

    def requests(self, ranges: Iterable[Range]) -> list[Range]:
        merged: list[Range] = []
        for start, end in sorted(ranges):
            start += len(self._held(start, end))
            if start >= (end := min(end, self.size)):
                continue
            if merged and start - merged[-1][1] <= _GAP_BYTES and end - merged[-1][0] <= _REQUEST_BYTES:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        return merged

    def read(self, start: int, end: int) -> bytes:
        content, end = b"", min(end, self.size)
        while (position := start + len(content)) < end:
            if not (held := self._held(position, end)):
                if self.size_read > _MOST_BYTES:
                    raise UnusableError(f"{shown(self._link.address)} is not laid out to be read in parts.")
                self._kept.append(self._get(position, max(end, position + _HEAD_BYTES)))
            content += held
        return content

    def _held(self, start: int, end: int) -> bytes:
        for first, part in (*self._kept, *self._parts):
            if first <= start < first + len(part):
                return part[start - first : end - first]
        return b""

    def _get(self, start: int, end: int) -> tuple[int, bytes]:
        address = self._link.address
        reply = self._link.get(self._web, {"Range": f"bytes={start}-{end - 1}", "Accept-Encoding": "identity"})
        first, self.size = content_range(reply.headers, address) if reply.status == 206 else (0, len(reply.content))
        if self._identity not in (None, identity := (self.size, version_of(reply.headers))):
            raise FetchError(f"{shown(address)} changed while it was being read. Fetch again.")
        if not first <= start < first + len(reply.content):
            raise UnusableError(f"{shown(address)} is empty, or sent another part than was asked for.")
        self._identity = identity
        return first, reply.content


class _Reader(io.RawIOBase):
    def __init__(self, file: RemoteFile) -> None:
        self._file, self._position = file, 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = offset + (0, self._position, self._file.size)[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        try:
            end = self._file.size if size < 0 else self._position + size
            content = b"" if self._file.failure else self._file.read(self._position, end)
        except BaseException as error:
            self._file.failure, content = error, b""
        self._position += len(content)
        return content


@contextmanager
def open_remote(web: Web, link: Link, head: Head = (None, [])) -> Iterator[tuple[rasterio.DatasetReader, RemoteFile]]:
    """Only as a GeoTIFF and with no sidecars, since other formats can name further files for GDAL to open."""
    file = RemoteFile(web, link, head)

    def opener(path: str, mode: str = "rb") -> _Reader:
        if path != _NAME:
            raise FileNotFoundError(path)
        return _Reader(file)

    try:
        with (
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_NUM_THREADS=1),
            rasterio.open(_NAME, driver="GTiff", opener=opener) as dataset,
        ):
            if not file.failure:
                yield dataset, file
    except RasterioError:
        raise file.failure or UnusableError(f"{shown(link.address)} is damaged, or is not a GeoTIFF.") from None
    if file.failure:
        raise file.failure
