"""Lets DuckDB use the other cores while Python is busy on one."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from duckdb import DuckDBPyConnection

Work = Callable[[DuckDBPyConnection], object]


@contextmanager
def in_background(database: DuckDBPyConnection) -> Iterator[Callable[[Work], None]]:
    """Gives a function that queues work for a thread and a connection of its own. They share one memory limit.

    The block ends when all of it is done. Nothing is begun after a failure.
    """
    jobs: list[Future[None]] = []

    def perform(work: Work, earlier: list[Future[None]]) -> None:
        for job in earlier:
            job.result()
        work(connection)

    with database.cursor() as connection, ThreadPoolExecutor(1) as pool:
        connection.execute("set enable_progress_bar = false")
        try:
            yield lambda work: jobs.append(pool.submit(perform, work, jobs.copy()))
            for job in jobs:
                job.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            while running := [job for job in jobs if not job.done()]:  # after a failure or Ctrl-C
                connection.interrupt()
                wait(running, timeout=0.01)
