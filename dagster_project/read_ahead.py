"""Reads a project's tables in a second process, while the first spends seconds loading Dagster and dbt.

It changes no result. After any failure or doubt the tables are read again in the usual way, which reports the cause.
"""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Executor, Future, wait
from contextlib import closing, suppress
from pathlib import Path
from typing import IO, Any, cast

import pyarrow as pa

from dagster_project.garbage import collect_seldom
from dagster_project.project.input_tables import input_tables
from ingest.digests import file_digest
from ingest.errors import InputError
from ingest.settings import Settings
from ingest.settings.load import load_settings
from ingest.tables.walk import table_files
from ingest.threads import thread_count

# Smaller tables are read sooner than a process starts. A second copy of larger ones would set the run's peak memory.
WORTHWHILE_BYTES = range(1_000_000, 25_000_000)


class ReadAhead:
    """Does nothing until it is started, and must be closed. It then holds a thread of `pool`, as it takes a core."""

    def __init__(self, project: Path, pool: Executor) -> None:
        self._project, self._pool = project, pool
        self._running: tuple[subprocess.Popen[bytes], Future[Any]] | None = None
        self._digests_before: dict[Path, str] = {}

    def start(self) -> None:
        with suppress(OSError, InputError):
            settings = load_settings(self._project)
            size = sum(path.stat().st_size for path, _ in table_files(self._project, settings))
            if thread_count() > 1 and size in WORTHWHILE_BYTES:
                self._digests_before = self._digests(settings)
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, self._project],
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # this very code, and no other
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                )
                self._running = process, self._pool.submit(pickle.load, cast(IO[bytes], process.stdout))

    def take(self, settings: Settings) -> dict[str, pa.Table] | None:
        """What was read, if it is what `input_tables` would give now."""
        if self._running:
            _, answer = self._running
            with closing(self), suppress(OSError, EOFError, pickle.UnpicklingError):
                used_settings, tables = answer.result()
                if used_settings == settings and self._digests(settings) == self._digests_before:
                    return tables
        return None

    def close(self) -> None:
        if self._running:
            (process, answer), self._running = self._running, None
            with process:
                process.kill()
                wait([answer])

    def _digests(self, settings: Settings) -> dict[Path, str]:
        return {path: file_digest(path) for path, _ in table_files(self._project, settings)}


def _answer(project: Path) -> None:
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # whatever a library prints stays out of the answer
        settings = load_settings(project)
        pickle.dump((settings, input_tables(project, settings)), answer, pickle.HIGHEST_PROTOCOL)  # copies no buffer


if __name__ == "__main__":
    collect_seldom()
    _answer(Path(sys.argv[1]))
