"""Recognising survey exports by their columns, and refusing incomplete ones."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import ARROW_TYPES
from ingest.surveys.entries import Entry, build_submissions, column, is_repeat, note_reviews
from ingest.surveys.flatten import NAME_QUESTIONS, Flattener
from ingest.surveys.questions import asked, short_name
from ingest.surveys.wide import is_wide, to_long
from ingest.tables.formats.sheet import Sheet
from ingest.tables.headings.headers import STEM_COLUMNS, is_known, mapped_to
from ingest.tables.headings.recognise import named_by, refuse_dead_wood, tables_in
from ingest.tables.records.rows import assemble
from ingest.tables.values.text import key

_SUBMISSION_COLUMNS = (
    "submissiondate",
    "submissiontime",
    "instanceid",
    "metainstanceid",
    "starttime",
    "reviewstate",
    "uuid",
)
_AGAIN = "Export it again with its repeat groups (from Kobo as XLS, from ODK Central as a zip), and keep every sheet."


def _is_submissions(sheet: Sheet) -> bool:
    keys = set(map(key, sheet.headers))
    return (
        ("key" in keys and bool(keys.intersection(_SUBMISSION_COLUMNS))) or "_uuid" in sheet.headers or "gtplot" in keys
    )


def is_export(sheet: Sheet, beside: list[Sheet], files: list[str]) -> bool:
    """Whether a sheet is part of a form with repeats. A form with one tree or farm to a submission is a plain sheet."""
    if not sheet.file.startswith("field/") or sheet.settings.table:
        return False
    if is_repeat(sheet) or is_wide(sheet):
        return True
    if not any(key(header) in ("key", "index") for header in sheet.headers) and not _is_submissions(sheet):
        return False
    if any(map(is_repeat, beside)) or any(
        key(header).startswith("setof") or key(header) == "gtplot" for header in sheet.headers
    ):
        return not sheet.name or _is_submissions(sheet) or "plot_id" in asked(sheet)
    questions = asked(sheet)
    if questions & set(STEM_COLUMNS) or "plot_id" not in questions:
        return False
    # ODK Central and SurveyCTO put the repeat `tree` of `plots.csv` in `plots-tree.csv`.
    if _is_submissions(sheet) and any(file.startswith(f"{sheet.file.rpartition('.')[0]}-") for file in files):
        return True
    is_named = named_by(PurePosixPath(sheet.file).stem, tables_in("field")) or named_by(
        sheet.name or "", tables_in("field")
    )
    return not is_named


def as_plain_sheet(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """An export without repeats loses its rejected submissions and the group names in its headers."""
    if not _is_submissions(sheet):
        return sheet
    keep = np.ones(len(sheet), bool)
    keep[note_reviews(sheet, findings)] = False
    headers = [
        header
        if is_known(header) or mapped_to(header, sheet.settings.columns) or header.startswith("_")
        else short_name(header)
        for header in sheet.headers
    ]
    # The platforms' own `_id`, `_status` and `Status` are not a plant's.
    is_central = "ReviewState" in headers
    own = [
        at
        for at, header in enumerate(headers)
        if not header.startswith("_") and not (is_central and header == "Status")
    ]
    return replace(sheet, headers=[headers[at] for at in own], columns=[sheet.columns[at] for at in own]).keep(keep)


def sort_exports(sheets: list[Sheet], findings: list[Finding]) -> tuple[list[Sheet], list[Sheet]]:
    """The sheets of forms with repeats, and those that are read like any other sheet."""
    return sheets, []


def read_exports(sheets: list[Sheet], findings: list[Finding]) -> dict[str, pa.Table]:
    """Plots, subplots, corners and plants from all the exports together."""
    sheets = [part for sheet in sheets for part in (to_long(sheet) if is_wide(sheet) else [sheet])]
    sheets = [sheet if is_repeat(sheet) else _without_platform_status(sheet) for sheet in sheets]
    submissions = build_submissions(sheets, findings)
    for sheet in sheets:
        if own := [submission for submission in submissions if submission.sheet is sheet]:
            _require_complete(sheet, own, sheets)
    _check_repeats([entry for submission in submissions for entry in submission.walk()], findings)
    flattener = Flattener(findings)
    for submission in sorted(
        submissions,
        key=lambda entry: (entry.answers.get("survey_date") or entry.answers.get("start_date") or date.max, entry.key),
    ):
        flattener.add(submission)
    return {name: _as_table(name, rows) for name, rows in flattener.rows.items()}


def _without_platform_status(sheet: Sheet) -> Sheet:
    headers = ["" if key(header) == "status" else header for header in sheet.headers]
    return replace(sheet, headers=headers)


def _require_complete(sheet: Sheet, submissions: list[Entry], sheets: list[Sheet]) -> None:
    """Without its trees a plot would be 0 t/ha, and without their stems every diameter would be estimated."""
    entries = [entry for submission in submissions for entry in submission.walk()]
    stem = PurePosixPath(sheet.file).with_suffix("").as_posix()
    parts = {id(entry.sheet): entry.sheet for entry in entries} | {
        id(other): other for other in sheets if not len(other) and other.file.startswith(stem)
    }
    questions = set().union(*map(asked, parts.values()))
    if not questions & NAME_QUESTIONS and "agb_t_ha" not in questions:
        raise sheet.error(f"this survey export has no sheet of trees, so its plots would count as 0 t/ha. {_AGAIN}")
    if not questions & {*STEM_COLUMNS, "agb_t_ha"}:
        raise sheet.error(f"this survey export has no sheet with the trees' diameters or circumferences. {_AGAIN}")
    names = [key(f"{part.file} {part.name or ''}") for part in parts.values()]
    for part in parts.values():
        for repeat, counts in _repeat_counts(part).items():
            if not any(key(repeat)[:20] in name for name in names):
                for entry in entries:
                    if entry.sheet is part and not entry.children and counts[entry.position] not in (None, "0"):
                        raise entry.error(f"this row has entries in {repeat}, and that sheet is missing. {_AGAIN}")


def _check_repeats(entries: list[Entry], findings: list[Finding]) -> None:
    """Reports repeats of which nothing is understood, and rows that have fewer entries than the form counted."""
    by_sheet = defaultdict(list)
    for entry in entries:
        by_sheet[id(entry.sheet)].append(entry)
    for rows in by_sheet.values():
        sheet, questions = rows[0].sheet, rows[0].questions
        if is_repeat(sheet) and questions & set(STEM_COLUMNS) and "status" not in questions:
            refuse_dead_wood(sheet)
        if not questions and not any(row.children or "latitude" in row.answers for row in rows):
            message = "No question of this repeat is read. If it holds plants, map them under [reading.columns]."
            findings.append(sheet.finding("warning", "sheet_not_read", message))
        for header, counts in _repeat_counts(sheet).items():
            for row in rows:
                if (count := counts[row.position] or "").isdigit() and len(row.children) < int(count):
                    message = (
                        f"The form counted {count} entries in {header}, and the export has {len(row.children)}. "
                        "Unless the others were deleted on purpose, export it again."
                    )
                    findings.append(sheet.finding("warning", "entries_missing", message, row.position))


def _repeat_counts(sheet: Sheet) -> dict[str, list[str | None]]:
    """SurveyCTO's own count of each row's entries, by repeat."""
    repeats = [header.removeprefix("SET-OF-") for header in sheet.headers if header.startswith("SET-OF-")]
    return {repeat: counts for repeat in repeats if (counts := column(sheet, f"{repeat}_count"))}


def _as_table(name: str, rows: list[dict]) -> pa.Table:
    table = TABLES[name]
    read = [column for column in table.columns if not column.derived or column.name.startswith(("source_", "stem_"))]
    return assemble(
        table,
        {column.name: pa.array([row.get(column.name) for row in rows], ARROW_TYPES[column.type]) for column in read},
        len(rows),
    )
