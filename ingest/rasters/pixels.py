"""The pixels of several layers on one grid, a tile at a time: under zones, or wall to wall.

    catalogue = load_catalogue(project, settings, cache_dir)
    for batch in iter_zone_pixels(catalogue.predictors(2023), shapes): ...

Layers are aligned on the finest grid by nearest neighbour (PT006 5.1.2). To choose scenes as a run does, also give
`load_catalogue` a function that returns the plots and areas as `Zones`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from affine import Affine
from rasterio import features
from rasterio.windows import Window

from ingest.errors import InputError
from ingest.rasters.images.grid import LONLAT, Bounds, Grid
from ingest.rasters.images.image import Image
from ingest.rasters.images.selection import Selection
from ingest.rasters.layers.composite import Composite, read_composites
from ingest.rasters.zonal.coverage import cover
from ingest.rasters.zonal.outlines import draw, near_grid, tiles_touched
from ingest.rasters.zonal.workers import on_threads
from ingest.rasters.zonal.zones import Zones
from ingest.settings import SETTINGS_FILE

Shapes = Sequence[shapely.Geometry | None] | np.ndarray
_TILE_SHAPE = (512, 512)
_EDGE_PIXELS = 1e-6
_MOST_WINDOW_VALUES = 16_000_000  # a predictor for each month makes hundreds of planes


@dataclass(frozen=True)
class ZonePixels:
    """One row for each zone and pixel. `x` and `y` are its centre; `values` has a column for each composite."""

    zone: np.ndarray
    coverage: np.ndarray
    area_m2: np.ndarray
    x: np.ndarray
    y: np.ndarray
    row: np.ndarray
    col: np.ndarray
    values: np.ndarray


@dataclass(frozen=True)
class PixelWindow:
    """`values` has one plane for each composite, on `grid`, which is `window` of the whole."""

    window: Window
    grid: Grid
    values: np.ndarray

    @property
    def transform(self) -> Affine:
        return self.grid.transform

    def mask(self, shapes: Shapes) -> np.ndarray:
        """The index of the first shape that holds each pixel's centre, or -1."""
        shapes, size = np.asarray(shapes, dtype=object), (self.grid.height, self.grid.width)
        near = near_grid(shapely.bounds(shapes).T, self.grid)[::-1]
        drawn = shapely.transform(
            Zones.from_shapes(shapes[near]).shapes(), lambda x, y: self.grid.to_pixels(x, y, LONLAT), interleaved=False
        )
        burns = [(shape, index) for shape, index in zip(drawn, near.tolist(), strict=True) if shape]
        return features.rasterize(burns, size, fill=-1, dtype="int32") if burns else np.full(size, -1, np.int32)


def finest_grid(composites: Sequence[Composite]) -> Grid:
    return _finest_images(composites)[0].grid


def iter_zone_pixels(composites: Sequence[Composite], shapes: Shapes, grid: Grid | None = None) -> Iterator[ZonePixels]:
    """The pixels that `shapes` (longitude and latitude) cover. A zone on the edge of a tile comes in parts."""
    grid, zones = grid or finest_grid(composites), Zones.from_shapes(shapes)
    tiles = tiles_touched(zones, grid, _TILE_SHAPE, clip=False)
    tasks = (
        partial(_zone_pixels, composites, zones.take(members), members, grid, tile) for tile, members in tiles.items()
    )
    return (batch for batch in on_threads(tasks) if len(batch.zone))


def window_grid(composites: Sequence[Composite], bounds: Bounds | None = None) -> Grid:
    """The finest lattice over `bounds` (west, south, east, north), or over the whole of the finest layer."""
    images = _finest_images(composites)
    grid = images[0].grid
    if bounds is None:
        columns, rows = np.array([0.0, grid.width]), np.array([0.0, grid.height])
        for other in {image.grid for image in images} - {grid}:
            more = grid.to_pixels(*_outline(other.footprint), crs=LONLAT)
            columns, rows = np.append(columns, more[0]), np.append(rows, more[1])
    else:
        outline = shapely.segmentize(shapely.box(*bounds), max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / 32)
        columns, rows = grid.to_pixels(*_outline(outline), crs=LONLAT)
    left, top = math.floor(columns.min() + _EDGE_PIXELS), math.floor(rows.min() + _EDGE_PIXELS)
    right, bottom = math.ceil(columns.max() - _EDGE_PIXELS), math.ceil(rows.max() - _EDGE_PIXELS)
    return grid.cut(Window(left, top, max(right - left, 1), max(bottom - top, 1)))


def iter_windows(
    composites: Sequence[Composite], bounds: Bounds | None = None, size: int = 512, shapes: Shapes | None = None
) -> Iterator[PixelWindow]:
    """Windows that cover `window_grid`, or only those of them that the bounds of `shapes` reach."""
    grid = window_grid(composites, bounds)
    while len(composites) * size**2 > _MOST_WINDOW_VALUES:
        size //= 2
    if shapes is None:
        windows = [
            Window(left, top, min(size, grid.width - left), min(size, grid.height - top))
            for top in range(0, grid.height, size)
            for left in range(0, grid.width, size)
        ]
    else:
        windows = list(tiles_touched(Zones.from_shapes(shapes), grid, (size, size)))
    return on_threads(partial(_pixel_window, composites, grid, window) for window in windows)


def _outline(shape: shapely.Geometry) -> tuple[np.ndarray, np.ndarray]:
    points = shapely.get_coordinates(shape)
    return points[:, 0], points[:, 1]


def _finest_images(composites: Sequence[Composite]) -> list[Image]:
    """The images of the finest composite, finest first."""
    rasters = [composite for composite in composites if composite.resolution_m]
    if not rasters:
        names = ", ".join(composite.name for composite in composites)
        raise InputError(f"pixels are needed, and none of the layers ({names}) is a raster. Add one.", SETTINGS_FILE)
    finest = min(rasters, key=lambda composite: composite.resolution_m or 0)
    images = [band.image for layer in finest.layers for band in layer.bands]
    return sorted(images, key=lambda image: image.grid.resolution_m)


def _zone_pixels(
    composites: Sequence[Composite], zones: Zones, numbers: np.ndarray, grid: Grid, tile: Window
) -> ZonePixels:
    coverage = cover(draw(zones, grid), tile)
    pixels = Selection(grid, tile, coverage.cells)
    areas_m2 = coverage.fractions * grid.pixel_areas_m2(pixels.rows + 0.5)
    (x, y), values = pixels.centres, read_composites(composites, pixels).T
    return ZonePixels(numbers[coverage.zones], coverage.fractions, areas_m2, x, y, pixels.rows, pixels.columns, values)


def _pixel_window(composites: Sequence[Composite], grid: Grid, window: Window) -> PixelWindow:
    values = read_composites(composites, Selection.whole(grid, window))
    return PixelWindow(window, grid.cut(window), values.reshape(len(composites), window.height, window.width))
