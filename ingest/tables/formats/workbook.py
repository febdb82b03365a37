"""Sheets of xlsx, xls and ods workbooks."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import chain, islice
from pathlib import Path
from xml.etree.ElementTree import ParseError

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from ingest.errors import InputError
from ingest.settings.reading import ReadingSettings
from ingest.tables.formats.limits import DAMAGED, MAX_SHEET_CELLS, MB, open_archive
from ingest.tables.formats.sheet import Sheet, to_columns
from ingest.tables.formats.workbook_scan import Scan, scan_sheets, scan_xls
from ingest.tables.headings.header_rows import HEADER_SEARCH_ROWS, locate_header
from ingest.tables.headings.headers import IGNORE


def read_workbook(path: Path, label: str, is_zipped: bool, settings: ReadingSettings) -> list[Sheet]:
    """Every worksheet, as text."""
    try:
        scans = _inspect(path, label, settings) if is_zipped else None
        # From a stream, the library goes by the content and not by the file's extension.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            scans = scan_xls(path) if scans is None else scans
            return [
                _read_sheet(
                    workbook,
                    entry.name,
                    entry.visible != SheetVisibleEnum.Visible,
                    scans.get(entry.name, Scan()),
                    label,
                    settings,
                )
                for entry in workbook.sheets_metadata
                if entry.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError as error:
        raise InputError("the workbook is protected by a password. Save a copy without one.", label) from error
    except (CalamineError, ParseError, KeyError, ValueError) as error:
        raise InputError(DAMAGED, label) from error
    except BaseException as error:
        # The library is written in Rust, and panics on some damaged xls files. A panic is not an Exception.
        if type(error).__name__ == "PanicException":
            raise InputError(DAMAGED, label) from error
        raise


def _inspect(path: Path, label: str, settings: ReadingSettings) -> dict[str, Scan]:
    with open_archive(path, label, settings, ("",)) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("binary workbooks (xlsb) are not read. Save it as xlsx.", label)
        for member in archive.infolist():  # Reading to the end checks the size that each member declares.
            with archive.open(member) as stream:
                while stream.read(4 * MB):
                    pass
        scans = scan_sheets(archive)
        # The library unpacks every sheet of an ods file on opening it, and an xlsx sheet only when asked.
        is_ods = "content.xml" in archive.namelist()
    for name, scan in scans.items():
        if scan.height * scan.width > MAX_SHEET_CELLS and (is_ods or settings.for_sheet(label, name).table != IGNORE):
            raise InputError(
                f"the cells span {scan.height:,} rows by {scan.width:,} columns, and the limit is "
                f"{MAX_SHEET_CELLS:,} cells. Delete stray cells far from the table, or save it as CSV.",
                label,
                name,
            )
    return scans


def _read_sheet(
    workbook: CalamineWorkbook, name: str, is_hidden: bool, scan: Scan, label: str, reading: ReadingSettings
) -> Sheet:
    settings = reading.for_sheet(label, name)
    if settings.table == IGNORE:
        return Sheet(label, name, [], [], np.empty(0, np.int32), settings)
    sheet = workbook.get_sheet_by_name(name)
    merged = _merged_rows(sheet, scan)
    rows = _text_rows(sheet, scan, merged)
    top = list(islice(rows, HEADER_SEARCH_ROWS))
    headers, title_rows, rows_before = locate_header(top, settings)
    columns = to_columns(chain(top[rows_before:], rows), len(headers))
    numbers = np.arange(len(columns[0]) if columns else 0, dtype=np.int32) + np.int32(rows_before + 1)
    return Sheet(
        label,
        name,
        headers,
        columns,
        numbers,
        settings,
        is_hidden=is_hidden,
        merged_rows=merged,
        titles=top[:title_rows],
    )


def _merged_rows(sheet: CalamineSheet, scan: Scan) -> dict[int, dict[int, int]]:
    """By column, each row that continues a merged cell, with the row in which that starts. Rows count from 1."""
    merged: dict[int, dict[int, int]] = defaultdict(dict)
    last = sheet.end[0] if sheet.end else 0
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or scan.merged:
        merged[left] |= dict.fromkeys(range(top + 2, min(bottom, last) + 2), top + 1)
    return dict(merged)


def _text_rows(sheet: CalamineSheet, scan: Scan, merged: dict[int, dict[int, int]]) -> Iterator[list[str]]:
    """Rows from the first of the sheet. A cell merged downwards gives its value to each of its rows."""
    if sheet.start is None or sheet.end is None:
        return
    width = max(sheet.end[1] + 1, scan.width)
    above = [""] * width
    for number, cells in enumerate(sheet.iter_rows()):
        row = [""] * (sheet.end[1] + 1 - len(cells)) + [
            cell if isinstance(cell, str) else _as_text(cell) for cell in cells
        ]
        row += [""] * (width - len(row))
        for position, text in scan.unreadable.get(number, {}).items():
            row[position] = text
        for position, tops in merged.items():
            if position < width and number + 1 not in tops:
                above[position] = row[position]
            elif position < width and any(row):
                row[position] = row[position] or above[position]
        yield row


def _as_text(cell: object) -> str:
    """A number with the 15 digits that spreadsheets keep, so that the id 7 is not 7.0."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)
