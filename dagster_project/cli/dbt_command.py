"""`treeledger dbt`: the ordinary dbt command line, on a project's working database."""

import subprocess
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from dagster_project.project.dbt.workspace import prepare_workspace
from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.memory import database_settings
from ingest.settings.load import load_settings


def run_dbt(project: Path, arguments: Sequence[str]) -> int:
    """Return dbt's exit code. Nothing is published."""
    folder = ProjectFolder(project)
    settings = load_settings(folder.root)
    if not folder.database.exists():
        raise RunError(f"dbt needs the raw tables, which a run loads. First: treeledger run {project}")
    with folder.lock():
        prepare_workspace(folder, database_settings(settings))
    only_serves = list(arguments[:2]) == ["docs", "serve"]
    with nullcontext() if only_serves else folder.lock():
        command = [sys.executable, "-P", "-c", "from dbt.cli.main import cli; cli(prog_name='dbt')", *arguments]
        return subprocess.run(command, cwd=folder.dbt, check=False).returncode
