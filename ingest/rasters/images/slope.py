"""Slope from elevation.

One-sided differences give a slope to a farm on the edge of the data. Where a map's scale is over 0.5% out, pixels are
measured on the ground, since Web Mercator would flatten every hill.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ingest.geometry.measure import WGS84
from ingest.rasters.images.grid import LONLAT, Grid, metres_per_degree, parse_crs, transformer
from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Selection

# UTM and national grids stay within this. Web Mercator's metres are 6% short at 20 degrees of latitude.
_MOST_DISTORTION = 0.005


class Slope(Image):
    """Degrees from the horizontal, by Horn's weighted differences over 3 x 3 pixels of elevation in m."""

    def __init__(self, elevation: Image) -> None:
        self._elevation = elevation
        self.grid, self.tile_shape = elevation.grid, elevation.tile_shape
        self.key = content_key("slope", elevation.key)

    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        column_m, row_m = self._pixel_size_m(pixels)
        width = pixels.window.width + 2
        centres = (pixels.rows - pixels.window.row_off + 1) * width + (pixels.columns - pixels.window.col_off + 1)
        for band in bands:
            heights = self._elevation.surroundings(pixels, band, reach=1).ravel()
            rise = np.hypot(_rise(heights, centres, 1, width) / column_m, _rise(heights, centres, width, 1) / row_m)
            yield np.where(np.isnan(heights[centres]), np.nan, np.degrees(np.arctan(rise)))

    def _pixel_size_m(self, pixels: Selection) -> tuple[np.ndarray, np.ndarray]:
        a, b, _, d, e, _ = self.grid.transform[:6]
        if self.grid.is_geographic:
            east_m, north_m = metres_per_degree(pixels.centres[1])
            return math.hypot(a, d) * east_m, math.hypot(b, e) * north_m
        on_map = _true_size_on_map_m(self.grid)
        column_m, row_m = _on_ground_m(self.grid, pixels.columns, pixels.rows) if on_map is None else on_map
        return column_m, row_m


@lru_cache(maxsize=256)
def _true_size_on_map_m(grid: Grid) -> np.ndarray | None:
    """The width and height of a projected grid's pixels as two rows, unless they differ on the ground."""
    a, b, _, d, e, _ = grid.transform[:6]
    unit_m = parse_crs(grid.crs).axis_info[0].unit_conversion_factor
    on_map = np.array([[math.hypot(a, d)], [math.hypot(b, e)]]) * unit_m
    corners = np.array([0, grid.width] * 2), np.repeat([0, grid.height], 2)
    return on_map if np.allclose(_on_ground_m(grid, *corners), on_map, rtol=_MOST_DISTORTION) else None


def _on_ground_m(grid: Grid, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The width and height of pixels of a projected grid, as two rows."""
    project, measure = transformer(grid.crs, LONLAT).transform, WGS84.inv
    left, right, top, bottom = (
        project(*grid.to_xy(columns + across, rows + down)) for across, down in ((0, 0.5), (1, 0.5), (0.5, 0), (0.5, 1))
    )
    return np.array([measure(*left, *right)[2], measure(*top, *bottom)[2]])


def _rise(heights: np.ndarray, centres: np.ndarray, along: int, across: int) -> np.ndarray:
    """Metres per pixel along one axis. Beside an edge or a void it uses the neighbours that exist."""
    total, weights = np.zeros(len(centres)), np.zeros(len(centres))
    for side, weight in ((-across, 1), (0, 2), (across, 1)):
        before, middle, after = (heights[centres + side + step] for step in (-along, 0, along))
        rise = (after - before) / 2
        for one_sided in (after - middle, middle - before):
            np.copyto(rise, one_sided, where=np.isnan(rise))
        total += weight * np.nan_to_num(rise)
        weights += weight * ~np.isnan(rise)
    return np.divide(total, weights, out=np.full(len(centres), np.nan), where=weights > 0)
