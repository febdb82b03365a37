"""Files inside a zip archive, named by paths that run on through it: `product.zip/GRANULE/B04.jp2`."""

import zipfile
import zlib
from pathlib import Path

from ingest.errors import InputError
from ingest.rasters.storage.bucket import require_geotiff

_MOST_METADATA_BYTES = 64 * 2**20


def split(path: Path) -> tuple[Path, str | None]:
    """The file on disk, and the member of it that is meant, if any."""
    for parent in path.parents:
        if parent.suffix.lower() == ".zip" and parent.is_file():
            return parent, path.relative_to(parent).as_posix()
    return path, None


def members(archive: Path, name: str) -> list[Path]:
    """`name` is the archive's name in messages. Hidden files, and names that lead out of the archive, are left out."""
    require_geotiff(archive)
    try:
        with zipfile.ZipFile(archive) as opened:
            inside = [Path(member.filename) for member in opened.infolist() if not member.is_dir()]
    except zipfile.BadZipFile:
        raise InputError("the archive is truncated or damaged. Download or copy it again.", name) from None
    return sorted(
        archive / path for path in inside if not path.is_absolute() and not any(part[0] == "." for part in path.parts)
    )


def address(path: Path) -> str:
    """As GDAL opens it."""
    file, member = split(path)
    return f"/vsizip/{{{file}}}/{member}" if member else str(path)


def read_small(path: Path) -> bytes:
    """Raises ValueError for a member that is damaged, or too large to be metadata."""
    file, member = split(path)
    if not member:
        return path.read_bytes()
    try:
        with zipfile.ZipFile(file) as opened:
            if opened.getinfo(member).file_size > _MOST_METADATA_BYTES:
                raise ValueError("it is too large")
            return opened.read(member)
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise ValueError(error) from None
