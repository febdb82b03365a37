"""The questions of a form that are read, and their answers in each sheet of an export."""

import re
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import Column, Table
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.headings.headers import IGNORE, looks_measured, mapped_to, match_header
from ingest.tables.headings.vocabulary import CROWN_WORDS
from ingest.tables.records.convert import convert
from ingest.tables.values.arrays import Array, first_true, flags, plain
from ingest.tables.values.text import key, listing, quote, words

Answers = dict[str, Any]

# Acorn's lists of species, each with the habit that it implies.
SPECIES_LISTS = {
    "woody_species": None,
    "tree_plant_crop_species": None,
    "living_fences_species": None,
    "bamboo_species": None,
    "palm_species": "palm",
    "banana_species": "non_woody",
    "non_woody_species": "non_woody",
}
_TEXT_QUESTIONS = (
    *SPECIES_LISTS,
    *("other_species", "language_other_species", "vegetation_type_woody", "dbh_unit", "gt_plot_nr"),
    *("plot_geometry", "subplot_geometry"),
)
_OTHER_QUESTIONS = (
    Column("start_date", "date", "Day on which the form was opened."),
    Column("measured_subplots", "integer", "Subplots that were surveyed; any after them were not."),
    Column("crop_height_m", "double", "Height of a crop or of ground cover."),
    Column("stems_10cm", "integer", "Stems at 10 cm."),
    Column("group_stems", "integer", "Stems of all the plants of a group together."),
    Column("accuracy_m", "double", "Accuracy of a fix."),
)
_RENAMED = {
    "plot_id_acorn": "plot_id",
    "gt_plot": "plot_geometry",
    "plot_boundary": "plot_geometry",
    "gt_subplot": "subplot_geometry",
    "subplot_boundary": "subplot_geometry",
    "vegetation_type_number": "group_size",
    "tree_year_planted": "planting_year",
    "coverage_vegetation": "cover_percent",
    "coverage_percentage": "cover_percent",
    "coverage_height": "crop_height_m",
    "prune_heigth": "prune_height",
    "nr_stems_bh": "n_stems",
    "nr_stems_10cm": "stems_10cm",
    "starttime": "start_date",
    "start": "start_date",
}
_RENAMED_BY_KEY = {key(name): to for name, to in _RENAMED.items()}
_FIX_PARTS = {"latitude": 0, "longitude": 1, "accuracy_m": 3}
_FIX = r"^\s*-?[0-9]+\.[0-9]+ -?[0-9]+\.[0-9]+( -?[0-9.]+){2}\s*$"
_BOOKKEEPING = re.compile(r"^_|^set.of|_count$|^hidden_|method$|^vegetation_type|altitude$", re.IGNORECASE)

_COLUMNS = {
    column.name: replace(column, required=False)
    for name in ("plots", "plants")
    for column in TABLES[name].own_columns
    if (not column.derived or column.name == "stem_number") and column.name != "visited"
}
QUESTIONS = Table(
    "answers",
    "a survey export",
    "The answers in any sheet of an export.",
    (
        *_COLUMNS.values(),
        *_OTHER_QUESTIONS,
        *(Column(name, "varchar", "A question of Acorn's form.") for name in _TEXT_QUESTIONS),
    ),
)


def short_name(header: str) -> str:
    """A question without the groups that ODK Central (`plot-id`) and Kobo (`plot/id`) put before it."""
    if re.search(r"[(\[][^)\]]*[/-][^/]*$", header):
        return header
    *groups, name = re.split(r"[/-]", header)
    return f"{groups[-1]} {name}" if groups and set(words(groups[-1])) <= CROWN_WORDS and groups[-1] else name.strip()


def question_name(header: str, column_map: dict[str, str]) -> str | None:
    """The header under which the table reader takes a question, or None for one that is not read."""
    if header.upper().startswith("SET-OF-"):
        return None
    if part := re.search(r"[-_](latitude|longitude|accuracy|precision)$", header, re.IGNORECASE):
        header = mapped_to(header, column_map) or part[1]
    for name in (header, short_name(header)):
        name = mapped_to(name, column_map) or _RENAMED_BY_KEY.get(key(name), name)
        if name == IGNORE:
            return None
        if match_header(name, QUESTIONS, {}):
            return name
    return None


def asked(sheet: Sheet) -> set[str]:
    """The columns that a sheet's questions fill."""
    names = filter(None, (question_name(header, sheet.settings.columns) for header in sheet.headers))
    return {match.column.name for name in names if (match := match_header(name, QUESTIONS, {}))}


def read_answers(sheet: Sheet, findings: list[Finding]) -> list[list[Answers]]:
    """For each row, its answers: one set, or one for each stem in it.

    Only known questions are read, so phone numbers, device ids and farmers' names go no further.
    """
    columns: dict[str, Array] = {}
    unread, fixes = [], []
    for header, column in zip(sheet.headers, sheet.columns, strict=True):
        if name := question_name(header, sheet.settings.columns):
            columns[name] = _either(sheet, header, name, columns[name], column) if name in columns else column
        elif matching(column, _FIX).any():
            fixes.append(column)
        elif (
            looks_measured(short_name(header))
            and not _BOOKKEEPING.search(short_name(header))
            and not header.upper().startswith("SET-OF-")
            and filled(column).any()
            and not mapped_to(header, sheet.settings.columns)
        ):
            unread.append(header)
    if unread:
        message = (
            f"These questions look like measurements, and are not read: {listing(unread)}. "
            "Map each under [reading.columns]."
        )
        findings.append(sheet.finding("warning", "measurement_not_read", message))
    if fixes and "latitude" not in map(key, columns):
        columns |= _fix_parts(fixes)
    column_map = {name: name for name in columns if name in sheet.settings.columns.values()}
    named = replace(
        sheet,
        headers=list(columns),
        columns=list(columns.values()),
        settings=sheet.settings.model_copy(update={"columns": column_map}),
        merged_rows={},
    )
    notes: list[Finding] = []
    rows = convert(named, QUESTIONS, notes)
    findings += [note for note in notes if note.severity != "info"]
    answers: list[list[Answers]] = []
    for row in rows.select([name for name in rows.column_names if rows[name].null_count < len(rows)]).to_pylist():
        if (row.pop("stem_number", None) or 1) == 1:
            answers.append([])
        answers[-1].append({name: value for name, value in row.items() if value is not None})
    return answers


def _either(sheet: Sheet, header: str, name: str, first: Array, second: Array) -> Array:
    """One question may be asked in two branches of a form. Two sizes in one row are two questions."""
    first, second = plain(first).cast(pa.string()), plain(second).cast(pa.string())
    differs = filled(first) & filled(second) & flags(pc.not_equal(first, second))
    if looks_measured(name) and (position := first_true(differs)) is not None:
        raise sheet.error(
            f"{quote(header)} and an earlier question are both read as {name}, and differ. "
            'Map one of them under [reading.columns], to another column or to "ignore".',
            position,
        )
    return pc.if_else(filled(first), first, second)


def _fix_parts(fixes: list[Array]) -> dict[str, Array]:
    """Splits geopoints: latitude, longitude, altitude and accuracy, parted by spaces."""
    fix = pc.coalesce(*(pc.if_else(matching(column, _FIX), plain(column), None) for column in fixes))
    parts = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(fix))
    return {name: pc.list_element(parts, position) for name, position in _FIX_PARTS.items()}
