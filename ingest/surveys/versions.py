"""Which submissions count, and in which version, when a form was downloaded more than once."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import permutations
from pathlib import PurePosixPath

import numpy as np

from ingest.errors import InputError, locate
from ingest.findings import Finding
from ingest.surveys.bookkeeping import Keys, arrivals, cells_of, is_added, is_repeat, link_rows
from ingest.tables.formats.sheet import Sheet, filled
from ingest.tables.values.text import key

KEEP_NEWEST = "Keep only the newest export."
_REVIEWS = {
    **dict.fromkeys(("rejected", "notapproved", "validationstatusnotapproved"), "rejected"),
    **dict.fromkeys(("hasissues", "onhold", "validationstatusonhold"), "in doubt"),
    **dict.fromkeys(("approved", "validationstatusapproved"), "approved"),
}
_LOCKED = ("notdecrypted", "missingencryptedformdata")

Newer = set[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Copy:
    """A submission as one download has it. Kobo shows only whether it was edited, so its `edits` is 0 or 1."""

    sheet: Sheet
    position: int
    version: str
    edits: int
    review: str | None
    arrival: str
    is_locked: bool

    @property
    def place(self) -> str:
        return locate(self.sheet.file, self.sheet.name, int(self.sheet.rows[self.position]))

    def error(self, message: str) -> InputError:
        return self.sheet.error(f"{message} {KEEP_NEWEST}", self.position)


def current_rows(sheets: list[Sheet], findings: list[Finding]) -> list[Sheet]:
    """The sheets without submissions that were rejected, are encrypted or have since been edited, or their repeats."""
    keys = link_rows(sheets)
    copies: dict[str, list[Copy]] = defaultdict(list)
    for sheet, rows in zip(sheets, keys, strict=True):
        if not is_repeat(sheet):
            for name, copy in zip(rows.own, _copies(sheet, rows), strict=True):
                copies[name].append(copy)
    newer = _order_of_downloads(copies)
    _report_withdrawn(copies, findings)
    left_out, outdated = set(), dict[str, list[Copy]]()
    for name, all_copies in copies.items():
        current = _current(all_copies, newer)
        if not _counts(current, newer, findings):
            left_out.add(name)
        elif len(current) < len(all_copies):
            outdated[name] = [copy for copy in all_copies if copy not in current]
    _report_outdated([copy for old in outdated.values() for copy in old], findings)

    def is_kept(sheet: Sheet, name: str | None) -> bool:
        if name in outdated:
            return _holder(sheet, copies[name]) not in outdated[name]
        return name not in left_out

    return [
        sheet.keep(np.array([is_kept(sheet, name) for name in rows.submission], bool))
        for sheet, rows in zip(sheets, keys, strict=True)
    ]


def _copies(sheet: Sheet, keys: Keys) -> list[Copy]:
    is_locked = np.array([key(status) in _LOCKED for status in cells_of(sheet, "Status")], bool)
    for header, cells in zip(sheet.headers, sheet.columns, strict=True):
        if is_locked.any() and not is_added(header, sheet):
            is_locked &= ~filled(cells)
    if len(sheet) and is_locked.all():
        raise sheet.error("every submission is encrypted, and not decrypted. Export them with the passphrase.")
    reviews = cells_of(sheet, "ReviewState", "review_status", "_validation_status")
    has_root = cells_of(sheet, "meta/rootUuid", "rootUuid")
    uuids, counts, times = cells_of(sheet, "_uuid"), cells_of(sheet, "Edits"), arrivals(sheet)
    return [
        Copy(
            sheet,
            at,
            uuids[at] or counts[at] or "0",
            int(counts[at]) if counts[at].isdecimal() else int(bool(has_root[at]) and uuids[at] != name),
            _REVIEWS.get(key(reviews[at])),
            times[at],
            bool(is_locked[at]),
        )
        for at, name in enumerate(keys.own)
    ]


def _order_of_downloads(copies: dict[str, list[Copy]]) -> Newer:
    """Pairs of sheets of which the first is the later download, as one of its submissions has more edits."""
    pairs = {
        (id(one.sheet), id(other.sheet))
        for same in copies.values()
        for one, other in permutations(same, 2)
        if one.edits > other.edits
    }
    return {pair for pair in pairs if pair[::-1] not in pairs}


def _latest(copies: list[Copy], newer: Newer) -> list[Copy]:
    return [
        copy for copy in copies if not any((id(other.sheet), id(copy.sheet)) in newer for other in copies)
    ] or copies


def _current(copies: list[Copy], newer: Newer) -> list[Copy]:
    most = max(copy.edits for copy in copies)
    current = [copy for copy in copies if copy.edits == most]
    current = [copy for copy in current if not copy.is_locked] or current
    first, *others = _latest(current, newer)
    for other in others:
        if other.version != first.version:
            raise other.error(f"this submission is also at {first.place}, and was edited between the two exports.")
    return [copy for copy in current if copy.version == first.version]


def _counts(copies: list[Copy], newer: Newer, findings: list[Finding]) -> bool:
    """Whether a submission is read. A review comes after no review, but nothing dates one review against another."""
    latest = _latest(copies, newer)
    first, *others = [copy for copy in latest if copy.review] or latest
    for other in others:
        if (other.review == "rejected") != (first.review == "rejected"):
            raise other.error(f"this submission is {other.review} here and {first.review} at {first.place}.")
    if first.review == "rejected":
        code, message = "submission_rejected", "A reviewer rejected this submission, so it is left out."
    elif first.is_locked:
        code, message = "submission_encrypted", "The server marks this submission as not decrypted, so it is left out."
    elif first.review == "in doubt":
        code, message = "submission_in_doubt", "A reviewer has queried this submission. It is counted."
    else:
        return True
    findings.append(first.sheet.found(code, message, first.position))
    return code == "submission_in_doubt"


def _holder(sheet: Sheet, copies: list[Copy]) -> Copy:
    """The copy that a sheet's rows belong to: the one in its file, or for loose files the only one in its folder."""
    folder = PurePosixPath(sheet.file).parent
    own = (
        [copy for copy in copies if copy.sheet is sheet]
        or [copy for copy in copies if copy.sheet.file == sheet.file]
        or [copy for copy in copies if PurePosixPath(copy.sheet.file).parent == folder and not copy.sheet.name]
    )
    if len(own) != 1:
        raise copies[-1].error(f"this submission is also at {copies[0].place}, in another version.")
    return own[0]


def _report_outdated(copies: list[Copy], findings: list[Finding]) -> None:
    counts = Counter(id(copy.sheet) for copy in copies)
    for copy in {id(copy.sheet): copy for copy in reversed(copies)}.values():
        message = f"{counts[id(copy.sheet)]:,} submission(s) are newer in another export, which is read in their place."
        findings.append(copy.sheet.found("submission_outdated", message, copy.position))


def _report_withdrawn(copies: dict[str, list[Copy]], findings: list[Finding]) -> None:
    """Submissions that another download of the form lacks, though it was made after they arrived."""
    held: dict[int, dict[str, Copy]] = defaultdict(dict)
    for name, same in copies.items():
        for copy in same:
            held[id(copy.sheet)][name] = copy
    reported = set()
    for one, other in permutations(held.values(), 2):
        if one.keys().isdisjoint(other):
            continue
        last = max(other.values(), key=lambda copy: copy.arrival)
        gone = [
            copy
            for name, copy in one.items()
            if name not in other and "" < copy.arrival < last.arrival and copy.review != "rejected"
        ]
        if gone and id(gone[0].sheet) not in reported:
            reported.add(id(gone[0].sheet))
            message = (
                f"{len(gone):,} submission(s) are not in {last.sheet.file}, which has later ones. They are counted."
            )
            findings.append(gone[0].sheet.found("submission_withdrawn", message, gone[0].position))


def review_states(sheet: Sheet) -> tuple[list[bool], list[bool]]:
    """Which submissions of one download a reviewer rejected, and which are still in doubt."""
    reviews = [copy.review for copy in _copies(sheet, link_rows([sheet])[0])]
    return [review == "rejected" for review in reviews], [review == "in doubt" for review in reviews]


def note_reviews(sheet: Sheet, findings: list[Finding]) -> list[int]:
    """Reports what reviewers said in one download, and gives the positions of the submissions that are left out."""
    return [copy.position for copy in _copies(sheet, link_rows([sheet])[0]) if not _counts([copy], set(), findings)]
