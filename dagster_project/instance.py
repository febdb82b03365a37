"""The project's Dagster instance, which keeps the history of runs from the command line and the UI alike."""

import hashlib
import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path

import dagster as dg
import sqlalchemy.exc

from dagster_project.event_log import OpenEventLog
from dagster_project.project.dbt_workspace import user_cache
from dagster_project.project.errors import machine_fault
from dagster_project.project.folder import ProjectFolder

FROM_COMMAND_LINE = {"treeledger/launched_from": "command line"}

_CONFIG = """\
telemetry:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
concurrency:
  runs:
    max_concurrent_runs: 1
"""


def prepare_home(folder: ProjectFolder) -> Path:
    """The path to give Dagster as its home. dagster.yaml is written once, so that an operator's changes stay."""
    home = folder.dagster_home
    config = home / "dagster.yaml"
    if not config.exists() or not config.stat().st_size:
        home.mkdir(parents=True, exist_ok=True)
        config.write_text(_CONFIG, encoding="utf-8")
    if not set(str(home)) & set("[*?%#"):
        return home
    # Dagster reads this path as a glob and as a URL. It would miss dagster.yaml, and so switch telemetry on.
    alias = user_cache(folder) / f"dagster-{hashlib.sha256(bytes(home)).hexdigest()[:16]}"
    with suppress(FileExistsError):
        alias.symlink_to(home, target_is_directory=True)
    return alias


def open_instance(folder: ProjectFolder) -> dg.DagsterInstance:
    """Call with the project's lock held. A damaged history is set aside, since no figure depends on it."""
    try:
        return _open(folder)
    except (sqlalchemy.exc.DatabaseError, sqlite3.DatabaseError) as error:
        if machine_fault(error):
            raise
        aside = folder.dagster_home.with_name("dagster_damaged")
        shutil.rmtree(aside, ignore_errors=True)
        folder.dagster_home.rename(aside)
        return _open(folder)


def _open(folder: ProjectFolder) -> dg.DagsterInstance:
    home = prepare_home(folder)
    event_log = {
        "module": OpenEventLog.__module__,
        "class": OpenEventLog.__name__,
        "config": {"base_dir": str(home / "history" / "runs")},
    }
    has_own_storage = "storage:" in (home / "dagster.yaml").read_text(encoding="utf-8")
    overrides = {} if has_own_storage else {"event_log_storage": event_log}
    instance = dg.DagsterInstance.local_temp(str(home), overrides)
    unfinished = dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED], tags=FROM_COMMAND_LINE)
    for run in instance.get_runs(unfinished):
        instance.report_run_failed(run, "Its process was killed.")
    instance.all_asset_keys()  # opens the event log
    return instance
