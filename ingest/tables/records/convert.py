"""A sheet as rows of a declared table."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding, found
from ingest.schema.table import Column, Table
from ingest.tables.formats.merged import settle_merged_cells
from ingest.tables.formats.sheet import Sheet, is_text, matching
from ingest.tables.headings.headers import IGNORE, STEM_COLUMNS, Match, match_header
from ingest.tables.headings.layout import Layout, find_layout
from ingest.tables.headings.unread import report_unread
from ingest.tables.records.rows import assemble
from ingest.tables.records.stems import split_stems
from ingest.tables.values.arrays import CODED_TEXT, Array, coded, constant, first_true, flags, plain, present
from ingest.tables.values.cells import ANGLES, CellReader
from ingest.tables.values.text import clean, key, listing, quote
from ingest.tables.values.unusable import MAX_CELLS, UnusableCell, unusable

# An unidentified plant still has biomass, a failed fix rejects only its subplot, and density tables have gaps.
_MAY_BE_BLANK = {
    "plants": ("species",),
    "corners": ANGLES,
    "wood_density": ("scientific_name", "wood_density_g_cm3"),
}
_DISPENSABLE = (*ANGLES, "easting", "northing", "azimuth_deg", "slope_deg", "slope_percent")
_PLACE_COLUMNS = ("plot_id", "subplot_id", "survey", "survey_date", "trees_per_ha")
_PREDICTOR = Match(Column("value", "double", "Value of a predictor."), 0)


def convert(sheet: Sheet, table: Table, findings: list[Finding]) -> pa.Table:
    """Typed rows that know their place in the file. An unusable cell is null, and is added to `findings`."""
    layout = find_layout(sheet, table, findings)
    numeric = [
        position
        for name, matches in layout.sources.items()
        for position, match in matches
        if match.column.type in ("double", "integer") and name not in ANGLES
    ]
    bad_cells: list[Finding] = []
    reader = CellReader(sheet, numeric + (layout.unused if table.melts else []), bad_cells)
    predictors = _predictor_positions(reader, layout, findings) if table.melts else []
    if not table.melts:
        report_unread(sheet, table, layout, findings)
    columns, sizes = _read_columns(reader, table, layout)
    _require_cells(sheet, table, layout, columns, bad_cells)
    _warn_of_fractions(sheet, columns, findings)
    columns = settle_merged_cells(sheet, layout, columns)
    columns["source_row"] = pa.array(sheet.rows)
    columns = split_stems(columns, sizes, len(sheet))
    if table.name == "plants":
        columns = _without_placeholders(sheet, columns, bad_cells, findings)
    length = len(columns["source_row"])
    columns["source_file"] = constant(sheet.file, length, CODED_TEXT)
    columns["source_sheet"] = constant(sheet.name, length, CODED_TEXT)
    rows = assemble(table, columns, length)
    if table.melts:
        rows = _melted(rows, table, reader, predictors)
    findings += _excused(bad_cells) if table.name in ("plots", "subplots") else bad_cells
    return rows


def _excused(bad_cells: list[Finding]) -> list[Finding]:
    """A plot has its biomass without a centre or a bearing. One finding stands for each such column."""
    excused = [cell for cell in bad_cells if isinstance(cell, UnusableCell) and cell.column in _DISPENSABLE]
    notes = [
        found(
            "cell_not_read",
            cell.message,
            source_file=cell.source_file,
            source_sheet=cell.source_sheet,
            source_row=cell.source_row,
        )
        for cell in {cell.column: cell for cell in reversed(excused)}.values()
    ]
    return [*notes, *(cell for cell in bad_cells if getattr(cell, "column", None) not in _DISPENSABLE)]


def _melted(rows: pa.Table, table: Table, reader: CellReader, predictors: list[int]) -> pa.Table:
    sheet, length = reader.sheet, len(rows)
    shared = {name: rows[name] for name in rows.column_names}
    return pa.concat_tables(
        assemble(
            table,
            shared
            | {
                "predictor": constant(sheet.headers[position], length, CODED_TEXT),
                "value": reader.read(position, _PREDICTOR),
            },
            length,
        )
        for position in predictors
    )


def apply_file_settings(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Leaves out the rows, and adds the constant columns, that [[reading.files]] asks for."""
    for header, codes in sheet.settings.skip_rows.items():
        if (column := sheet.column(header)) is None:
            raise sheet.error(f"skip_rows names {quote(header)}, which is not a header here. Correct the setting.")
        texts = pc.utf8_lower(pc.fill_null(clean(plain(column).cast(pa.string())), ""))
        marked = flags(pc.is_in(texts, pa.array([code.lower() for code in codes], pa.string())))
        if (position := first_true(marked)) is not None:
            message = f"{marked.sum():,} row(s) whose {header} is {listing(codes)} are left out, as skip_rows asks."
            findings.append(sheet.found("rows_skipped", message, position))
            sheet = sheet.keep(~marked)
    for name, value in sheet.settings.constants.items():
        if sheet.column(name) is not None:
            raise sheet.error(f"constants sets {quote(name)}, which is already a column here. Remove one of them.")
        column = constant(value, len(sheet), CODED_TEXT if isinstance(value, str) else pa.scalar(value).type)
        sheet = sheet.with_column(name, column)
    return sheet


def check_column_map(column_map: dict[str, str], tables: list[Table]) -> str | None:
    """What is wrong with a column map, if anything."""
    for header, target in column_map.items():
        column = re.sub(r"[ _](19|20)[0-9]{2}$", "", target)  # The census of a wide sheet.
        if target != IGNORE and not any(match_header(column, table, {}) for table in tables):
            problem = f"{quote(header)} is mapped to {quote(target)}, which is no column of any table."
            return f"{problem} See docs/reference/inputs.md."
    return None


def _read_columns(reader: CellReader, table: Table, layout: Layout) -> tuple[dict[str, Array], dict[str, list[Array]]]:
    """The plain columns, and the sources of each column that may hold several stems."""
    has_stems = any(column.name == "stem_number" for column in table.own_columns)
    columns, sizes = {}, {}
    for name, matches in layout.sources.items():
        if has_stems and name in STEM_COLUMNS:
            sizes[name] = [reader.stems(position, match) for position, match in matches]
            continue
        if name in STEM_COLUMNS and len(matches) > 1:
            raise reader.sheet.error(f"{table.location} takes one {name} a row. Keep one of the numbered columns.")
        is_name = matches[0][1].column.required and name not in _MAY_BE_BLANK.get(table.name, ())
        values = [reader.read(position, match, keeps_missing_words=is_name) for position, match in matches]
        columns[name] = values[0] if len(values) == 1 else pc.coalesce(*map(plain, values))
    if layout.genus is not None:
        name = "scientific_name" if any(column.name == "scientific_name" for column in table.own_columns) else "species"
        columns[name] = _with_genus(reader, layout, name)
    return columns, sizes


def _with_genus(reader: CellReader, layout: Layout, name: str) -> Array:
    """Joins the genus to an epithet. A full name stays as it is, and a common name gives way to the genus."""
    assert layout.genus is not None
    genus, names, others = plain(reader.texts(layout.genus)), [], []
    for position, match in layout.sources.get(name, []):
        cells = plain(reader.texts(position, match.column))
        first_word = pc.list_element(pc.split_pattern_regex(cells, "[ _]", max_splits=1), 0)
        is_binomial = pc.match_substring_regex(cells, r"^\p{Lu}\p{Ll}+ \p{Ll}")
        is_full = pc.or_kleene(pc.equal(first_word, genus), is_binomial)
        if key(reader.sheet.headers[position]) in ("species", "especie", "espece", "epithet"):
            names.append(pc.if_else(is_full, cells, pc.binary_join_element_wise(genus, cells, " ")))
        else:
            names.append(pc.if_else(is_full, cells, None))
        others.append(cells)
    return pc.coalesce(*names, genus, *others)


def _require_cells(
    sheet: Sheet, table: Table, layout: Layout, columns: dict[str, Array], bad_cells: list[Finding]
) -> None:
    for column in table.own_columns:
        if column.required and column.name not in _MAY_BE_BLANK.get(table.name, ()):
            blank = ~present(columns[column.name])
            sources = layout.sources.get(column.name)
            header = sheet.headers[sources[0][0]] if sources else column.name
            message = f"{header} has no value. Fill it in, or delete the row."
            reported = {cell.source_row for cell in bad_cells if getattr(cell, "column", None) == column.name}
            for position in np.flatnonzero(blank)[:MAX_CELLS].tolist():
                if sheet.rows[position] not in reported:
                    bad_cells.append(unusable(message, column.name, None, **sheet.place(position)))


def _warn_of_fractions(sheet: Sheet, columns: dict[str, Array], findings: list[Finding]) -> None:
    """A spreadsheet shows 0.25 as 25%."""
    if "cover_percent" in columns and 0 < (pc.max(columns["cover_percent"]).as_py() or 0) < 1:
        message = "Every cover is under 1%, so the cells may be fractions."
        findings.append(sheet.found("cover_may_be_fraction", message))


def _without_placeholders(
    sheet: Sheet, columns: dict[str, Array], bad_cells: list[Finding], findings: list[Finding]
) -> dict[str, Array]:
    """A row that only names its plot or subplot marks an empty one, or was prepared and not used."""
    has_plant = np.zeros(len(columns["source_row"]), bool)
    for name, values in columns.items():
        if name not in (*_PLACE_COLUMNS, "source_row") and not has_plant.all():
            has_plant |= present(values)
    if bad_cells:
        has_plant |= np.isin(columns["source_row"], [cell.source_row or 0 for cell in bad_cells])
    if has_plant.all():
        return columns
    first = int(np.searchsorted(sheet.rows, columns["source_row"][int(has_plant.argmin())].as_py()))
    message = f"{(~has_plant).sum():,} row(s) name a plot and hold no tag, name or measurement, so they are not plants."
    findings.append(sheet.found("rows_without_plant", message, first))
    return {name: values.filter(has_plant) for name, values in columns.items()}


def _predictor_positions(reader: CellReader, layout: Layout, findings: list[Finding]) -> list[int]:
    """Every further named column that has a number in it."""
    sheet, positions, skipped = reader.sheet, [], []
    for position in layout.unused:
        column, header = sheet.columns[position], sheet.headers[position]
        has_numbers = (
            not is_text(column)
            or matching(coded(column.slice(0, 100_000)), r"^\s*[-+−(]?[.,]?[0-9][^-]*([eE]-[0-9]+|-)?$").any()
        )
        is_label = not key(header) or key(header).startswith("unnamed") or header.lower().endswith("_id")
        if has_numbers and not is_label:
            positions.append(position)
        elif present(reader.texts(position)).any():
            skipped.append(header or f"unnamed column {position + 1}")
    names = [key(sheet.headers[position]) for position in positions]
    if repeated := [
        sheet.headers[position] for position, name in zip(positions, names, strict=True) if names.count(name) > 1
    ]:
        raise sheet.error(f"columns {listing(repeated)} have the same name. Rename or remove one.")
    if not positions:
        raise sheet.error("there is no column of predictors. Add one column of numbers for each predictor.")
    if skipped:
        message = f"These columns hold labels and not numbers, so they are not predictors: {listing(skipped)}."
        findings.append(sheet.found("labels_not_predictors", message))
    return positions
