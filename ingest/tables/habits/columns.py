"""A look at the columns of a sheet of plants before it is converted."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.schema import TABLES
from ingest.tables.formats.sheet import Sheet
from ingest.tables.headings.headers import STEM_COLUMNS, Match, mapped_to, match_header
from ingest.tables.headings.layout import candidates
from ingest.tables.values.arrays import Array, coded, whole
from ingest.tables.values.cells import CellReader

PLANTS = TABLES["plants"]
Source = tuple[int, Match]


def position_of(sheet: Sheet, name: str) -> int | None:
    """Where the best header for a column of plants stands."""
    return next((position for position, _ in candidates(sheet, PLANTS).get(name, [])), None)


def sources_of(sheet: Sheet, *names: str) -> list[Source]:
    offered = candidates(sheet, PLANTS)
    return [source for name in names for source in offered.get(name, [])]


def diameters(sheet: Sheet) -> list[Source]:
    return sources_of(sheet, *STEM_COLUMNS)


def unread_positions(sheet: Sheet) -> list[int]:
    """Columns that are no column of plants, and that the settings say nothing of."""
    return [
        position
        for position, header in enumerate(sheet.headers)
        if not mapped_to(header, sheet.settings.columns) and not match_header(header, PLANTS, {})
    ]


def texts_at(sheet: Sheet, position: int) -> pa.DictionaryArray:
    """Clean text, and null for what is missing."""
    match = match_header(sheet.headers[position], PLANTS, sheet.settings.columns)
    is_id = match is not None and match.column.name == "plot_id"
    return coded(CellReader(sheet, []).texts(position, match.column if match else None, keeps_missing_words=is_id))


def codes(texts: Array) -> np.ndarray:
    """A number for each distinct value, and -1 for none."""
    indices = coded(texts).indices
    return (pc.fill_null(indices, -1) if indices.null_count else indices).to_numpy()


def group_codes(sheet: Sheet, *names: str) -> np.ndarray:
    """A number for each combination of those of the columns that the sheet has."""
    groups = np.zeros(len(sheet), np.int64)
    for name in names:
        if (position := position_of(sheet, name)) is not None:
            groups = combine(groups, codes(texts_at(sheet, position)))
    return groups


def combine(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A number from 0 for each pair of codes, in the order of first appearance."""
    return codes(pa.array(first.astype(np.int64) * (int(second.max(initial=0)) + 2) + second + 1))


def firsts(groups: np.ndarray) -> np.ndarray:
    """The first row of each group."""
    return np.unique(groups, return_index=True)[1]


def kinds_within(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each group, how many different codes it has other than -1."""
    rows = firsts(combine(groups, values))
    return np.bincount(groups[rows[values[rows] >= 0]], minlength=groups.max(initial=0) + 1)


def numbers(sheet: Sheet, source: Source) -> np.ndarray:
    """A column in its declared unit. NaN stands for whatever is not one number above 0."""
    values = whole(CellReader(sheet, [source[0]], []).read(*source)).cast(pa.float64()).to_numpy(zero_copy_only=False)
    return np.where(values > 0, values, np.nan)


def last_filled(is_filled: np.ndarray) -> np.ndarray:
    """For each row, the nearest filled row at or above it, or -1."""
    return np.maximum.accumulate(np.where(is_filled, np.arange(len(is_filled)), -1))
