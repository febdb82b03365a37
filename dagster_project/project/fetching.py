"""Hands a project folder to the fetch. The command and the Dagster job both start here."""

from collections.abc import Iterator
from contextlib import nullcontext

from dagster_project.project.dbt.workspace import PACKAGED_PROJECT
from dagster_project.project.folder import ProjectFolder
from ingest.fetch.project import Outcome, fetch_project
from ingest.progress import Progress
from ingest.settings.load import load_settings


def fetch_into(folder: ProjectFolder, dry_run: bool, progress: Progress) -> Iterator[Outcome]:
    """Holds the project's lock, so that no run sees half a fetch."""
    settings = load_settings(folder.root)
    builtin_names = PACKAGED_PROJECT / "seeds" / "builtin_names.csv"
    with nullcontext() if dry_run else folder.lock():
        yield from fetch_project(folder.root, settings, folder.state / "fetch", dry_run, progress, builtin_names)
