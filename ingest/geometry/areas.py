"""Rules for the land that is credited: project areas (farms) and strata."""

import numpy as np
import shapely

from ingest.errors import InputError
from ingest.geometry.measure import M2_PER_HA, geodesic_area_m2
from ingest.geometry.overlaps import report_overlaps
from ingest.geometry.parcels import PLACE, Parcels
from ingest.geometry.validity import update_positions
from ingest.settings.geometry import GeometrySettings


def check_land(parcels: Parcels, limits: GeometrySettings) -> None:
    settle_land(parcels, limits)
    report_overlaps(parcels, limits)


def settle_land(parcels: Parcels, limits: GeometrySettings) -> None:
    """Leaves one row for each area or stratum, with its size. All the rows of one must be among `parcels`."""
    report_faults(parcels)
    _merge_repeated_ids(parcels)
    _settle_sizes(parcels, limits)


def report_faults(parcels: Parcels) -> None:
    for row in np.flatnonzero(parcels.has_fault).tolist():
        fault = parcels.faults[row]
        text = f"{fault.cause}, so the shape is left out and no raster is read for it. {fault.remedy}."
        parcels.note(row, fault.code, text)


def fill_strata(parcels: Parcels, sources: Parcels) -> None:
    """Gives each parcel without a stratum that of the shape in `sources` that holds most of it."""
    usable = np.flatnonzero(sources.has_shape & sources["stratum"].astype(bool))
    rows = np.flatnonzero(~parcels["stratum"].astype(bool) & np.isfinite(parcels["latitude"]))
    if not len(usable) or not len(rows):
        return
    shapes = np.where(parcels.has_shape[rows], parcels.shapes[rows], shapely.points(parcels.positions[rows]))
    source, hit = shapely.STRtree(shapes).query(sources.shapes[usable], predicate="intersects")
    names = sources["stratum"][usable[source]]
    shared = np.zeros(len(hit))
    is_contested = np.bincount(hit, minlength=len(rows))[hit] > 1
    contested = shapely.intersection(shapes[hit[is_contested]], sources.shapes[usable[source[is_contested]]])
    shared[is_contested] = shapely.area(contested)
    for pair in np.lexsort((names.astype(str), shared)):
        parcels["stratum"][rows[hit[pair]]] = names[pair]


def report_missing_strata(parcels: Parcels, strata: Parcels) -> None:
    if strata.has_shape.any():
        for row in np.flatnonzero(~parcels["stratum"].astype(bool)).tolist():
            text = "names no stratum and lies in none of the strata's shapes."
            parcels.note(row, "outside_strata", text)


def _merge_repeated_ids(parcels: Parcels) -> None:
    if len(set(parcels["area_id" if parcels.name == "areas" else "stratum"])) == len(parcels):
        return
    surplus = []
    for rows in parcels.rows_by().values():
        if len(rows) == 1:
            continue
        first = rows[0]
        places = "; ".join(parcels.place(row) for row in rows[:5])
        stated_ha = parcels["area_ha"][rows]
        strata = set(parcels["stratum"][rows]) - {None}
        is_drawn = (parcels.has_shape[rows] | parcels.has_fault[rows]).all()
        if len(strata) > 1 or not (is_drawn or len(np.unique(stated_ha[~np.isnan(stated_ha)])) <= 1):
            raise InputError(
                f"{parcels.label(first)} is listed {len(rows)} times with different strata or sizes ({places}). "
                "Keep one row, or give each its own id.",
                *(parcels[column][rows[1]] for column in PLACE),
            )
        pieces = [shape for shape in parcels.shapes[rows] if shape is not None]
        parcels.shapes[first] = shapely.union_all(sorted(pieces, key=shapely.to_wkb)) if pieces else None
        parcels["stratum"][first] = next(iter(strata), None)
        # Sizes on several pieces may be those of the pieces or of the whole, so the joined shape is measured.
        parcels["area_ha"][first] = np.nan if len(set(pieces)) > 1 else np.fmax.reduce(stated_ha)
        if parcels.name == "areas":
            _merge_enrolment(parcels, rows, places)
        # The parcels of one submission share its place.
        if len({parcels.place(row) for row in rows}) > 1:
            text = f"is listed {len(rows)} times ({places}). The rows are joined and their land counts once."
            parcels.note(first, "stratum_joined" if parcels.name == "strata" else "repeated_id", text)
        surplus += rows[1:]
    parcels.drop(surplus)
    update_positions(parcels)


def _merge_enrolment(areas: Parcels, rows: list[int], places: str) -> None:
    """Where the rows differ, the role and dates that credit least are kept."""
    if len(set(areas["farmer_id"][rows]) - {None}) > 1:
        raise InputError(
            f"{areas.label(rows[0])} is listed {len(rows)} times, and its farmer_id differs ({places}). "
            "Make the rows agree, or give each its own id.",
            *(areas[column][rows[1]] for column in PLACE),
        )
    for column, choose in (("farmer_id", min), ("enrolled_on", max), ("left_on", min)):
        areas[column][rows[0]] = choose(set(areas[column][rows]) - {None}, default=None)
    if "control" in set(areas["role"][rows]):
        areas["role"][rows[0]] = "control"


def _settle_sizes(parcels: Parcels, limits: GeometrySettings) -> None:
    size_ha = parcels["area_ha"]
    measured_ha = geodesic_area_m2(parcels.shapes) / M2_PER_HA
    for row in np.flatnonzero(size_ha <= 0).tolist():
        text = f"has a stated size of {size_ha[row]:g} ha, which is ignored."
        parcels.note(row, "area_not_positive", text)
        size_ha[row] = np.nan
    for row in np.flatnonzero(np.abs(size_ha - measured_ha) > limits.area_tolerance_fraction * measured_ha).tolist():
        text = (
            f"is stated as {size_ha[row]:,.4g} ha but its shape measures {measured_ha[row]:,.4g} ha. "
            "The smaller is used."
        )
        parcels.note(row, "area_disagrees", text)
        size_ha[row] = min(size_ha[row], measured_ha[row])
    np.copyto(size_ha, measured_ha, where=np.isnan(size_ha))
    if parcels.name == "areas":
        for row in np.flatnonzero(np.isnan(size_ha) & ~parcels.has_fault).tolist():
            text = "has neither a boundary nor a size, so no tonnes per hectare can be scaled to it."
            parcels.note(row, "area_missing", text)
