"""Every file of a project, sorted into the declared tables."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path

import pyarrow as pa

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.progress import Progress, unreported
from ingest.schema import TABLES
from ingest.schema.table import Table
from ingest.settings import SETTINGS_FILE, Settings
from ingest.surveys.exports import as_plain_sheet, is_export, read_exports, sort_exports
from ingest.tables.corrections.changes import apply_changes
from ingest.tables.corrections.entries import Correction, convert_corrections, holds_corrections, understand
from ingest.tables.formats.files import open_sheets
from ingest.tables.formats.sheet import Sheet, filled
from ingest.tables.habits.as_above import with_places_filled, without_dittos
from ingest.tables.habits.columns import position_of
from ingest.tables.habits.forestgeo import as_forestgeo
from ingest.tables.habits.plants import read_plants
from ingest.tables.habits.titles import with_plot_named
from ingest.tables.headings.headers import IGNORE, is_known
from ingest.tables.headings.recognise import is_digest, named_by, table_by_columns, table_by_name, tables_in
from ingest.tables.headings.vocabulary import NOTE_SHEETS
from ingest.tables.records.convert import apply_file_settings, check_column_map, convert
from ingest.tables.records.data_rows import data_rows
from ingest.tables.records.flat_land import join_flat_land
from ingest.tables.records.rows import assemble
from ingest.tables.records.wood_density import usable_densities, with_basic_density
from ingest.tables.values.ranges import note_ranges
from ingest.tables.values.text import key, listing, quote
from ingest.tables.values.unusable import refuse_unusable
from ingest.tables.walk import find_files

Tables = dict[str, pa.Table]
# Sheets of findings.xlsx. Of that workbook only the corrections are input.
_FINDINGS_SHEETS = {"By collector", "By kind"}


def read_tables(project: Path, settings: Settings, findings: list[Finding]) -> Tables:
    """Each table's rows, in the order of file names. One file at a time is held as text."""
    return read_corrected(project, settings, findings)[0]


def read_corrected(
    project: Path, settings: Settings, findings: list[Finding], progress: Progress = unreported
) -> tuple[Tables, list[Correction]]:
    """The tables with their corrections made. One InputError names all that cannot be used, in every file."""
    _check_settings(settings)
    files = list(find_files(project, settings, findings))
    reader = _Reader([label for _, label in files], findings)
    sizes = [path.stat().st_size if path.is_file() else 0 for path, _ in files]
    total = sum(sizes)
    for (path, label), size, done in zip(files, sizes, accumulate(sizes), strict=True):
        progress("Reading the tables", done - size, total)
        with reader.noting_errors():
            sheets = open_sheets(path, label, settings, findings)
            progress("Reading the tables", done - size // 2, total)
            reader.add_file(sheets)
            del sheets
    tables = reader.finish()
    for entry in settings.reading.files:
        if entry.table != IGNORE and not any(entry.covers(label, entry.sheet) for label in reader.labels):
            message = f"[[reading.files]] has path {quote(entry.path)}, which matches no input file."
            findings.append(found("unused_file_settings", message, source_file=SETTINGS_FILE))
    if corrections := understand(tables["corrections"], reader.errors):
        tables = apply_changes(tables, corrections, findings, reader.errors)
    for name, table in TABLES.items():
        note_ranges(tables[name], table, findings)
    refuse_unusable(findings, reader.errors)
    return tables, corrections


def _check_settings(settings: Settings) -> None:
    reading = settings.reading
    for entry in reading.files:
        if entry.table not in (None, IGNORE, *TABLES):
            raise InputError(f"table {quote(entry.table)} is none of {listing([*TABLES, IGNORE], 50)}.", SETTINGS_FILE)
    maps = [reading.columns, *(entry.columns | {name: name for name in entry.constants} for entry in reading.files)]
    for column_map in maps:
        if problem := check_column_map(column_map, list(TABLES.values())):
            raise InputError(problem, SETTINGS_FILE)


class _Reader:
    """Gathers the rows of each table. Exports, and plants with no column of plots, wait until all else is read."""

    def __init__(self, labels: list[str], findings: list[Finding]) -> None:
        self.labels, self._findings = labels, findings
        self.errors: list[InputError] = []
        self._parts: dict[str, list[pa.Table]] = defaultdict(list)
        self._flat_parts: dict[str, list[pa.Table]] = defaultdict(list)
        self._exports: list[Sheet] = []
        self._without_plots: list[tuple[Sheet, list[Finding]]] = []

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.errors.append(error)

    def add_file(self, sheets: list[Sheet], is_typed: bool = True) -> None:
        sheets = [sheet for sheet in sheets if sheet.headers and sheet.settings.table != IGNORE]
        if {sheet.name for sheet in sheets} >= _FINDINGS_SHEETS:
            sheets = list(filter(holds_corrections, sheets))
        unread = []
        for sheet in sheets:
            with self.noting_errors():
                unread += self._add_sheet(sheet, sheets, is_typed)
        if unread and len(unread) == len(sheets):
            # A workbook that is named for a table must hold it. Converting its longest sheet says what is missing.
            longest = max(unread, key=len)
            for table in named_by(Path(longest.file).stem, tables_in(longest.file.partition("/")[0]))[:1]:
                self._convert(longest, table, is_typed, [])
                unread = [sheet for sheet in unread if sheet is not longest]
        self._findings += map(_not_read, unread)

    def _add_sheet(self, sheet: Sheet, beside: list[Sheet], is_typed: bool) -> list[Sheet]:
        """The sheet, if it has rows and is not read."""
        if holds_corrections(sheet):
            self._convert(sheet, TABLES["corrections"], is_typed, [])
            return []
        notes: list[Finding] = []
        sheet = data_rows(sheet, notes)
        if is_export(sheet, beside, self.labels):
            self._exports.append(apply_file_settings(sheet, notes))
        elif len(beside) > 1 and is_digest(sheet):
            return [sheet] if len(sheet) else []
        elif len(sheet):
            sheet = as_forestgeo(as_plain_sheet(apply_file_settings(sheet, notes), notes), notes)
            table = table_by_name(sheet, len(beside) == 1) or table_by_columns(sheet, notes)
            if table is None:
                return [sheet]
            if len(sheet):
                self._convert(sheet, table, is_typed, notes)
                return []
        elif sheet.name is None:
            notes.append(sheet.found("no_rows", "The file has a header and no rows."))
        elif not any(map(is_known, sheet.headers)) and any(header[:1].isdigit() for header in sheet.headers[1:]):
            notes.append(sheet.found("sheet_not_read", "Its one row has no header, and is not read."))
        self._findings += notes
        return []

    def _convert(self, sheet: Sheet, table: Table, is_typed: bool, notes: list[Finding]) -> None:
        findings = self._findings
        if table.name == "plants" and position_of(sheet, "plot_id") is None:
            self._without_plots.append((sheet, notes))
            return
        findings += notes
        if table.name == "plants":
            self._add_plants(sheet, is_typed)
        elif table.name == "corrections":
            self._parts[table.name].append(convert_corrections(sheet, findings))
        elif table.name == "wood_density":
            sheet = with_basic_density(sheet, findings)
            self._parts[table.name].append(usable_densities(convert(sheet, table, findings), sheet, findings))
        else:
            if is_typed and not table.melts:
                sheet = without_dittos(sheet, table, findings)
            if is_typed and table.name in ("subplots", "corners"):
                sheet = with_places_filled(sheet, findings)
            self._parts[table.name].append(convert(sheet, table, findings))

    def _add_plants(self, sheet: Sheet, is_typed: bool) -> None:
        for name, rows in read_plants(sheet, is_typed, self._findings):
            (self._parts if name == "plants" else self._flat_parts)[name].append(rows)

    def finish(self) -> Tables:
        with self.noting_errors():
            nested, flat = sort_exports(self._exports, self._findings)
            for sheet in flat:
                self.add_file([sheet], is_typed=False)
            for name, rows in read_exports(nested, self._findings).items():
                self._parts[name].append(rows)
        land = [rows for name in ("plots", "subplots", "corners") for rows in self._parts[name] if self._without_plots]
        declared = sorted({plot_id for rows in land for plot_id in rows["plot_id"].drop_null().to_pylist()})
        for sheet, notes in self._without_plots:
            self._findings += [note for note in notes if note.code != "table_guessed"]
            with self.noting_errors():
                self._add_plants(with_plot_named(sheet, declared, self._findings), is_typed=True)
        tables = _joined(self._parts)
        with self.noting_errors():
            return join_flat_land(tables, _joined(self._flat_parts), self._findings) if self._flat_parts else tables
        return tables


def _joined(parts: dict[str, list[pa.Table]]) -> Tables:
    return {name: pa.concat_tables(parts.get(name) or [assemble(table, {}, 0)]) for name, table in TABLES.items()}


def _not_read(sheet: Sheet) -> Finding:
    reason = "Neither its name nor its columns are those of a table"
    if sheet.is_hidden or is_digest(sheet):
        reason = "It is hidden" if sheet.is_hidden else "Its name is that of a summary or an example"
    message = f"{reason}, so its {len(sheet):,} row(s) are not read."
    is_notes = sum(filled(column).any() for column in sheet.columns) < 2 or key(sheet.name or "") in NOTE_SHEETS
    return sheet.found("notes_not_read" if is_notes else "sheet_not_read", message)
