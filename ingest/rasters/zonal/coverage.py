"""The exact share of each pixel that a zone covers, for thousands of zones at once.

Within one row of pixels, an edge of a polygon shades everything to its right by its height: added for an edge that
enters the polygon, subtracted for one that leaves it. Pixels that the edge passes through get a part of that height,
and a running sum along the row does the rest. Heights are whole numbers of a very small unit, so each row sums to
exactly zero, and a zone's result is the same to the last bit whatever zones it is computed with.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from rasterio.windows import Window

from ingest.rasters.zonal.outlines import Outlines
from ingest.rasters.zonal.ragged import owners, spans, starts_of

_UNITS_PER_PIXEL = 2.0**52
# Less than this share of a pixel (or of a smaller zone) is rounding in the coordinates, not land.
_SLIVER = 1e-7
_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Coverage:
    """Zone i covers `fractions[starts[i]:starts[i + 1]]` of the pixels at `cells`, counted row by row in the tile."""

    starts: np.ndarray
    cells: np.ndarray
    fractions: np.ndarray

    @property
    def zones(self) -> np.ndarray:
        return owners(np.diff(self.starts))


def cover(outlines: Outlines, tile: Window) -> Coverage:
    corner = np.array([[tile.col_off], [tile.row_off]])
    far_corner = corner + np.array([[tile.width], [tile.height]])
    bounds = np.nan_to_num(outlines.bounds)
    origins = np.clip(np.floor(bounds[:2]), corner, far_corner).astype(np.int64)
    sizes = np.clip(np.ceil(bounds[2:]), corner, far_corner).astype(np.int64) - origins
    least = _SLIVER * np.minimum(outlines.areas, 1) * _UNITS_PER_PIXEL
    point_starts = starts_of(outlines.points_per_zone)
    signs = np.repeat(outlines.signs, outlines.points_per_ring)
    signs[starts_of(outlines.points_per_ring)[1:] - 1] = 0  # no edge leaves the last point of a ring

    batch_of_zone = starts_of(sizes[0] * sizes[1])[:-1] // _CELLS_AT_ONCE
    counts, cells, fractions = [], [], []
    for first, stop in pairwise([0, *np.flatnonzero(np.diff(batch_of_zone)) + 1, len(batch_of_zone)]):
        zones, points = slice(first, stop), slice(point_starts[first], point_starts[stop])
        (left, top), (widths, heights) = origins[:, zones], sizes[:, zones]
        zone = owners(outlines.points_per_zone[zones])
        x, y = outlines.x[points] - left[zone], outlines.y[points] - top[zone]
        shade = _shade(x, y, signs[points], zone, widths, heights)
        covered = np.flatnonzero(shade > np.repeat(least[zones], widths * heights))
        counts.append(np.diff(np.searchsorted(covered, starts_of(widths * heights))))
        row_starts = (spans(top, heights) - tile.row_off) * tile.width + np.repeat(left - tile.col_off, heights)
        cells.append(spans(row_starts, np.repeat(widths, heights))[covered])
        fractions.append(shade[covered] / _UNITS_PER_PIXEL)
    return Coverage(starts_of(np.concatenate(counts)), np.concatenate(cells), np.concatenate(fractions))


def _shade(
    x: np.ndarray, y: np.ndarray, signs: np.ndarray, zone: np.ndarray, widths: np.ndarray, heights: np.ndarray
) -> np.ndarray:
    """The covered units of every pixel in each zone's box, box after box. Points are relative to their box."""
    edges = np.flatnonzero((signs[:-1] != 0) & (y[:-1] != y[1:]))
    zone, x0, y0, y1 = zone[edges], x[edges], y[edges], y[edges + 1]
    run, rise = x[edges + 1] - x0, y1 - y0
    direction = np.where(rise < 0, signs[edges], -signs[edges])
    low, high = np.clip(np.minimum(y0, y1), 0, heights[zone]), np.clip(np.maximum(y0, y1), 0, heights[zone])

    # Cut the edges at every row.
    first_row = low.astype(np.int64)
    row_counts = np.where(high > low, np.ceil(high).astype(np.int64) - first_row, 0)
    edge, row = owners(row_counts), spans(first_row, row_counts)
    low, high = np.maximum(low[edge], row), np.minimum(high[edge], row + 1)
    x0, y0, run, rise, zone = x0[edge], y0[edge], run[edge], rise[edge], zone[edge]
    ends = x0 + run * ((low - y0) / rise), x0 + run * ((high - y0) / rise)
    left, right = np.minimum(*ends), np.maximum(*ends)
    height = (_units(high - row) - _units(low - row)) * direction[edge]

    # Pixels wholly to the right of a cut get its full height. One past the row's end is the next row's start.
    box_starts, width = starts_of(widths * heights), widths[zone]
    row_start = box_starts[zone] + row * width
    first_column = np.clip(np.floor(left), 0, width).astype(np.int64)
    stop_column = np.clip(np.floor(right) + 1, 0, width).astype(np.int64)
    shade = np.zeros(box_starts[-1] + 1, np.int64)
    np.add.at(shade, row_start + stop_column, height)
    np.cumsum(shade, out=shade)

    # Pixels that it crosses get the height times their mean width to the right of it.
    cut, column = owners(stop_column - first_column), spans(first_column, stop_column - first_column)
    left, right = left[cut], right[cut]
    enters, leaves = np.maximum(left, column), np.minimum(right, column + 1)
    mean_width = column + 1 - (enters + leaves) / 2
    np.divide(enters - left + (leaves - enters) * mean_width, right - left, out=mean_width, where=right > left)
    np.add.at(shade, row_start[cut] + column, np.rint(height[cut] * mean_width).astype(np.int64))
    return shade[:-1]


def _units(pixels: np.ndarray) -> np.ndarray:
    return np.rint(pixels * _UNITS_PER_PIXEL).astype(np.int64)
