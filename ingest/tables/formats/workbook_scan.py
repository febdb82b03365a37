"""What the workbook library does not report: how far a sheet extends, its error cells, and the merged cells of ods."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from ingest.tables.formats.limits import MAX_SHEET_CELLS, MB

UNSAVED_FORMULA = "#formula with no saved result"
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_ODS_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CELL = rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})([0-9]{1,7})"'
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_SPECIAL = re.compile(rb"<(?:\w+:)?c(\s[^>]*(?<!/))>(<(?:\w+:)?f[\s>/].*?|<(?:\w+:)?v>#.*?)</(?:\w+:)?c>", re.DOTALL)


@dataclass
class Scan:
    """The rows and columns that filled cells span, and the text of cells that would read as blank, by position."""

    height: int = 0
    width: int = 0
    unreadable: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def scan_sheets(archive: zipfile.ZipFile) -> dict[str, Scan]:
    """One scan for each sheet name."""
    if "content.xml" in archive.namelist():
        return _scan_ods(archive)
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    parts = {name.lower(): name for name in archive.namelist()}
    scans = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        if part := parts.get(targets.get(link, "").lower()):
            scans[sheet.get("name", "")] = _scan(_blocks(archive, part))
    return scans


def scan_xls(path: Path) -> dict[str, Scan]:
    """One scan for each sheet name. Raises ValueError for a damaged file."""
    import xlrd

    try:
        book = xlrd.open_workbook(path, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True)
    except Exception as error:  # The library fails on damaged records with errors of any kind.
        raise ValueError(str(error)) from error
    scans = {}
    for sheet in book.sheets():
        scan = scans[sheet.name] = Scan(sheet.nrows, sheet.ncols)
        for row in range(sheet.nrows):
            for position, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(sheet.cell_value(row, position), "#ERROR")
                    scan.unreadable.setdefault(row, {})[position] = text
    return scans


def _scan_ods(archive: zipfile.ZipFile) -> dict[str, Scan]:
    """A few bytes of ods can repeat one cell over a whole sheet."""
    scans, scan, top = {}, Scan(), 0
    with archive.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag == f"{_ODS}table-row":
                rows = range(top, top := top + int(element.get(f"{_ODS}number-rows-repeated", 1)))
                _scan_ods_row(element, rows, scan)
                element.clear()
            elif element.tag == f"{_ODS}table":
                scans[element.get(f"{_ODS}name", "")], scan, top = scan, Scan(), 0
    return scans


def _scan_ods_row(element: ElementTree.Element, rows: range, scan: Scan) -> None:
    left, errors = 0, dict[int, str]()
    for cell in element:
        columns = range(left, left := left + int(cell.get(f"{_ODS}number-columns-repeated", 1)))
        # LibreOffice marks an error, and stores it as "" or 0. Other programs leave only its text.
        shown = (cell.findtext("{*}p") or "").strip()
        is_error = cell.get(_ODS_KIND) == "error" or (f"{_ODS}formula" in cell.attrib and shown.startswith("#"))
        if is_error or any(name.startswith(_ODS_VALUE) for name in cell.attrib):
            scan.height, scan.width = rows.stop, max(scan.width, columns.stop)
        if is_error and scan.height * scan.width <= MAX_SHEET_CELLS:
            errors |= dict.fromkeys(columns, shown or "#ERROR")
        if (span := int(cell.get(f"{_ODS}number-rows-spanned", 1))) > 1:
            scan.merged.append(((rows.start, columns.start), (rows.start + span - 1, columns.start)))
    if errors:
        scan.unreadable |= dict.fromkeys(rows, errors)


def _blocks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The part's XML, in pieces that end with a row."""
    with archive.open(part) as stream:
        rest = b""
        while block := stream.read(4 * MB):
            head, ending, tail = (rest + block).rpartition(b"row>")
            yield head + ending
            rest = tail[-4 * MB :]
        yield rest


def _scan(blocks: Iterator[bytes]) -> Scan:
    scan = Scan()
    for block in blocks:
        if cells := _FILLED.findall(block):
            letters, numbers = zip(*cells, strict=True)
            scan.width = max(scan.width, *map(_column_number, set(letters)))
            scan.height = max(scan.height, *map(int, set(numbers)))
        if b"v>#" not in block and b"f>" not in block:
            continue
        for attributes, content in _SPECIAL.findall(block):
            place = re.search(rb'\br="([A-Z]{1,3})([0-9]{1,7})"', attributes)
            value = re.search(rb"v>([^<]+)</", content)
            is_error, is_text = b't="e"' in attributes, b't="str"' in attributes
            if place and (is_error or not (value or is_text)):
                text = value[1].decode(errors="replace") if value else UNSAVED_FORMULA
                scan.unreadable.setdefault(int(place[2]) - 1, {})[_column_number(place[1]) - 1] = text
    return scan


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**position for position, letter in enumerate(reversed(letters)))
