"""Every file of a project, sorted into the declared tables."""

from collections import defaultdict
from pathlib import Path

import pyarrow as pa

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.schema import TABLES
from ingest.schema.table import Table
from ingest.settings import SETTINGS_FILE, Settings
from ingest.surveys.exports import as_plain_sheet, is_export, read_exports, sort_exports
from ingest.tables.formats.files import open_sheets
from ingest.tables.formats.sheet import Sheet, filled
from ingest.tables.headings.headers import IGNORE, is_known
from ingest.tables.headings.layout import candidates
from ingest.tables.headings.recognise import (
    is_digest,
    named_by,
    refuse_dead_wood,
    table_by_columns,
    table_by_name,
    tables_in,
)
from ingest.tables.headings.vocabulary import NOTE_SHEETS
from ingest.tables.records.convert import apply_file_settings, check_column_map, convert
from ingest.tables.records.data_rows import data_rows
from ingest.tables.records.rows import assemble
from ingest.tables.records.wood_density import usable_densities, with_basic_density
from ingest.tables.values.text import key, listing, quote
from ingest.tables.walk import find_files

Parts = dict[str, list[pa.Table]]


def read_tables(project: Path, settings: Settings, findings: list[Finding]) -> dict[str, pa.Table]:
    """Each table's rows, in the order of file names. One file at a time is held as text."""
    _check_settings(settings)
    parts: Parts = defaultdict(list)
    exports: list[Sheet] = []
    files = list(find_files(project, settings, findings))
    labels = [label for _, label in files]
    for path, label in files:
        _read_file(open_sheets(path, label, settings, findings), labels, parts, exports, findings)
    nested, flat = sort_exports(exports, findings)
    for sheet in flat:
        _read_file([sheet], labels, parts, [], findings)
    for name, rows in read_exports(nested, findings).items():
        parts[name].append(rows)
    for entry in settings.reading.files:
        if entry.table != IGNORE and not any(entry.covers(label, entry.sheet) for label in labels):
            message = f"[[reading.files]] has path {quote(entry.path)}, which matches no input file."
            findings.append(found("unused_file_settings", message, source_file=SETTINGS_FILE))
    return {name: pa.concat_tables(parts[name] or [assemble(table, {}, 0)]) for name, table in TABLES.items()}


def _check_settings(settings: Settings) -> None:
    reading = settings.reading
    for entry in reading.files:
        if entry.table not in (None, IGNORE, *TABLES):
            raise InputError(f"table {quote(entry.table)} is none of {listing([*TABLES, IGNORE], 50)}.", SETTINGS_FILE)
    maps = [reading.columns, *(entry.columns | {name: name for name in entry.constants} for entry in reading.files)]
    for column_map in maps:
        if problem := check_column_map(column_map, list(TABLES.values())):
            raise InputError(problem, SETTINGS_FILE)


def _read_file(
    sheets: list[Sheet], labels: list[str], parts: Parts, exports: list[Sheet], findings: list[Finding]
) -> None:
    sheets = [sheet for sheet in sheets if sheet.headers and sheet.settings.table != IGNORE]
    unread = []
    for whole_sheet in sheets:
        notes: list[Finding] = []
        sheet = data_rows(whole_sheet, notes)
        if is_export(sheet, sheets, labels):
            exports.append(apply_file_settings(sheet, notes))
        elif len(sheets) > 1 and is_digest(sheet):
            unread += [sheet] if len(sheet) else []
            continue
        elif len(sheet):
            sheet = as_plain_sheet(apply_file_settings(sheet, notes), notes)
            table = table_by_name(sheet, len(sheets) == 1) or table_by_columns(sheet, notes)
            if table is None:
                unread.append(sheet)
                continue
            if len(sheet):
                parts[table.name].append(_convert(sheet, table, notes))
        elif sheet.name is None:
            notes.append(sheet.found("no_rows", "The file has a header and no rows."))
        elif not any(map(is_known, sheet.headers)) and any(header[:1].isdigit() for header in sheet.headers[1:]):
            notes.append(sheet.found("sheet_not_read", "Its one row has no header, and is not read."))
        findings += notes
    if unread and len(unread) == len(sheets):
        # A workbook that is named for a table must hold it. Converting its longest sheet says what is missing.
        longest = max(unread, key=len)
        for table in named_by(Path(longest.file).stem, tables_in(longest.file.partition("/")[0]))[:1]:
            parts[table.name].append(_convert(longest, table, findings))
            unread = [sheet for sheet in unread if sheet is not longest]
    findings += map(_not_read, unread)


def _convert(sheet: Sheet, table: Table, findings: list[Finding]) -> pa.Table:
    if table.name == "plants" and "status" not in candidates(sheet, table):
        refuse_dead_wood(sheet)
    if table.name != "wood_density":
        return convert(sheet, table, findings)
    sheet = with_basic_density(sheet, findings)
    return usable_densities(convert(sheet, table, findings), sheet, findings)


def _not_read(sheet: Sheet) -> Finding:
    reason = "Neither its name nor its columns are those of a table"
    if sheet.is_hidden or is_digest(sheet):
        reason = "It is hidden" if sheet.is_hidden else "Its name is that of a summary or an example"
    message = f"{reason}, so its {len(sheet):,} row(s) are not read."
    is_notes = sum(filled(column).any() for column in sheet.columns) < 2 or key(sheet.name or "") in NOTE_SHEETS
    return sheet.found("notes_not_read" if is_notes else "sheet_not_read", message)
