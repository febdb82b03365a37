"""Opens a raster for GDAL. From a bucket GDAL is handed bytes, and never an address or a key."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import rasterio
from rasterio.abc import FileContainer

from ingest.errors import InputError
from ingest.rasters.storage.bucket import BucketPath, ObjectReader

_READ_AHEAD_BYTES = 2**16


@contextmanager
def open_dataset(address: str, files: Iterable[Path], **options: Any) -> Iterator[rasterio.DatasetReader]:
    """`files` are the raster itself and then its sidecars."""
    stored = [file for file in files if isinstance(file, BucketPath)]
    if not stored:
        with rasterio.open(address, **options) as dataset:
            yield dataset
        return
    folder = _Folder(stored)
    try:
        with rasterio.open(f"bucket/{stored[0].name}", opener=folder, **options | {"driver": "GTiff"}) as dataset:
            if not folder.failures:
                yield dataset
    finally:
        if folder.failures:
            raise folder.failures[0]


class _Folder(FileContainer):
    """`failures` keeps errors, which cannot be raised through GDAL."""

    def __init__(self, files: list[BucketPath]) -> None:
        self._files = {f"bucket/{file.name}": (file, file.stat()) for file in files}
        self.failures: list[InputError] = []

    def open(self, path: str, mode: str = "r", **_: Any) -> io.BufferedReader:
        return io.BufferedReader(_QuietReader(*self._entry(path), self.failures), _READ_AHEAD_BYTES)

    def isfile(self, path: str) -> bool:
        return path in self._files

    def isdir(self, path: str) -> bool:
        return path == "bucket"

    def ls(self, path: str) -> list[str]:
        return [file.name for file, _ in self._files.values()]

    def mtime(self, path: str) -> int:
        return 0

    def size(self, path: str) -> int:
        return 0 if self.isdir(path) else self._entry(path)[1].st_size

    def rm(self, path: str) -> None:
        raise PermissionError(path)

    def _entry(self, path: str) -> tuple[BucketPath, Any]:
        if path not in self._files:
            raise FileNotFoundError(path)
        return self._files[path]


class _QuietReader(ObjectReader):
    def __init__(self, path: BucketPath, status: Any, failures: list[InputError]) -> None:
        super().__init__(path, status)
        self._failures = failures

    def readinto(self, buffer: Any) -> int:
        try:
            return 0 if self._failures else super().readinto(buffer)
        except InputError as error:
            self._failures.append(error)
            return 0
