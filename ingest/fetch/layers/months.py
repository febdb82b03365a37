"""One scene a month for each place (aOCP V.3). The sensors differ in how they judge a scene."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ingest.fetch.errors import FetchError, UnusableError
from ingest.fetch.files import write_whole
from ingest.fetch.job import Job, digest_of
from ingest.fetch.layers.sources import source_of
from ingest.fetch.manifest import Answer, Note
from ingest.fetch.stac.catalogue import Catalogue
from ingest.fetch.stac.item import Item
from ingest.fetch.windows.cut import Piece

# Neighbouring tiles overlap. A further scene is taken if it adds this much of some zone.
_LEAST_NEW_SHARE = 0.05
_GAP = "fetch_month_without_scene"


@dataclass(frozen=True)
class View:
    """`shown` is the mask of the ground that a scene has data for, and `cloud_share` is of that ground."""

    item: Item
    shown: np.ndarray
    cloud_share: float = 0


class Sensor(ABC):
    """`bands` gives each file's name, and the names that catalogues have for it."""

    layer: ClassVar[str]
    collections: ClassVar[tuple[str, ...]]
    bands: ClassVar[Mapping[str, tuple[str, ...]]]
    needed: ClassVar[tuple[str, ...]]
    nodata: ClassVar[float]

    def __init__(self, job: Job, catalogue: Catalogue) -> None:
        self.job, self.catalogue, self.ground = job, catalogue, job.ground
        self.cloud_limit = job.settings.extraction.max_cloud_share
        self.question = digest_of(self.ground.digest, job.collection(self.layer), *self.criteria())
        self._stored = job.manifest.entries(self.layer)

    def criteria(self) -> tuple:
        """The settings that change the choice or its files."""
        return ()

    def suitable(self, items: list[Item]) -> list[Item]:
        return items

    @abstractmethod
    def views(self, items: list[Item]) -> list[View]:
        """Those of a month's scenes that are worth a look, best first."""

    def describe(self, view: View, folder: Path) -> dict[str, Any]:
        """Properties to add to the stored item, once the bands are in `folder`."""
        return {}

    def fetch(self) -> None:
        job, today = self.job, datetime.date.today()
        months = [f"{year}-{month:02}" for year in sorted(set(job.fetch.years)) for month in range(1, 13)]
        months = [month for month in months if month <= f"{today:%Y-%m}" and not self._is_settled(month)]
        if not months:
            return
        try:
            found = self.catalogue.search(self.layer, self.collections, sorted({int(month[:4]) for month in months}))
        except FetchError as error:
            if not all(self._is_settled(month, or_open=True) for month in months):
                raise
            job.remarks.append(f"The months without a scene could not be looked up again. {error}")
            return
        by_month: dict[str, list[Item]] = {month: [] for month in months}
        for item in self.suitable(found):
            by_month.get(f"{item.date:%Y-%m}", []).append(item)
        if job.dry_run:
            self._estimate(by_month.values())
            return
        # So that a run after a broken fetch still reports these months.
        waiting = Answer(question="", is_final=False, notes=[Note(code=_GAP, message="not fetched yet")])
        for key in {f"{self.layer} {month}" for month in months} - set(job.manifest.answers()):
            job.manifest.answer(key, waiting)
        faults = job.each(f"{self.layer}: months", lambda month: self._fetch_month(month, by_month[month]), months)
        if not job.manifest.entries(self.layer) and (fault := next(filter(None, faults), None)):
            raise FetchError(f"No scene could be used. {fault}")

    def is_stored(self, item: Item) -> bool:
        return self.folder(item).is_dir()

    def folder(self, item: Item) -> Path:
        return self.job.folder(self.layer, f"{item.date}_{digest_of(item.id)}")

    def path(self, item: Item, band: str) -> Path:
        return self.job.draft(self.folder(item)) / f"{band}.tif"

    def copy(self, item: Item, band: str) -> bool:
        try:
            link = self.catalogue.link(item, item.asset(*self.bands[band]) or {})
            return self.job.copy(link, self.path(item, band), self._piece(item, band))
        except UnusableError as error:
            raise SceneError(item, str(error)) from None

    def lacking(self, item: Item) -> list[str]:
        return [band for band, names in self.bands.items() if not item.asset(*names)]

    def version(self, item: Item) -> tuple:
        """Of one acquisition, the greatest is taken."""
        return (item.text("processing:datetime", "created"), item.id)

    def _is_settled(self, month: str, or_open: bool = False) -> bool:
        return self.job.is_settled(f"{self.layer} {month}", self.question, or_open)

    def _piece(self, item: Item, band: str) -> Piece:
        return Piece(f"{item.id} {band}", self.nodata, is_scaled=False)

    def _one_version(self, items: Iterable[Item]) -> list[Item]:
        """The tiles and versions of one pass that each add ground. The halves of a split tile both do."""
        passes: dict[tuple, list[Item]] = {}
        for item in items:
            passes.setdefault((item.date, item.text("platform").lower(), item.text("sat:orbit_state")), []).append(item)

        def rank(item: Item) -> tuple:
            return self.is_stored(item), -len(self.lacking(item)), self.version(item)

        return [item for same in passes.values() for item in self._covering(sorted(same, key=rank, reverse=True))]

    def _covering(self, items: Sequence[Item]) -> list[Item]:
        return [view.item for view in self._adding([View(item, item.mask(self.ground)) for item in items])]

    def _adding(self, views: Iterable[View]) -> list[View]:
        taken, shown = [], self.ground.nothing()
        for view in views:
            if self.ground.shares(view.shown & ~shown).max() > _LEAST_NEW_SHARE:
                taken.append(view)
                shown |= view.shown
        return taken

    def _estimate(self, months: Iterable[list[Item]]) -> None:
        """As if every month had a clear scene. The headers of one scene stand for all with its footprint."""
        alike: dict[tuple[bytes, str], list[Item]] = {}
        for items in months:
            items = self._one_version(item for item in items if not set(self.needed) & set(self.lacking(item)))
            if all(self.path(item, self.needed[0]).is_file() for item in items):
                items = list(filter(self.is_stored, items))
            taken = self._covering(sorted(items, key=self.is_stored, reverse=True))
            for item in items:
                for band in self.bands if item in taken else {"SCL"} & set(self.bands):
                    if band not in self.lacking(item):
                        alike.setdefault((item.covers + bytes(self.is_stored(item)), band), []).append(item)

        def size(key: tuple[bytes, str]) -> int:
            band = key[1]
            for item in alike[key]:
                try:
                    link = self.catalogue.link(item, item.asset(*self.bands[band]) or {})
                    return len(alike[key]) * self.job.size(link, self.path(item, band), self._piece(item, band))
                except UnusableError as error:
                    self.job.remarks.append(str(error))
            return 0

        self.job.sizes += self.job.each(f"{self.layer}: sizes", size, list(alike))

    def _fetch_month(self, month: str, items: list[Item]) -> str | None:
        """Returns the first fault of a scene, if there was one."""
        faults = {
            item: f"It has no {', '.join(absent)}."
            for item in items
            if (absent := [band for band in self.needed if band in self.lacking(item)])
        }
        while True:
            try:
                views = self.views(self._one_version(item for item in items if item not in faults))
                chosen = self._adding(view for view in views if view.cloud_share < self.cloud_limit)
                files = [file for view in chosen for file in self._store(view)]
                break
            except SceneError as error:
                faults[error.item] = str(error)
        notes = [Note(code="fetch_scene_unusable", message=f"{item.id}: {why}") for item, why in faults.items()]
        notes += [
            Note(code="fetch_scene_incomplete", message=f"{view.item.id} has no {', '.join(absent)}.")
            for view in chosen
            if (absent := self.lacking(view.item))
        ]
        others = [entry for entry in self._stored if entry.details["date"][:7] == month and entry.file not in files]
        lacking = self.ground.lacking(np.any([self.ground.nothing(), *(view.shown for view in chosen)], axis=0))
        if not lacking:
            self.job.manifest.remove(others)
        elif items or not others:
            notes.append(self._gap(lacking, views))
        answer = Answer(question=self.question, is_final=not lacking, files=files, notes=notes)
        self.job.manifest.answer(f"{self.layer} {month}", answer)
        return next((f"{item.id}: {why}" for item, why in faults.items()), None)

    def _gap(self, lacking: int, views: list[View]) -> Note:
        cloudy = [view.cloud_share for view in views if view.cloud_share >= self.cloud_limit and view.shown.any()]
        why = f"at best {min(cloudy):.0%} cloud" if cloudy else "no scene"
        where = f" for {lacking:,} of {self.ground.count:,} farms and plots" if lacking < self.ground.count else ""
        return Note(code=_GAP, message=f"{why}{where}")

    def _store(self, view: View) -> list[str]:
        job, item, folder = self.job, view.item, self.folder(view.item)
        bands = [band for band in self.bands if band not in self.lacking(item)]
        if not all(job.each(None, lambda band: self.copy(item, band), bands)):
            raise SceneError(item, "Its files do not lie where its footprint does.")
        write_whole(job.draft(folder) / "item.json", item.stored(self.describe(view, job.draft(folder))))
        job.finish(folder)
        source = source_of(self.layer, item.date.year, None if item.collection in self.collections else item.collection)
        addresses = {f"{band}.tif": self.catalogue.link(item, item.asset(*self.bands[band]) or {}) for band in bands}
        details = {"date": str(item.date), "collection": item.collection, "orbit": item.text("sat:orbit_state")}
        entries = [
            job.manifest.describe(
                path,
                self.layer,
                source,
                item.id,
                addresses[path.name].address if path.name in addresses else item.address,
                **details,
            )
            for path in (folder / name for name in (*addresses, "item.json", "MTD_TL.xml"))
            if path.is_file()
        ]
        job.manifest.record(*entries)
        return [entry.file for entry in entries]


class SceneError(UnusableError):
    """The month goes on without this scene."""

    def __init__(self, item: Item, why: str) -> None:
        super().__init__(why)
        self.item = item
