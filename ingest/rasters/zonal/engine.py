"""Zonal statistics of many layers: computed tile by tile into the cache, then handed out layer by layer."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np

from ingest.progress import Progress, unreported
from ingest.rasters.images.grid import Grid
from ingest.rasters.images.image import content_key
from ingest.rasters.images.vector import VectorSource
from ingest.rasters.layers.layer import Layer
from ingest.rasters.zonal.outlines import TileShape, tiles_touched
from ingest.rasters.zonal.stitch import StitchTask, choose_grid
from ingest.rasters.zonal.store import Store, with_store
from ingest.rasters.zonal.sums import Statistics, finish
from ingest.rasters.zonal.tile_cache import CachedTile, Gap
from ingest.rasters.zonal.tile_task import Band, TileTask
from ingest.rasters.zonal.workers import run_tasks
from ingest.rasters.zonal.zones import Zones
from ingest.settings.rasters import ExtractionSettings
from ingest.threads import thread_count

_Tiling = tuple[Grid, TileShape, TileShape | None]
# A task returns at most this many zone-band sums (about 80 MB), unless one image alone has more.
_SUMS_PER_TASK = 4_000_000
_TASKS_ON_A_CLUSTER = 64


def extract(
    layers: Sequence[Layer],
    zones: Zones,
    cache_dir: Path,
    settings: ExtractionSettings,
    progress: Progress = unreported,
) -> "Extraction":
    """Read whatever the cache lacks. The result reads no raster, and must be closed."""
    return with_store(cache_dir / "zonal_sums.sqlite", partial(Extraction, layers, zones, settings, progress))


class Extraction:
    """The statistics of `layers` over `zones`. `tasks_run` is 0 when the cache had everything."""

    def __init__(
        self, layers: Sequence[Layer], zones: Zones, settings: ExtractionSettings, progress: Progress, store: Store
    ) -> None:
        self._zones, self._settings, self._progress, self._store = zones, settings, progress, store
        self._tiles: dict[_Tiling, list[CachedTile]] = {}
        self.tasks_run = 0
        self._fill(self._find_gaps(layers))
        self._stitch([layer for layer in layers if len(layer.bands) > 1])
        for layer in layers:
            if layer.vector:
                self._overlay(layer.vector)
        store.forget_unused()

    def statistics(self, layer: Layer) -> Statistics:
        if layer.vector:
            return self._overlay(layer.vector)
        if len(layer.bands) == 1:
            return self._band_statistics(layer.bands[0])
        statistics, split = choose_grid([self._band_statistics(band) for band in layer.bands])
        for zone in split:
            stitched = self._store.remember(self._stitch_key(layer, zone), self._stitch_task(layer, zone))
            statistics.values[zone], statistics.valid_fractions[zone] = np.frombuffer(stitched)
        return statistics

    def close(self) -> None:
        self._store.close()

    def _find_gaps(self, layers: Sequence[Layer]) -> list[Gap]:
        by_grid: dict[_Tiling, dict[str, Band]] = {}
        for band in (band for layer in layers for band in layer.bands):
            by_grid.setdefault(_tiling(band), {})[band.key] = band
        gaps = []
        for tiling, bands in by_grid.items():
            touched = tiles_touched(self._zones, *tiling[:2], by_place=True).items()
            self._tiles[tiling] = [CachedTile(self._store, *tile, self._zones.digests) for tile in touched]
            in_order = sorted(bands.values(), key=lambda band: (band.image.key, band.number))
            gaps += [gap for tile in self._tiles[tiling] for gap in tile.gaps(in_order)]
        return gaps

    def _fill(self, gaps: list[Gap]) -> None:
        for gap in gaps:
            if not len(gap.missing):  # zones were only removed or reordered
                for band in gap.bands:
                    gap.tile.fill(gap, band, None)
        gaps = [gap for gap in gaps if len(gap.missing)]
        wanted = _TASKS_ON_A_CLUSTER if self._settings.scheduler else thread_count(self._settings.workers)
        jobs = [(gap, bands) for gap in gaps for bands in _shares(gap, math.ceil(wanted / len(gaps)))]
        tasks = (TileTask(self._zones.take(gap.tile.zones[gap.missing]), gap.tile.window, bands) for gap, bands in jobs)
        for (gap, bands), results in zip(jobs, self._run("Reading rasters", tasks, len(jobs)), strict=True):
            for band, sums in zip(bands, results, strict=True):
                gap.tile.fill(gap, band, sums)

    def _stitch(self, layers: list[Layer]) -> None:
        jobs = [
            (layer, zone)
            for layer in layers
            for zone in choose_grid([self._band_statistics(band) for band in layer.bands])[1]
            if self._store.get(self._stitch_key(layer, zone)) is None
        ]
        tasks = (self._stitch_task(*job) for job in jobs)
        for job, stitched in zip(jobs, self._run("Joining zones across grids", tasks, len(jobs)), strict=True):
            self._store.put(self._stitch_key(*job), stitched)

    def _run(self, label: str, tasks: Iterator[Callable], count: int) -> Iterator:
        """Each result, saving the cache after the caller has put it there."""
        if count:
            self._progress(label, 0, count)
            for done, result in enumerate(run_tasks(tasks, self._settings), start=1):
                yield result
                self._store.save()
                self.tasks_run += 1
                self._progress(label, done, count)

    def _band_statistics(self, band: Band) -> Statistics:
        tiles = self._tiles[_tiling(band)]
        return finish([tile.sums(band) for tile in tiles], len(self._zones), band.is_categorical)

    def _stitch_key(self, layer: Layer, zone: int) -> str:
        return "stitch " + content_key([band.key for band in layer.bands], self._zones.digests[zone])

    def _stitch_task(self, layer: Layer, zone: int) -> StitchTask:
        return StitchTask(self._zones.take(np.array([zone])), layer.bands)

    def _overlay(self, vector: VectorSource) -> Statistics:
        key = "overlay " + content_key(vector.key, self._zones.digests.tobytes())
        stored = self._store.remember(key, lambda: np.array(vector.overlay(self._zones)).tobytes())
        return Statistics(*np.frombuffer(stored).reshape(2, -1))


def _tiling(band: Band) -> _Tiling:
    """Bands that agree in this share their coverage. Blocks set the order of a sum, and so its last bit."""
    return band.image.grid, band.image.tile_shape, band.image.block_shape


def _shares(gap: Gap, at_least: int) -> Iterator[list[Band]]:
    """The gap's bands in `at_least` groups, or more to bound memory. An image's bands stay together."""
    size = min(math.ceil(len(gap.bands) / at_least), _SUMS_PER_TASK // len(gap.missing))
    share: list[Band] = []
    for _, bands in groupby(gap.bands, key=lambda band: band.image.key):
        share += bands
        if len(share) >= size:
            yield share
            share = []
    if share:
        yield share
