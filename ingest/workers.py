"""Spreads a stage's tasks over this machine's threads, or over the Dask cluster that `[extraction]` names."""

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from ingest.errors import InputError
from ingest.progress import Progress, unreported
from ingest.settings import SETTINGS_FILE
from ingest.settings.rasters import ExtractionSettings
from ingest.threads import ahead, map_on_threads

Item = TypeVar("Item")
Result = TypeVar("Result")
Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
"""Whatever works like the built-in `map` of one argument."""
_LIBRARIES = ("numpy", "pandas", "pyarrow", "pyproj", "rasterio", "scikit-learn", "scipy", "shapely", "statsmodels")


def map_on_workers(
    function: Callable[[Item], Result], items: Iterable[Item], settings: ExtractionSettings
) -> Iterator[Result]:
    """Like `map`: results come in order, and only a few items are taken ahead of them.

    For a cluster, the function and the items must be picklable. An item is done again if its worker dies.
    """
    if settings.scheduler:
        return _on_cluster(function, items, settings.scheduler, settings.scheduler_timeout_s)
    return map_on_threads(function, items, settings.workers)


@dataclass(frozen=True)
class Work:
    """Where a stage's tasks are done, and who is told how many are."""

    map: Map = map_on_threads
    progress: Progress = unreported

    def each(
        self, label: str, function: Callable[[Item], Result], items: Iterable[Item], count: int
    ) -> Iterator[Result]:
        if count:
            self.progress(label, 0, count)
            for done, result in enumerate(self.map(function, items), start=1):
                self.progress(label, done, count)
                yield result


ON_THREADS = Work()


@cache
def _installation() -> str:
    """A digest of the code and libraries that workers compute with."""
    digest = hashlib.sha256(repr([version(library) for library in _LIBRARIES]).encode())
    for package in ("ingest", "ml"):
        for path in sorted((Path(__file__).parents[1] / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _call_as(installation: str, function: Callable[[Item], Result], item: Item) -> Result:
    if installation != _installation():
        raise InputError(
            "a Dask worker has another version of treeledger or of its libraries, so its figures could differ. "
            "Install the same versions on every worker.",
            SETTINGS_FILE,
        )
    return function(item)


def _on_cluster(
    function: Callable[[Item], Result], items: Iterable[Item], address: str, timeout_s: float
) -> Iterator[Result]:
    """The scheduler gives the tasks of a worker that dies to the others."""
    from distributed import Client, KilledWorker
    from distributed.client import FutureCancelledError

    def fault(cause: str) -> InputError:
        remedy = "Check the cluster and run again, which keeps the finished work, or remove scheduler."
        return InputError(f'[extraction] scheduler = "{address}" {cause}. {remedy}', SETTINGS_FILE)

    try:
        client = Client(address, timeout=timeout_s, set_as_default=False)
    except (OSError, ValueError) as error:
        raise fault(f"cannot be reached ({error})") from None
    with client:
        try:
            # As one `partial`, the item reaches the worker as it is. Dask would look for its own keys in an argument.
            tasks = (partial(_call_as, _installation(), function, item) for item in items)
            futures = (client.submit(task, pure=False) for task in tasks)
            for future in ahead(futures, lambda: 2 * sum(client.nthreads().values()) + 1):
                if not _finishes(client, future, timeout_s):
                    raise fault(f"has had no worker for {timeout_s:g} s")
                yield future.result()
        except KilledWorker:
            raise fault("lost every worker that tried one task, perhaps for lack of memory") from None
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
