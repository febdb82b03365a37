"""The ground that a project needs pixels for."""

import hashlib
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pyarrow as pa
import shapely
from pyproj import Transformer

_M_PER_DEGREE = 111_320
_POINT_SPACING_DEGREES = 10 / _M_PER_DEGREE
_MOST_POINTS = 250_000
_SEARCH_CELL_DEGREES = 0.25
_MOST_SEARCH_CELLS = 200


class Ground:
    """`zones` are farms, plots and controls, in longitude and latitude. `others` get pixels but choose no scene.

    Cloud and cover are measured on an even grid of points inside the zones. A mask has one flag for each point.
    """

    def __init__(self, zones: np.ndarray, margin_m: float, others: np.ndarray | None = None) -> None:
        shapes = zones if others is None else np.concatenate([zones, others])
        boxes = np.unique(shapely.bounds(shapely.get_parts(shapes)), axis=0)
        north = margin_m / _M_PER_DEGREE
        east = north / np.cos(np.radians(np.abs(boxes[:, 1::2]).max(axis=1).clip(max=85)))
        self.boxes = boxes + np.column_stack(np.broadcast_arrays(-east, -north, east, north))
        self.digest = hashlib.sha256(self.boxes.round(7).tobytes()).hexdigest()
        self.count = len(zones)
        self.x, self.y, self._zone, self.weights = _points(zones)

    @classmethod
    def of(cls, tables: Mapping[str, pa.Table], margin_m: float, with_strata: bool) -> "Ground | None":
        def shapes(*names: str) -> np.ndarray:
            texts = {text for name in names for text in tables[name]["geometry"].drop_null().to_pylist()}
            found = shapely.from_wkt(np.array(sorted(texts), object))
            return found[~shapely.is_empty(found)]

        zones, strata = shapes("areas", "plots"), shapes("strata")
        if not len(zones):
            return cls(strata, margin_m) if len(strata) else None
        return cls(zones, margin_m, strata if with_strata else None)

    @cached_property
    def region(self) -> shapely.Geometry:
        """Whole cells of a coarse grid, so that a catalogue is not told where each farm is."""
        size = _SEARCH_CELL_DEGREES
        while True:
            corners = np.hstack([np.floor(self.boxes[:, :2] / size), np.floor(self.boxes[:, 2:] / size) + 1])
            if len(cells := np.unique(corners, axis=0)) <= _MOST_SEARCH_CELLS:
                bounds = (cells * size).clip([-180, -90] * 2, [180, 90] * 2)
                return shapely.union_all(shapely.box(*bounds.T)).simplify(0)
            size *= 2

    def nothing(self) -> np.ndarray:
        return np.zeros(len(self.x), bool)

    def inside(self, footprint: shapely.Geometry) -> np.ndarray:
        return shapely.intersects_xy(footprint, self.x, self.y)

    def shares(self, mask: np.ndarray) -> np.ndarray:
        """How much of each zone the mask holds."""
        return np.bincount(self._zone, self.weights * mask) / np.bincount(self._zone, self.weights)

    def lacking(self, mask: np.ndarray) -> int:
        """The number of zones that lie mostly outside the mask."""
        return int((self.shares(mask) < 0.5).sum())

    def boxes_in(self, crs: str) -> np.ndarray:
        """The corners of each box, as x and y. They are infinite where the system does not reach."""
        return np.array(project(crs, self.boxes[:, [0, 0, 2, 2]], self.boxes[:, [1, 3, 1, 3]]))


def project(crs: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(x, y)


def _points(zones: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Longitude, latitude, zone and the area that each stands for. Every part of a zone has at least one."""
    parts, zone = shapely.get_parts(zones, return_index=True)
    west, south, east, north = shapely.bounds(parts).T
    spacing = max(_POINT_SPACING_DEGREES, np.sqrt(((east - west) * (north - south)).sum() / _MOST_POINTS))
    across, down = (np.ceil(side / spacing).astype(int).clip(min=1) for side in (east - west, north - south))
    part = np.repeat(np.arange(len(parts)), across * down)
    row, column = np.divmod(np.arange(len(part)) - np.searchsorted(part, part), across[part])
    x = west[part] + (column + 0.5) / across[part] * (east - west)[part]
    y = south[part] + (row + 0.5) / down[part] * (north - south)[part]
    shapely.prepare(parts)
    is_inside = shapely.intersects_xy(parts[part], x, y)
    missed = np.setdiff1d(np.arange(len(parts)), part[is_inside])
    more = shapely.get_coordinates(shapely.point_on_surface(parts[missed]))
    x, y, part = (
        np.concatenate([old[is_inside], new]) for old, new in zip((x, y, part), (*more.T, missed), strict=True)
    )
    areas = shapely.area(parts).clip(min=_POINT_SPACING_DEGREES**2) * np.cos(np.radians(south))
    return x, y, zone[part], (areas / np.bincount(part))[part]
