"""Land that two areas, or two strata, both claim."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np
import pyarrow as pa
import shapely

from ingest.findings import Finding
from ingest.geometry.measure import M2_PER_HA, geodesic_area_m2, metres_per_degree, touching_pairs
from ingest.geometry.parcels import SHAPE, Parcels, bounds_of
from ingest.geometry.tiles import Tile, tiles
from ingest.settings.geometry import GeometrySettings
from ingest.spool import Rows, in_turn
from ingest.workers import ON_THREADS, Work

_RANKED_BY = {"areas": ("area_id", "role", "enrolled_on", "left_on"), "strata": ("stratum",)}
_PAIRS_PER_BATCH = 5_000
_MAX_SLIVER_FRACTION = 0.05
_SAME_FARM_FRACTION = 0.8
# Strata drawn at map scale never meet exactly.
_MIN_STRATA_OVERLAP_FRACTION = 0.001
# Beyond this many in a project, a parcel's overlaps share findings, since millions of them would fill the memory.
_MOST_SINGLE_FINDINGS = 100_000
_OVERLAPS_PER_SHARED_FINDING = 20


def report_overlaps(parcels: Parcels, limits: GeometrySettings) -> None:
    """For parcels that are in memory. Each area gets its `shared_ha`."""
    if len(parcels) > 1:
        shared_ha = find_overlaps(parcels.name, pa.table(parcels.pack()), limits, parcels.findings)
        if parcels.name == "areas":
            parcels["shared_ha"][:] = shared_ha


def find_overlaps(
    name: str,
    packed: pa.Table,
    limits: GeometrySettings,
    findings: list[Finding],
    work: Work = ON_THREADS,
    shapes_per_tile: int = 20_000,
) -> np.ndarray:
    """Names every overlap once, on the row that keeps the land. Returns the hectares that each area gives up, or NaN.

    The overlaps are found tile by tile. Only the parcels that have one are then in memory together.
    """
    measuring = Rows(packed.select([SHAPE, "latitude", *_RANKED_BY[name]]))
    all_tiles = list(tiles(_all_bounds(packed), shapes_per_tile))
    tasks = ((tile, measuring.take(tile.rows)) for tile in all_tiles)
    found = work.each("Finding overlaps", partial(_overlaps_in, name, limits), tasks, len(all_tiles))
    pairs, measures = map(np.hstack, zip(*found, strict=True))

    rows, pairs = np.unique(pairs, return_inverse=True)
    parcels = Parcels.unpack(name, Rows(packed.drop_columns("geometry")).take(rows), findings)
    rank = np.argsort(np.argsort(np.array(_precedence(parcels), dtype=object)))
    order = np.lexsort(rank[pairs[::-1]])
    _judge(parcels, pairs[:, order], measures[0, order], measures[1, order], limits)
    shared_ha = np.full(len(packed), np.nan)
    if name == "areas":
        shared_ha[rows] = parcels["shared_ha"]
    return shared_ha


def _all_bounds(packed: pa.Table) -> np.ndarray:
    bounds, start = np.empty((len(packed), 4), order="F"), 0
    for batch in in_turn(packed.to_batches()):
        bounds[start : start + len(batch)] = bounds_of(batch)
        start += len(batch)
    return bounds


def _overlaps_in(name: str, limits: GeometrySettings, task: tuple[Tile, pa.Table]) -> tuple[np.ndarray, np.ndarray]:
    """The overlapping pairs that a tile owns, and their measures."""
    tile, parcels = task[0], Parcels.unpack(name, task[1], [])
    pairs = touching_pairs(parcels.shapes, _precedence(parcels))
    pairs = pairs[:, tile.owns(*shapely.bounds(parcels.shapes)[pairs])]
    batches = np.array_split(pairs, pairs.shape[1] // _PAIRS_PER_BATCH + 1, axis=1)
    measures = np.hstack([_measure(parcels, batch, limits.min_farm_overlap_m2) for batch in batches])
    is_overlap = ~np.isnan(measures[0])
    return tile.rows[pairs[:, is_overlap]], measures[:, is_overlap]


def _judge(
    parcels: Parcels, pairs: np.ndarray, shared_ha: np.ndarray, width_m: np.ndarray, limits: GeometrySettings
) -> None:
    ids = [key[0] for key in parcels.ids()]
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.minimum(1, shared_ha / parcels["area_ha"][pairs].min(axis=0))
    if parcels.name == "areas":
        is_sliver = _slivers(parcels, pairs, shared_ha, width_m < limits.margin_m)
        kinds = {"area_overlap": ~is_sliver, "area_sliver": is_sliver}
        _cede(parcels, pairs[:, kinds["area_overlap"]], shared_ha[kinds["area_overlap"]])
    else:
        kinds = {"strata_overlap": shares > _MIN_STRATA_OVERLAP_FRACTION}
    for code, is_kind in kinds.items():
        for group in _by_finding(np.flatnonzero(is_kind), pairs[0]):
            overlaps = zip(pairs[1, group].tolist(), shared_ha[group].tolist(), shares[group].tolist(), strict=True)
            listed = (f"{ids[row]} by {ha:,.3f} ha ({share:.0%} of the smaller)" for row, ha, share in overlaps)
            parcels.note(pairs[0, group[0]], code, f"overlaps {', '.join(listed)}.")


def _precedence(parcels: Parcels) -> list[str]:
    """Texts that sort the areas by their right to shared land: those in the programme, first enrolled, lowest id."""
    if parcels.name == "strata":
        return list(parcels["stratum"])
    return [
        f"{role == 'control':d}{left_on is not None:d}{enrolled_on or '0000-00-00'}{area_id}"
        for area_id, role, enrolled_on, left_on in parcels.ids(*_RANKED_BY["areas"])
    ]


def _measure(parcels: Parcels, pairs: np.ndarray, least_m2: float) -> np.ndarray:
    """Two rows: the hectares that each pair shares, and the mean width of that land in m. NaN up to `least_m2`."""
    one, other = parcels.shapes[pairs]
    meeting = np.flatnonzero(shapely.relate_pattern(one, other, "T********"))
    shared = shapely.intersection(one[meeting], other[meeting])
    m2_per_square_degree = metres_per_degree(parcels["latitude"][pairs[0, meeting]]).prod(axis=1)
    is_large = shapely.area(shared) * m2_per_square_degree > least_m2
    area_m2 = geodesic_area_m2(shared[is_large])
    outline_m = shapely.length(shared[is_large]) * np.sqrt(m2_per_square_degree[is_large])
    measures = np.full((2, len(one)), np.nan)
    measures[:, meeting[is_large]] = area_m2 / M2_PER_HA, 2 * area_m2 / outline_m
    return measures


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
