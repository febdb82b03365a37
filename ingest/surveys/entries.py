"""The rows of an export as trees: a submission, its repeats, and theirs."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ingest.errors import InputError, locate
from ingest.findings import Finding
from ingest.surveys.bookkeeping import column as column
from ingest.surveys.bookkeeping import is_repeat, link_rows
from ingest.surveys.questions import Answers, read_answers
from ingest.surveys.versions import KEEP_NEWEST
from ingest.surveys.versions import note_reviews as note_reviews
from ingest.surveys.versions import review_states as review_states
from ingest.tables.formats.sheet import Sheet
from ingest.tables.values.text import key

MADE_UP = "entry:"

# The columns that a sheet's questions fill, and the answers of each row.
Reader = Callable[[Sheet, list[Finding]], tuple[set[str], list[list[Answers]]]]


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
        return key(self.key.rpartition("/")[2].partition("[")[0])

    def error(self, message: str) -> InputError:
        return self.sheet.error(message, self.position)

    def finding(self, code: str, message: str) -> Finding:
        return replace(self.sheet.found(code, message, self.position), plot_id=self.answers.get("plot_id"))

    def walk(self) -> Iterator["Entry"]:
        yield self
        for child in self.children:
            yield from child.walk()


def digest(submission_key: str) -> str:
    """A short mark of a submission, the same in every download."""
    return hashlib.sha256(submission_key.encode()).hexdigest()[:8]


def copies_skipped(sheet: Sheet, count: int) -> Finding:
    message = f"{count:,} submission(s) are also in another export, and are counted once."
    return sheet.found("copy_skipped", message)


def build_submissions(sheets: list[Sheet], findings: list[Finding], read: Reader = read_answers) -> list[Entry]:
    """Links each row to its parent. A row that two exports both hold is read once."""
    entries: dict[str, Entry] = {}
    parents: dict[str, str | None] = {}
    files: dict[str, set[str]] = defaultdict(set)
    for sheet, keys in zip(sheets, link_rows(sheets), strict=True):
        questions, answers = read(sheet, findings)
        repeated = 0
        for position, stems in enumerate(answers):
            entry = Entry(keys.own[position], sheet, position, questions, stems)
            files[entry.key].add(sheet.file)
            if earlier := entries.get(entry.key):
                _require_same(entry, earlier)
                repeated += 1
            else:
                entries[entry.key], parents[entry.key] = entry, keys.parent[position]
        if repeated and not is_repeat(sheet):
            findings.append(copies_skipped(sheet, repeated))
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


def _require_same_entries(parent: Entry, files: dict[str, set[str]], whole_exports: set[str]) -> None:
    """A tree that was deleted on the server must not come back from an older export."""
    holders: dict[str, set[str]] = defaultdict(set)
    for child in parent.children:
        holders[child.key.rpartition("[")[0]] |= files[child.key]
    for child in parent.children:
        expected = holders[child.key.rpartition("[")[0]] | (files[parent.key] & whole_exports)
        if "[" in child.key and (lacking := expected - files[child.key]):
            raise child.error(f"{min(lacking)} has the same submission without this row. {KEEP_NEWEST}")


def _orphan(parent_key: str) -> str:
    return (
        f'this row belongs to "{parent_key}", which is in no sheet of the export. Export every sheet again, together.'
    )


def _require_same(entry: Entry, earlier: Entry) -> None:
    def content(one: Entry) -> list[Answers]:
        return [{name: value for name, value in stem.items() if not name.startswith("source_")} for stem in one.stems]

    if content(entry) != content(earlier):
        raise entry.error(f"this row is also at {earlier.place}, with other answers. {KEEP_NEWEST}")
