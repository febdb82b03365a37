"""Land that two areas, or two strata, both claim."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import numpy as np
import shapely

from ingest.geometry.measure import M2_PER_HA, geodesic_area_m2, metres_per_degree, touching_pairs
from ingest.geometry.parcels import Parcels
from ingest.settings.geometry import GeometrySettings
from ingest.threads import map_on_threads

_PAIRS_PER_BATCH = 5_000
_MAX_SLIVER_FRACTION = 0.05
_SAME_FARM_FRACTION = 0.8
# Strata drawn at map scale never meet exactly.
_MIN_STRATA_OVERLAP_FRACTION = 0.001
# Beyond this many in a project, a parcel's overlaps share findings, since millions of them would fill the memory.
_MOST_SINGLE_FINDINGS = 100_000
_OVERLAPS_PER_SHARED_FINDING = 20


def report_overlaps(parcels: Parcels, limits: GeometrySettings) -> None:
    """Every overlap is named once, on the row that keeps the land. Each area gets its `shared_ha`."""
    ids = [key[0] for key in parcels.ids()]
    is_areas = parcels.name == "areas"
    pairs = touching_pairs(parcels.shapes, _precedence(parcels) if is_areas else ids)
    shared_ha, width_m = _overlaps(parcels, pairs, limits.min_farm_overlap_m2)
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.minimum(1, shared_ha / parcels["area_ha"][pairs].min(axis=0))
    if is_areas:
        is_sliver = _slivers(parcels, pairs, shared_ha, width_m < limits.margin_m)
        kinds = {"area_overlap": ~np.isnan(shared_ha) & ~is_sliver, "area_sliver": is_sliver}
        _cede(parcels, pairs[:, kinds["area_overlap"]], shared_ha[kinds["area_overlap"]])
    else:
        kinds = {"strata_overlap": shares > _MIN_STRATA_OVERLAP_FRACTION}
    for code, is_kind in kinds.items():
        for group in _by_finding(np.flatnonzero(is_kind), pairs[0]):
            overlaps = zip(pairs[1, group].tolist(), shared_ha[group].tolist(), shares[group].tolist(), strict=True)
            listed = (f"{ids[row]} by {ha:,.3f} ha ({share:.0%} of the smaller)" for row, ha, share in overlaps)
            parcels.note(pairs[0, group[0]], code, f"overlaps {', '.join(listed)}.")


def _precedence(areas: Parcels) -> list[str]:
    """Texts that sort the areas by their right to shared land: those in the programme, first enrolled, lowest id."""
    return [
        f"{role == 'control':d}{left_on is not None:d}{enrolled_on or date.min}{area_id}"
        for area_id, role, enrolled_on, left_on in areas.ids("area_id", "role", "enrolled_on", "left_on")
    ]


def _overlaps(parcels: Parcels, pairs: np.ndarray, least_m2: float) -> np.ndarray:
    """Two rows: the hectares that each pair shares, and the mean width of that land in m. NaN up to `least_m2`."""
    m2_per_square_degree = metres_per_degree(parcels["latitude"]).prod(axis=1)

    def measure(batch: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        rows, (one, other) = batch
        meeting = np.flatnonzero(shapely.relate_pattern(one, other, "T********"))
        shared = shapely.intersection(one[meeting], other[meeting])
        is_large = shapely.area(shared) * m2_per_square_degree[rows[meeting]] > least_m2
        shared, meeting = shared[is_large], meeting[is_large]
        area_m2 = geodesic_area_m2(shared)
        outline_m = shapely.length(shared) * np.sqrt(m2_per_square_degree[rows[meeting]])
        measures = np.full((2, len(one)), np.nan)
        measures[:, meeting] = area_m2 / M2_PER_HA, 2 * area_m2 / outline_m
        return measures

    batches = np.array_split(pairs, pairs.shape[1] // _PAIRS_PER_BATCH + 1, axis=1)
    # GEOS fills in parts of a shape on first use, so threads must not share one. `force_2d` copies.
    copies = ((batch[0], shapely.force_2d(parcels.shapes[batch])) for batch in batches)
    return np.hstack(list(map_on_threads(measure, copies)))


def _slivers(areas: Parcels, pairs: np.ndarray, shared_ha: np.ndarray, is_thin: np.ndarray) -> np.ndarray:
    """GPS error leaves gaps between neighbours as often as overlaps, so a few thin strips are left with both."""
    thin_ha = np.bincount(pairs[1, is_thin], shared_ha[is_thin], len(areas))
    return is_thin & (thin_ha <= _MAX_SLIVER_FRACTION * areas["area_ha"])[pairs[1]]


def _cede(areas: Parcels, pairs: np.ndarray, shared_ha: np.ndarray) -> None:
    """The second area of each pair gives up the same share of its size as of its shape."""
    order = np.argsort(pairs[1], kind="stable")
    keepers = pairs[0, order]
    rows, first, counts = np.unique(pairs[1, order], return_index=True, return_counts=True)
    ceded_ha = shared_ha[order][first]
    for at in np.flatnonzero(counts > 1).tolist():
        kept = shapely.union_all(areas.shapes[keepers[first[at] : first[at] + counts[at]]])
        ceded_ha[at] = geodesic_area_m2(shapely.intersection(areas.shapes[rows[[at]]], kept))[0] / M2_PER_HA
    share = ceded_ha * M2_PER_HA / geodesic_area_m2(areas.shapes[rows])
    # A boundary that was walked twice leaves a rim, which is the same land.
    areas["shared_ha"][rows] = np.where(share > _SAME_FARM_FRACTION, 1, share) * areas["area_ha"][rows]


def _by_finding(pairs: np.ndarray, rows: np.ndarray) -> Iterator[np.ndarray]:
    """The `pairs` of each finding. `rows` has the parcel that each pair is reported on."""
    if len(pairs) <= _MOST_SINGLE_FINDINGS:
        yield from pairs[:, None]
        return
    pairs = pairs[np.argsort(rows[pairs], kind="stable")]
    for first, stop in pairwise([0, *np.flatnonzero(np.diff(rows[pairs])) + 1, len(pairs)]):
        for start in range(first, stop, _OVERLAPS_PER_SHARED_FINDING):
            yield pairs[start : min(start + _OVERLAPS_PER_SHARED_FINDING, stop)]
