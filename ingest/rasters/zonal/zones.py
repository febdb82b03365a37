"""Many polygons as a few flat arrays, which are small to keep and quick to send to a worker."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import shapely

from ingest.rasters.zonal.ragged import owners, spans, starts_of

DIGEST = np.dtype("S16")
# An edge that is straight in degrees is curved on a map. At this length the gap is about a centimetre.
_LONGEST_EDGE_DEGREES = 0.01
_SHAPES_AT_ONCE = 20_000


@dataclass(frozen=True)
class Zones:
    """Closed rings in longitude and latitude. A zone may have none. Equal shapes have equal `digests`."""

    x: np.ndarray
    y: np.ndarray
    points_per_ring: np.ndarray
    is_hole: np.ndarray
    rings_per_zone: np.ndarray
    digests: np.ndarray

    @classmethod
    def from_shapes(cls, shapes: Sequence[shapely.Geometry | None] | np.ndarray) -> "Zones":
        shapes = np.asarray(shapes, dtype=object)
        return cls._join(shapes[start : start + _SHAPES_AT_ONCE] for start in _chunk_starts(len(shapes)))

    @classmethod
    def from_wkt(cls, texts: pa.ChunkedArray) -> "Zones":
        chunks = (texts[start : start + _SHAPES_AT_ONCE].to_numpy() for start in _chunk_starts(len(texts)))
        return cls._join(map(shapely.from_wkt, chunks))

    @classmethod
    def _join(cls, chunks: Iterable[np.ndarray]) -> "Zones":
        return cls(*map(np.concatenate, zip(*map(_flatten, chunks), strict=True)))

    def __len__(self) -> int:
        return len(self.rings_per_zone)

    @cached_property
    def _ring_starts(self) -> np.ndarray:
        return starts_of(self.rings_per_zone)

    @cached_property
    def _point_starts(self) -> np.ndarray:
        return starts_of(self.points_per_ring)

    @cached_property
    def bounds(self) -> np.ndarray:
        """West, south, east and north as four rows, NaN for a zone without a shape."""
        return bounds_of(self.x, self.y, np.diff(self._point_starts[self._ring_starts]))

    def take(self, zones: np.ndarray) -> "Zones":
        rings = spans(self._ring_starts[zones], self.rings_per_zone[zones])
        points = spans(self._point_starts[rings], self.points_per_ring[rings])
        return Zones(
            self.x[points],
            self.y[points],
            self.points_per_ring[rings],
            self.is_hole[rings],
            self.rings_per_zone[zones],
            self.digests[zones],
        )

    def shapes(self) -> np.ndarray:
        """Each zone as a MultiPolygon, or None."""
        shapes = np.full(len(self), None, dtype=object)
        if len(self.x):
            rings = shapely.linearrings(self.x, self.y, indices=owners(self.points_per_ring))
            polygons = shapely.polygons(rings, indices=np.cumsum(~self.is_hole) - 1)
            shapely.multipolygons(polygons, indices=owners(self.rings_per_zone)[~self.is_hole], out=shapes)
        return shapes


def bounds_of(x: np.ndarray, y: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The least x, least y, greatest x and greatest y of each run of points, as four rows."""
    bounds = np.full((4, len(counts)), np.nan)
    starts = starts_of(counts)[:-1][counts > 0]
    if len(starts):
        bounds[:, counts > 0] = [end.reduceat(axis, starts) for end in (np.minimum, np.maximum) for axis in (x, y)]
    return bounds


def polygons_of(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The valid polygons that make up `shapes`, and the index of the shape that each belongs to."""
    shapes = shapes.copy()
    is_invalid = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    shapes[is_invalid] = shapely.make_valid(shapes[is_invalid], method="structure", keep_collapsed=False)
    parts, owner = shapes, np.arange(len(shapes))
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    has_area = shapely.area(parts) > 0
    return parts[has_area], owner[has_area]


def _chunk_starts(count: int) -> range:
    return range(0, max(count, 1), _SHAPES_AT_ONCE)


def _flatten(shapes: np.ndarray) -> tuple[np.ndarray, ...]:
    polygons, zone = polygons_of(shapes)
    is_long = shapely.length(polygons) > 2 * _LONGEST_EDGE_DEGREES
    polygons[is_long] = shapely.segmentize(polygons[is_long], _LONGEST_EDGE_DEGREES)
    points, ring_starts, polygon_starts = np.empty((0, 2)), np.zeros(1, int), np.zeros(1, int)
    if len(polygons):
        _, points, (ring_starts, polygon_starts) = shapely.to_ragged_array(polygons, include_z=False)
    is_hole = np.ones(len(ring_starts) - 1, bool)
    is_hole[polygon_starts[:-1]] = False
    rings_per_zone = np.bincount(np.repeat(zone, np.diff(polygon_starts)), minlength=len(shapes))
    digests = [hashlib.blake2b(wkb or b"", digest_size=DIGEST.itemsize).digest() for wkb in shapely.to_wkb(shapes)]
    return points[:, 0], points[:, 1], np.diff(ring_starts), is_hole, rings_per_zone, np.array(digests, DIGEST)
