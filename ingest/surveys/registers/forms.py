"""A farm registration form as rows of `areas`: a farm to a submission, with its parcels in a repeat or not."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import Column, Table
from ingest.surveys.bookkeeping import is_added, is_repeat, texts
from ingest.surveys.entries import Entry, build_submissions, digest
from ingest.surveys.questions import NAME_QUESTIONS, Answers, asked, short_name, typed_answers
from ingest.surveys.registers.ids import holds_names, id_kind, is_named_for_farms, lies_with_areas
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.headings.headers import IGNORE, STEM_COLUMNS, mapped_to, match_header
from ingest.tables.headings.recognise import named_by, tables_in
from ingest.tables.values.arrays import Array
from ingest.tables.values.text import key, listing, words

_REGISTER = Table(
    "answers",
    "a farm register",
    "The answers in any sheet of a registration form.",
    (
        *(replace(column, required=False) for column in TABLES["areas"].own_columns if not column.derived),
        Column("parcel_id", "varchar", "Parcel within the farm."),
    ),
)
_LAND = frozenset({"geometry", "area_ha"})
# Parcels that may differ in these cannot be one area.
_TERMS = frozenset({"stratum", "role", "enrolled_on", "left_on"})
_GEOSHAPE = r"^\s*(-?[0-9.]+( -?[0-9.eE-]+){1,3}\s*;\s*){2}"
_PHONE = r"^\s*[+0][0-9][0-9 ]{7,}$"
_ROLES = r"(?i)project|proyecto|projet|control|contrôle|témoin|testigo"


def is_register(sheet: Sheet, repeats: list[Sheet]) -> bool:
    """In field/, a form that has a farm's or farmer's id and land, and measures no plant."""
    if lies_with_areas(sheet):
        return True
    if sheet.settings.table or not sheet.file.startswith("field/"):
        return False
    own, parts = asked(sheet), [sheet, *repeats]
    if own & NAME_QUESTIONS or any(asked(part) & {*STEM_COLUMNS, "agb_t_ha", "subplot_id"} for part in parts):
        return False
    columns = {match.column.name for part in parts for name in _columns(part) if (match := _match(name))}
    if is_named_for_farms(sheet):
        # A survey of plots that was exported without its trees must not become land to credit.
        is_plots = "plot_id" in own and not {"register", "registration", "registro"} & set(words(sheet.file))
        return bool(columns & _LAND) and not is_plots
    is_other_table = "plot_id" in own or named_by(PurePosixPath(sheet.file).stem, tables_in("field"))
    return bool(columns & _LAND and columns & {"area_id", "farmer_id"}) and not is_other_table


_match = partial(match_header, table=_REGISTER, column_map={})


def _name(sheet: Sheet, position: int) -> str | None:
    """The header under which the table reader takes a question, or None for one that is not read."""
    header, column_map = sheet.headers[position], sheet.settings.columns
    if target := mapped_to(header, column_map) or mapped_to(short_name(header), column_map):
        return target if target != IGNORE and _match(target) else id_kind(target)
    name = short_name(header)
    if not re.search("id|[ck]od", key(name)) and matching(sheet.columns[position], _PHONE).any():
        return None  # "Farmer number" may be the one to ring.
    if kind := id_kind(name) or id_kind(header):
        return kind
    match = _match(name)
    if key(name) in ("id", "code", "name") or (match and match.column.name == "area_id"):
        cells = texts(sheet, position)
        return None if holds_names("name", cells) else "parcel_id" if is_repeat(sheet) else "area_id"
    if not match:
        return None
    # A form may well ask for a person's role in the household.
    return None if match.column.name == "role" and not matching(sheet.columns[position], _ROLES).any() else name


def _columns(sheet: Sheet) -> dict[str, Array]:
    """A question that calls itself an id outranks a bare `code`, and the only geoshape is the boundary."""
    own = [at for at, header in enumerate(sheet.headers) if not is_added(header, sheet)]
    names = {at: name for at in own if (name := _name(sheet, at))}
    columns: dict[str, Array] = {}
    for at in sorted(names, key=lambda at: _rank(sheet, at)):
        if names[at] not in columns or not filled(columns[names[at]]).any():
            columns[names[at]] = sheet.columns[at]
    shapes = [
        at
        for at in own
        if (at in names or not mapped_to(sheet.headers[at], sheet.settings.columns))
        and matching(sheet.columns[at], _GEOSHAPE).any()
    ]
    if shapes and not names.keys() & set(shapes) and len(shapes) == 1:
        columns["geometry"] = sheet.columns[shapes[0]]
    return columns


def _rank(sheet: Sheet, position: int) -> tuple[bool, bool]:
    header = sheet.headers[position]
    return not mapped_to(header, sheet.settings.columns), not (id_kind(header) or id_kind(short_name(header)))


def _read(sheet: Sheet, findings: list[Finding]) -> tuple[set[str], list[list[Answers]]]:
    columns = _columns(sheet)
    shapes = [
        header
        for header, cells in zip(sheet.headers, sheet.columns, strict=True)
        if matching(cells, _GEOSHAPE).any()
        and not any(cells is read for read in columns.values())
        and not mapped_to(header, sheet.settings.columns)
    ]
    questions = {match.column.name for name in columns if (match := _match(name))}
    if shapes:
        message = (
            f"these questions hold boundaries that are not read: {listing(shapes)}. "
            'Under [reading.columns], map the farm\'s to "geometry" and any other to "ignore".'
        )
        if "geometry" not in questions:
            raise sheet.error(message)
        findings.append(sheet.found("measurement_not_read", message[0].upper() + message[1:]))
    if "geometry" in questions:  # A size without a unit is then not needed.
        columns = {name: cells for name, cells in columns.items() if _has_unit_if_size(name)}
    return questions, typed_answers(sheet, columns, _REGISTER, findings)


def _has_unit_if_size(name: str) -> bool:
    match = _match(name)
    return not match or match.column.name != "area_ha" or match.unit is not None


def read_register(sheets: list[Sheet], findings: list[Finding]) -> list[Answers]:
    """Only ids, land and dates of enrolment are read, so names and phone numbers go no further."""
    submissions = build_submissions(sheets, findings, _read)
    for sheet in sheets:
        if own := [entry for entry in submissions if entry.sheet is sheet]:
            message = f"{len(own):,} submission(s) of a registration form are read as project areas."
            findings.append(sheet.found("register_read", message))
    return [row for submission in submissions for row in _areas(submission, {}, digest(submission.key), findings)]


def _areas(entry: Entry, outer: Answers, mark: str, findings: list[Finding]) -> Iterator[Answers]:
    """The areas of a submission, or of an entry in a repeat of farms."""
    answers = {name: value for name, value in outer.items() if name not in _LAND} | entry.answers
    parcels = [child for child in entry.children if _has_land(child)]
    if "area_id" not in entry.answers and not outer:
        answers["area_id"] = _area_id(entry, mark, findings, is_needed=not parcels)
    elif "area_id" not in entry.answers:
        own = entry.answers.get("parcel_id", str(entry.number))
        is_unique = "parcel_id" in entry.answers and own.startswith(outer["area_id"])
        answers["area_id"] = own if is_unique else f"{outer['area_id']}-{own}"
    is_drawn = "geometry" in answers and not any("geometry" in part.answers for one in parcels for part in one.walk())
    if not parcels or is_drawn:
        yield answers
    elif any(parcel.questions & {"area_id", *_TERMS} or any(map(_has_land, parcel.children)) for parcel in parcels):
        for parcel in parcels:
            yield from _areas(parcel, answers, mark, findings)
    else:
        yield from _joined(answers, parcels, findings)


def _has_land(entry: Entry) -> bool:
    return any(part.answers.keys() & _LAND or (part.questions & _LAND and _names_land(part)) for part in entry.walk())


def _names_land(entry: Entry) -> bool:
    return bool(entry.answers.keys() & {"area_id", "parcel_id"})


def _area_id(submission: Entry, mark: str, findings: list[Finding], is_needed: bool) -> str:
    """For a submission without a farm's id."""
    farmer, parcel = submission.answers.get("farmer_id"), submission.answers.get("parcel_id")
    if farmer and parcel and not parcel.startswith(farmer):
        return f"{farmer}-{parcel}"
    if known := parcel or farmer:
        return str(known)
    if is_needed or not all("area_id" in child.answers for child in submission.children if _has_land(child)):
        message = f"The submission has no code for its farm or farmer, so its area is called farm-{mark}."
        findings.append(replace(submission.finding("area_id_made_up", message), area_id=f"farm-{mark}"))
    return f"farm-{mark}"


def _joined(farm: Answers, parcels: list[Entry], findings: list[Finding]) -> Iterator[Answers]:
    """Drawn parcels are rows with the farm's id and place, which the geometry checks join. Others add their sizes."""
    kind = "geometry" if any("geometry" in parcel.answers for parcel in parcels) else "area_ha"
    usable = [parcel for parcel in parcels if kind in parcel.answers]
    for parcel in parcels:
        if parcel not in usable:
            lacks = "boundary" if kind == "geometry" else "size"
            message = f"This parcel of area {farm['area_id']} has no {lacks}, so its land is left out."
            findings.append(replace(parcel.finding("parcel_without_land", message), area_id=farm["area_id"]))
    if not usable:
        yield farm
    elif kind == "area_ha":
        yield farm | {"area_ha": sum(parcel.answers["area_ha"] for parcel in usable)}
    else:
        for parcel in usable:
            yield farm | {name: parcel.answers.get(name) for name in _LAND}
