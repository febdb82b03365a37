"""The columns that servers add to an export, and how they tie its rows together."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePosixPath

import pyarrow as pa

from ingest.tables.formats.sheet import Sheet
from ingest.tables.values.arrays import plain
from ingest.tables.values.text import clean, key

Texts = list[str | None]

_SUBMISSION_MARKS = frozenset(
    ("submissiondate", "submissiontime", "instanceid", "metainstanceid", "starttime", "reviewstate", "uuid")
)
_ADDED = frozenset(
    (
        *("key", "parentkey", "submissiondate", "instanceid", "metainstanceid", "instancename", "metainstancename"),
        *("rootuuid", "metarootuuid", "metadeprecatedid", "metaaudit", "submitterid", "submittername", "deviceid"),
        *("attachmentspresent", "attachmentsexpected", "reviewstate", "reviewstatus", "edits", "formversion"),
    )
)
FIX_PART = re.compile(r"[-_](latitude|longitude|altitude|accuracy|precision)$", re.IGNORECASE)


@dataclass(frozen=True)
class Keys:
    """For each row of a sheet: its key, its parent's, and its submission's. All three outlast an edit."""

    own: list[str]
    parent: Texts
    submission: Texts


def texts(sheet: Sheet, position: int) -> Texts:
    return clean(plain(sheet.columns[position]).cast(pa.string())).to_pylist()


def column(sheet: Sheet, *names: str) -> Texts | None:
    """A bookkeeping column as text. Kobo's begin with an underscore, which tells `_index` from a question `index`."""
    for name in names:
        for position, header in enumerate(sheet.headers):
            if key(header) == key(name) and header.startswith("_") == name.startswith("_"):
                return texts(sheet, position)
    return None


def cells_of(sheet: Sheet, *names: str) -> list[str]:
    """Like `column`, with empty text for a blank cell or an absent column."""
    return [cell or "" for cell in column(sheet, *names) or [None] * len(sheet)]


def is_repeat(sheet: Sheet) -> bool:
    return any(key(header) in ("parentkey", "parentindex") for header in sheet.headers)


def is_submissions(sheet: Sheet) -> bool:
    keys = set(map(key, sheet.headers))
    return ("key" in keys and bool(keys & _SUBMISSION_MARKS)) or "_uuid" in sheet.headers or "gtplot" in keys


def is_added(header: str, sheet: Sheet) -> bool:
    """Whether the server wrote a column. Kobo's `_id` and Central's `Status` are not a plant's."""
    if header == "Status":
        return "ReviewState" in sheet.headers
    return key(header) in _ADDED or (header.startswith("_") and not FIX_PART.search(header))


def arrivals(sheet: Sheet) -> list[str]:
    """When the server received each submission, as digits that sort. Empty where that is not an ISO time."""
    times = cells_of(sheet, "SubmissionDate", "_submission_time")
    return [re.sub("[^0-9]", "", time)[:14] if re.match("[0-9]{4}-", time) else "" for time in times]


def link_rows(sheets: list[Sheet]) -> list[Keys]:
    """The keys of each sheet's rows."""
    # Kobo's older exports have no rootUuid, and name an edited submission by its `_id` alone.
    roots = {
        serial: root
        for sheet in sheets
        for serial, root in zip(_kobo_serials(sheet), _kobo_roots(sheet), strict=True)
        if serial and root
    }
    known = {id(sheet): _submission_keys(sheet, roots) for sheet in sheets if not is_repeat(sheet)}
    pairs = [
        _repeat_keys(sheet, sheets, known) if is_repeat(sheet) else (known[id(sheet)], [None] * len(sheet))
        for sheet in sheets
    ]
    links = [link for own, parent in pairs for link in zip(own, parent, strict=True)]
    tops = {own: own for own, parent in links if parent is None}
    while more := {own: tops[parent] for own, parent in links if parent in tops and own not in tops}:
        tops |= more
    return [Keys(own, parent, [tops.get(name) for name in own]) for own, parent in pairs]


def _kobo_roots(sheet: Sheet) -> list[str]:
    return [root.removeprefix("uuid:") for root in cells_of(sheet, "meta/rootUuid", "rootUuid")]


def _kobo_serials(sheet: Sheet) -> list[str]:
    pairs = zip(cells_of(sheet, "_id"), arrivals(sheet), strict=True)
    return [f"{number}@{time}" if number and time else "" for number, time in pairs]


def _submission_keys(sheet: Sheet, roots: dict[str, str]) -> list[str]:
    """An edit leaves Central's KEY as it was, and gives a Kobo submission a new `_uuid`."""
    if own := column(sheet, "KEY"):
        return _required(sheet, own)
    if not (own := column(sheet, "_uuid", "instanceID")):
        return [f"{sheet.file}:{row}" for row in sheet.rows]
    names = zip(_kobo_roots(sheet), _kobo_serials(sheet), own, strict=True)
    return _required(sheet, [root or roots.get(serial, serial) or uuid for root, serial, uuid in names])


def _required(sheet: Sheet, own: Texts) -> list[str]:
    if None in own:
        raise sheet.error("this row has no key, so it cannot be linked. Export the data again.", own.index(None))
    return [str(name) for name in own]


def _repeat_keys(sheet: Sheet, sheets: list[Sheet], known: dict[int, list[str]]) -> tuple[list[str], Texts]:
    """Kobo's row numbers hold within one export only, so they become paths like Central's."""
    parent = column(sheet, "PARENT_KEY") or _kobo_parents(sheet, sheets, known)
    if None in parent:
        message = "this row has no parent key, so its plot is unknown. Export the data again."
        raise sheet.error(message, parent.index(None))
    own = column(sheet, "KEY")
    if own is None:
        counts: Counter[str | None] = Counter()
        own, name = [], key(sheet.name or PurePosixPath(sheet.file).stem)
        for parent_key, parent_row in zip(parent, column(sheet, "_parent_index") or parent, strict=True):
            counts[parent_row] += 1
            own.append(f"{parent_key}/{name}[{counts[parent_row]}]")
    known[id(sheet)] = _required(sheet, own)
    return known[id(sheet)], parent


def _kobo_parents(sheet: Sheet, sheets: list[Sheet], known: dict[int, list[str]]) -> Texts:
    if not len(sheet):
        return []
    if "_uuid" in sheet.headers:
        raise sheet.error(
            "Kobo wrote the submissions and a repeat into one sheet and lost the answers, as it does when the project "
            "has the name of one of its repeats. Rename the project in Kobo, and export it again."
        )
    wanted = next(filter(None, cells_of(sheet, "_parent_table_name")), "")
    beside = [other for other in sheets if other is not sheet and other.file == sheet.file]
    # Excel cuts sheet names at 31 characters, and Kobo marks the cut with dots.
    named = [other for other in beside if key(other.name or "") == key(wanted)] or [
        other for other in beside if len(other.name or "") >= 28 and key(wanted).startswith(key(other.name or ""))
    ]
    roots = [other for other in beside if not is_repeat(other)]
    has_root_name = not re.fullmatch(r"[a-z0-9_]+", wanted)
    parent = next(iter(named or (roots if has_root_name else [])), None)
    if parent is None:
        raise sheet.error(
            f'its rows belong to sheet "{wanted}", which is not in this workbook. Export it again as XLS, '
            "with every sheet."
        )
    if id(parent) not in known:
        _repeat_keys(parent, [other for other in sheets if other is not sheet], known)
    by_index = dict(zip(cells_of(parent, "_index"), known[id(parent)], strict=True))
    return [
        by_index.get(index, f"{wanted} row {index}") if index else None for index in cells_of(sheet, "_parent_index")
    ]
