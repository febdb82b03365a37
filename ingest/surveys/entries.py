"""The rows of an export as trees: a submission, its repeats, and theirs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa

from ingest.errors import InputError, locate
from ingest.findings import Finding
from ingest.surveys.questions import Answers, asked, read_answers
from ingest.tables.formats.sheet import Sheet
from ingest.tables.values.arrays import plain
from ingest.tables.values.text import clean, key

_REJECTED = ("rejected", "notapproved", "validationstatusnotapproved")
_IN_DOUBT = ("hasissues", "onhold", "validationstatusonhold")


@dataclass(eq=False)
class Entry:
    """One row. `stems` has one set of answers, unless the row holds several stems; `number` counts among siblings."""

    key: str
    sheet: Sheet
    position: int
    questions: set[str]
    stems: list[Answers]
    number: int = 1
    children: list["Entry"] = field(default_factory=list)

    @property
    def answers(self) -> Answers:
        return self.stems[0]

    @property
    def place(self) -> str:
        return locate(self.sheet.file, self.sheet.name, int(self.sheet.rows[self.position]))

    @property
    def repeat_name(self) -> str:
        return key(self.key.rpartition("/")[2])

    def error(self, message: str) -> InputError:
        return self.sheet.error(message, self.position)

    def walk(self) -> Iterator["Entry"]:
        yield self
        for child in self.children:
            yield from child.walk()


def column(sheet: Sheet, *names: str) -> list[str | None] | None:
    """A bookkeeping column as text. Kobo's begin with an underscore, which tells `_index` from a question `index`."""
    for name in names:
        for header, cells in zip(sheet.headers, sheet.columns, strict=True):
            if key(header) == key(name) and header.startswith("_") == name.startswith("_"):
                return clean(plain(cells).cast(pa.string())).to_pylist()
    return None


def is_repeat(sheet: Sheet) -> bool:
    return any(key(header) in ("parentkey", "parentindex") for header in sheet.headers)


def review_states(sheet: Sheet) -> tuple[list[bool], list[bool]]:
    """Which submissions a reviewer rejected, and which are still in doubt."""
    states = [
        key(state or "")
        for state in column(sheet, "ReviewState", "review_status", "_validation_status") or [""] * len(sheet)
    ]
    return [state in _REJECTED for state in states], [state in _IN_DOUBT for state in states]


def build_submissions(sheets: list[Sheet], findings: list[Finding]) -> list[Entry]:
    """Links each row to its parent. A row that two exports both hold is read once."""
    entries: dict[str, Entry] = {}
    parents: dict[str, str | None] = {}
    files: dict[str, set[str]] = defaultdict(set)
    known: dict[int, list[str]] = {}
    keys = [_keys(sheet, sheets, known) for sheet in sheets]
    rejected = _rejected(sheets, keys, findings)
    for sheet, (own, parent) in zip(sheets, keys, strict=True):
        is_read = np.array([name not in rejected for name in own], bool)
        answers = read_answers(sheet.keep(is_read), findings) if is_read.any() else []
        questions, repeated = asked(sheet), 0
        for position, stems in zip(np.flatnonzero(is_read).tolist(), answers, strict=True):
            entry = Entry(own[position], sheet, position, questions, stems)
            files[entry.key].add(sheet.file)
            if earlier := entries.get(entry.key):
                _require_same(entry, earlier)
                repeated += 1
            else:
                entries[entry.key], parents[entry.key] = entry, parent[position]
        if repeated and not is_repeat(sheet):
            message = f"{repeated:,} submission(s) are also in another export, and are counted once."
            findings.append(sheet.finding("warning", "copy_skipped", message))
    for entry in entries.values():
        if (parent_key := parents[entry.key]) is not None:
            if parent_key not in entries or parent_key == entry.key:
                raise entry.error(_orphan(parent_key))
            siblings = entries[parent_key].children
            siblings.append(entry)
            index = re.search(r"\[([0-9]+)\]$", entry.key)
            entry.number = int(index[1]) if index else sum(other.sheet is entry.sheet for other in siblings)
    whole_exports = {sheet.file for sheet in sheets if is_repeat(sheet)} & {
        sheet.file for sheet in sheets if not is_repeat(sheet)
    }
    for entry in entries.values():
        entry.children.sort(key=lambda child: child.number)
        _require_same_entries(entry, files, whole_exports)
    submissions = [entry for entry in entries.values() if parents[entry.key] is None]
    _refuse_lone_sheets(submissions, files, whole_exports)
    return submissions


def _refuse_lone_sheets(submissions: list[Entry], files: dict[str, set[str]], whole_exports: set[str]) -> None:
    """A later download of the submissions alone seems to have trees, because an earlier export holds some of them."""
    overlapping = {file for entry in submissions if files[entry.key] & whole_exports for file in files[entry.key]}
    new = [entry for entry in submissions if not files[entry.key] & whole_exports]
    lone = overlapping - {entry.sheet.file for entry in new if entry.children}
    for entry in new:
        if entry.sheet.file in lone:
            raise entry.error(
                "this submission is only in a download without repeats, so its plot would count as 0 t/ha. "
                "Export every sheet again, together."
            )


def _rejected(sheets: list[Sheet], keys: list[tuple[list[str], list[str | None]]], findings: list[Finding]) -> set[str]:
    """The keys of rejected submissions and of all their rows, whose cells need not be readable."""
    rejected = {
        own[position]
        for sheet, (own, _) in zip(sheets, keys, strict=True)
        if not is_repeat(sheet)
        for position in note_reviews(sheet, findings)
    }
    links = [link for own, parent in keys for link in zip(own, parent, strict=True)]
    while more := {own for own, parent in links if parent in rejected and own not in rejected}:
        rejected |= more
    return rejected


def _require_same_entries(parent: Entry, files: dict[str, set[str]], whole_exports: set[str]) -> None:
    """A tree that was deleted on the server must not come back from an older export."""
    holders: dict[str, set[str]] = defaultdict(set)
    for child in parent.children:
        holders[child.key.rpartition("[")[0]] |= files[child.key]
    for child in parent.children:
        expected = holders[child.key.rpartition("[")[0]] | (files[parent.key] & whole_exports)
        if "[" in child.key and (lacking := expected - files[child.key]):
            raise child.error(f"{min(lacking)} has the same submission without this row. Keep only the newest export.")


def note_reviews(sheet: Sheet, findings: list[Finding]) -> list[int]:
    """Reports what reviewers said, and gives the positions of rejected submissions."""
    rejected, in_doubt = ([position for position, flag in enumerate(marks) if flag] for marks in review_states(sheet))
    for position in rejected:
        findings.append(
            sheet.finding(
                "info", "submission_rejected", "A reviewer rejected this submission, so it is left out.", position
            )
        )
    for position in in_doubt:
        findings.append(
            sheet.finding(
                "warning", "submission_in_doubt", "A reviewer has queried this submission. It is counted.", position
            )
        )
    return rejected


def _orphan(parent_key: str) -> str:
    return (
        f'this row belongs to "{parent_key}", which is in no sheet of the export. Export every sheet again, together.'
    )


def _require_same(entry: Entry, earlier: Entry) -> None:
    def content(one: Entry) -> list[Answers]:
        return [{name: value for name, value in stem.items() if not name.startswith("source_")} for stem in one.stems]

    if content(entry) != content(earlier):
        raise entry.error(f"this row is also at {earlier.place}, with other answers. Keep only the newest export.")


def _keys(sheet: Sheet, sheets: list[Sheet], known: dict[int, list[str]]) -> tuple[list[str], list[str | None]]:
    """Each row's key and its parent's. Kobo's row numbers hold within one export only, so they become paths too."""
    own = column(sheet, "KEY") or (None if is_repeat(sheet) else column(sheet, "_uuid", "instanceID"))
    parent = column(sheet, "PARENT_KEY")
    if parent is None and is_repeat(sheet):
        parent = _kobo_parents(sheet, sheets, known)
    if not is_repeat(sheet):
        parent = [None] * len(sheet)
        own = own or [f"{sheet.file}:{row}" for row in sheet.rows]
    elif not all(parent or [not len(sheet)]):
        raise sheet.error(
            "this row has no parent key, so its plot is unknown. Export the data again.", (parent or [None]).index(None)
        )
    assert parent is not None
    if own is None:
        counts: Counter[str | None] = Counter()
        own = []
        for parent_key in parent:
            counts[parent_key] += 1
            own.append(f"{parent_key}/{key(sheet.name or PurePosixPath(sheet.file).stem)}[{counts[parent_key]}]")
    if None in own:
        raise sheet.error("this row has no key, so it cannot be linked. Export the data again.", own.index(None))
    known[id(sheet)] = [str(name) for name in own]
    return known[id(sheet)], parent


def _kobo_parents(sheet: Sheet, sheets: list[Sheet], known: dict[int, list[str]]) -> list[str | None]:
    if not len(sheet):
        return []
    wanted = next(filter(None, column(sheet, "_parent_table_name") or []), "")
    beside = [other for other in sheets if other is not sheet and other.file == sheet.file]
    # Excel cuts sheet names at 31 characters, and Kobo marks the cut with dots.
    named = [other for other in beside if key(other.name or "") == key(wanted)] or [
        other for other in beside if len(other.name or "") >= 28 and key(wanted).startswith(key(other.name or ""))
    ]
    roots = [other for other in beside if not is_repeat(other)]
    has_root_name = not re.fullmatch(r"[a-z0-9_]+", wanted)
    parent = next(iter(named or (roots if has_root_name else [])), None)
    if parent is None or parent is sheet:
        raise sheet.error(
            f'its rows belong to sheet "{wanted}", which is not in this workbook. Export it again as XLS, '
            "with every sheet."
        )
    parent_keys = known.get(id(parent)) or _keys(parent, [other for other in sheets if other is not sheet], known)[0]
    by_index = dict(zip(column(parent, "_index") or [], parent_keys, strict=False))
    return [by_index.get(index, f"{wanted} row {index}") for index in column(sheet, "_parent_index") or []]
