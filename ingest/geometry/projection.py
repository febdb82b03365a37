"""Brings coordinates to longitude/latitude, and keeps shapes whole across the 180th meridian."""

from functools import cache

import numpy as np
import pyproj
import shapely
import shapely.affinity


@cache
def _transformer(crs: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)


def to_degrees(shapes: np.ndarray, crs: str) -> np.ndarray:
    """Shapes in `crs` as WGS 84 longitude/latitude. Raises pyproj's ProjError for an unknown system."""
    return shapely.transform(shapes, _transformer(crs).transform, interleaved=False)


def to_degrees_from(crs: str, eastings: np.ndarray, northings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Longitudes and latitudes of positions in `crs`; infinite where there is no such place."""
    return _transformer(crs).transform(eastings, northings)


def reach(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The largest absolute x and y of each shape."""
    west, south, east, north = np.abs(shapely.bounds(shapes)).T
    return np.maximum(west, east), np.maximum(south, north)


def is_projected(shapes: np.ndarray) -> np.ndarray:
    """Whether a shape's numbers are too large for degrees, whichever way round they are read."""
    x, y = reach(shapes)
    return (np.maximum(x, y) > 180) | (np.minimum(x, y) > 90)


def join_across_antimeridian(shapes: np.ndarray) -> np.ndarray:
    """Continues longitudes past 180 for the shapes that straddle it, so that plane geometry holds for them."""
    joined = shapes.copy()
    west, _, east, _ = shapely.bounds(shapes).T
    for row in np.flatnonzero(east - west > 270).tolist():
        shifted = shapely.transform(shapes[row], lambda x, y: (x % 360, y), interleaved=False)
        if 0 < shifted.bounds[2] - shifted.bounds[0] < 90:
            parts = shapely.get_parts(shifted)
            joined[row] = shapely.union_all(parts) if shapely.is_valid(parts).all() else shifted
    return joined


def split_at_antimeridian(shapes: np.ndarray) -> np.ndarray:
    """Undoes `join_across_antimeridian`: one part on each side, as other software expects."""
    split = shapes.copy()
    for row in np.flatnonzero(shapely.bounds(shapes)[:, 2] > 180).tolist():
        western = shapes[row].intersection(shapely.box(0, -90, 180, 90))
        eastern = shapely.affinity.translate(shapes[row].intersection(shapely.box(180, -90, 360, 90)), -360)
        split[row] = shapely.MultiPolygon([part for part in shapely.get_parts([western, eastern]) if part.area > 0])
    return split
