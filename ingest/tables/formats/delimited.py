"""CSV, TSV and their relatives. Large regular files go through Arrow's parser, all others through Python's."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ingest.errors import InputError
from ingest.findings import Finding
from ingest.settings.reading import FileSettings
from ingest.spool import spooled
from ingest.tables.formats.decoding import to_utf8, wide_encoding
from ingest.tables.formats.limits import MAX_CELL_CHARACTERS, MAX_COLUMNS, MB
from ingest.tables.formats.sheet import Sheet, matching, repeats, to_columns
from ingest.tables.headings.header_rows import HEADER_SEARCH_ROWS, header_score, locate_header
from ingest.tables.values.arrays import CODED_TEXT, Array, first_true, may_hold, whole

FAST_PATH_BYTES = MB
_SEPARATORS = (",", ";", "\t", "|")
_HEAD_BYTES = MB
_LONG_CELL_BYTES = 64
_OPEN_QUOTE = 'a quotation mark (") opens a cell and is not closed, so later rows would be lost. Remove it.'


@dataclass(frozen=True)
class _Layout:
    """A sheet without its cells, and where they start."""

    sheet: Sheet
    separator: str
    rows_before: int
    lines_before: int
    unnumbered_rows: int


def read_delimited(source: Path | bytes, name: str | None, settings: FileSettings, findings: list[Finding]) -> Sheet:
    """Reads a text file, or the bytes of one from inside an archive."""
    csv.field_size_limit(MAX_CELL_CHARACTERS)
    if isinstance(source, Path):
        with source.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if (
            source.stat().st_size > FAST_PATH_BYTES
            and not wide_encoding(head)
            and (sheet := _read_fast(source, head, name, settings))
        ):
            return sheet
        source = source.read_bytes()
    data = to_utf8(source, settings.encoding, settings.path, findings)
    if not data.strip(b"\x00 \t\r\n"):
        raise InputError("the file is empty. Export it again, or remove it.", settings.path, name)
    if len(data) > FAST_PATH_BYTES and (sheet := _read_fast(data, data[:_HEAD_BYTES], name, settings)):
        return sheet
    layout = _find_layout(data[:_HEAD_BYTES].decode(errors="ignore"), name, settings)
    data = _with_dittos_quoted(data, layout)
    return _finish(layout, to_columns(_checked_rows(data, layout), len(layout.sheet.headers)))


def _with_dittos_quoted(data: bytes, layout: _Layout) -> bytes:
    """A lone " that was typed as a ditto mark would open a cell. It is one where its line then has all its cells."""
    separator = re.escape(layout.separator).encode()
    lone = re.compile(rb'(?<![^%b\r\n])"(?![^%b\r\n])' % (separator, separator))
    if b'"' not in data or not lone.search(data):
        return data
    lines, is_in_cell = data.splitlines(keepends=True), False
    for number, line in enumerate(lines):
        is_whole = line.count(layout.separator.encode()) == len(layout.sheet.headers) - 1
        if is_whole and not is_in_cell and b'"' not in lone.sub(b"", line):
            lines[number] = lone.sub(b'""""', line)
        else:
            is_in_cell ^= line.count(b'"') % 2 == 1
    return b"".join(lines)


def _find_layout(head: str, name: str | None, settings: FileSettings) -> _Layout:
    def top_rows(separator: str) -> list[list[str]]:
        return list(
            islice(
                csv.reader(io.StringIO(head, newline=""), delimiter=separator, skipinitialspace=True),
                HEADER_SEARCH_ROWS,
            )
        )

    def merit(separator: str) -> tuple[int, int]:
        rows = top_rows(separator)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max((header_score(row, settings) for row in rows[:20] if len(row) > 1), default=0), max(
            widths.values(), default=0
        )

    declared = re.match(r'"?sep=([,;\t|])"?[\r\n]', head, re.IGNORECASE)
    separator = declared[1] if declared else max(_SEPARATORS, key=merit)
    top = top_rows(separator)
    headers, title_rows, rows_before = locate_header(top, settings)
    if len(headers) > MAX_COLUMNS:
        raise InputError(f"the header has over {MAX_COLUMNS:,} columns. Check that this is a table.", settings.path)
    reader = csv.reader(io.StringIO(head, newline=""), delimiter=separator, skipinitialspace=True)
    list(islice(reader, rows_before))
    sheet = Sheet(settings.path, name, headers, [], np.empty(0, np.int32), settings, separator, titles=top[:title_rows])
    # A spreadsheet hides the line that declares the separator.
    return _Layout(sheet, separator, rows_before, reader.line_num, 1 if declared else 0)


def _read_fast(source: Path | bytes, head: bytes, name: str | None, settings: FileSettings) -> Sheet | None:
    """None when the file is not UTF-8 with the same number of cells in every row."""
    head = head[: max(head.rfind(b"\n"), head.rfind(b"\r")) + 1]
    try:
        layout = _find_layout(head.decode("utf-8-sig"), name, settings)
    except UnicodeDecodeError:
        return None
    names = [str(position) for position in range(len(layout.sheet.headers))]
    if not names or f'{layout.separator} "'.encode() in head:
        return None

    rows = islice(
        csv.reader(io.StringIO(head.decode(), newline=""), delimiter=layout.separator), layout.rows_before, None
    )
    sample = to_columns(rows, len(names))
    types = {column: CODED_TEXT if repeats(cells) else pa.string() for column, cells in zip(names, sample, strict=True)}
    is_bulky = any(cells.nbytes > _LONG_CELL_BYTES * len(cells) for cells in sample)
    try:
        columns = _parse(source, layout, types, is_bulky).columns
    except pa.ArrowInvalid:
        return None
    for position, column in enumerate(columns):
        if column.type == CODED_TEXT:
            columns[position] = whole(column)
    return _finish(layout, columns)


def _parse(source: Path | bytes, layout: _Layout, types: dict[str, pa.DataType], is_bulky: bool) -> pa.Table:
    """A file with long cells, such as boundaries, is spooled. Any other is read whole, which several threads can do."""
    with pa.BufferReader(source) if isinstance(source, bytes) else source.open("rb") as stream:
        # Without quotation marks no cell holds a line break, and the file is quicker to split between threads.
        has_quotes = any(b'"' in block for block in iter(lambda: stream.read(8 * MB), b""))
        stream.seek(0)
        options = (
            pyarrow.csv.ReadOptions(column_names=list(types), skip_rows=layout.lines_before, block_size=8 * MB),
            # Blank lines are kept, so that a row's position gives its number.
            pyarrow.csv.ParseOptions(
                delimiter=layout.separator, newlines_in_values=has_quotes, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=types),
        )
        if not is_bulky:
            return pyarrow.csv.read_csv(stream, *options)
        with pyarrow.csv.open_csv(stream, *options) as batches:
            return pa.Table.from_batches(spooled(batches), batches.schema)


def _checked_rows(data: bytes, layout: _Layout) -> Iterator[list[str]]:
    """The data rows. One that is wider than the others has had its cells shifted, as by a bare decimal comma."""
    sheet, width = layout.sheet, len(layout.sheet.headers)
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=layout.separator, skipinitialspace=True)
    number, widths, first_wide, cells = layout.rows_before - layout.unnumbered_rows, Counter[int](), 0, list[str]()
    too_wide = (
        f"the row has more cells than the header's {width}. Put quotation marks around a cell with "
        f"{layout.separator!r} in it, or name the extra column."
    )
    try:
        for cells in islice(reader, layout.rows_before, None):
            number += 1
            if any(cells) and len(cells) > 1:
                widths[len(cells)] += 1
            if len(cells) > width and any(cells):
                if any(cell.strip() for cell in cells[width:]):
                    raise InputError(too_wide, sheet.file, sheet.name, number)
                first_wide = first_wide or number
            yield cells
    except csv.Error as error:
        message = f"a cell is over {MAX_CELL_CHARACTERS:,} characters long. Look for an unclosed quotation mark."
        raise InputError(message, sheet.file, sheet.name, number + 1) from error
    if first_wide and sum(count > 0 for size, count in widths.items() if size >= width) > 1:
        raise InputError(too_wide, sheet.file, sheet.name, first_wide)
    is_only_short_row = 1 < len(cells) < width and widths.total() - widths[width] == 1 and widths[width]
    if is_only_short_row and not data.endswith((b"\n", b"\r")):
        raise InputError(
            "the file ends in the middle of this row. Copy or export it again.", sheet.file, sheet.name, number
        )


def _finish(layout: _Layout, columns: list[Array]) -> Sheet:
    first = layout.rows_before - layout.unnumbered_rows + 1
    rows = np.arange(first, first + (len(columns[0]) if columns else 0), dtype=np.int32)
    sheet = replace(layout.sheet, columns=columns, rows=rows)
    # A cell that holds a line with as many separators as a row has swallowed that row.
    mark, marks = f"[{layout.separator}]", min(max(len(columns) - 1, 1), 200)
    between_dittos = rf"^{mark}.*[\r\n]|^[\r\n].*{mark}$"
    swallowed = rf"{between_dittos}|[\r\n](?:[^\r\n{layout.separator}]*{mark}){{{marks}}}"
    for column in columns:
        if may_hold(column, lambda byte: (byte == ord("\n")) | (byte == ord("\r"))):
            holds_rows = matching(column, swallowed) & ~matching(column, r"(?i)^\s*(multi)?polygon")
            if (position := first_true(holds_rows)) is not None:
                raise sheet.error(_OPEN_QUOTE, position)
    return sheet
