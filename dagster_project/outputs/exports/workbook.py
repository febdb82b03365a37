"""Excel workbooks in which text is always text, and nothing is left out unsaid."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import xlsxwriter

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.wording import SYNTHETIC, one_line

_CELL_CHARACTERS = 32_767
_CUT = " [cut at Excel's limit; the Parquet file has the whole text]"
_NAME_CHARACTERS = 31
_WIDE_COLUMNS = {
    "message": 90,
    "description": 90,
    "requirement": 70,
    "observed": 50,
    "reason": 90,
    "explanation": 90,
    "assumptions": 90,
    "value": 50,
    "candidates": 60,
    "scientific_name": 28,
}


class Workbook:
    """Sheets are written one after another, each from top to bottom, so memory stays flat."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._names = {"history"}  # reserved by Excel
        self._bold = book.add_format({"bold": True})
        self._header = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F5C45"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd"})

    def add_sheet(
        self,
        name: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        notes: Sequence[str] = (),
        number_formats: Mapping[str, str] | None = None,
    ) -> Any:
        """A filterable table under its `notes`, if any. Returns the XlsxWriter sheet."""
        sheet = self._book.add_worksheet(self._sheet_name(name))
        for row, note in enumerate(notes):
            self._write_text(sheet, row, 0, note, self._bold if row == 0 else None)
        top = last = len(notes) + 1 if notes else 0
        if not header:
            return sheet
        for column, title in enumerate(header):
            width = _WIDE_COLUMNS.get(title, max(len(title) + 4, 16 if column else 26))
            shown_as = (number_formats or {}).get(title)
            sheet.set_column(column, column, width, shown_as and self._book.add_format({"num_format": shown_as}))
            self._write_text(sheet, top, column, title, self._header)
        for last, values in enumerate(rows, top + 1):
            for column, value in enumerate(values):
                if value is not None:
                    self._write(sheet, last, column, value)
        sheet.autofilter(top, 0, last, len(header) - 1)
        sheet.freeze_panes(top + 1, 0)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> None:
        if isinstance(value, str):
            self._write_text(sheet, row, column, value)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float | Decimal):
            sheet.write_number(row, column, value)
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self._date)
        else:
            self._write_text(sheet, row, column, str(value))

    def _write_text(self, sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
        if len(text) > _CELL_CHARACTERS:
            text = text[: _CELL_CHARACTERS - len(_CUT)] + _CUT
        if text.startswith("<r>") and text.endswith("</r>"):
            text = text[: _CELL_CHARACTERS - 1] + " "  # XlsxWriter would copy it into the file as rich-text markup
        sheet.write_string(row, column, text, style)

    def _sheet_name(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\]", " ", one_line(wanted))[:_NAME_CHARACTERS].strip("' ") or "Sheet"
        name, copy = stem, 1
        while name.lower() in self._names:
            copy += 1
            name = f"{stem[: _NAME_CHARACTERS - 6]} ({copy})"
        self._names.add(name.lower())
        return name


@contextmanager
def new_workbook(marts: Marts, path: Path) -> Iterator[Workbook]:
    with xlsxwriter.Workbook(path, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties(
            {
                "title": one_line(marts.project_name),
                "comments": SYNTHETIC if marts.is_synthetic else "",
                "created": datetime(2000, 1, 1),  # fixed, so that the same result gives the same file
            }
        )
        yield Workbook(book)


def title_notes(marts: Marts, subject: str) -> list[str]:
    """The lines that open a workbook's first sheet."""
    return [f"{marts.project_name}: {subject}", *([SYNTHETIC] if marts.is_synthetic else [])]
