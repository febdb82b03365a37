"""Builds plots and subplots from a table of GPS fixes, in any order and with repeats."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from ingest.findings import found
from ingest.geometry.cells import polygon_through, usable_fixes
from ingest.geometry.faults import ShapeFault
from ingest.geometry.fixes import Fix
from ingest.geometry.measure import offsets_m
from ingest.geometry.parcels import PLACE, Key, Parcels
from ingest.schema import TABLES
from ingest.settings.geometry import GeometrySettings

MAX_FIXES_PER_SHAPE = 2_000  # grouping them takes memory in the square of their number
_SUBPLOT_KEY = ("survey", "plot_id", "subplot_id")

CornerRows = dict[Key, list[dict[str, Any]]]


def group_corners(corners: pa.Table | None) -> tuple[CornerRows, CornerRows]:
    """The rows of the corner table for each plot, and for each subplot."""
    of_plots: CornerRows = defaultdict(list)
    of_subplots: CornerRows = defaultdict(list)
    for row in [] if corners is None else corners.to_pylist():
        if row["subplot_id"] is None:
            of_plots[row["survey"], row["plot_id"]].append(row)
        else:
            of_subplots[row["survey"], row["plot_id"], row["subplot_id"]].append(row)
    return of_plots, of_subplots


def add_missing_subplots(subplots: pa.Table | None, corners: CornerRows) -> pa.Table | None:
    """Adds a row for each subplot that only the corner table names."""
    if not corners:
        return subplots
    subplots = TABLES["subplots"].arrow_schema.empty_table() if subplots is None else subplots
    known = set(zip(*(subplots[column].to_pylist() for column in _SUBPLOT_KEY), strict=True))
    added = [
        {column: rows[0][column] for column in (*_SUBPLOT_KEY, *PLACE)}
        for key, rows in corners.items()
        if key not in known
    ]
    return pa.concat_tables([subplots, pa.Table.from_pylist(added, schema=subplots.schema)])


def build_from_corners(parcels: Parcels, corners: CornerRows, limits: GeometrySettings) -> None:
    """Gives a shape to each parcel that has corners. They outrank its `geometry` cell, which may only be the plan."""
    for row, records in zip(parcels.find(corners), corners.values(), strict=True):
        if row < 0:
            where = {column: records[0][column] for column in (*_SUBPLOT_KEY, *PLACE)}
            message = (
                f"Plot {where['plot_id']} has corners but no row in the plots table for that survey, so they are "
                "not used."
            )
            parcels.findings.append(found("corners_unused", message, **where))
        elif len(records) < limits.min_corners and shapely.area(parcels.shapes[row]) > 0:
            text = f"has only {len(records)} of its corners in the corner table, so its geometry cell is used instead."
            parcels.note(row, "corners_unused", text)
        else:
            parcels.faults[row] = None
            try:
                _build(parcels, row, [_as_fix(record) for record in records], limits)
            except ShapeFault as fault:
                parcels.discard_shape(row, fault)


def _as_fix(record: dict[str, Any]) -> Fix:
    if record["longitude"] is None or record["latitude"] is None:
        return Fix(0, 0)
    return Fix(record["longitude"], record["latitude"], record["accuracy_m"] or 0, record["corner_id"])


def _build(parcels: Parcels, row: int, recorded: list[Fix], limits: GeometrySettings) -> None:
    fixes = usable_fixes(parcels, row, recorded, limits)
    points = locate_corners(fixes, limits.same_corner_m)
    parcels.shapes[row] = polygon_through(points)
    if len(points) < len(fixes):
        text = f"has {len(fixes)} GPS fixes, taken as {len(points)} corners at the median of their fixes."
        parcels.note(row, "corners_merged", text)


def locate_corners(fixes: list[Fix], same_corner_m: float) -> list[tuple[float, float]]:
    """One point for each corner, anticlockwise around their middle. The order of `fixes` makes no difference."""
    if len(fixes) > MAX_FIXES_PER_SHAPE:
        cause = f"has {len(fixes):,} corner fixes; the limit is {MAX_FIXES_PER_SHAPE:,}"
        raise ShapeFault("shape_too_many_vertices", cause, "Give a walked boundary in the geometry column")
    if not fixes:
        return []
    fixes = sorted(fixes, key=lambda fix: fix[:2])
    points = np.array([fix[:2] for fix in fixes], dtype=float)
    is_degrees = np.abs(points[:, 0]).max() <= 180 and np.abs(points[:, 1]).max() <= 90
    flat = offsets_m(points, points[0]) if is_degrees else points - points[0]
    if all(fix.corner_id for fix in fixes):
        labels = np.unique([str(fix.corner_id) for fix in fixes], return_inverse=True)[1]
    elif len(fixes) <= 4:
        labels = np.arange(len(fixes))
    else:
        labels = _group_by_distance(flat, same_corner_m)
    if len(groups := set(labels.tolist())) < len(fixes):
        points, flat = (np.array([np.median(xy[labels == label], axis=0) for label in groups]) for xy in (points, flat))
    east, north = (flat - flat.mean(axis=0)).T
    return [(x, y) for x, y in points[np.argsort(np.arctan2(north, east))].tolist()]


def _group_by_distance(flat: np.ndarray, same_corner_m: float) -> np.ndarray:
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import pdist

    distances_m = pdist(flat)
    labels = fcluster(linkage(distances_m, "average"), min(same_corner_m, distances_m.max() / 3), "distance") - 1
    # Where the corners have many fixes each, a group with few is a stray reading of the nearest one.
    sizes = np.bincount(labels)
    is_stray = (sizes * 3 <= np.sort(sizes)[-4:][0])[labels]
    for stray in np.flatnonzero(is_stray):
        labels[stray] = labels[~is_stray][np.argmin(np.hypot(*(flat[~is_stray] - flat[stray]).T))]
    return labels
