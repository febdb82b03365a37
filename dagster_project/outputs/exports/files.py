"""A published file as a piece of work, and the writing of many."""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from threading import Lock

from dagster_project.outputs.marts import Marts, attached_marts
from dagster_project.project.catalog import MART_SCHEMA
from ingest.settings.project import OutputKind

# DuckDB writes these by itself. The others are written by Python, on one core.
_FLAT: Collection[OutputKind] = ("csv", "parquet", "star")


@dataclass(frozen=True)
class OutputFile:
    """`sources` has each `schema.table` that decides its bytes, where known. `effort` is in cells of a CSV file."""

    kind: OutputKind
    name: str
    write: Callable[[Marts, Path], object]
    sources: Collection[str] = ()
    effort: int = 1


def sources_of(*marts: str) -> list[str]:
    return [f"{MART_SCHEMA}.{mart}" for mart in marts]


def write_files(
    marts: Marts,
    files: Sequence[OutputFile],
    folder: Path,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    """Where DuckDB has more than one thread, it writes the flat files while Python writes the documents."""
    total, done, lock = sum(file.effort for file in files), 0, Lock()

    def write(marts: Marts, file: OutputFile) -> None:
        nonlocal done
        (folder / file.name).parent.mkdir(parents=True, exist_ok=True)
        file.write(marts, folder / file.name)
        with lock:
            progress(done := done + file.effort, total)

    progress(0, total)
    has_threads = marts.value("select current_setting('threads')") > 1
    with closing(marts.connection.cursor()) as connection, ThreadPoolExecutor(1) as pool:
        beside = attached_marts(connection)
        flat = [pool.submit(write, beside, file) for file in files if has_threads and file.kind in _FLAT]
        try:
            for file in files:
                if not has_threads or file.kind not in _FLAT:
                    write(marts, file)
            for future in flat:
                future.result()
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            connection.interrupt()
            raise
