"""The state of one run, shared by its assets."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt_workspace import parsed_manifest, prepare_workspace
from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import Hashing
from dagster_project.project.publish.swap import finish_interrupted_swap
from dagster_project.read_ahead import ReadAhead
from ingest.errors import InputError
from ingest.settings import SETTINGS_FILE, Settings
from ingest.settings.load import flatten, load_settings
from ingest.settings.project import RunSettings
from ingest.threads import spare_cores, thread_count

if TYPE_CHECKING:
    from dagster_project.project.warehouse import Warehouse

Progress = Callable[[str, int, int], None]
_MB_PER_THREAD = 250


def database_limits(run: RunSettings) -> dict[str, str]:
    """Each of DuckDB's threads holds memory that it cannot spill, so many cores would exhaust a limit that two keep."""
    threads = thread_count(most=run.memory_limit_mb // _MB_PER_THREAD)
    return {"memory_limit": f"{run.memory_limit_mb}MB", "threads": str(threads)}


def database_settings(settings: Settings) -> dict[str, str]:
    """DuckDB's settings, the same under dbt and Ibis. It spills beside the working database."""
    return {
        **database_limits(settings.run),
        "autoinstall_known_extensions": "false",
        # Each table is written once. Evening out its row groups at a checkpoint would compress it a second time.
        "max_vacuum_tasks": "0",
        # Each thread would otherwise hold five row groups uncompressed: 100 MB more for a table as wide as `plants`.
        "write_buffer_row_group_count": "1",
    }


class Session:
    """Exists only while the project's lock is held."""

    def __init__(self, folder: ProjectFolder, progress: Progress, pool: Executor) -> None:
        self.folder = folder
        self.progress = progress
        self.settings = load_settings(folder.root)
        self.read_ahead = ReadAhead(folder.root, pool)
        self.settings_rows = flatten(self.settings)
        self.built: set[str] = set()
        """Unique ids of the tables built and the tests passed in this run."""
        self.findings: list[Any] = []
        self.stages: list[Any] = []
        self.error: Exception | None = None
        self._pool = pool
        self._hashing: Hashing | None = None
        self._warehouse: Warehouse | None = None

    def work_ahead(self) -> None:
        """Have the spare cores read the tables and then hash the files."""
        self.read_ahead.start()
        self._start_hashing()

    @cached_property
    def inputs(self) -> dict[str, str]:
        """The digest of each input file. Ask before reading one, so that publishing notices any later change."""
        digests = self._start_hashing().finish(self.progress)
        if load_settings(self.folder.root) != self.settings:
            raise InputError("it changed while the run was starting. Run again.", SETTINGS_FILE)
        return digests

    @cached_property
    def catalog(self) -> Catalog:
        return Catalog(parsed_manifest(self.folder))

    @cached_property
    def dbt_manifest(self) -> Any:
        from dagster_project.project.dbt_runner import runnable_manifest

        prepare_workspace(self.folder, database_settings(self.settings))
        return runnable_manifest(self.catalog.manifest, self.folder.dbt)

    @property
    def warehouse(self) -> Warehouse:
        if self._warehouse is None:
            if not self.folder.database.exists():
                raise RunError("There is no working database yet. Launch the `everything` job first.")
            self._warehouse = self._connect()
        return self._warehouse

    def start_afresh(self) -> None:
        """Empty the working database: nothing of an earlier run, sound or damaged, can reach this one."""
        self.close()
        for path in self.folder.state.glob(f"{self.folder.database.name}*"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        shutil.rmtree(self.folder.files, ignore_errors=True)
        self._warehouse = self._connect()

    def close(self) -> None:
        warehouse, self._warehouse = self._warehouse, None
        if warehouse:
            warehouse.close()

    def _start_hashing(self) -> Hashing:
        self._hashing = self._hashing or Hashing(self.folder, self.settings, self._pool)
        return self._hashing

    def _connect(self) -> Warehouse:
        from dagster_project.project.warehouse import Warehouse

        return Warehouse(self.folder, database_settings(self.settings))


@contextmanager
def open_session(folder: ProjectFolder, progress: Progress = lambda *_: None) -> Iterator[Session]:
    load_settings(folder.root)  # leave no lock file in a folder that is not a project
    with folder.lock(), spare_cores() as pool:
        finish_interrupted_swap(folder)
        with closing(Session(folder, progress, pool)) as session, closing(session.read_ahead):
            yield session
