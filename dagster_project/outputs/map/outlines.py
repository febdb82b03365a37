"""Boundaries as short lists of whole numbers."""

import numpy as np
import shapely

from dagster_project.outputs.marts import Marts

_STEPS_A_DEGREE = 1e6  # 11 cm at most
_ALL_CORNERS, _FEWEST_CORNERS, _MOST_CORNERS = 1_200_000, 20, 500
_TOLERANCES_DEGREES = [4e-6 * 2**step for step in range(16)]
_SHAPES_A_BATCH = 2_000

Rings = list[list[int]]


def outlines(marts: Marts, sql: str, count: int) -> list[Rings | None]:
    """The rings of each of `count` owners, as steps east and north that start from its centre."""
    found: list[Rings | None] = [None] * count
    most = int(np.clip(_ALL_CORNERS // max(count, 1), _FEWEST_CORNERS, _MOST_CORNERS))
    result = marts.connection.execute(f"{sql} where geometry is not null and isfinite(longitude + latitude)")
    while batch := result.fetchmany(_SHAPES_A_BATCH):
        owners, texts, *centres = zip(*batch, strict=True)
        shapes = _simplified(shapely.from_wkt(texts, on_invalid="ignore"), most)
        for shape, ring in _rings(shapes, np.column_stack(centres)):
            found[owners[shape]] = rings = found[owners[shape]] or []
            rings.append(ring)
    return found


def _simplified(shapes: np.ndarray, most: int) -> np.ndarray:
    """Only a shape with too many corners loses any, and no more than it must."""
    for tolerance in _TOLERANCES_DEGREES:
        allowed = most * (shapely.get_num_geometries(shapes) + shapely.get_num_interior_rings(shapes))
        is_long = shapely.get_num_coordinates(shapes) > allowed
        if not is_long.any():
            break
        shapes[is_long] = shapely.simplify(shapes[is_long], tolerance)
    return shapes


def _rings(shapes: np.ndarray, centres: np.ndarray) -> list[tuple[int, list[int]]]:
    parts, shape_of_part = shapely.get_parts(shapes, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    corners, ring_of_corner = shapely.get_coordinates(rings, return_index=True)
    shape_of_ring = shape_of_part[part_of_ring]
    offsets = (corners - centres[shape_of_ring[ring_of_corner]] + 180) % 360 - 180  # across the antimeridian too
    places = np.rint(offsets * _STEPS_A_DEGREE).astype(np.int64)
    starts = np.flatnonzero(np.diff(ring_of_corner, prepend=-1))
    steps = np.diff(places, axis=0, prepend=0)
    steps[starts] = places[starts]
    flat, stops = steps.ravel().tolist(), [*starts[1:].tolist(), len(steps)]
    owners = shape_of_ring[ring_of_corner[starts]].tolist()
    # The last corner repeats the first.
    return [(owner, flat[2 * start : 2 * stop - 2]) for owner, start, stop in zip(owners, starts, stops, strict=False)]
