"""Paths with `*`, `{date}` and `{band}` in them."""

import datetime
import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from ingest.errors import InputError
from ingest.rasters.storage.bucket import SCHEME, BucketPath

SIDECAR_SUFFIXES = (".aux.xml", ".msk", ".tfw", ".tifw", ".wld", ".j2w", ".prj", ".hdr", ".dbf", ".shx", ".cpg")
ORIGIN_FILE = "packed_from.txt"
_PACKED = {SCHEME: "outside/s3", "/": "outside/files"}
_DATE = r"(?<!\d)(?:19|20)\d\d(?:[-_./]?\d\d){0,2}(?!\d)"
_FULL_DATE = re.compile(r"(?<!\d)(20\d\d)([-_./]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])(?!\d)")
_TOKENS = re.compile(r"(\{date\}|\{band\}|\*\*/|\*|\?)")
_WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*?", "?": "[^/]"}


def shown(project: Path, path: Path) -> str:
    """A path as the user would write it."""
    root = Path(os.path.normpath(project.absolute()))
    for start, place in _PACKED.items():
        if path.is_relative_to(root / place) and origin(project):
            return start + path.relative_to(root / place).as_posix()
    return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()


def resolve(project: Path, path: str) -> Path:
    """In a verifier's pack, a path leads to the packed copy of the file that it led to in the programme's folder."""
    if home := origin(project):
        if not path.startswith(SCHEME):
            there = Path(os.path.normpath(home / path))
            path = (there.relative_to(home) if there.is_relative_to(home) else there).as_posix()
        path = packed_place(path)
    if path.startswith(SCHEME):
        return BucketPath(path)
    kind = Path if Path(path).is_absolute() else type(project)
    return kind(os.path.normpath(project.absolute() / path))


def origin(project: Path) -> Path | None:
    """The folder that a verifier's pack was made from; None for any other project."""
    file = Path(project, ORIGIN_FILE)
    return Path("/", file.read_text(encoding="utf-8").strip()) if file.is_file() else None


def packed_place(name: str) -> str:
    """Where a pack keeps the input file that a result lists under this name."""
    if name.startswith(SCHEME):
        return f"{_PACKED[SCHEME]}/{name.removeprefix(SCHEME)}"
    return f"{_PACKED['/']}/{name.replace(':/', '/').lstrip('/')}" if Path(name).anchor else name


def find(project: Path, pattern: str, band: str = "") -> dict[Path, re.Match[str]]:
    """The files that fit `pattern`, in name order, each with its match. `band` is the expression for `{band}`."""
    first = _TOKENS.search(pattern)
    cut = pattern.rfind("/", 0, first.start() if first else len(pattern)) + 1
    folder = resolve(project, pattern[:cut])
    base = folder.as_posix().rstrip("/") + "/"
    wildcard, expression = glob.escape(base), re.escape(base)
    for part in filter(None, _TOKENS.split(pattern[cut:])):
        if part in _WILDCARDS:
            wildcard, expression = wildcard + part, expression + _WILDCARDS[part]
        elif part in ("{date}", "{band}"):
            name, body = part[1:-1], _DATE if part == "{date}" else f"(?i:{band})"
            wildcard += "" if wildcard.endswith("*") else "*"
            expression += f"(?P={name})" if f"(?P<{name}>" in expression else f"(?P<{name}>{body})"
        else:
            wildcard, expression = wildcard + glob.escape(part), expression + re.escape(part)
    paths: Iterable[Path]
    if isinstance(folder, BucketPath):
        listed = folder.list_files(at_any_depth="/" in pattern[cut:])
        paths = (path for path in listed if "/." not in path.as_posix()[len(base) - 1 :])
    else:
        paths = map(Path, glob.glob(wildcard, recursive=True))  # noqa: PTH207 - Path.glob cannot escape brackets
    matches = {path: re.fullmatch(expression, path.as_posix()) for path in sorted(paths) if _is_data(path)}
    return {path: match for path, match in matches.items() if match}


def date_of(match: re.Match[str], file: str) -> datetime.date | None:
    """The date that `{date}` matched. A month or a year stands for its first day."""
    if not (text := match.groupdict().get("date")):
        return None
    digits = re.sub(r"\D", "", text)
    try:
        return datetime.date(int(digits[:4]), int(digits[4:6] or 1), int(digits[6:] or 1))
    except ValueError:
        raise InputError(f'"{text}" is not a date. Name it by year, month and day, in that order.', file) from None


def names_a_month(match: re.Match[str]) -> bool:
    """Whether `{date}` matched a year and a month, and no day."""
    return len(re.sub(r"\D", "", match.groupdict().get("date") or "")) == len("YYYYMM")


def date_in(text: str) -> datetime.date | None:
    """The first whole date in a name. Product names put the day of sensing before the day of processing."""
    for match in _FULL_DATE.finditer(text):
        try:
            return datetime.date(int(match[1]), int(match[3]), int(match[4]))
        except ValueError:
            continue
    return None


def _is_data(path: Path) -> bool:
    return path.is_file() and not path.name.lower().endswith((*SIDECAR_SUFFIXES, ".ovr"))
