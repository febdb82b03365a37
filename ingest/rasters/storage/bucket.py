"""Files in S3-compatible storage, as paths. Imports nothing heavy until one is used.

The endpoint and the keys come from the environment of the process that reads, so no secret travels to a Dask worker.
Without keys a bucket is read as a public one: no profile or metadata service is asked for any.
"""

import datetime
import io
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from ingest.errors import InputError

SCHEME = "s3://"
_SECOND_NS = 10**9
_READ_AHEAD_BYTES = 2**17
_RETRIES = 4
_OPTIONS = {
    "endpoint": ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"),
    "region": ("AWS_REGION", "AWS_DEFAULT_REGION"),
    "access_key_id": ("AWS_ACCESS_KEY_ID",),
    "secret_access_key": ("AWS_SECRET_ACCESS_KEY",),
    "session_token": ("AWS_SESSION_TOKEN",),
}
# The files of each folder as they were last listed. A raster has dozens of possible sidecars, each of them a request.
_folders: dict["BucketPath", set["BucketPath"]] = {}

if TYPE_CHECKING:
    _LocalPath = Path
else:
    _LocalPath = type(Path())


def path_of(text: str) -> Path:
    """The opposite of `as_posix`."""
    return BucketPath(text) if text.startswith(SCHEME) else Path(text)


class BucketPath(_LocalPath):
    """`s3://bucket/key`, with those methods of a path that reading rasters needs."""

    def as_posix(self) -> str:
        return SCHEME + "/".join(self.parts[1:])

    def absolute(self) -> "BucketPath":
        return self

    def is_file(self, **_: Any) -> bool:
        return self in self.parent._files()

    def is_dir(self, **_: Any) -> bool:
        return bool(self._files())

    def iterdir(self) -> Any:
        return iter(self._files())

    def list_files(self, at_any_depth: bool) -> list["BucketPath"]:
        """Asks the storage afresh."""
        with self._asking() as (store, key):
            objects = store.list(key).collect() if at_any_depth else store.list_with_delimiter(key)["objects"]
        # Consoles mark a folder with an empty object of its name.
        files = [BucketPath(*self.parts[:2], each["path"].lstrip("/")) for each in objects if each["size"]]
        folders: dict[BucketPath, set[BucketPath]] = {self: set()}
        for file in files:
            folders.setdefault(file.parent, set()).add(file)
        _folders.update(folders)
        return files

    def stat(self, **_: Any) -> Any:
        """Storage keeps whole seconds, so the ETag stands in for the rest and tells two quick uploads apart."""
        with self._asking() as (store, key):
            about = store.head(key)
        time_ns = int(about["last_modified"].timestamp()) * _SECOND_NS
        time_ns += zlib.crc32((about["e_tag"] or "").encode()) % _SECOND_NS
        return SimpleNamespace(st_size=about["size"], st_mtime_ns=time_ns, st_ctime_ns=0, st_ino=about["e_tag"])

    def open(self, *_: Any, **__: Any) -> Any:
        """Always to read bytes."""
        return io.BufferedReader(ObjectReader(self, self.stat()), _READ_AHEAD_BYTES)

    def read_bytes(self) -> bytes:
        with self.open() as file:
            return file.read()

    def read_range(self, start: int, end: int, e_tag: str | None) -> bytes:
        with self._asking() as (store, key):
            options = {"range": (start, end)} | ({"if_match": e_tag} if e_tag else {})
            return store.get(key, options=options).bytes().to_bytes()

    def _files(self) -> set["BucketPath"]:
        if self not in _folders:
            self.list_files(at_any_depth=False)
        return _folders[self]

    @contextmanager
    def _asking(self) -> Iterator[tuple[Any, str]]:
        """What the storage says is left out of messages, since it may repeat a key."""
        from obstore.exceptions import BaseError, PreconditionError

        if len(self.parts) < 2:
            raise InputError(f"it names no bucket. Write it as {SCHEME}bucket/folder/file.tif.", self.as_posix())
        given = {option: next(filter(None, map(os.getenv, names)), None) for option, names in _OPTIONS.items()}
        try:
            yield (
                _store(self.parts[1], **{key: value for key, value in given.items() if value}),
                "/".join(self.parts[2:]),
            )
        except (FileNotFoundError, PreconditionError):
            raise InputError("the file changed or was removed during the run. Run again.", self.as_posix()) from None
        except (BaseError, ValueError) as error:
            raise InputError(_failure(error, given["endpoint"]), self.as_posix()) from None


class ObjectReader(io.RawIOBase):
    """One version of an object, in ranges."""

    def __init__(self, path: BucketPath, status: Any) -> None:
        self._path, self._size, self._e_tag, self._position = path, status.st_size, status.st_ino, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def readall(self) -> bytes:
        return self.read(max(self._size - self._position, 0)) or b""

    def readinto(self, buffer: Any) -> int:
        if (end := min(self._position + len(buffer), self._size)) <= self._position:
            return 0
        content = self._path.read_range(self._position, end, self._e_tag)
        buffer[: len(content)] = content
        self._position += len(content)
        return len(content)


def require_geotiff(path: Path) -> None:
    if isinstance(path, BucketPath) and path.suffix.lower() not in (".tif", ".tiff"):
        raise InputError("only GeoTIFFs are read from S3. Convert it, or copy it into the project.", path.as_posix())


@lru_cache(maxsize=16)
def _store(bucket: str, **options: Any) -> Any:
    from obstore.store import S3Store

    keys = {name: options.pop(name, None) for name in ("access_key_id", "secret_access_key")}
    options |= keys if all(keys.values()) else {"skip_signature": True}
    return S3Store(
        bucket,
        client_options={"allow_http": options.get("endpoint", "").startswith("http://")},
        retry_config={"max_retries": _RETRIES, "retry_timeout": datetime.timedelta(minutes=1)},
        **options,
    )


def _failure(error: Exception, endpoint: str | None) -> str:
    from ingest.fetch.addresses import shown

    storage, said = f"the storage at {shown(endpoint)}" if endpoint else "Amazon S3", str(error)
    if "403 Forbidden" in said or "401 Unauthorized" in said:
        remedy = "Put keys that may list and read the bucket in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
        return f"{storage} refused access. {remedy}, on every Dask worker too."
    if "404 Not Found" in said:
        return f"{storage} has no such bucket. Check the path, and AWS_ENDPOINT_URL."
    return f"{storage} gave no usable answer. Check the network, AWS_ENDPOINT_URL and AWS_REGION."
