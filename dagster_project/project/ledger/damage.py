"""Tells a file that git or a spreadsheet saved in its own way from one whose entries were touched."""

import csv
import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from pathlib import Path

from dagster_project.project.ledger.rows import CHECK_DIGITS, CHECK_PREFIX, HECTARES, NEEDS_QUOTES, TONNES, Rows
from ingest.digests import file_digest

_PLACES = {TONNES: 3, HECTARES: 4}
_NEEDS_QUOTES = re.compile(NEEDS_QUOTES)


class DamageError(Exception):
    """The message says which entry, and `row` where a spreadsheet shows it."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


def restore(path: Path, copy: Path, rows: Rows, count: int, sha256: str, salt: str) -> None:
    """Writes `copy` with the bytes that `path` had when it was claimed, or raises DamageError."""
    with path.open("rb") as source, copy.open("wb") as target:
        while block := source.read(2**20) + source.readline():
            target.write(block.replace(b"\r\n", b"\n"))
    if file_digest(copy) == sha256:
        return
    with copy.open("w", encoding="utf-8", errors="replace", newline="") as text:
        text.write(rows.header)
        text.writelines(_sound_lines(_records(path, rows), rows, count, salt))
    if file_digest(copy) != sha256:
        raise DamageError("its entries were rewritten, for the file no longer has the digest that its claim names")


def _records(path: Path, rows: Rows) -> Iterator[list[str]]:
    csv.field_size_limit(2**31 - 1)
    with path.open("rb") as start:
        encoding = "utf-16" if start.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        first = file.readline()
        records = csv.reader(chain([first], file), delimiter=max(",;\t", key=first.count))
        if next(records, []) != list(rows.types):
            raise DamageError("its first row is not the header that was written" if first else "the file is empty")
        yield from filter(any, records)


def _sound_lines(records: Iterator[list[str]], rows: Rows, count: int, salt: str) -> Iterator[str]:
    types, entry = list(rows.types.values()), 0
    for entry, cells in enumerate(records, 1):
        line = ",".join(map(_cell, cells[:-1], types))
        check = CHECK_PREFIX + hashlib.md5((salt + line).encode(), usedforsecurity=False).hexdigest()[:CHECK_DIGITS]
        if entry > count:
            raise DamageError(f"this row was added after the last entry, {count:,}", entry + 1)
        if cells[-1] != check or len(cells) != len(types):
            is_cut = len(cells) < len(types) or len(cells[-1]) < len(check)
            if is_cut and next(records, None) is None:
                raise DamageError(f"the file is cut off, and {_missing(entry, count)}", entry + 1)
            raise DamageError(f"entry {entry:,} was changed", entry + 1)
        if (found := int(cells[0])) < entry:
            raise DamageError(f"entry {found:,} is there twice", entry + 1)
        if found > entry:
            if any(later[0] == str(entry) for later in records):
                raise DamageError(f"entry {found:,} is out of order: entry {entry:,} belongs here", entry + 1)
            raise DamageError(_missing(entry, found - 1), entry + 1)
        yield f"{line},{check}\n"
    if entry < count:
        raise DamageError(f"the file ends early, and {_missing(entry + 1, count)}")


def _missing(first: int, last: int) -> str:
    return f"entry {first:,} is missing" if first == last else f"entries {first:,} to {last:,} are missing"


def _cell(text: str, type_: str) -> str:
    """As it was written. A spreadsheet drops the zeros that end a number, and may write a decimal comma."""
    if places := _PLACES.get(type_):
        with suppress(ArithmeticError):
            number = Decimal(text.replace(",", "."))
            return f"{number:.{places}f}" if number == round(number, places) else text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
