"""Runs raster tasks on this machine's threads or on a Dask cluster, under GDAL's options for them."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import rasterio

from ingest.settings.rasters import ExtractionSettings
from ingest.threads import map_on_threads
from ingest.workers import map_on_workers

Result = TypeVar("Result")
# Each block is wanted once, so GDAL's usual cache of 5% of memory would only fill up.
_GDAL_OPTIONS = {"GDAL_CACHEMAX": 128 * 2**20, "GDAL_DISABLE_READDIR_ON_OPEN": "TRUE", "GDAL_NUM_THREADS": "1"}


def run_tasks(tasks: Iterable[Callable[[], Result]], settings: ExtractionSettings) -> Iterator[Result]:
    return map_on_workers(_perform, tasks, settings)


def on_threads(tasks: Iterable[Callable[[], Result]], workers: int | None = None) -> Iterator[Result]:
    return map_on_threads(_perform, tasks, workers)


def _perform(task: Callable[[], Result]) -> Result:
    with rasterio.Env(**_GDAL_OPTIONS):
        return task()
