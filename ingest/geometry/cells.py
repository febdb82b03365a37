"""Reads the `geometry` column: WKT or ODK geoshapes."""

import re

import numpy as np
import pyproj
import shapely

from ingest.geometry.faults import ShapeFault
from ingest.geometry.fixes import Fix, parse_geoshape, screen
from ingest.geometry.parcels import Parcels
from ingest.geometry.projection import to_degrees
from ingest.settings.geometry import GeometrySettings

EXCEL_CELL_CHARACTERS = 32_767
# Excel and dBase cut text at these lengths; trimming a final space leaves one character less.
_CUT_LENGTHS = (EXCEL_CELL_CHARACTERS - 1, EXCEL_CELL_CHARACTERS, 253, 254, 255)
_MAX_NESTED_COLLECTIONS = 20
_SRID = re.compile(r"SRID=([0-9]{1,9});\s*", re.IGNORECASE)
_WKT_REMEDY = "Give a WKT polygon in longitude/latitude, or an ODK geoshape"


def read_cells(parcels: Parcels, limits: GeometrySettings) -> None:
    """Fills `parcels.shapes` with what each cell says, in the cell's own coordinates and not yet validated.

    The cells' text is dropped, to save memory.
    """
    wkt = np.full(len(parcels), None, dtype=object)
    crs_of_row = {}
    for row, cell in enumerate(parcels["geometry"]):
        text = (cell or "").strip()
        if not text:
            continue
        try:
            _check_vertex_count(text, limits.max_vertices)
            if not text[0].isalpha():
                _read_geoshape(parcels, row, text, limits)
                continue
            if srid := _SRID.match(text):
                crs_of_row[row], text = f"EPSG:{srid[1]}", text[srid.end() :]
            _check_wkt_kind(text.upper())
            wkt[row] = text
        except ShapeFault as fault:
            parcels.discard_shape(row, _cut_off(text) if _fills_excel_cell(text) else fault)

    rows = np.flatnonzero(wkt.astype(bool))
    with np.errstate(invalid="ignore", over="ignore"):
        parcels.shapes[rows] = shapely.from_wkt(wkt[rows], on_invalid="fix")
    has_height = shapely.get_coordinate_dimension(parcels.shapes) > 2
    parcels.shapes[has_height] = shapely.force_2d(parcels.shapes[has_height])
    for row in rows[shapely.is_missing(parcels.shapes[rows])]:
        text = wkt[row]
        unreadable = ShapeFault("shape_unreadable", f'has an unreadable shape: "{text[:60]}"', _WKT_REMEDY)
        parcels.discard_shape(row, _cut_off(text) if len(text) in _CUT_LENGTHS else unreadable)
    parcels.shapes[shapely.is_empty(parcels.shapes)] = None
    parcels["geometry"][:] = None
    for row, crs in crs_of_row.items():
        try:
            parcels.shapes[[row]] = to_degrees(parcels.shapes[[row]], crs)
        except pyproj.exceptions.ProjError:
            parcels.discard_shape(row, ShapeFault("shape_projection", f"names {crs}, which is unknown", _WKT_REMEDY))


def usable_fixes(parcels: Parcels, row: int, fixes: list[Fix], limits: GeometrySettings) -> list[Fix]:
    """Applies the accuracy rule to the fixes of one parcel, with its findings."""
    screened = screen(fixes, limits.max_accuracy_m)
    if screened.dropped:
        text = (
            f"has {screened.dropped} of {len(fixes)} GPS fixes with no position or an accuracy worse than "
            f"{limits.max_accuracy_m:g} m. They are not used."
        )
        parcels.note(row, "gps_fix_dropped", text)
    if screened.worst_accuracy_m > limits.warn_accuracy_m:
        text = f"has a GPS fix accurate to {screened.worst_accuracy_m:g} m; the limit is {limits.warn_accuracy_m:g} m."
        parcels.note(row, "gps_accuracy", text)
    if parcels.name in ("plots", "subplots"):
        parcels["gps_accuracy_m"][row] = screened.worst_accuracy_m
    return screened.fixes


def too_few_corners(found: int, needed: int) -> ShapeFault:
    cause = f"has {found} usable corner{'' if found == 1 else 's'} where {needed} are needed"
    return ShapeFault("shape_too_few_corners", cause, "Record a GPS fix at every corner")


def polygon_through(points: list[tuple[float, float]]) -> shapely.Polygon:
    if (distinct := len(set(points))) < 3:
        raise too_few_corners(distinct, 3)
    return shapely.polygons(points)


def _read_geoshape(parcels: Parcels, row: int, text: str, limits: GeometrySettings) -> None:
    recorded = parse_geoshape(text)
    if _fills_excel_cell(text) and text.rstrip("; ").rpartition(";")[2].split()[:2] != text.split(maxsplit=2)[:2]:
        raise _cut_off(text)
    points = [fix[:2] for fix in usable_fixes(parcels, row, recorded, limits)]
    is_location = len(recorded) == len(points) == 1
    parcels.shapes[row] = shapely.Point(points[0]) if is_location else polygon_through(points)


def _check_vertex_count(text: str, max_vertices: int) -> None:
    if len(text) > max_vertices and (vertices := max(text.count(","), text.count(";")) + 1) > max_vertices:
        cause = f"has a shape of {vertices:,} vertices; the limit is {max_vertices:,}"
        raise ShapeFault("shape_too_many_vertices", cause, "Simplify it in a GIS, or raise [geometry] max_vertices")


def _check_wkt_kind(text: str) -> None:
    if "CURVE" in text or "CIRCULAR" in text or "SURFACE" in text:
        raise ShapeFault("shape_unreadable", "has a shape with curved edges", "Convert it to a polygon in a GIS")
    if text.count("COLLECTION") > _MAX_NESTED_COLLECTIONS or "\0" in text:
        raise ShapeFault("shape_unreadable", "has a shape that is not a plain polygon", _WKT_REMEDY)


def _fills_excel_cell(text: str) -> bool:
    return EXCEL_CELL_CHARACTERS - 1 <= len(text) <= EXCEL_CELL_CHARACTERS


def _cut_off(text: str) -> ShapeFault:
    cause = f"has a shape that was cut off at {len(text):,} characters, the most that its cell can hold"
    return ShapeFault("shape_cut_off", cause, "Export it as CSV or GeoJSON, and do not save that from a spreadsheet")
