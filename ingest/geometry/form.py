"""Rules on the form and size of one plot or subplot, and on pairs of them."""

from collections.abc import Iterator

import numpy as np
import shapely

from ingest.geometry.cells import too_few_corners
from ingest.geometry.faults import ShapeFault
from ingest.geometry.layout.sizes import is_taped
from ingest.geometry.measure import geodesic_area_m2, in_degrees, in_metres, radius_m, touching_pairs
from ingest.geometry.parcels import Parcels
from ingest.geometry.validity import count_corners
from ingest.settings.geometry import GeometrySettings

_STRAY_CORNER = "Look for a stray GPS fix and record that corner again"


def form_faults(
    parcels: Parcels, rows: np.ndarray, max_radius_m: float, limits: GeometrySettings
) -> Iterator[tuple[int, ShapeFault]]:
    """The first of too few corners, a far corner and a protrusion, for each of `rows` that has one."""
    flat = in_metres(parcels.shapes[rows], parcels.positions[rows])
    corners = count_corners(flat)
    farthest_m = radius_m(flat)
    # A plot in several parts is a cluster, and the gaps between the parts are no protrusion.
    parts, owner = shapely.get_parts(flat, return_index=True)
    ratio = np.bincount(owner, shapely.area(shapely.oriented_envelope(parts)), len(rows)) / shapely.area(flat)
    for index, row in enumerate(rows):
        if corners[index] < limits.min_corners:
            yield row, too_few_corners(corners[index], limits.min_corners)
        elif farthest_m[index] > max_radius_m:
            cause = f"has a corner {farthest_m[index]:,.0f} m from its centroid; the limit is {max_radius_m:g} m"
            yield row, ShapeFault("shape_protrusion", cause, _STRAY_CORNER)
        elif ratio[index] > limits.max_rectangle_ratio:
            cause = (
                f"has a spike or dent: the rectangle around it is {ratio[index]:.2f} times its size, "
                f"and the limit is {limits.max_rectangle_ratio:g}"
            )
            yield row, ShapeFault("shape_protrusion", cause, _STRAY_CORNER)


def settle_sizes(parcels: Parcels, limits: GeometrySettings) -> None:
    """Fills `area_m2`. A taped size is better than GPS, so it stands unless GPS error cannot explain the gap."""
    size_m2 = parcels["area_m2"]
    measured_m2 = geodesic_area_m2(parcels.shapes)
    # Every side of a square moved by half the margin.
    gps_error_m2 = 2 * np.sqrt(measured_m2) * limits.margin_m
    tolerance_m2 = np.maximum(limits.area_tolerance_fraction * measured_m2, gps_error_m2)
    is_under_half = (size_m2 < measured_m2 / 2) & ~is_taped(parcels)
    disagrees = (np.abs(size_m2 - measured_m2) > tolerance_m2) | is_under_half
    for row in np.flatnonzero(disagrees).tolist():
        text = f"is stated as {size_m2[row]:,.6g} m2 but its shape measures {measured_m2[row]:,.0f} m2, which is used."
        parcels.note(row, "area_disagrees", text)
    parcels["slope_factor"][disagrees] = np.nan
    np.copyto(size_m2, measured_m2, where=disagrees | np.isnan(size_m2))


def overlaps(parcels: Parcels, limits: GeometrySettings) -> Iterator[tuple[int, int, float]]:
    """Pairs of accepted parcels of one survey that overlap beyond the limit, the lower id first, and by what share."""
    ids = parcels.ids()
    pairs = [np.empty((2, 0), dtype=int)]
    for members in parcels.rows_by("survey").values():
        rows = np.array(members, dtype=int)[~parcels.is_rejected[members]]
        pairs.append(rows[touching_pairs(parcels.shapes[rows], [ids[row] for row in rows], limits.margin_m)])
    first, second = np.hstack(pairs)
    rows = np.union1d(first, second)
    cores = np.full(len(parcels), None, dtype=object)
    flat = in_metres(parcels.shapes[rows], parcels.positions[rows])
    cores[rows] = in_degrees(shapely.buffer(flat, -limits.margin_m, join_style="mitre"), parcels.positions[rows])
    meet = shapely.intersects(cores[first], cores[second])
    first, second = first[meet], second[meet]
    smaller = np.minimum(shapely.area(cores[first]), shapely.area(cores[second]))
    shares = shapely.area(shapely.intersection(cores[first], cores[second])) / smaller
    for one, other, share in zip(first, second, shares, strict=True):
        if share > limits.max_overlap_fraction:
            yield one, other, share
