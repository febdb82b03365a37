"""What the layers of one fetch share."""

import hashlib
import shutil
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import pyarrow as pa
from filelock import FileLock
from platformdirs import user_cache_path

from ingest.errors import InputError
from ingest.fetch.errors import FetchError
from ingest.fetch.files import partial_of
from ingest.fetch.manifest import FOLDER, Manifest
from ingest.fetch.web import Web
from ingest.fetch.windows.cluster import copied_on_cluster
from ingest.fetch.windows.cut import Piece, Plan, copied, cut, is_complete, size_to_read
from ingest.fetch.windows.ground import Ground
from ingest.fetch.windows.remote import Link, open_remote
from ingest.inputs import read_inputs
from ingest.progress import Progress, unreported
from ingest.settings import SETTINGS_FILE, Settings
from ingest.settings.fetch import FetchSettings

T = TypeVar("T")
R = TypeVar("R")


def digest_of(*parts: object) -> str:
    """Also the name of whatever a server has named, so that a server never chooses a path."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


@dataclass
class Job:
    """`work` holds what is not yet whole. A dry run writes nothing, and adds to `sizes` what it would download."""

    project: Path
    settings: Settings
    fetch: FetchSettings
    web: Web
    manifest: Manifest
    work: Path
    builtin_names: Path | None
    progress: Progress
    dry_run: bool
    sizes: list[int] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._cutting = threading.Semaphore(self.fetch.connections)

    @cached_property
    def tables(self) -> dict[str, pa.Table]:
        self.progress("Reading the project", 0, 1)
        return read_inputs(self.project, self.settings).tables

    @cached_property
    def ground(self) -> Ground:
        # VT0005 predicts whole strata, and its sample design does too.
        with_strata = bool(self.settings.vt0005 or self.settings.sampling.vt0005)
        if ground := Ground.of(self.tables, self.fetch.margin_m, with_strata):
            return ground
        message = "[fetch] asks for rasters, but no area, plot or stratum has a shape. Add areas.geojson, for instance."
        raise InputError(message, SETTINGS_FILE)

    def each(self, label: str | None, work: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """In parallel. After a failure, what has begun is finished and nothing more begins."""
        progress = self.progress if label else unreported
        progress(label or "", 0, len(items))
        with ThreadPoolExecutor(self.fetch.connections) as pool:
            futures = [pool.submit(work, item) for item in items]
            try:
                for done, future in enumerate(as_completed(futures), start=1):
                    future.result()
                    progress(label or "", done, len(items))
            except BaseException as error:
                if isinstance(error, KeyboardInterrupt):
                    self.web.stop()
                pool.shutdown(cancel_futures=True)
                raise
        return [future.result() for future in futures]

    def is_settled(self, key: str, question: str, or_open: bool = False) -> bool:
        """Whether this was asked before, with an answer that cannot improve and whose files are all there."""
        answer = self.manifest.answers().get(key)
        if answer is None or answer.question != question or not (answer.is_final or or_open):
            return False
        return all(self.manifest.entry(self.project / file) for file in answer.files)

    def collection(self, layer: str) -> str | None:
        return next((name for key, name in self.fetch.collections.items() if key == layer), None)

    def folder(self, *names: str) -> Path:
        return self.project.joinpath(FOLDER, *names)

    def draft(self, folder: Path) -> Path:
        """Where to put a folder's files: out of a run's sight until `finish`, unless it has been finished before."""
        return folder if folder.is_dir() else self.work / folder.relative_to(self.folder())

    def finish(self, folder: Path) -> None:
        if not folder.is_dir():
            folder.parent.mkdir(parents=True, exist_ok=True)
            hidden = partial_of(folder)  # the draft may be on another disk, where moving takes time
            shutil.rmtree(hidden, ignore_errors=True)
            Path(shutil.move(self.draft(folder), hidden)).rename(folder)

    def copy(self, link: Link, path: Path, piece: Piece) -> bool:
        """Brings `path` up to the ground. False if the file has no pixel there."""
        with self._cutting:
            if is_complete(path, piece, self.ground):
                return True
            if self.dry_run:
                self.sizes.append(self.size(link, path, piece))
                return False
            with open_remote(self.web, link) as (source, file):

                def copy(plan: Plan) -> bytes:
                    if self.settings.extraction.scheduler:
                        return copied_on_cluster(self.web, link, file.head, plan, self.fetch, self.settings.extraction)
                    return copied(source, file, plan)

                return cut(source, path, piece, self.ground, copy)

    def size(self, link: Link, path: Path, piece: Piece) -> int:
        with open_remote(self.web, link) as (source, file):
            return size_to_read(source, file, path, piece, self.ground) + file.size_read

    @contextmanager
    def cached(self, url: str, suffix: str, limit: int) -> Iterator[Path | None]:
        """A whole file, downloaded once for all of this user's projects. None in a dry run.

        A file that the block finds no use for is dropped, so that an error page does not stay for good.
        """
        path = user_cache_path("treeledger") / f"{digest_of(url)}{suffix}"
        if self.dry_run:
            self.sizes.append(0 if path.is_file() else self.web.size_of(url))
            yield None
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock")):
            if not path.is_file():
                self.web.download_in_parts(url, path, limit)
            try:
                yield path
            except FetchError:
                path.unlink()
                raise
