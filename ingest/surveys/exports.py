"""Recognising survey exports by their columns, and reading each form as what it is."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from pathlib import PurePosixPath

import pyarrow as pa

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import ARROW_TYPES
from ingest.surveys.bookkeeping import cells_of, is_added, is_repeat, is_submissions
from ingest.surveys.choices import (
    Labels,
    apply_labels,
    holds_labels,
    name_others,
    read_labels,
    tick_boxes,
    without_columns,
)
from ingest.surveys.completeness import check_diameters, check_repeats, require_complete
from ingest.surveys.entries import build_submissions
from ingest.surveys.flat import as_plain_sheets
from ingest.surveys.flatten import Flattener
from ingest.surveys.plant_questions import asking_if_dead, holds_plants, mark_dead, name_count
from ingest.surveys.questions import NAME_QUESTIONS, Answers, asked
from ingest.surveys.registers.forms import is_register, read_register
from ingest.surveys.registers.ids import lies_with_areas, with_area_ids
from ingest.surveys.roles import are_single_plants
from ingest.surveys.versions import current_rows
from ingest.surveys.wide import is_wide, to_long
from ingest.tables.formats.sheet import Sheet
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.headings.recognise import named_by, tables_in
from ingest.tables.records.rows import assemble
from ingest.tables.values.text import key

_REGISTERS, _PLOTS = "farm registers", "plots with repeats"
_AUDIT_LOG = ["instanceid", "event", "node"]


def is_export(sheet: Sheet, beside: list[Sheet], files: list[str]) -> bool:
    """Whether a sheet is part of a server's export. All of them are read together, once every file is open."""
    if is_submissions(sheet) or holds_labels(sheet) or _is_audit_log(sheet):
        return True
    return _has_repeats(sheet, beside, files) or (is_repeat(sheet) and lies_with_areas(sheet))


def _is_audit_log(sheet: Sheet) -> bool:
    return list(map(key, sheet.headers[: len(_AUDIT_LOG)])) == _AUDIT_LOG


def _has_repeats(sheet: Sheet, beside: list[Sheet], files: list[str]) -> bool:
    """Whether a sheet is part of a form of plots with repeats, or should be."""
    if not sheet.file.startswith("field/") or sheet.settings.table:
        return False
    if is_repeat(sheet) or is_wide(sheet):
        return True
    if not any(key(header) in ("key", "index") for header in sheet.headers) and not is_submissions(sheet):
        return False
    if any(map(is_repeat, beside)) or any(
        key(header).startswith("setof") or key(header) == "gtplot" for header in sheet.headers
    ):
        return not sheet.name or is_submissions(sheet) or "plot_id" in asked(sheet)
    questions = asked(sheet)
    if questions & set(STEM_COLUMNS) or "plot_id" not in questions:
        return False
    # ODK Central and SurveyCTO put the repeat `tree` of `plots.csv` in `plots-tree.csv`.
    if is_submissions(sheet) and any(file.startswith(f"{sheet.file.rpartition('.')[0]}-") for file in files):
        return True
    is_named = named_by(PurePosixPath(sheet.file).stem, tables_in("field")) or named_by(
        sheet.name or "", tables_in("field")
    )
    return not is_named


def as_plain_sheet(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """A sheet that is no export, ready for the table reader."""
    return with_area_ids(sheet, findings)


def sort_exports(sheets: list[Sheet], findings: list[Finding]) -> tuple[list[Sheet], list[Sheet]]:
    """The current rows of the sheets for `read_exports`, and of those that are read like any other sheet."""
    labels = {sheet.file: read_labels(sheet) for sheet in sheets if holds_labels(sheet)}
    sheets = [sheet for sheet in sheets if not holds_labels(sheet) and not _is_audit_log(sheet)]
    kinds = {
        kind: [_tidied(sheet, labels.get(sheet.file, {})) for sheet in current_rows(parts, findings)]
        for kind, parts in _by_kind_of_form(sheets).items()
    }
    nested = [*kinds.pop(_REGISTERS, []), *kinds.pop(_PLOTS, [])]
    return nested, [sheet for parts in kinds.values() for sheet in as_plain_sheets(parts, findings)]


def _by_kind_of_form(sheets: list[Sheet]) -> dict[str, list[Sheet]]:
    """A key names a submission within its form only, so downloads are compared with those of their kind."""
    sheets = [without_columns(sheet, tick_boxes(sheet) - asking_if_dead(sheet)) for sheet in sheets]
    files, forms = [sheet.file for sheet in sheets], [sheet for sheet in sheets if not is_repeat(sheet)]
    owners = {id(sheet): _owner(sheet, forms) for sheet in sheets}
    kind_of = {}
    for form in forms:
        repeats = [sheet for sheet in sheets if sheet is not form and owners[id(sheet)] is form]
        if not is_wide(form) and is_register(form, repeats):
            kind_of[id(form)] = _REGISTERS
        elif (repeats and not form.settings.table) or _has_repeats(form, [], files):
            kind_of[id(form)] = _PLOTS
        else:
            kind_of[id(form)] = f"{form.settings.table} {sorted(asked(form) & {'species', *STEM_COLUMNS})}"
    kinds = defaultdict(list)
    for sheet in sheets:
        kind = kind_of.get(id(owners[id(sheet)]), _PLOTS)
        if kind == _REGISTERS:
            kinds[kind].append(replace(sheet, settings=sheet.settings.model_copy(update={"table": "areas"})))
        elif kind == _PLOTS or is_repeat(sheet):
            kinds[_PLOTS] += to_long(sheet) if is_wide(sheet) else [sheet]
        else:
            kinds[kind].append(sheet)
    return kinds


def _owner(sheet: Sheet, forms: list[Sheet]) -> Sheet | None:
    """The sheet of submissions that a repeat belongs to: by its file, its keys and its file's name."""
    if not is_repeat(sheet):
        return sheet
    if len(beside := [form for form in forms if form.file == sheet.file]) == 1:
        return beside[0]
    wanted = {parent.partition("/")[0] for parent in cells_of(sheet, "PARENT_KEY")} - {""}
    holders = [form for form in beside or forms if not wanted.isdisjoint(cells_of(form, "KEY"))]
    named = [form for form in holders or forms if sheet.file.startswith(f"{form.file.rpartition('.')[0]}-")]
    return next(iter(named or holders or beside), None)


def _tidied(sheet: Sheet, labels: Labels) -> Sheet:
    if sheet.settings.table == "areas":
        return sheet
    sheet = apply_labels(sheet, labels)
    if not holds_plants(sheet):
        return sheet
    sheet = name_others(sheet)
    return name_count(sheet) if is_repeat(sheet) or asked(sheet) & {*STEM_COLUMNS, "height_m"} else sheet


def read_exports(sheets: list[Sheet], findings: list[Finding]) -> dict[str, pa.Table]:
    """Areas, plots, subplots, corners and plants from the first list that `sort_exports` gives."""
    rows = _read_plots([sheet for sheet in sheets if sheet.settings.table != "areas"], findings)
    rows["areas"] = read_register([sheet for sheet in sheets if sheet.settings.table == "areas"], findings)
    return {name: _as_table(name, own) for name, own in rows.items() if own}


def _read_plots(sheets: list[Sheet], findings: list[Finding]) -> dict[str, list[Answers]]:
    sheets = [_with_plant_status(sheet, findings) for sheet in sheets]
    submissions = build_submissions(sheets, findings)
    is_by_plant = {}
    for sheet in sheets:
        if own := [submission for submission in submissions if submission.sheet is sheet]:
            require_complete(sheet, own, sheets)
            is_by_plant[id(sheet)] = are_single_plants(own)
    check_repeats([entry for submission in submissions for entry in submission.walk()], findings)
    check_diameters(submissions, findings)
    flattener = Flattener(findings)
    for submission in sorted(
        submissions,
        key=lambda entry: (entry.answers.get("survey_date") or entry.answers.get("start_date") or date.max, entry.key),
    ):
        flattener.add(submission, is_by_plant[id(submission.sheet)])
    flattener.move_doubts_to_plants()
    return flattener.rows


def _with_plant_status(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """The status of a submission or of a plot is not a plant's."""
    is_plants = holds_plants(sheet) if is_repeat(sheet) else bool(asked(sheet) & NAME_QUESTIONS)
    statuses = {at for at, header in enumerate(sheet.headers) if key(header) == "status"}
    sheet = without_columns(sheet, {at for at in statuses if is_added(sheet.headers[at], sheet) or not is_plants})
    return mark_dead(sheet, findings) if is_plants else sheet


def _as_table(name: str, rows: list[Answers]) -> pa.Table:
    table = TABLES[name]
    given = set().union(*rows)
    read = [column for column in table.columns if column.name in given]
    return assemble(
        table,
        {column.name: pa.array([row.get(column.name) for row in rows], ARROW_TYPES[column.type]) for column in read},
        len(rows),
    )
