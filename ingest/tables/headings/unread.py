"""Columns that are not read, and whether that could change a figure."""

import pyarrow as pa

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import Table
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.headings.headers import (
    DECLARED,
    STEM_COLUMNS,
    looks_like_diameter,
    looks_like_height,
    looks_measured,
    match_header,
)
from ingest.tables.headings.layout import MAP_IT, Layout
from ingest.tables.headings.units import parse_unit
from ingest.tables.headings.vocabulary import CENSUS_WORDS, DEAD_WORDS, TELLING_WORDS, UNIT_WORDS
from ingest.tables.values.arrays import coded, plain
from ingest.tables.values.text import listing, quote, words

_SAMPLE_ROWS = 1000


def report_unread(sheet: Sheet, table: Table, layout: Layout, findings: list[Finding]) -> None:
    """Names the columns that hold something and are not read. Their cells are never quoted."""
    names = {
        position: sheet.headers[position] or f"unnamed column {position + 1}"
        for position in layout.unused
        if filled(sheet.columns[position]).any()
    }
    is_plants = table.name == "plants"
    measured = [
        name
        for position, name in names.items()
        if table.location.startswith("field/")
        and (
            looks_measured(name)
            or looks_like_diameter(name)
            or _has_decimals(sheet, position)
            or (is_plants and _may_matter(sheet, position))
        )
    ]
    widths = [name for name in measured if looks_like_diameter(name)]
    if widths and is_plants and not layout.sources.keys() & set(STEM_COLUMNS):
        raise sheet.error(f"no diameter is recognised, and {listing(widths)} may be one. {MAP_IT}")
    for position in names if is_plants else ():
        _refuse_column_of_units(sheet, position)
    if measured:
        message = f"These columns may change a figure, and are not read: {listing(measured, 40)}."
        findings.append(sheet.found("measurement_not_read", message))
    if others := [name for name in names.values() if name not in measured]:
        findings.append(sheet.found("columns_not_read", f"Columns not read: {listing(others, 40)}."))


def _has_decimals(sheet: Sheet, position: int) -> bool:
    column = sheet.columns[position].slice(0, _SAMPLE_ROWS)
    return str(column.type) == "double" or bool(matching(column, r"^\s*-?[0-9]+[.,][0-9]*[1-9]\s*$").any())


def _may_matter(sheet: Sheet, position: int) -> bool:
    """Counts, censuses, deaths, marks of girth, and further stems under one wide header."""
    header, column = sheet.headers[position], sheet.columns[position]
    if not header and position and matching(column, r"^\s*[0-9]+\s*$").any():
        return True
    marks = r"(?i)^\s*(circ[ou][mn]f\S+|girth|cap|gbh|keliling|mzingo)\s*$"
    # A header that is known and not read has lost its column to another.
    is_rival = (match := match_header(header, TABLES["plants"], {})) is not None and match.rank == DECLARED
    telling = TELLING_WORDS | DEAD_WORDS | CENSUS_WORDS - {"survey"}
    return bool(is_rival or set(words(header)) & telling or matching(column, marks).any())


def _refuse_column_of_units(sheet: Sheet, position: int) -> None:
    header = sheet.headers[position]
    if not set(words(header)) & UNIT_WORDS:
        return
    about = header if looks_measured(header) else sheet.headers[position - 1]
    usual = parse_unit("m" if looks_like_height(about) else "cm")
    for text in coded(plain(sheet.columns[position]).cast(pa.string())).dictionary[:_SAMPLE_ROWS].to_pylist():
        if (unit := parse_unit(text)) and unit.dimension == "length" and unit != usual:
            raise sheet.error(
                f"column {quote(header)} gives units, and is not read. Put the unit in the measurement's header or "
                'in its cells ("105 mm"), and map this column to "ignore" under [reading.columns].'
            )
