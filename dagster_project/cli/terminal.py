"""Progress and findings as the terminal shows them."""

import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from dagster_project.project.opened import Progress
from ingest.errors import locate
from ingest.findings import Finding, catalogue

_SEVERITIES = ("error", "warning", "info")
_SHOWN_PER_CODE = 5
_LOG_EVERY_SECONDS = 10


@contextmanager
def progress_display() -> Iterator[Progress]:
    """One live line on a terminal; in a log, a line every few seconds."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(label: str, done: int, total: int) -> None:
            nonlocal last
            if time.monotonic() - last >= _LOG_EVERY_SECONDS:
                last = time.monotonic()
                print(_step(label, done, total), file=sys.stderr, flush=True)

        yield log
        return

    from rich import progress as rich
    from rich.console import Console

    columns = (rich.SpinnerColumn(), rich.TimeElapsedColumn(), rich.TextColumn("{task.description}", markup=False))
    with rich.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Looking at the input files", total=None)
        yield lambda label, done, total: display.update(task, description=_step(label, done, total))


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


def _step(label: str, done: int, total: int) -> str:
    return f"{label} ({done:,} of {total:,})" if total > 1 else label
