"""The field workbook: one sheet per input table, with drop-downs and checks taken from `ingest.schema`."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from numbers import Real
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from ingest.schema import TABLES
from ingest.schema.field import LAST
from ingest.schema.table import Column

SHEETS = ("plots", "subplots", "plants")
_LAST_ROW = 1_048_575
_PROMPT_CHARACTERS = 255
_NUMBER_FORMATS = {"varchar": "@", "boolean": "@", "date": "yyyy-mm-dd", "integer": "0", "double": "General"}
_RANGES = {"latitude": (-90, 90), "longitude": (-180, 180), "stress_e": (-2, 2), "cover_percent": (0, 100)}
_GUIDE = "Columns with a dark header are required. Select a cell to see what it takes; leave it blank if not measured."


def write_field_workbook(path: Path, rows: Mapping[str, Sequence[Mapping[str, object]]]) -> None:
    """Writes the sheets plots, subplots and plants, and one for any other table in `rows`.

    `rows` pre-fills sheets, by table and column name. A name that the schema lacks becomes a further column,
    and one such as `last_dbh_cm` stands in grey before the column that it recalls.
    Text is always written as text, never as a formula, link or number. The same rows give the same bytes.
    """
    with xlsxwriter.Workbook(path) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        formats = {kind: workbook.add_format({"num_format": code}) for kind, code in _NUMBER_FORMATS.items()}
        formats["required"] = workbook.add_format({"bold": True, "bg_color": "#2F5D3A", "font_color": "#FFFFFF"})
        formats["optional"] = workbook.add_format({"bold": True, "bg_color": "#DDE8DC"})
        formats["last"] = workbook.add_format({"font_color": "#555555", "bg_color": "#EEEEEE"})
        for name in dict.fromkeys([*SHEETS, *rows]):
            _write_sheet(workbook.add_worksheet(name), name, rows.get(name, ()), formats)


def _entered_columns(name: str) -> list[Column]:
    return [column for column in TABLES[name].own_columns if not column.derived]


def _write_sheet(
    sheet: Worksheet, name: str, rows: Sequence[Mapping[str, object]], formats: Mapping[str, Format]
) -> None:
    columns = _entered_columns(name)
    known = {column.name for column in columns}
    further = dict.fromkeys(key for row in rows for key in row if key not in known)
    recalled = {key for key in further if key.removeprefix(LAST) in known}
    pairs = [(Column(LAST + column.name, column.type, ""), column) for column in columns]
    columns = [column for pair in pairs for column in pair if column.name in known | recalled]
    columns += [Column(key, "varchar", "") for key in further if key not in recalled]
    sheet.freeze_panes(1, 1)
    sheet.write_comment(0, 0, f"{TABLES[name].description} {_GUIDE}", {"x_scale": 2.5, "y_scale": 1.5})
    for position, column in enumerate(columns):
        width = 28 if column.name in ("species", "geometry") else max(12, len(column.name) + 2)
        sheet.set_column(position, position, width, formats[column.type])
        sheet.write_string(0, position, column.name, formats["required" if column.required else "optional"])
        if column.name in known:
            prompt = {"input_title": column.name, "input_message": column.description[:_PROMPT_CHARACTERS]}
            sheet.data_validation(1, position, _LAST_ROW, position, _validation(name, column) | prompt)
        style = formats["last" if column.name in recalled else column.type]
        for number, row in enumerate(rows, start=1):
            if column.name in row and _write_cell(sheet, number, position, row[column.name], column, style):
                raise ValueError(f"{column.name} in row {number + 1} of sheet {name} does not fit in a workbook")


def _write_cell(sheet: Worksheet, row: int, position: int, value: object, column: Column, style: Format) -> int:
    """XlsxWriter's status: 0 unless the value was cut short or lies beyond the last row."""
    if isinstance(value, str):
        return sheet.write_string(row, position, value, style)
    if isinstance(value, (float, int, Real)):  # asking for `Real` alone takes as long as writing the cell
        if math.isnan(value):
            return 0
        if column.type in ("double", "integer"):
            return sheet.write_number(row, position, float(value), style)
    if isinstance(value, date) and column.type == "date":
        return sheet.write_datetime(row, position, value, style)
    return 0 if value is None else sheet.write_string(row, position, str(value), style)


def _validation(table: str, column: Column) -> dict[str, Any]:
    if column.choices or column.type == "boolean":
        return {"validate": "list", "source": list(column.choices or ("true", "false"))}
    if column.name == "plot_id" and table != "plots":
        letter = xl_col_to_name([column.name for column in _entered_columns("plots")].index("plot_id"))
        source = f"=plots!${letter}$2:${letter}${_LAST_ROW + 1}"
        return {"validate": "list", "source": source, **_warning("This plot is not on the plots sheet.")}
    if column.type == "date":
        return {"validate": "date", "criteria": ">", "value": date(1900, 3, 1), **_warning("This is not a date.")}
    if column.type == "varchar":
        return {"validate": "any"}
    kind = "integer" if column.type == "integer" else "decimal"
    if column.name in _RANGES:
        low, high = _RANGES[column.name]
        limits = {"criteria": "between", "minimum": low, "maximum": high}
        return {"validate": kind, **limits, **_warning(f"This is not a number from {low} to {high}.")}
    return {"validate": kind, "criteria": ">=", "value": 0, **_warning("This is not one number of 0 or more.")}


def _warning(message: str) -> dict[str, str]:
    """Asks and does not refuse: a cell may rightly hold several stems, or degrees and minutes."""
    return {"error_type": "warning", "error_message": message}
