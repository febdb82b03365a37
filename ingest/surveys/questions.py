"""The questions of a form that are read, and their answers in each sheet of an export."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import Column, Table
from ingest.surveys.bookkeeping import FIX_PART, is_added, is_repeat
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.headings.headers import IGNORE, STEM_COLUMNS, looks_measured, mapped_to, match_header
from ingest.tables.headings.vocabulary import CHOICE_NAMES, CROWN_WORDS, DEAD_WORDS, TELLING_WORDS
from ingest.tables.records.convert import convert
from ingest.tables.values.arrays import Array, first_true, flags, plain
from ingest.tables.values.text import key, listing, quote, words
from ingest.tables.values.unusable import UnusableCell

Answers = dict[str, Any]
# Among the answers, the columns whose cells could not be read.
UNUSABLE = "unusable"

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
NAME_QUESTIONS = frozenset({"species", "other_species", *SPECIES_LISTS})
OTHER_WORDS = frozenset(
    words("other others otherspecies otro otra otros otras autre autres outro outra lainnya nyingine")
)
FARMER_WORDS = frozenset(
    words("farmer producer owner grower productor agricultor propietario producteur planteur produtor petani mkulima")
)
_TEXT_QUESTIONS = (
    *SPECIES_LISTS,
    *("other_species", "language_other_species", "vegetation_type_woody", "dbh_unit", "gt_plot_nr"),
    *("plot_geometry", "subplot_geometry", "has_plants"),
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
    "today": "start_date",
    **dict.fromkeys(("Does anything grow here?", "has_trees", "any_trees", "trees_present"), "has_plants"),
}
_RENAMED_BY_KEY = {key(name): to for name, to in _RENAMED.items()}
_LAYOUT = ("radius_m", "length_m", "width_m", "azimuth_deg", "slope_deg", "slope_percent")
_BARE_LABELS = frozenset(words("id code codigo number name nombre nom nome nama jina"))
_FIX_PARTS = {"latitude": 0, "longitude": 1, "accuracy_m": 3}
_FIX = r"^\s*-?[0-9]+\.[0-9]+ -?[0-9]+\.[0-9]+( -?[0-9.]+){2}\s*$"
_BOOKKEEPING = re.compile(r"^_|^set.of|_count$|^hidden_|method$|^vegetation_type|altitude$", re.IGNORECASE)
_LIVING = rf"(?i)^\s*(alive|good|fair|poor|{'|'.join(CHOICE_NAMES['alive'])})\s*$"
_CONDITION_WORDS = frozenset(words("condition health vitality condicion sanidad sante condicao kondisi hali"))

_COLUMNS = {
    column.name: replace(column, required=False)
    for name in ("subplots", "plots", "plants")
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
        *(Column(name, "varchar", "A question of a known form.") for name in _TEXT_QUESTIONS),
    ),
)


def short_name(header: str) -> str:
    """A question without the groups that ODK Central (`plot-id`) and Kobo (`plot/id`) put before it."""
    if re.search(r"[(\[][^)\]]*[/-][^/]*$", header):
        return header
    # Kobo lets its user choose the separator.
    *groups, name = re.split(r"[/-]" if " " in header else r"[/-]|[.:|](?=[^\W\d])", header)
    group = set(words(groups[-1])) if groups else set()
    # The diameter of a crown is not the stem's, and the name of a farmer is not the plot's.
    is_telling = group <= CROWN_WORDS or (group & FARMER_WORDS and key(name) in _BARE_LABELS)
    return f"{groups[-1]} {name}" if group and is_telling else name.strip()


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


def filled_column(header: str, sheet: Sheet) -> str | None:
    """The column that a question fills."""
    name = question_name(header, sheet.settings.columns)
    return match.column.name if name and (match := match_header(name, QUESTIONS, {})) else None


def asked(sheet: Sheet) -> set[str]:
    """The columns that a sheet's questions fill."""
    return set(filter(None, (filled_column(header, sheet) for header in sheet.headers)))


def read_answers(sheet: Sheet, findings: list[Finding]) -> tuple[set[str], list[list[Answers]]]:
    """What is asked, and each row's answers: one set, or one for each stem in it.

    Only known questions are read, so phone numbers, device ids and farmers' names go no further.
    """
    questions = asked(sheet)
    is_plants = bool(questions & {*NAME_QUESTIONS, *STEM_COLUMNS, "height_m"})
    columns: dict[str, Array] = {}
    unread = []
    for header, column in zip(sheet.headers, sheet.columns, strict=True):
        name = question_name(header, sheet.settings.columns)
        if name and not _is_not_layout(header, column, sheet, is_plants):
            columns[name] = _either(sheet, header, name, columns[name], column) if name in columns else column
        elif not (is_added(header, sheet) or mapped_to(header, sheet.settings.columns)):
            unread += [header] if _may_matter(header, column, is_plants) else []
    if unread:
        message = (
            f"These questions may hold measurements or say how to count an entry, and are not read: {listing(unread)}. "
            'Map each under [reading.columns], to a column or to "ignore".'
        )
        findings.append(sheet.found("measurement_not_read", message))
    if not is_plants and _has_several_points(sheet):
        columns = {name: column for name, column in columns.items() if not FIX_PART.search(f"_{name}")}
    elif "latitude" not in questions:
        columns |= split_geopoints(sheet)
    return questions, typed_answers(sheet, columns, QUESTIONS, findings)


def _is_not_layout(header: str, column: Array, sheet: Sheet, is_plants: bool) -> bool:
    """A slope of `steep`, or a tree's width, says nothing of the size of a plot."""
    if filled_column(header, sheet) not in _LAYOUT or mapped_to(header, sheet.settings.columns):
        return False
    return (is_plants and is_repeat(sheet) and "subplot_id" not in asked(sheet)) or not matching(column, "[0-9]").any()


def _may_matter(header: str, column: Array, is_plants: bool) -> bool:
    """A measurement; or among plants any number, and a condition that is not plainly alive."""
    name = short_name(header)
    if _BOOKKEEPING.search(name) or header.upper().startswith("SET-OF-") or not filled(column).any():
        return False
    if matching(column, _FIX).any() or not is_plants:
        return looks_measured(name) and not matching(column, _FIX).any()
    return bool(
        looks_measured(name)
        or set(words(name)) & (TELLING_WORDS | DEAD_WORDS)
        or (set(words(name)) & _CONDITION_WORDS and (filled(column) & ~matching(column, _LIVING)).any())
        or matching(column, r"^\s*([2-9]|[1-9][0-9]{1,3})([.,][0-9]+)?\s*$").any()
    )


def _has_several_points(sheet: Sheet) -> bool:
    """Of a gate and a centre, or of four corners, the first need not be the middle of the plot."""
    pairs = list(zip(sheet.headers, sheet.columns, strict=True))
    whole = [matching(column, _FIX) for _, column in pairs]
    split = [
        filled(column)
        for header, column in pairs
        if header.lower().endswith("latitude") and not mapped_to(header, sheet.settings.columns)
    ]
    is_mapped = "latitude" in sheet.settings.columns.values()
    return not is_mapped and any((np.sum(points, axis=0) > 1).any() for points in (whole, split))


def typed_answers(
    sheet: Sheet, columns: dict[str, Array], table: Table, findings: list[Finding]
) -> list[list[Answers]]:
    """Reads columns of a sheet, each under a header that the table knows."""
    if not len(sheet):
        return []
    column_map = {name: name for name in columns if name in sheet.settings.columns.values()}
    named = replace(
        sheet,
        headers=list(columns),
        columns=list(columns.values()),
        settings=sheet.settings.model_copy(update={"columns": column_map}),
        merged_rows={},
    )
    notes: list[Finding] = []
    rows = convert(named, table, notes)
    findings += [note for note in notes if note.severity != "info"]
    unusable = defaultdict(set)
    for note in notes:
        if isinstance(note, UnusableCell):
            unusable[note.source_row].add(note.column)
    answers: list[list[Answers]] = []
    for row in rows.select([name for name in rows.column_names if rows[name].null_count < len(rows)]).to_pylist():
        if (row.pop("stem_number", None) or 1) == 1:
            answers.append([])
        row[UNUSABLE] = unusable.get(row["source_row"])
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


def split_geopoints(sheet: Sheet) -> dict[str, Array]:
    """The parts of each row's first geopoint: latitude, longitude, altitude and accuracy, parted by spaces."""
    fixes = [
        pc.if_else(is_fix, plain(column), None)
        for header, column in zip(sheet.headers, sheet.columns, strict=True)
        if (is_fix := matching(column, _FIX)).any()
        and not (question_name(header, sheet.settings.columns) or mapped_to(header, sheet.settings.columns))
    ]
    if not fixes:
        return {}
    parts = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(pc.coalesce(*fixes)))
    return {name: pc.list_element(parts, position) for name, position in _FIX_PARTS.items()}
