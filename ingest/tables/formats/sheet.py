"""A grid of cells under its headers, whatever kind of file it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.errors import InputError
from ingest.findings import Finding, Severity, found
from ingest.settings.reading import FileSettings
from ingest.tables.values.arrays import Array, chunks_of, flags, present, select, whole
from ingest.tables.values.text import key

_BATCH_CELLS = 500_000


@dataclass(frozen=True)
class Sheet:
    """Columns hold text as it was written, or Parquet's own numbers. `rows` holds each row's number in the file.

    `separator` is None unless the file is delimited text, in which even a decimal point is only a convention.
    `merged_rows` gives, by column, the first row of the merged cell that a row continues.
    `titles` holds the rows above the header.
    """

    file: str
    name: str | None
    headers: list[str]
    columns: list[Array]
    rows: np.ndarray
    settings: FileSettings
    separator: str | None = None
    is_hidden: bool = False
    merged_rows: dict[int, dict[int, int]] = field(default_factory=dict)
    titles: Sequence[Sequence[str]] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, *names: str) -> Array | None:
        """The column under the first of these headers that the sheet has, however it is spelled."""
        keys = [key(header) for header in self.headers]
        return next((self.columns[keys.index(key(name))] for name in names if key(name) in keys), None)

    def keep(self, mask: np.ndarray) -> "Sheet":
        if mask.all():
            return self
        return replace(self, columns=[select(column, mask) for column in self.columns], rows=self.rows[mask])

    def with_cells(self, position: int, column: Array) -> "Sheet":
        return replace(self, columns=[*self.columns[:position], column, *self.columns[position + 1 :]])

    def with_column(self, header: str, column: Array) -> "Sheet":
        """One more column, which is read as its header says whatever the column map does."""
        sheet = replace(self, headers=[*self.headers, header], columns=[*self.columns, column])
        return sheet.mapping({header: header})

    def mapping(self, column_map: dict[str, str]) -> "Sheet":
        """The sheet with these entries added to its column map."""
        return replace(self, settings=self.settings.model_copy(update={"columns": self.settings.columns | column_map}))

    def error(self, message: str, position: int | None = None) -> InputError:
        return InputError(message, self.file, self.name, self._row(position))

    def found(self, code: str, message: str, position: int | None = None) -> Finding:
        """A finding of a kind in the catalogue."""
        return found(code, message, **self.place(position))

    def finding(self, severity: Severity, code: str, message: str, position: int | None = None) -> Finding:
        return Finding(severity, code, message, **self.place(position))

    def place(self, position: int | None = None) -> dict[str, Any]:
        return {"source_file": self.file, "source_sheet": self.name, "source_row": self._row(position)}

    def _row(self, position: int | None) -> int | None:
        return None if position is None else int(self.rows[position])


def is_text(column: Array) -> bool:
    return pa.types.is_string(column.type) or pa.types.is_dictionary(column.type)


def matching(column: Array, pattern: str) -> np.ndarray:
    """Which cells are text that the pattern is found in."""
    if pa.types.is_dictionary(column.type):
        cells = whole(column)
        hits = flags(pc.match_substring_regex(cells.dictionary, pattern))
        if not hits.any() or (hits.all() and not cells.null_count):
            return np.full(len(cells), hits.any())
        return flags(pa.array(hits).take(cells.indices))
    if not is_text(column):
        return np.zeros(len(column), bool)
    return flags(pa.chunked_array([pc.match_substring_regex(part, pattern) for part in chunks_of(column)], pa.bool_()))


def filled(column: Array) -> np.ndarray:
    """Which cells hold more than space."""
    return matching(column, r"[^\s\p{Z}\x00\x1a]") if is_text(column) else present(column)


def to_columns(rows: Iterable[Sequence[str]], width: int) -> list[Array]:
    """Rows of text as columns, a batch at a time. Short rows are padded."""
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    remaining = iter(rows)
    while batch := list(islice(remaining, max(1, _BATCH_CELLS // max(width, 1)))):
        cells = list(zip_longest(*batch, fillvalue=""))
        for position, column in enumerate(chunks):
            column.append(pa.array(cells[position] if position < len(cells) else [""] * len(batch), pa.string()))
    return [pa.chunked_array(column, pa.string()) for column in chunks]


def repeats(sample: Array) -> bool:
    """Whether a column has so few distinct values that dictionary coding saves memory."""
    return pc.count_distinct(sample).as_py() * 2 <= len(sample)
