"""Runs tasks on this machine's threads or on a Dask cluster, a few at a time, with results in order."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import rasterio

from ingest.errors import InputError
from ingest.rasters.zonal.store import code_version
from ingest.settings import SETTINGS_FILE
from ingest.settings.rasters import ExtractionSettings
from ingest.threads import ahead, map_on_threads

Result = TypeVar("Result")
# Each block is wanted once, so GDAL's usual cache of 5% of memory would only fill up.
_GDAL_OPTIONS = {"GDAL_CACHEMAX": 128 * 2**20, "GDAL_DISABLE_READDIR_ON_OPEN": "TRUE", "GDAL_NUM_THREADS": "1"}


def run_tasks(tasks: Iterable[Callable[[], Result]], settings: ExtractionSettings) -> Iterator[Result]:
    if settings.scheduler:
        return _on_cluster(tasks, settings.scheduler, settings.scheduler_timeout_s)
    return on_threads(tasks, settings.workers)


def on_threads(tasks: Iterable[Callable[[], Result]], workers: int | None = None) -> Iterator[Result]:
    return map_on_threads(_perform, tasks, workers)


def _perform(task: Callable[[], Result]) -> Result:
    with rasterio.Env(**_GDAL_OPTIONS):
        return task()


def _perform_as(version: str, task: Callable[[], Result]) -> Result:
    if version != code_version():
        raise InputError(
            "a Dask worker has another version of treeledger or of its libraries, so its figures could differ. "
            "Install the same versions on every worker.",
            SETTINGS_FILE,
        )
    return _perform(task)


def _on_cluster(tasks: Iterable[Callable[[], Result]], address: str, timeout_s: float) -> Iterator[Result]:
    """The scheduler gives the tasks of a worker that dies to the others."""
    from distributed import Client, KilledWorker
    from distributed.client import FutureCancelledError

    def fault(cause: str) -> InputError:
        remedy = "Check the cluster and run again, which keeps the finished tiles, or remove scheduler."
        return InputError(f'[extraction] scheduler = "{address}" {cause}. {remedy}', SETTINGS_FILE)

    try:
        client = Client(address, timeout=timeout_s, set_as_default=False)
    except (OSError, ValueError) as error:
        raise fault(f"cannot be reached ({error})") from None
    with client:
        try:
            futures = (client.submit(_perform_as, code_version(), task, pure=False) for task in tasks)
            for future in ahead(futures, lambda: 2 * sum(client.nthreads().values()) + 1):
                if not _finishes(client, future, timeout_s):
                    raise fault(f"has had no worker for {timeout_s:g} s")
                yield future.result()
        except KilledWorker:
            raise fault("lost every worker that tried one tile, perhaps for lack of memory") from None
        except (OSError, FutureCancelledError) as error:
            raise fault(f"stopped answering ({error})") from None


def _finishes(client: Any, future: Any, timeout_s: float) -> bool:
    """Waits for as long as the cluster has a worker; Dask itself would wait for ever."""
    last_staffed = time.monotonic()
    while time.monotonic() - last_staffed < timeout_s:
        try:
            future.exception(timeout=min(timeout_s, 1))
        except TimeoutError:
            if client.nthreads():
                last_staffed = time.monotonic()
        else:
            return True
    return False
