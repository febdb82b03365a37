"""Replaces `output/` in one step, so that its files always belong to the same run."""

import ctypes
import os
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path

from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from ingest.digests import file_digest

_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS


def swap_in(folder: ProjectFolder, published_before: Mapping[str, str] | None) -> None:
    """Make `next_output` the output. Files that the user put in `output/` are carried over.

    `published_before` has the digests of the last run's files, unless its record is lost. A reader that has the old
    warehouse open keeps reading it.
    """
    if folder.output.is_symlink():
        raise RunError(f"{folder.output} is a link, and publishing replaces it whole. Make it an ordinary folder.")
    for path in folder.next_output.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
    if not folder.output.exists():
        folder.next_output.rename(folder.output)
        return
    _carry_over(folder, published_before)
    if not _exchange(folder.next_output, folder.output):
        folder.output.rename(folder.previous_output)
        try:
            folder.next_output.rename(folder.output)
        finally:
            finish_interrupted_swap(folder)
    shutil.rmtree(folder.next_output, ignore_errors=True)


def finish_interrupted_swap(folder: ProjectFolder) -> None:
    """Where the system has no exchange, a run can die between two renames: put the last output back."""
    if folder.previous_output.exists() and not folder.output.exists():
        folder.previous_output.rename(folder.output)
    shutil.rmtree(folder.previous_output, ignore_errors=True)
    shutil.rmtree(folder.next_output, ignore_errors=True)


def _carry_over(folder: ProjectFolder, published_before: Mapping[str, str] | None) -> None:
    for path in folder.output.rglob("*"):
        if path.is_dir() and not path.is_symlink():
            continue
        place = path.relative_to(folder.output)
        is_ours = place.parts[0] == "exports" if published_before is None else place.as_posix() in published_before
        if is_ours and path.suffix == ".xlsx":  # people fill these in where they find them
            digest = file_digest(path)
            if digest != (published_before or {}).get(place.as_posix()):
                place, is_ours = Path("edited", f"{path.stem}-{digest[:8]}.xlsx"), False
        target = folder.next_output / place
        # A write-ahead log belongs to the old warehouse, and DuckDB would replay it into the new one.
        if not is_ours and not path.name.startswith(f"{folder.warehouse.name}.wal") and not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, target, follow_symlinks=False)


def _exchange(first: Path, second: Path) -> bool:
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None)
    if hasattr(libc, "renameat2"):
        return libc.renameat2(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _EXCHANGE) == 0
    return hasattr(libc, "renamex_np") and libc.renamex_np(bytes(first), bytes(second), _EXCHANGE) == 0
