"""Whether an export has every sheet and entry that its form collected."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath

from ingest.findings import Finding
from ingest.surveys.bookkeeping import Texts, column, is_repeat
from ingest.surveys.entries import Entry
from ingest.surveys.questions import NAME_QUESTIONS, SPECIES_LISTS, Answers, asked
from ingest.surveys.roles import said_to_have_plants
from ingest.tables.formats.sheet import Sheet
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.headings.recognise import refuse_dead_wood
from ingest.tables.values.text import key

_BREAST_HEIGHT_M = 1.3
_AGAIN = "Export it again with its repeat groups (from Kobo as XLS, from ODK Central as a zip), and keep every sheet."
_ONLY_PLOTS = "If the trees are in another form, give this file a name that starts with plots."
_MAP_THEM = "map the questions under [reading.columns]."


def require_complete(sheet: Sheet, submissions: list[Entry], sheets: list[Sheet]) -> None:
    """Without its trees a plot would be 0 t/ha, and without their stems every diameter would be estimated."""
    entries = [entry for submission in submissions for entry in submission.walk()]
    stem = PurePosixPath(sheet.file).with_suffix("").as_posix()
    parts = {id(entry.sheet): entry.sheet for entry in entries} | {
        id(other): other for other in sheets if not len(other) and other.file.startswith(stem)
    }
    questions = set().union(*map(asked, parts.values()))
    has_names = bool(questions & NAME_QUESTIONS)
    # Kobo leaves out the sheet of a repeat that nobody entered.
    is_bare = all(said_to_have_plants(entry) is False for entry in entries if not entry.children)
    sizes = [_needs_diameter(answers) for submission in submissions for answers in _plants(submission, {})]
    if "agb_t_ha" not in questions and not is_bare:
        remedy = f"{_AGAIN} {_if_unrecognised(sheet)}" if len(parts) > 1 else f"{_AGAIN} {_ONLY_PLOTS}"
        if not has_names:
            raise sheet.error(f"this survey export has no sheet of trees, so its plots would count as 0 t/ha. {remedy}")
        if not questions & set(STEM_COLUMNS) and any(needs is not False for needs in sizes):
            raise sheet.error(f"this survey export has no sheet with the trees' diameters or circumferences. {remedy}")
    names = [key(f"{part.file} {part.name or ''}") for part in parts.values()]
    for part in parts.values():
        for repeat, counts in _repeat_counts(part).items():
            if not any(key(repeat)[:20] in name for name in names):
                for entry in entries:
                    if entry.sheet is part and not entry.children and counts[entry.position] not in (None, "0"):
                        raise entry.error(f"this row has entries in {repeat}, and that sheet is missing. {_AGAIN}")


def _if_unrecognised(sheet: Sheet) -> str:
    from_kobo = 'export with "XML values and headers", or ' if "_uuid" in sheet.headers else ""
    return f"If the sheet is there, its questions were not recognised: {from_kobo}{_MAP_THEM}"


def _plants(entry: Entry, inherited: Answers) -> Iterator[Answers]:
    """The answers of each innermost entry, with those of the entries around it, where they name or measure a plant."""
    answers = inherited | entry.answers
    for child in entry.children:
        yield from _plants(child, answers)
    if not entry.children and answers.keys() & {*NAME_QUESTIONS, *STEM_COLUMNS, "height_m"}:
        yield answers


def _needs_diameter(plant: Answers) -> bool | None:
    """None for a plant of unknown height."""
    habits = {plant.get("habit"), *map(SPECIES_LISTS.get, plant)}
    if habits & {"non_woody", "palm"} or plant.keys() & {"cover_percent", "crop_height_m"}:
        return False
    return plant["height_m"] >= _BREAST_HEIGHT_M if "height_m" in plant else None


def check_diameters(submissions: list[Entry], findings: list[Finding]) -> None:
    """A question that a later version of the form renamed is blank in every earlier submission."""
    for submission in submissions:
        plants = [plant for plant in _plants(submission, {}) if plant.get("status") != "dead"]
        lacking = sum(_needs_diameter(plant) is not False for plant in plants)
        if lacking and not any(plant.keys() & {*STEM_COLUMNS, "volume_m3"} for plant in plants):
            message = f"None of this submission's {lacking:,} plant(s) has a diameter or a circumference."
            findings.append(submission.finding("submission_without_diameters", message))


def check_repeats(entries: list[Entry], findings: list[Finding]) -> None:
    """Reports repeats of which nothing is understood, and rows that have fewer entries than the form counted."""
    by_sheet = defaultdict(list)
    for entry in entries:
        by_sheet[id(entry.sheet)].append(entry)
    for rows in by_sheet.values():
        sheet, questions = rows[0].sheet, rows[0].questions
        if is_repeat(sheet) and questions & set(STEM_COLUMNS) and "status" not in questions:
            refuse_dead_wood(sheet)
        if not questions and not any(row.children or "latitude" in row.answers for row in rows):
            message = f"No question of this repeat is read. If it holds plants, {_MAP_THEM}"
            findings.append(sheet.found("sheet_not_read", message))
        for header, counts in _repeat_counts(sheet).items():
            for row in rows:
                if (count := counts[row.position] or "").isdigit() and len(row.children) < int(count):
                    message = f"The form counted {count} entries in {header}, and the export has {len(row.children)}."
                    findings.append(row.finding("entries_missing", message))


def _repeat_counts(sheet: Sheet) -> dict[str, Texts]:
    """SurveyCTO's own count of each row's entries, by repeat."""
    repeats = [header.removeprefix("SET-OF-") for header in sheet.headers if header.startswith("SET-OF-")]
    return {repeat: counts for repeat in repeats if (counts := column(sheet, f"{repeat}_count"))}
