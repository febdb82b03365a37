"""Files that are either whole or absent."""

import os
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ingest.fetch.addresses import shown
from ingest.fetch.errors import UnusableError


def partial_of(path: Path) -> Path:
    """Where a file is until it is whole. Runs read no hidden file."""
    return path.with_name(f".{path.name}.part")


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only if the block ends without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = partial_of(path)
    try:
        with partial.open("w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    """Leaves a file that already has this content alone, so that it sets off no run."""
    if not (path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content):
        with whole_file(path) as file:
            file.write(content)


def unpack(archive: Path, name: str, target: Path, limit: int, address: str) -> None:
    """Copies the member called `name`, in whatever folder and case, to `target`."""
    try:
        with zipfile.ZipFile(archive) as files:
            member = next((one for one in files.infolist() if one.filename.lower().split("/")[-1] == name), None)
            if member is None or member.file_size > limit:
                raise UnusableError(f"{shown(address)} holds no {name} of up to {size_text(limit)}. Check it.")
            with files.open(member) as packed, target.open("wb") as file:
                shutil.copyfileobj(packed, file)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise UnusableError(f"{shown(address)} is damaged, or is not a zip file. Fetch again.") from None


def size_text(size: float) -> str:
    for unit, step in (("GB", 1e9), ("MB", 1e6)):
        if size >= step:
            return f"{size / step:,.1f} {unit}"
    return f"{size / 1e3:,.0f} kB" if size >= 1e3 else f"{size:.0f} bytes"
