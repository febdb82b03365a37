"""`treeledger fetch`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder

_NOTES_SHOWN = 5


def fetch(
    project: Annotated[Path, typer.Argument(metavar="DIR", help="The project folder.", show_default=False)] = Path(),
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the size, and write nothing.")] = False,
) -> None:
    """Download the imagery, layers, tables and forms that [fetch] names."""
    from dagster_project.cli.terminal import progress_display
    from dagster_project.project.fetching import fetch_into
    from ingest.fetch.files import size_text
    from ingest.findings import catalogue

    failed, size = [], 0
    with progress_display() as progress:
        for outcome in fetch_into(ProjectFolder(project), dry_run, progress):
            size += outcome.size_bytes
            failed += [outcome.layer] * outcome.has_failed
            print(f"{outcome.layer}: {outcome.summary}", file=sys.stderr if outcome.has_failed else sys.stdout)
            notes = [
                f"{finding.severity}: {finding.message} {catalogue()[finding.code].remedy}"
                if finding.severity == "warning"
                else finding.message
                for finding in sorted(outcome.findings, key=lambda finding: finding.severity == "info")
            ] + outcome.remarks
            more = [f"{len(notes) - _NOTES_SHOWN:,} more notes are not shown."] * (len(notes) > _NOTES_SHOWN)
            print("".join(f"  {note}\n" for note in notes[:_NOTES_SHOWN] + more), end="", flush=True)
    if failed:
        raise RunError(f"{', '.join(failed)} could not be fetched. The next fetch goes on from here.")
    if dry_run:
        print(f"The layers come to about {size_text(size)}. " * bool(size) + "Nothing was written.")
    else:
        print(f"Next: treeledger run {project}")
