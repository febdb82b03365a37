"""Refusing files that would exhaust memory, before they are read."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ingest.errors import InputError
from ingest.settings.reading import ReadingSettings

MB = 1 << 20
MAX_SHEET_CELLS = 40_000_000
MAX_COLUMNS = 50_000
MAX_CELL_CHARACTERS = 64 * MB
DAMAGED = "the file is damaged or cut short. Copy or export it again."


def check_size(size_bytes: int, label: str, settings: ReadingSettings) -> None:
    if size_bytes > settings.max_file_mb * MB:
        raise InputError(
            f"the table takes {size_bytes // MB:,} MB, and the limit is {settings.max_file_mb:,} MB. "
            "Split it, or raise max_file_mb under [reading].",
            label,
        )


@contextmanager
def open_archive(
    path: Path, label: str, settings: ReadingSettings, endings: tuple[str, ...]
) -> Iterator[zipfile.ZipFile]:
    """A zip file whose members with these endings fit the limit. zipfile never unpacks more than a member declares."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if member.filename.lower().endswith(endings)]
            if any(member.flag_bits & 1 for member in members):
                raise InputError("the file is protected by a password. Save a copy without one.", label)
            if (size_bytes := sum(member.file_size for member in members)) > settings.max_unpacked_mb * MB:
                raise InputError(
                    f"the file unpacks to {size_bytes // MB:,} MB, and the limit is {settings.max_unpacked_mb:,} MB. "
                    "Save its tables as CSV, or raise max_unpacked_mb under [reading].",
                    label,
                )
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError) as error:
        raise InputError(DAMAGED, label) from error
