"""Tables that have one row for each key."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.tables.records.rows import place, record, row_error, row_found
from ingest.tables.values.arrays import find, first_true, flags, has_repeats, pick, plain, present, with_column
from ingest.tables.values.text import quote

KEYS = {
    "plot_predictors": ("plot_id", "year", "predictor"),
    "area_predictors": ("area_id", "year", "predictor"),
    "validation_predictions": ("plot_id",),
    "area_predictions": ("area_id", "year"),
}


def merge_rows(
    rows: pa.Table, keys: Sequence[str], findings: list[Finding], remedy: str = "Keep one of them."
) -> pa.Table:
    """Rows with one key become one, as where a sheet has the dates and a vector file the shapes. They must agree."""
    if not has_repeats(rows, keys):
        return rows
    first = find(rows, rows, keys)
    for name, giver, differs in _compare(rows, keys, first):
        if (position := first_true(differs)) is not None:
            row, other = record(rows, position), record(rows, int(giver[position]))
            raise row_error(
                row,
                f"{_describe(row, keys)} has {name} {quote(row[name])} here and {quote(other[name])} at "
                f"{place(other)}. {remedy}",
            )
    return _merge(rows, keys, first, findings)


def merge_subplots(rows: pa.Table, findings: list[Finding]) -> pa.Table:
    """Merges rows of different sheets that agree. Other repeats stay, for the geometry checks to reject."""
    keys = ("survey", "plot_id", "subplot_id")
    first, own = find(rows, rows, keys), np.arange(len(rows))
    if (first == own).all():
        return rows
    is_disputed = find(rows, rows, (*keys, "source_file", "source_sheet")) != own
    for _, _, differs in _compare(rows, keys, first):
        is_disputed |= differs
    return _merge(rows, keys, np.where(np.isin(first, first[is_disputed]), own, first), findings)


def _compare(rows: pa.Table, keys: Sequence[str], first: np.ndarray) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """For each other column: the earliest row of each row's key that has a value, and whether the two differ."""
    if (first == np.arange(len(rows))).all():
        return
    for name in rows.column_names:
        if name not in keys and not name.startswith("source_") and rows[name].null_count < len(rows):
            values = plain(rows[name])
            given = np.flatnonzero(present(values))[::-1]
            giver = np.full(len(rows), -1)
            giver[first[given]] = given
            yield name, giver[first], flags(pc.not_equal(values, pick(values, giver[first])))


def _merge(rows: pa.Table, keys: Sequence[str], first: np.ndarray, findings: list[Finding]) -> pa.Table:
    is_first = first == np.arange(len(rows))
    if is_first.all():
        return rows
    merged = rows
    for name, giver, _ in _compare(rows, keys, first):
        merged = with_column(merged, name, pick(rows[name], giver))
    row = record(rows, int(is_first.argmin()))
    message = (
        f"{(~is_first).sum():,} row(s) repeat or complete an earlier one, and are merged with it, "
        f"such as {_describe(row, keys)}."
    )
    findings.append(row_found(row, "rows_merged", message))
    return merged.filter(is_first)


def _describe(row: dict, keys: Sequence[str]) -> str:
    return ", ".join(f"{name} {quote(row[name])}" for name in keys if row[name] is not None)
