"""The `treeledger` command. Each command imports what it needs, so that `--help` is instant."""

import logging
import sys
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli import ledger
from dagster_project.cli.fetch import fetch
from dagster_project.project.errors import INPUT_ERRORS, RunError, machine_fault
from dagster_project.project.folder import WAREHOUSE_FILE, ProjectFolder

app = typer.Typer(
    help="Field sheets and rasters in, an auditable carbon warehouse out.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Project = Annotated[Path, typer.Argument(metavar="DIR", help="The project folder.", show_default=False)]
_RESULT = "A frozen result, or `current` for the published output."


@app.command()
def init(project: Project) -> None:
    """Start a project: settings, a field workbook and an XLSForm."""
    from ingest.templates import init_project

    written = init_project(project)
    print(*(f"Wrote {path}" for path in written), f"Add your files, then: treeledger run {project}", sep="\n")


@app.command()
def demo(
    project: Project = Path("demo"),
    farms: Annotated[int | None, typer.Option(min=1, help="Number of farms.")] = None,
    plots: Annotated[int | None, typer.Option(min=1, help="Number of sample plots.")] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="Seed of the generator.")] = None,
) -> None:
    """Generate a synthetic programme, run it, and make its first claim."""
    from dagster_project.cli.demo import DEMO_CLAIM, against_the_truth, generate_demo

    print(f"Generating a synthetic programme in {project}", flush=True)
    sizes = {"farms": farms, "plots": plots, "seed": seed}
    generate_demo(project, **{name: value for name, value in sizes.items() if value is not None})
    run(project)
    print(against_the_truth(project))
    ledger.claim(project, DEMO_CLAIM, yes=True)


app.command()(fetch)


@app.command()
def check(
    project: Project = Path(),
    show_all: Annotated[bool, typer.Option("--all", help="List every finding.")] = False,
) -> None:
    """List every finding on the field data, in seconds. Writes nothing."""
    from dagster_project.cli.terminal import finding_lines
    from dagster_project.project.check import check_project

    checked = check_project(ProjectFolder(project))
    counts = [f"{name} {count:,}" for name, count in checked.rows_read.items() if count]
    print(f"Rows read: {', '.join(counts) or 'none'}.", *finding_lines(checked.findings, show_all), sep="\n")


@app.command()
def run(
    project: Project = Path(),
    force: Annotated[bool, typer.Option("--force", help="Rebuild everything, changed or not.")] = False,
) -> None:
    """Build, check and publish a project."""
    from dagster_project.cli.pipeline import run_project
    from dagster_project.cli.terminal import progress_display
    from dagster_project.outputs.summary import summary

    folder = ProjectFolder(project)
    with progress_display() as progress:
        has_run = run_project(folder, force, progress)
    if not has_run:
        print("Nothing has changed since the last run.")
    print(summary(folder.warehouse))


@app.command()
def ui(
    project: Project = Path(),
    port: Annotated[int, typer.Option(min=1, max=65535, help="Port on 127.0.0.1.")] = 3000,
) -> None:
    """Open the project in the Dagster UI, on this machine only."""
    from dagster_project.cli.ui import serve

    serve(ProjectFolder(project), port)


@app.command(
    context_settings={"ignore_unknown_options": True, "allow_extra_args": True, "allow_interspersed_args": False}
)
def dbt(context: typer.Context, project: Project) -> None:
    """Run dbt on the working database, as in: treeledger dbt DIR build."""
    from dagster_project.cli.dbt_command import run_dbt

    raise typer.Exit(run_dbt(project, context.args))


@app.command()
def explain(
    project: Project,
    identifier: Annotated[str, typer.Argument(metavar="ID", help="An area, a plot, or PLOT/SUBPLOT/PLANT.")],
    kind: Annotated[str | None, typer.Option(help="area, plot, subplot, plant or group.")] = None,
    survey: Annotated[str | None, typer.Option(help="Only this survey.")] = None,
    result: Annotated[str, typer.Option(help=_RESULT)] = "current",
) -> None:
    """Print how a figure was calculated, down to file and row."""
    from dagster_project.outputs.explain import explain as explanation
    from dagster_project.project.frozen import find_result

    print(explanation(find_result(ProjectFolder(project), result) / WAREHOUSE_FILE, identifier, kind, survey))


for command in (ledger.claim, ledger.payments, ledger.statements, ledger.pack):
    app.command()(command)


@app.command()
def freeze(
    arguments: Annotated[
        list[str], typer.Argument(metavar="[DIR] NAME", help="The project, and a name for the result.")
    ],
) -> None:
    """Keep the published output for good, under a name."""
    from dagster_project.cli.terminal import progress_display
    from dagster_project.project import frozen

    if len(arguments) > 2:
        raise typer.BadParameter("give a project folder and one name")
    *project, name = arguments
    with progress_display() as progress:
        kept = frozen.freeze(ProjectFolder(Path(*project)), name, progress)
    print(f"Frozen in {kept}")


@app.command()
def diff(
    project: Project,
    before: Annotated[str, typer.Argument(help=_RESULT)],
    after: Annotated[str, typer.Argument(help=_RESULT)] = "current",
) -> None:
    """Say what changed between two results, and which inputs or settings differ."""
    from dagster_project.cli.diff import diff as difference

    found = difference(ProjectFolder(project), before, after)
    print(*found.lines, *["The figures are the same."] * found.figures_agree, sep="\n")


@app.command()
def verify(project: Project = Path(), name: Annotated[str, typer.Argument(help=_RESULT)] = "current") -> None:
    """Rebuild from the input files and confirm a result. Exits with 1 if it differs."""
    from dagster_project.cli.diff import verify as rebuild
    from dagster_project.cli.terminal import progress_display

    with progress_display() as progress:
        found = rebuild(ProjectFolder(project), name, progress)
    confirmed = f"Confirmed: a rebuild from the input files gives the same {found.rows_compared:,} rows as {name}."
    print(
        *found.lines, confirmed if found.figures_agree else f"NOT confirmed: the rebuild differs from {name}.", sep="\n"
    )
    raise typer.Exit(not found.figures_agree)


def main() -> None:
    logging.raiseExceptions = False  # on a full disk, each of dbt's log lines would print a traceback
    try:
        app(prog_name="treeledger")
    except Exception as error:
        cause = machine_fault(error) or error
        if not isinstance(cause, (*INPUT_ERRORS, RunError)):
            raise
        print(f"Error: {cause}", file=sys.stderr)
        sys.exit(1 if isinstance(cause, RunError) else 2)
