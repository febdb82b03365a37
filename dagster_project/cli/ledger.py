"""The commands that keep the ledger: claim, payments, statements and pack."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dagster_project.project.errors import INPUT_ERRORS, RunError, machine_fault
from dagster_project.project.folder import ProjectFolder

if TYPE_CHECKING:
    from ingest.settings import Settings
    from ml.ledger.plan import Plan

Project = Annotated[Path, typer.Argument(metavar="DIR", help="The project folder.", show_default=False)]


def claim(
    project: Project,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A name for the claim, such as 2025.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what it would add, and write nothing.")] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask. Only a terminal is ever asked.")] = False,
) -> None:
    """Freeze the published result, and add to the ledger what brings each farm to its claimable carbon."""
    from dagster_project.outputs.ledger.preview import preview
    from dagster_project.project.ledger.claiming import make_claim

    def agree(plan: "Plan", settings: "Settings") -> bool:
        print(preview(name, plan, settings), flush=True)
        if plan.is_empty or dry_run:
            print("Nothing was frozen or added." if plan.is_empty else "This was a dry run, and nothing was written.")
            return False
        is_asked = not yes and sys.stdin.isatty() and sys.stdout.isatty()
        return not is_asked or typer.confirm("A claim cannot be undone. Make it?", abort=True)

    folder = ProjectFolder(project)
    if made := make_claim(folder, name, agree):
        print(f"Claimed in {folder.ledger / made.folder_name}, and frozen in {folder.frozen / name}.", flush=True)
    if not dry_run and folder.ledger.exists():
        _publish_again(folder, is_claimed=bool(made))


def _publish_again(folder: ProjectFolder, is_claimed: bool) -> None:
    from dagster_project.cli.pipeline import run_project
    from dagster_project.cli.terminal import progress_display
    from dagster_project.project.memory import release_freed_memory

    release_freed_memory()
    try:
        with progress_display() as progress:
            has_run = run_project(folder, progress=progress)
    except Exception as error:
        cause = machine_fault(error) or error
        if not is_claimed or not isinstance(cause, (*INPUT_ERRORS, RunError)):
            raise
        # Exit 0, since the claim is made: a script must not take it for one that failed.
        print(f"The claim stands, but the output does not show it until the next run. {cause}", file=sys.stderr)
        return
    if has_run:
        print(f"The warehouse and {folder.output / 'report.html'} now show the ledger.")
