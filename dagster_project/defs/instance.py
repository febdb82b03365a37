"""The project's Dagster instance, which keeps the history of runs from the command line and the UI alike."""

import hashlib
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import dagster as dg
import sqlalchemy
import yaml

from dagster_project.project.dbt.workspace import user_cache
from dagster_project.project.errors import machine_fault
from dagster_project.project.folder import ProjectFolder

FROM_COMMAND_LINE = {"treeledger/launched_from": "command line"}

_CONFIG = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},  # the sign-up dialog
    "compute_logs": {"module": "dagster.core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
    "concurrency": {"runs": {"max_concurrent_runs": 1}},
}


def prepare_home(folder: ProjectFolder) -> Path:
    """The path to give Dagster as its home. dagster.yaml is only added to, so that an operator's changes stay."""
    home = folder.dagster_home
    home.mkdir(parents=True, exist_ok=True)
    config = home / "dagster.yaml"
    text = config.read_text(encoding="utf-8") if config.exists() else ""
    if missing := {key: value for key, value in _CONFIG.items() if not re.search(f"(?m)^{key}:", text)}:
        config.write_text(f"{text.rstrip()}\n{yaml.safe_dump(missing)}".lstrip(), encoding="utf-8")
    if not set(str(home)) & set("[*?%#"):
        return home
    # Dagster reads this path as a glob and as a URL. It would miss dagster.yaml, and so switch telemetry on.
    alias = user_cache(folder) / f"dagster-{hashlib.sha256(bytes(home)).hexdigest()[:16]}"
    with suppress(FileExistsError):
        alias.symlink_to(home, target_is_directory=True)
    return alias


def open_instance(folder: ProjectFolder) -> dg.DagsterInstance:
    """Call with the project's lock held. A damaged history is set aside, since no figure depends on it."""
    if folder.state.parent != folder.root:  # a scratch folder, which is thrown away
        return dg.DagsterInstance.ephemeral()
    try:
        return _open(folder)
    except (sqlalchemy.exc.DatabaseError, sqlite3.DatabaseError) as error:
        if machine_fault(error):
            raise
        aside = folder.dagster_home.with_name("dagster_damaged")
        shutil.rmtree(aside, ignore_errors=True)
        folder.dagster_home.rename(aside)
        return _open(folder)


@contextmanager
def unsynced_history() -> Iterator[None]:
    """Spares SQLite its wait for the disk at each of a run's thousand events. A power cut can only cost history."""

    def on_connect(connection: Any, _: Any) -> None:
        if isinstance(connection, sqlite3.Connection):
            connection.execute("pragma synchronous = off")

    sqlalchemy.event.listen(sqlalchemy.Engine, "connect", on_connect)
    try:
        yield
    finally:
        sqlalchemy.event.remove(sqlalchemy.Engine, "connect", on_connect)


def _open(folder: ProjectFolder) -> dg.DagsterInstance:
    instance = dg.DagsterInstance.local_temp(str(prepare_home(folder)))
    unfinished = dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED], tags=FROM_COMMAND_LINE)
    for run in instance.get_runs(unfinished):
        instance.report_run_failed(run, "Its process was killed.")
    instance.get_asset_keys()  # opens the event log
    return instance
