"""Zones drawn on a grid, and the tiles that they touch."""

from dataclasses import dataclass

import numpy as np
from rasterio.windows import Window

from ingest.rasters.images.grid import LONLAT, Grid
from ingest.rasters.zonal.ragged import owners, spans, starts_of
from ingest.rasters.zonal.zones import Zones, bounds_of

TileShape = tuple[int, int]
_ZONES_AT_ONCE = 20_000
_MARGIN_DEGREES = 0.001
_ROWS_PER_LINE = 16


@dataclass(frozen=True)
class Outlines:
    """Rings in columns and rows. `signs` is +1 where a ring, as it is drawn, adds area and -1 where it takes it."""

    x: np.ndarray
    y: np.ndarray
    points_per_ring: np.ndarray
    signs: np.ndarray
    points_per_zone: np.ndarray
    areas: np.ndarray
    bounds: np.ndarray


def draw(zones: Zones, grid: Grid) -> Outlines:
    x, y = grid.to_pixels(zones.x, zones.y, LONLAT)
    ring, zone = owners(zones.points_per_ring), owners(zones.rings_per_zone)
    is_lost = ~(np.isfinite(x) & np.isfinite(y))
    if is_lost.any():  # beyond the projection's reach, so beyond the grid: shrink the zone to nothing
        is_lost = np.isin(zone[ring], zone[ring[is_lost]])
        x, y = np.where(is_lost, 0, x), np.where(is_lost, 0, y)
    doubled = _doubled_areas(x, y, ring, zones.points_per_ring)
    worth = np.where(zones.is_hole, -1, 1)
    areas = np.bincount(zone, worth * np.abs(doubled) / 2, len(zones))
    rings = np.arange(len(zone))
    if (turn := grid.columns_per_turn) and len(x):
        rings, shifts = _wrap(bounds_of(x, y, zones.points_per_ring), grid.width, turn)
        points = spans(starts_of(zones.points_per_ring)[rings], zones.points_per_ring[rings])
        x, y = x[points] + np.repeat(shifts, zones.points_per_ring[rings]), y[points]
    points_per_zone = np.bincount(zone[rings], zones.points_per_ring[rings], len(zones)).astype(np.int64)
    signs = (worth * np.sign(doubled)).astype(np.int64)[rings]
    return Outlines(x, y, zones.points_per_ring[rings], signs, points_per_zone, areas, bounds_of(x, y, points_per_zone))


def tiles_touched(
    zones: Zones, grid: Grid, shape: TileShape, clip: bool = True, by_place: bool = False
) -> dict[Window, np.ndarray]:
    """The zones whose bounds reach each tile. Without `clip` the lattice goes on beyond the grid's edges.

    With `by_place` they come in reading order, not their own, so that neighbours find their pixels in the CPU's cache.
    """
    near = near_grid(zones.bounds, grid) if clip else np.flatnonzero(zones.rings_per_zone)
    batches = np.array_split(near, len(near) // _ZONES_AT_ONCE + 1)
    bounds = np.hstack([draw(zones.take(batch), grid).bounds for batch in batches])
    if clip:
        bounds = np.clip(bounds, 0, np.array([grid.width, grid.height] * 2)[:, None])
    has_area = (bounds[2] > bounds[0]) & (bounds[3] > bounds[1])
    near, bounds = near[has_area], bounds[:, has_area]
    if by_place:
        in_turn = np.lexsort((bounds[0], bounds[1] // _ROWS_PER_LINE))
        near, bounds = near[in_turn], bounds[:, in_turn]
    size = np.array(shape[::-1])[:, None]
    first = np.floor(bounds[:2] / size).astype(np.int64)
    across, down = np.ceil(bounds[2:] / size).astype(np.int64) - first
    owner, step = owners(across * down), spans(np.zeros_like(across), across * down)
    columns, rows = first[0, owner] + step % across[owner], first[1, owner] + step // across[owner]
    order = np.lexsort((columns, rows))
    is_new = np.ones(len(order), bool)
    is_new[1:] = (np.diff(rows[order]) != 0) | (np.diff(columns[order]) != 0)
    tiles = {}
    for members in np.split(order, np.flatnonzero(is_new))[1:]:
        top, left = int(rows[members[0]]) * shape[0], int(columns[members[0]]) * shape[1]
        height, width = (min(shape[0], grid.height - top), min(shape[1], grid.width - left)) if clip else shape
        tiles[Window(left, top, width, height)] = near[owner[members]]
    return tiles


def near_grid(bounds: np.ndarray, grid: Grid) -> np.ndarray:
    """Zones within the grid's span of longitude and latitude. Others need not, and may not, be projected."""
    west, south, east, north = grid.lonlat_bounds
    if not np.isfinite([west, south, east, north]).all():
        return np.flatnonzero(~np.isnan(bounds[0]))
    span = east - west + (360 if east < west else 0)
    margin = _MARGIN_DEGREES + 0.02 * span
    left, bottom, right, top = bounds
    apart = np.abs(((left + right) / 2 - (west + span / 2) + 180) % 360 - 180) - (right - left + span) / 2
    return np.flatnonzero((apart <= margin) & (top >= south - margin) & (bottom <= north + margin))


def _doubled_areas(x: np.ndarray, y: np.ndarray, ring: np.ndarray, points_per_ring: np.ndarray) -> np.ndarray:
    """The shoelace sum of each ring about its own first point, which also makes the steps between rings 0."""
    first = starts_of(points_per_ring)[ring]
    x, y = x - x[first], y - y[first]
    return np.bincount(ring[:-1], x[:-1] * y[1:] - x[1:] * y[:-1], len(points_per_ring))


def _wrap(ring_bounds: np.ndarray, width: int, turn: float) -> tuple[np.ndarray, np.ndarray]:
    """Each ring, once for every turn of the earth that brings it onto the grid, with that shift in columns."""
    shifts = np.array([0, -turn, turn])
    lands = (ring_bounds[2, :, None] + shifts > 0) & (ring_bounds[0, :, None] + shifts < width)
    lands[:, 0] |= ~lands.any(axis=1)
    rings, choice = np.nonzero(lands)
    return rings, shifts[choice]
