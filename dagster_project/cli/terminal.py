"""Progress and findings as the terminal shows them."""

import math
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from ingest.errors import locate
from ingest.findings import Finding, catalogue
from ingest.progress import Progress

_SEVERITIES = ("error", "warning", "info")
_SHOWN_PER_CODE = 5
_LOG_EVERY_SECONDS = 10
_SECONDS_BEFORE_ESTIMATE = 3
_MOST_COUNTED = 10_000


class Estimator:
    """Describes each report of progress, with the time left at its stage's pace so far.

    A stage is what a label has before any colon or comma, so a label may also name the item in hand.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._stage = clock, ("", 0)
        self._began_at, self._began_with, self._done = 0.0, 0, 0

    def describe(self, label: str, done: int, total: int) -> str:
        stage, now = (re.split("[:,]", label)[0], total), self._clock()
        if stage != self._stage or done < self._done:
            self._stage, self._began_at, self._began_with = stage, now, done
        self._done = done
        if total <= 1:
            return label
        text = f"{done:,} of {total:,}" if total <= _MOST_COUNTED else f"{100 * done // total}%"
        if self._began_with < done < total and now - self._began_at >= _SECONDS_BEFORE_ESTIMATE:
            text += f", about {_duration((now - self._began_at) * (total - done) / (done - self._began_with))} left"
        return f"{label} ({text})"


@contextmanager
def progress_display() -> Iterator[Progress]:
    """One live line on a terminal; in a log, a line every few seconds."""
    describe = Estimator().describe
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(label: str, done: int, total: int) -> None:
            nonlocal last
            line = describe(label, done, total)
            if time.monotonic() - last >= _LOG_EVERY_SECONDS:
                last = time.monotonic()
                print(line, file=sys.stderr, flush=True)

        yield log
        return

    from rich import progress as rich
    from rich.console import Console

    columns = (rich.SpinnerColumn(), rich.TimeElapsedColumn(), rich.TextColumn("{task.description}", markup=False))
    # What is printed meanwhile goes above the live line, unless it is bound for a file.
    display = rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty())
    with display:
        task = display.add_task("Starting", total=None)
        yield lambda label, done, total: display.update(task, description=describe(label, done, total))


def finding_lines(findings: Sequence[Finding], show_all: bool) -> Iterator[str]:
    """Errors first, and only the first few of each kind unless `show_all`. Each kind ends with its remedy."""
    ordered = sorted(findings, key=lambda finding: (_SEVERITIES.index(finding.severity), finding.code))
    for code, group in groupby(ordered, lambda finding: finding.code):
        alike = list(group)
        shown = alike if show_all else alike[:_SHOWN_PER_CODE]
        for finding in shown:
            place = locate(finding.source_file, finding.source_sheet, finding.source_row)
            yield f"{finding.severity}: {place}{': ' * bool(place)}{finding.message}"
        if hidden := len(alike) - len(shown):
            yield f"  and {hidden:,} more of the kind {code}, which --all lists."
        if (kind := catalogue().get(code)) and kind.severity != "info":
            yield f"  {kind.remedy}"
    counts = Counter(finding.severity for finding in findings)
    yield f"Errors: {counts['error']:,}. Warnings: {counts['warning']:,}. Notes: {counts['info']:,}."


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{5 * math.ceil(seconds / 5)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
