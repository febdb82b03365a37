"""The records that a correction names: by their ids and the old value, and only then by their place in a file."""

import math
import re
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.errors import InputError
from ingest.schema.table import SOURCE_COLUMNS
from ingest.tables.corrections.entries import IDS, MEASUREMENTS, UNSTATED, Correction, Record
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.records.copies import drop_copies
from ingest.tables.records.rows import place
from ingest.tables.values.arrays import coded, find, whole
from ingest.tables.values.text import fold, listing, quote

SOURCE = tuple(column.name for column in SOURCE_COLUMNS)
# The text of each unusable cell, by file, sheet, row and column.
Texts = Mapping[tuple[Any, ...], str | None]
_OF_ONE_STEM = (*STEM_COLUMNS, "volume_m3")
_OF_ONE_ROW = (None, "status", "survey", "plot_id", "subplot_id", "plant_id", *_OF_ONE_STEM)


def loose(text: str) -> str:
    """An id without its case, accents and leading zeros."""
    return re.sub(r"^0+(?=[0-9]+$)", "", " ".join(fold(text).split()))


def shown(value: Any) -> str:
    """A value as the corrections table would have it."""
    return "blank" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def source_of(row: Record) -> tuple[Any, ...]:
    return tuple(row[name] for name in SOURCE)


class Search:
    """Finds records in one table."""

    def __init__(self, rows: pa.Table, texts: Texts | None = None) -> None:
        self._rows, self._texts = rows, texts or {}

    def records(self, correction: Correction) -> list[Record]:
        """The records to apply it to, each with its `position` and what its cell `held`. Else it gets a problem."""
        if not (fitting := self.fitting(correction)):
            return []
        if len(chosen := _narrowed(correction, fitting)) > 1 and not _are_one(correction, chosen):
            if len({_content(row) for row in chosen}) > 1:
                places = listing(dict.fromkeys(map(place, chosen)), 3)
                correction.problem = (
                    f"{len(chosen):,} records fit it: {places}. Add its survey, old value or row_number."
                )
                return []
            chosen = chosen[-1:]
        return chosen + self._copies(correction, chosen, fitting)

    def fitting(self, correction: Correction) -> list[Record]:
        """The records that have its ids and its old value."""
        named = self.named(correction)
        if not (fitting := [row for row in named if self._holds_old_value(correction, row)]):
            correction.problem = self._mismatch(correction, named)
        return fitting

    def named(self, correction: Correction) -> list[Record]:
        """The records that have its ids. One that has no survey or subplot yet may have any."""
        asked, positions = correction.row, np.arange(len(self._rows))
        if asked["plot_id"] and "plot_id" in self._rows.column_names:
            positions = self._by_plot.get(loose(asked["plot_id"]), positions[:0])
        for name in IDS:
            column = "scientific_name" if name == "species" and name not in self._rows.column_names else name
            if asked[name] is not None and column in self._rows.column_names:
                spellings = {loose(asked[name])}
                if name == "plant_id":  # Linking puts the subplot before tags that start again in each.
                    spellings.add(loose(asked[name].partition("/")[2]))
                    spellings.add(loose(f"{asked['subplot_id']}/{asked[name]}"))
                cells = coded(_take(self._rows[column], positions))
                fits = [loose(text) in spellings for text in cells.dictionary.to_pylist()]
                fits.append(name in ("survey", "subplot_id"))
                positions = positions[np.array(fits)[pc.fill_null(cells.indices, -1).to_numpy()]]
        columns = {name: _take(self._rows[name], positions).to_pylist() for name in self._rows.column_names}
        rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
        for position, row in zip(positions.tolist(), rows, strict=True):
            row["position"], row["held"] = position, row.get(correction.column or "")
            if row["held"] is None:
                row["held"] = self._text(row, correction)
        return [row for row in rows if _has_prefix(row, asked["plant_id"])]

    @cached_property
    def _by_plot(self) -> dict[str, np.ndarray]:
        ids = coded(self._rows["plot_id"])
        names = coded(pa.array([loose(text) for text in ids.dictionary.to_pylist()], pa.string()))
        numbers = pc.fill_null(names.indices.take(ids.indices), len(names.dictionary)).to_numpy()
        ends = np.bincount(numbers, minlength=len(names.dictionary)).cumsum()
        return dict(zip(names.dictionary.to_pylist(), np.split(np.argsort(numbers, kind="stable"), ends), strict=False))

    def _text(self, row: Record, correction: Correction) -> str | None:
        """In a survey export, the unusable cell may be in the row of a repeat that the record lies in."""
        if (text := self._texts.get((*source_of(row), correction.column))) or not row.get("submission"):
            return text
        own = (text for where, text in self._texts.items() if where[-1] == correction.column)
        return next((text for text in own if text == correction.row["old_value"]), None)

    def _holds_old_value(self, correction: Correction, row: Record) -> bool:
        old, held = correction.old, row["held"]
        if old is UNSTATED or correction.column == MEASUREMENTS:
            return True
        if isinstance(held, str):
            return any(
                isinstance(text, str) and loose(text) == loose(held) for text in (old, correction.row["old_value"])
            )
        if isinstance(old, float) and isinstance(held, float):
            return math.isclose(old, held, rel_tol=1e-7)
        return bool(old == held)

    def _mismatch(self, correction: Correction, named: list[Record]) -> str:
        if not named:
            return f"{correction.table.location} has no such record."
        held = listing(dict.fromkeys(shown(row["held"]) for row in named), 5)
        if correction.action == "change" and len(named) == 1 and named[0]["held"] == correction.new:
            return f"{correction.column} is now {held} at {place(named[0])}, so the row is no longer needed."
        return f"{correction.column} is {held} there, and not {quote(correction.row['old_value'])}."

    def _copies(self, correction: Correction, chosen: list[Record], fitting: list[Record]) -> list[Record]:
        """The same rows in a second delivery, which must change alike to stay a copy."""
        sheet, contents = source_of(chosen[0])[:2], [_content(row) for row in chosen]
        copies = []
        for other in dict.fromkeys(source_of(row)[:2] for row in fitting):
            if other != sheet and not any(source_of(row)[:2] == other for row in chosen):
                twins = {_content(row): row for row in fitting if source_of(row)[:2] == other}
                if twins.keys() >= set(contents) and self._is_copy(correction, [sheet, other]):
                    copies += [twins[content] for content in dict.fromkeys(contents)]
        return copies

    def _is_copy(self, correction: Correction, sheets: list[tuple[Any, ...]]) -> bool:
        pair = pa.table(
            {name: pa.array([sheet[at] for sheet in sheets], pa.string()) for at, name in enumerate(SOURCE[:2])}
        )
        rows = self._rows.filter(find(self._rows, pair, SOURCE[:2]) >= 0)
        try:
            return len(drop_copies(rows, correction.table, [])) < len(rows)
        except InputError:
            return False


def _take(column: pa.ChunkedArray, positions: np.ndarray) -> pa.Array:
    """Joins only the stretch that is needed, as a plot's rows lie together and a table may have millions."""
    start, end = (int(positions[0]), int(positions[-1]) + 1) if len(positions) else (0, 0)
    return whole(column.slice(start, end - start)).take(positions - start)


def _has_prefix(row: Record, tag: str | None) -> bool:
    if tag is None or "/" not in tag or loose(row.get("plant_id") or tag) == loose(tag):
        return True
    return loose(row["subplot_id"] or "") == loose(tag.partition("/")[0])


def _content(row: Record) -> tuple[Any, ...]:
    return tuple(value for name, value in row.items() if name not in (*SOURCE, "position", "stem_number"))


def _narrowed(correction: Correction, rows: list[Record]) -> list[Record]:
    """Each test is passed over if no record meets it, as a fresh download has other file names and row numbers."""
    asked = correction.row
    tests: list[Callable[[Record], bool]] = [
        lambda row: all(row.get(name) == asked[name] for name in ("plot_id", "plant_id", "survey") if asked[name]),
        lambda row: bool(row.get("survey_date")) and str(row["survey_date"].year) == asked["survey"],
    ]
    places: list[Callable[[Record], bool]] = [
        lambda row: row["source_file"] == asked["file"],
        lambda row: bool(asked["sheet"]) and row["source_sheet"] == asked["sheet"],
        lambda row: row["source_row"] == asked["row_number"],
    ]
    for test in (*tests, *places):
        if test in places and correction.column not in _OF_ONE_ROW and _are_one(correction, rows):
            break
        rows = [row for row in rows if test(row)] or rows
    return rows


def _are_one(correction: Correction, rows: list[Record]) -> bool:
    """Whether the rows share the cell, or are stems of the one plant that the correction is about."""
    if correction.column in _OF_ONE_STEM:
        return False
    places = {(*source_of(row), row.get("survey")) for row in rows}
    if len(places) == 1:
        return not correction.table.melts or correction.column != "value"
    plants = {tuple(row.get(name) for name in (*IDS[1:4], "survey", "survey_date", *SOURCE[:2])) for row in rows}
    is_about_one_row = correction.column in _OF_ONE_ROW and correction.row["row_number"] is not None
    return len(plants) == 1 and rows[0].get("plant_id") is not None and not is_about_one_row
