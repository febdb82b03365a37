"""Cells that mean "as above": ditto marks, and the blanks under an id that is written once."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema.table import Table
from ingest.tables.formats.sheet import Sheet, filled, is_text, matching
from ingest.tables.habits.columns import codes, diameters, last_filled, position_of, sources_of, texts_at
from ingest.tables.headings.headers import IGNORE, mapped_to, match_header
from ingest.tables.headings.vocabulary import GENUS_NAMES
from ingest.tables.values.arrays import Array, coded, first_true, may_hold, present, select, whole
from ingest.tables.values.text import quote
from ingest.tables.values.unusable import unusable

_MARKS = r"""["“”„″〃»«]{1,2}|['’´′]{2,4}|,,|//|[↑↓^=|]"""
_WORDS = (
    r"dit?to|dto|[ií]dem|ibid|same( as above)?|as (above|before)|(lo |el |la )?mism[oa]|igual|(le |la )?m[eê]me|"
    r"(o |a )?mesm[oa]|s[./]?d[./]?a|sama( dengan (di ?)?atas)?|kama (hapo )?juu|vile ?vile|hivyo ?hivyo"
)
# In capitals these could be the code of a species.
_SHORT_WORDS = r"[Dd]o|[Ii]d"
_DITTO = rf"^[\s-]*({_MARKS}|(?i:{_WORDS})\.?|({_SHORT_WORDS})\.?)[\s-]*$"
_CODE = r"^\s*[A-Z]{3,4}\s*$"
_LEAST_BLANK_NAMES = 1 / 3
_SAMPLE_ROWS = 100_000


def without_dittos(sheet: Sheet, table: Table, findings: list[Finding]) -> Sheet:
    """Each ditto mark becomes the nearest cell above it that is filled."""
    mapped = {code.casefold() for meanings in sheet.settings.values.values() for code in meanings}
    for position, (header, column) in enumerate(zip(sheet.headers, sheet.columns, strict=True)):
        if mapped_to(header, sheet.settings.columns) == IGNORE or not _may_have_dittos(column):
            continue
        cells = coded(column)
        marks = cells.dictionary.filter(matching(cells.dictionary, _DITTO) & ~_are_codes(cells.dictionary))
        if not (marks := [mark for mark in marks.to_pylist() if mark.strip().casefold() not in mapped]):
            continue
        is_ditto = pc.is_in(cells, pa.array(marks)).to_numpy(zero_copy_only=False)
        if (first := first_true(is_ditto)) is None:
            continue
        above = last_filled(filled(cells) & ~is_ditto)
        if above[first] < 0 and (match := match_header(header, table, sheet.settings.columns)):
            message = f"{header} is a ditto mark with nothing above it. Write the value."
            findings.append(unusable(message, match.column.name, cells[first].as_py(), **sheet.place(first)))
        sheet = _copied(sheet, position, is_ditto & (above >= 0), above)
        message = f"{is_ditto.sum():,} ditto mark(s) under {quote(header)} are read as the cell above."
        findings.append(sheet.found("read_as_above", message, first))
    return sheet


def _are_codes(texts: Array) -> np.ndarray:
    return matching(texts, _CODE) & ~matching(texts, "IDEM")


def _may_have_dittos(column: Array) -> bool:
    """A long column that is not dictionary-coded has few repeats, so its start shows whether the crew uses marks."""
    if not is_text(column) or not may_hold(column, lambda byte: (byte > ord("9")) | np.isin(byte, list(b"\"',/"))):
        return False
    return pa.types.is_dictionary(column.type) or bool(matching(column.slice(0, _SAMPLE_ROWS), _DITTO).any())


def with_places_filled(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Fills the plot, subplot, survey and date where they stand only on the first row of their block."""
    if (plot_at := position_of(sheet, "plot_id")) is None:
        return sheet
    written = sheet
    sheet = filled_down(sheet, plot_at, None, findings)
    is_plot_once = sheet is not written
    if not is_plot_once and not sources_of(sheet, "species"):
        return sheet  # Among subplots and corners, a blank survey or subplot has a meaning.
    for name in ("subplot_id", "survey", "survey_date"):
        if (position := position_of(sheet, name)) is not None:
            sheet = filled_down(sheet, position, None if name == "survey" and is_plot_once else plot_at, findings)
    names = sources_of(sheet, "species")
    if is_plot_once and len(names) == 1 and sheet.column(*GENUS_NAMES) is None:
        sheet = _with_species_filled(sheet, names[0][0], plot_at, findings)
    return sheet


def filled_down(sheet: Sheet, position: int, within: int | None, findings: list[Finding]) -> Sheet:
    """Fills a column's blanks if that is how it is kept, and never across a change in the column `within`."""
    is_blank = ~filled(sheet.columns[position])
    if not is_blank.any():
        return sheet
    above = last_filled(~is_blank)
    wanted = is_blank & (above >= 0) & _same_block(sheet, within, above)
    if position == position_of(sheet, "plot_id"):
        wanted &= last_filled(_restarts(sheet, above) & is_blank) < above
    if not wanted.any() or not _is_written_once(codes(sheet.columns[position]), is_blank):
        return sheet
    message = f"{wanted.sum():,} blank cell(s) under {quote(sheet.headers[position])} are read as the cell above."
    findings.append(sheet.found("read_as_above", message, first_true(wanted)))
    return _copied(sheet, position, wanted, above)


def _restarts(sheet: Sheet, above: np.ndarray) -> np.ndarray:
    """Rows where the tags start again after a break, which is another plot whose id was forgotten."""
    tag_at, sizes = position_of(sheet, "plant_id"), diameters(sheet)
    if tag_at is None or not sizes or sources_of(sheet, "subplot_id", "survey"):
        return np.zeros(len(sheet), bool)
    tags = codes(texts_at(sheet, tag_at))
    is_break = (np.diff(sheet.rows) > 1) | ~filled(sheet.columns[sizes[0][0]])[:-1]
    return np.append(False, is_break & (np.diff(tags) != 0)) & (tags >= 0) & (tags == tags[above])


def _same_block(sheet: Sheet, position: int | None, above: np.ndarray) -> np.ndarray:
    if position is None:
        return np.ones(len(sheet), bool)
    block = np.cumsum(np.diff(codes(texts_at(sheet, position)), prepend=-2) != 0)
    return block == block[above]


def _is_written_once(values: np.ndarray, is_blank: np.ndarray) -> bool:
    """A crew that repeats an id on the next row writes it on every row, and a blank among those was forgotten."""
    repeats = ((values[1:] == values[:-1]) & ~is_blank[1:]).sum()
    blocks = (is_blank[1:] & ~is_blank[:-1]).sum()
    is_sorted = blocks == 1 and is_blank[-1] and (~is_blank).sum() > 2  # Sorting puts all blanks last.
    return repeats * 4 < blocks and not is_sorted


def _with_species_filled(sheet: Sheet, position: int, plot_at: int, findings: list[Finding]) -> Sheet:
    """A few blank names are plants that nobody knew. Many, and no name twice running, are names written once."""
    tag_at = position_of(sheet, "plant_id")
    is_plant = filled(sheet.columns[tag_at]) if tag_at is not None else np.ones(len(sheet), bool)
    is_blank = ~filled(sheet.columns[position]) & is_plant
    if is_blank.sum() < max(3, _LEAST_BLANK_NAMES * is_plant.sum()):
        return sheet
    above = last_filled(filled(sheet.columns[position]))
    wanted = is_blank & (above >= 0) & _same_block(sheet, plot_at, above)
    wanted &= np.any([filled(sheet.columns[at]) for at, _ in diameters(sheet)], axis=0)
    if not wanted.any() or not _is_written_once(codes(sheet.columns[position])[is_plant], is_blank[is_plant]):
        return sheet
    message = f"{wanted.sum():,} plant(s) with no name are read as the species above, as the plot is written once too."
    findings.append(sheet.found("blank_read_as_above", message, first_true(wanted)))
    return _copied(sheet, position, wanted, above)


def with_stems_tagged(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Where every named plant has a tag, a diameter with neither is a further stem of the plant above."""
    tag_at, names = position_of(sheet, "plant_id"), [at for at, _ in sources_of(sheet, "species")]
    if tag_at is None or not names or filled(sheet.columns[names[0]]).all():
        return sheet
    is_tagged = present(texts_at(sheet, tag_at))
    has_name = np.any([filled(sheet.columns[at]) for at in names], axis=0)
    above = last_filled(is_tagged)
    wanted = ~filled(sheet.columns[tag_at]) & ~has_name & (above >= 0)
    wanted &= np.any([filled(sheet.columns[at]) for at, _ in diameters(sheet)], axis=0)
    for name in ("plot_id", "subplot_id", "survey"):
        wanted &= _same_block(sheet, position_of(sheet, name), above)
    if not wanted.any() or (has_name & ~is_tagged).any():
        return sheet
    message = f"{wanted.sum():,} row(s) with a diameter and no tag or name are read as stems of the plant above."
    findings.append(sheet.found("blank_read_as_above", message, first_true(wanted)))
    for position in (tag_at, *names):
        sheet = _copied(sheet, position, wanted, above)
    return sheet


def _copied(sheet: Sheet, position: int, wanted: np.ndarray, above: np.ndarray) -> Sheet:
    column = whole(sheet.columns[position]).take(np.where(wanted, above, np.arange(len(sheet))))
    return sheet.with_cells(position, select(column, np.ones(len(sheet), bool)))
