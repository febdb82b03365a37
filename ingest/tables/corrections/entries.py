"""The rows of the corrections table, understood."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pyarrow as pa

from ingest.errors import InputError
from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.corrections import CORRECTIONS
from ingest.schema.table import SOURCE_COLUMNS, Table
from ingest.settings.reading import FileSettings
from ingest.tables.formats.sheet import Sheet, filled
from ingest.tables.headings.headers import Match, match_header
from ingest.tables.headings.layout import candidates
from ingest.tables.headings.vocabulary import CORRECTION_WORDS, TABLE_NAMES
from ingest.tables.records.convert import convert
from ingest.tables.records.rows import row_error
from ingest.tables.values.cells import CellReader
from ingest.tables.values.text import key, listing, quote

IDS = ("area_id", "plot_id", "subplot_id", "plant_id", "species", "survey")
# What a confirmation of a plot or subplot gives as its column, to vouch for all that was measured in it.
MEASUREMENTS = "measurements"
UNSTATED = object()
Record = dict[str, Any]


@dataclass
class Correction:
    """`old` is UNSTATED where the row gives none, and text where it is no value of the column.

    `targets` are the records that it was applied to, each with the `held` value of the cell. `problem` says why
    there are none. One that `drops_land` takes a plot or subplot out with the `followers` that lie in it.
    """

    row: Record
    table: Table
    action: Literal["change", "confirm", "drop"]
    column: str | None
    old: Any = UNSTATED
    new: Any = None
    targets: list[Record] = field(default_factory=list)
    problem: str | None = None
    drops_land: bool = False
    followers: list[Record] = field(default_factory=list)


def holds_corrections(sheet: Sheet) -> bool:
    """Its columns are unlike any other table's, so its name does not matter."""
    if sheet.settings.table:
        return sheet.settings.table == CORRECTIONS.name
    return candidates(_without_maps(sheet), CORRECTIONS).keys() >= {"new_value", "reason"}


def _without_maps(sheet: Sheet) -> Sheet:
    """The maps under [reading] are meant for field sheets."""
    if sheet.settings.table:
        return sheet
    return replace(sheet, settings=FileSettings(path=sheet.settings.path))


def convert_corrections(sheet: Sheet, findings: list[Finding]) -> pa.Table:
    """A row with neither new value nor reason was offered by findings.xlsx and not filled in."""
    sheet = _without_maps(sheet)
    offered = candidates(sheet, CORRECTIONS)
    if missing := [name for name in ("new_value", "reason") if name not in offered]:
        raise sheet.error(f"corrections needs a column {' and '.join(missing)}. See docs/tasks/check.md.")
    new, reason = (sheet.columns[offered[name][0][0]] for name in ("new_value", "reason"))
    is_header = np.array([key(str(cell)) == "newvalue" for cell in new.to_pylist()], bool)
    notes: list[Finding] = []
    rows = convert(sheet.keep((filled(new) | filled(reason)) & ~is_header), CORRECTIONS, notes)
    findings += [note for note in notes if note.severity != "info"]
    return rows


def understand(rows: pa.Table, errors: list[InputError]) -> list[Correction]:
    """Each row that makes sense, once. The others are added to `errors`."""
    corrections: dict[tuple, Correction] = {}
    for row in rows.to_pylist():
        try:
            asked = tuple(value for name, value in row.items() if name != "reason" and not name.startswith("source_"))
            corrections.setdefault(asked, _understand(row))
        except InputError as error:
            errors.append(error)
    return list(corrections.values())


def _understand(row: Record) -> Correction:
    table, header = _table(row), row["column_name"]
    if row["new_value"] is None:
        raise row_error(row, "new_value is empty. Write the right value, or confirmed, blank or drop.")
    if row["reason"] is None:
        raise row_error(row, "reason is empty. Say why, and on whose word.")
    if not any(row[name] for name in (*IDS[:-1], "old_value")):
        raise row_error(row, "the row names no record. Give its ids, and the old value.")
    word = _word(row["new_value"])
    action: Any = {"confirmed": "confirm", "drop": "drop"}.get(word or "", "change")
    if table.name in ("plots", "subplots") and action != "change" and key(header or MEASUREMENTS) == MEASUREMENTS:
        if not all(row[name] for name in ("plot_id", f"{table.name[:-1]}_id")):
            raise row_error(row, f"the row names no {table.name[:-1]}. Give its ids.")
        is_drop = action == "drop"
        return Correction(
            row, table, action, None if is_drop else MEASUREMENTS, UNSTATED if is_drop else row["old_value"] or UNSTATED
        )
    if header is None:
        if action == "drop" and row["old_value"] is None:
            return Correction(row, table, action, None)
        raise row_error(row, "column_name is empty. Name the column that the values are of.")
    if (match := match_header(header, table, {})) is None:
        raise row_error(row, f"{table.name} has no column {quote(header)}. See docs/reference/inputs.md.")
    correction = Correction(row, table, action, match.column.name)
    if row["old_value"] is not None:
        try:
            correction.old = _value(row, "old_value", match)
        except InputError:
            correction.old = row["old_value"]
    if action == "change":
        correction.new = _value(row, "new_value", match)
        if correction.new is None and match.column.required and match.column.name != "species":
            raise row_error(row, f"{match.column.name} cannot be blank. To leave the record out, write drop.")
    return correction


def _table(row: Record) -> Table:
    name = key((row["table_name"] or "plants").removeprefix("field/"))
    for table in TABLES.values():
        if table is not CORRECTIONS and name in (
            key(table.name),
            key(table.location),
            *TABLE_NAMES.get(table.name, ()),
        ):
            return table
    names = [name for name in TABLES if name != CORRECTIONS.name]
    raise row_error(row, f"table {quote(row['table_name'])} is none of {listing(names, 50)}.")


def _word(text: str) -> str | None:
    return next((word for word, spellings in CORRECTION_WORDS.items() if key(text) in spellings), None)


def _value(row: Record, name: str, match: Match) -> Any:
    """The cell, read as it would be under that header in a field sheet."""
    if _word(row[name]) == "blank":
        return None
    file, name_of_sheet, number = (row[column.name] for column in SOURCE_COLUMNS)
    sheet = Sheet(file, name_of_sheet, [name], [pa.array([row[name]])], np.array([number]), FileSettings(path=file))
    return CellReader(sheet, [0]).read(0, match)[0].as_py()
