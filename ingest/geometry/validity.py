"""Turns whatever was recorded into valid longitude/latitude polygons, or says why it cannot."""

import numpy as np
import shapely

from ingest.geometry.cells import too_few_corners
from ingest.geometry.faults import ShapeFault
from ingest.geometry.measure import centroids
from ingest.geometry.parcels import Parcels
from ingest.geometry.projection import is_projected, join_across_antimeridian, reach, to_degrees
from ingest.settings.geometry import GeometrySettings

SWAPPED = ShapeFault(
    "shape_swapped",
    "has latitude and longitude swapped",
    "WKT gives longitude first; a geoshape gives latitude first",
)
_PROJECTED = ShapeFault(
    "shape_projection",
    "has coordinates that are not degrees of longitude and latitude",
    "Convert them, or name their system in [geometry] crs",
)
_NO_SURFACE = ShapeFault("shape_not_polygon", "has a shape that encloses no land", "Record its whole boundary")
_POLYGONAL = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
# Repair takes time in the square of the crossings. A boundary this many times longer than its hull is a scribble.
_MAX_TANGLE = 20
# No farm or plot is this wide; such numbers are metres on a local grid.
_MAX_WIDTH_DEGREES = 5


def make_usable(parcels: Parcels, limits: GeometrySettings, repair: bool) -> None:
    """Leaves valid polygons in `parcels.shapes` and fills the positions. A lone point gives a position only."""
    _bring_to_degrees(parcels, limits)
    kinds = shapely.get_type_id(parcels.shapes)
    is_point = kinds == shapely.GeometryType.POINT
    parcels["longitude"][is_point], parcels["latitude"][is_point] = centroids(parcels.shapes[is_point]).T
    parcels.shapes[is_point] = None
    for row in np.flatnonzero(parcels.has_shape & ~np.isin(kinds, _POLYGONAL)).tolist():
        if (polygon := _enclosed(parcels.shapes[row])) is None:
            parcels.discard_shape(row, _NO_SURFACE)
        else:
            parcels.shapes[row] = polygon
    for row in np.flatnonzero(parcels.has_shape & ~shapely.is_valid(parcels.shapes)).tolist():
        _mend(parcels, row, repair)
    update_positions(parcels)


def update_positions(parcels: Parcels) -> None:
    rows = parcels.has_shape
    parcels["longitude"][rows], parcels["latitude"][rows] = centroids(parcels.shapes[rows]).T


def count_corners(shapes: np.ndarray) -> np.ndarray:
    """Distinct vertices of each shape."""
    return shapely.get_num_coordinates(shapely.extract_unique_points(shapes))


def _bring_to_degrees(parcels: Parcels, limits: GeometrySettings) -> None:
    if limits.crs:
        rows = is_projected(parcels.shapes)
        parcels.shapes[rows] = to_degrees(parcels.shapes[rows], limits.crs)
    points, owner = shapely.get_coordinates(parcels.shapes, return_index=True)
    for row in np.union1d(owner[~np.isfinite(points).all(axis=1)], np.flatnonzero(is_projected(parcels.shapes))):
        parcels.discard_shape(row, _PROJECTED)
    for row in np.flatnonzero(reach(parcels.shapes)[1] > 90).tolist():
        latitudes = np.abs(shapely.get_coordinates(parcels.shapes[row])[:, 1])
        cause = f"has a point at latitude {latitudes.max():g}, which is beyond the pole"
        mistyped = ShapeFault("shape_projection", cause, "Correct that point")
        parcels.discard_shape(row, SWAPPED if latitudes.min() > 90 - _MAX_WIDTH_DEGREES else mistyped)
    parcels.shapes = join_across_antimeridian(parcels.shapes)
    if parcels.name not in ("strata", "sampling_units"):
        west, south, east, north = shapely.bounds(parcels.shapes).T
        width = np.maximum(east - west, north - south)
        for row in np.flatnonzero(width > _MAX_WIDTH_DEGREES).tolist():
            cause = f"has a shape {width[row]:.0f} degrees wide"
            remedy = "Look for a mistyped or swapped point, or for metres given in place of degrees"
            parcels.discard_shape(row, ShapeFault("shape_projection", cause, remedy))


def _enclosed(shape: shapely.Geometry) -> shapely.Geometry | None:
    """The polygons in a collection, or the land inside a track that returns to its start."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = [part for part in parts if part.geom_type == "Polygon" and not part.is_empty] or [
        shapely.Polygon(part.coords)
        for part in parts
        if part.geom_type in ("LineString", "LinearRing") and part.is_closed and len(part.coords) > 3
    ]
    if not polygons:
        return None
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def _mend(parcels: Parcels, row: int, repair: bool) -> None:
    shape = parcels.shapes[row]
    if (corners := int(count_corners(shape))) < 3:
        parcels.discard_shape(row, too_few_corners(corners, 3))
        return
    if shape.convex_hull.area == 0:
        parcels.discard_shape(row, _NO_SURFACE)
        return
    cause = f"has a boundary that crosses or touches itself near {_first_crossing(shape)}"
    remedy = "Record the points in order around the edge"
    if repair and shape.length <= _MAX_TANGLE * shape.convex_hull.length:
        repaired = shapely.make_valid(shape, method="structure", keep_collapsed=False)
        if repaired.area > 0:
            parcels.shapes[row] = repaired
            parcels.note(row, "shape_repaired", f"{cause}. The land that it encloses is used.")
            return
    parcels.discard_shape(row, ShapeFault("shape_self_crossing", cause, remedy))


def _first_crossing(shape: shapely.Geometry) -> str:
    """From GEOS's reason, which ends in [x y]."""
    longitude, latitude = map(float, shapely.is_valid_reason(shape).rpartition("[")[2].rstrip("]").split()[:2])
    return f"latitude {latitude:.6f}, longitude {longitude:.6f}"
