"""The unit of work: every band that is wanted, summed over the zones of one tile."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rasterio.windows import Window

from ingest.rasters.images.grid import Grid
from ingest.rasters.images.image import Image
from ingest.rasters.images.selection import Selection
from ingest.rasters.zonal.coverage import cover
from ingest.rasters.zonal.outlines import TileShape, draw
from ingest.rasters.zonal.ragged import spans, starts_of
from ingest.rasters.zonal.sums import Sums, by_class
from ingest.rasters.zonal.zones import Zones


class Band(NamedTuple):
    """One band of an image, and how zones sum it."""

    image: Image
    number: int
    is_categorical: bool

    @property
    def key(self) -> str:
        return f"{self.image.key} {self.number} {self.is_categorical:d}"


class Weights:
    """The pixels under some zones in one tile, with what each counts for. Made once, applied to every band.

    Pixels come zone by zone, or with a `block_shape`, block by block and then by zone. A part is a run of one zone's.
    """

    def __init__(self, zones: Zones, grid: Grid, tile: Window, block_shape: TileShape | None = None) -> None:
        outlines = draw(zones, grid)
        coverage = cover(outlines, tile)
        cells, fractions, starts = coverage.cells, coverage.fractions, coverage.starts
        is_start = np.zeros(len(cells) + 1, bool)
        is_start[starts] = True
        self._numbers = np.arange(len(zones), dtype=np.int32)
        zone = np.repeat(self._numbers, np.diff(starts))
        if block_shape:
            blocks = Selection(grid, tile, cells).block_numbers(block_shape)
            order = np.argsort(blocks, kind="stable")
            cells, fractions, zone, blocks = (column.take(order) for column in (cells, fractions, zone, blocks))
            is_start[1:-1] = (zone[1:] != zone[:-1]) | (blocks[1:] != blocks[:-1])
        bounds = np.flatnonzero(is_start)
        self._starts, self._counts, self._zones = bounds[:-1], np.diff(bounds), zone[bounds[:-1]].astype(np.intp)
        self.pixels = Selection(grid, tile, cells)
        self._weights = [fractions / self._spread(outlines.areas)]
        if grid.is_geographic:
            # Pixels shrink towards the poles. Take the latitude of the zone's own part of the row.
            top = np.maximum(self.pixels.rows, self._spread(outlines.bounds[1]))
            bottom = np.minimum(self.pixels.rows + 1, self._spread(outlines.bounds[3]))
            self._weights.insert(0, fractions * grid.pixel_areas_m2((top + bottom) / 2))
        self._totals = [np.add.reduceat(row, self._starts) for row in self._weights]

    def sum(self, values: np.ndarray, is_categorical: bool) -> Sums:
        """Overwrites `values`, which saves a pass through memory."""
        if is_categorical:
            has_data = ~np.isnan(values)
            zones = self._spread(self._numbers)[has_data]
            return by_class(zones, values[has_data], [row[has_data] for row in self._weights])
        values *= self._weights[0]
        terms = np.array([np.add.reduceat(values, self._starts), *self._totals])
        # A NaN marks the parts that have nodata. Usually they are few, and only they are summed again without it.
        if len(holed := np.flatnonzero(np.isnan(terms[0]))):
            pixels, starts = spans(self._starts[holed], self._counts[holed]), starts_of(self._counts[holed])[:-1]
            rows = [row.take(pixels) for row in (values, *self._weights)]
            is_nodata = np.isnan(rows[0])
            for term, row in zip(terms, rows, strict=True):
                np.putmask(row, is_nodata, 0)
                term[holed] = np.add.reduceat(row, starts)
        return Sums(
            self._numbers, np.array([np.bincount(self._zones, row, len(self._numbers)) for row in terms], float)
        )

    def _spread(self, by_zone: np.ndarray) -> np.ndarray:
        """For each pixel, its zone's entry."""
        return np.repeat(by_zone[self._zones], self._counts)


@dataclass(frozen=True)
class TileTask:
    """All `bands` are on one grid, and have one `block_shape`. Calling it gives their sums, in order."""

    zones: Zones
    tile: Window
    bands: list[Band]

    def __call__(self) -> list[Sums]:
        first = self.bands[0].image
        weights = Weights(self.zones, first.grid, self.tile, first.block_shape)
        by_image: dict[str, list[Band]] = {}
        for band in self.bands:
            by_image.setdefault(band.image.key, []).append(band)
        sums = {}
        for bands in by_image.values():
            stream = bands[0].image.sample(weights.pixels, [band.number for band in bands])
            for band, values in zip(bands, stream, strict=True):
                sums[band.key] = weights.sum(values, band.is_categorical)
        return [sums[band.key] for band in self.bands]
