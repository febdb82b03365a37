"""The commands that keep the ledger: claim, payments, statements and pack."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from dagster_project.project.errors import INPUT_ERRORS, RunError, machine_fault
from dagster_project.project.folder import ProjectFolder

if TYPE_CHECKING:
    from dagster_project.project.ledger.claims import Claim
    from ingest.settings import Settings
    from ml.ledger.plan import Plan

Project = Annotated[Path, typer.Argument(metavar="DIR", help="The project folder.", show_default=False)]

ClaimName = Annotated[str | None, typer.Argument(metavar="[NAME]", help="The claim; the last one when left out.")]


def claim(
    project: Project,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A name for the claim, such as 2025.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what it would add, and write nothing.")] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask. Only a terminal is ever asked.")] = False,
) -> None:
    """Freeze the published result, and add to the ledger what brings each farm to its claimable carbon."""
    from dagster_project.cli.terminal import progress_display
    from dagster_project.outputs.ledger.preview import preview
    from dagster_project.project.ledger.claiming import make_claim

    def agree(plan: "Plan", earlier: "list[Claim]", settings: "Settings") -> bool:
        print(preview(name, plan, earlier, settings), flush=True)
        if plan.is_empty or dry_run:
            print("Nothing was frozen or added." if plan.is_empty else "This was a dry run, and nothing was written.")
            return False
        is_asked = not yes and sys.stdin.isatty() and sys.stdout.isatty()
        return not is_asked or typer.confirm("A claim cannot be undone. Make it?", abort=True)

    folder = ProjectFolder(project)
    if made := make_claim(folder, name, agree, progress_display):
        print(f"Claimed in {folder.ledger / made.folder_name}, and frozen in {folder.frozen / name}.", flush=True)
    if not dry_run and any(folder.ledger.glob("[0-9]*")):
        _publish_again(folder, is_claimed=bool(made))
    if made:
        print("Next:", ", ".join(f"treeledger {command} {project}" for command in ("payments", "statements", "pack")))


def payments(project: Project, name: ClaimName = None) -> None:
    """Write what a claim owes each farmer to DIR/payments, as CSV and Excel."""
    from dagster_project.outputs.ledger.payments import write_payments

    written = write_payments(ProjectFolder(project), name)
    print(*written.notes, *(f"Wrote {file}" for file in written.files), sep="\n")


def statements(
    project: Project,
    name: ClaimName = None,
    farmer: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this farmer, or farm without one. May be repeated.")
    ] = None,
    language: Annotated[
        Literal["en", "es", "fr", "pt"] | None,
        typer.Option(help="For everybody. Otherwise each farmer's own in private/farmers, or English."),
    ] = None,
    separate: Annotated[bool, typer.Option("--separate", help="A file for each farmer, not for each 500.")] = False,
) -> None:
    """Write a printable page for each farmer to DIR/statements."""
    from dagster_project.outputs.ledger.statements import write_statements
    from dagster_project.outputs.wording import counted

    files, pages = write_statements(ProjectFolder(project), name, farmer or (), language, separate)
    place = files[0] if len(files) == 1 else f"{len(files):,} files in {files[0].parent}"
    print(f"Wrote {counted(pages, 'statement')} to {place}. Print them from a browser, on paper or to PDF.")


def pack(
    project: Project,
    name: ClaimName = None,
    to: Annotated[Path | None, typer.Option(metavar="FILE", help="In place of DIR/packs/NAME.zip.")] = None,
) -> None:
    """Pack a claim with its inputs and the ledger, for a verifier who has no network."""
    from dagster_project.outputs.ledger.pack import write_pack

    file, packed = write_pack(ProjectFolder(project), name, to)
    print(
        f"Wrote {file} ({file.stat().st_size / 1e6:,.1f} MB). Unzip it anywhere, then in its folder:",
        f"  treeledger verify . {packed.name}",
        f"Tell the verifier the claim's digest by another way: {packed.digest}",
        "The pack leaves out private/. It holds your other input files whole, with any names that are in them.",
        sep="\n",
    )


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
