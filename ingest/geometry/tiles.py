"""Cuts the map into tiles that each hold a limited number of shapes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

_SAMPLE = 10_000
# A cut that leaves one side with more than this share of the shapes has met shapes that lie on top of each other.
_MOST_ON_A_SIDE = 0.9
_EVERYWHERE = np.array([-np.inf, -np.inf, np.inf, np.inf])


class Tile(NamedTuple):
    """`rows` are the shapes whose bounding boxes reach into `box`. The box lacks its eastern and northern edges."""

    box: np.ndarray
    rows: np.ndarray

    def owns(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """Whether each pair of bounds that meet has the south-west corner of its common part here.

        Every such pair has exactly one owner, and both of its shapes reach into that tile.
        """
        corners = np.maximum(one[:, :2], other[:, :2])
        return ((corners >= self.box[:2]) & (corners < self.box[2:])).all(axis=1)


def tiles(bounds: np.ndarray, most_shapes: int) -> Iterator[Tile]:
    """`bounds` has a row of west, south, east and north for each shape, with NaN where there is none."""
    waiting = [Tile(_EVERYWHERE, np.flatnonzero(~np.isnan(bounds[:, 0])).astype(np.int32))]
    while waiting:
        tile = waiting.pop()
        if len(tile.rows) > most_shapes:
            sample = Tile(tile.box, tile.rows[:: len(tile.rows) // _SAMPLE + 1])
            cuts = [(axis, float(np.median(bounds[sample.rows, axis]))) for axis in (0, 1)]
            best = min(cuts, key=lambda cut: _fuller(_halves(sample, bounds, *cut)))
            if _fuller(halves := _halves(tile, bounds, *best)) <= _MOST_ON_A_SIDE * len(tile.rows):
                waiting += halves
                continue
        yield tile


def _halves(tile: Tile, bounds: np.ndarray, axis: int, at: float) -> list[Tile]:
    lower, upper = tile.box.copy(), tile.box.copy()
    lower[axis + 2] = upper[axis] = np.clip(at, tile.box[axis], tile.box[axis + 2])
    return [
        Tile(lower, tile.rows[bounds[tile.rows, axis] < upper[axis]]),
        Tile(upper, tile.rows[bounds[tile.rows, axis + 2] >= upper[axis]]),
    ]


def _fuller(halves: list[Tile]) -> int:
    return max(len(half.rows) for half in halves)
