"""Centres, and the circles and rectangles around them for which rasters are read."""

from collections import Counter

import numpy as np
import shapely

from ingest.geometry.layout.sizes import is_nested, is_taped, of_plot
from ingest.geometry.measure import in_degrees
from ingest.geometry.parcels import Parcels

_CIRCLE_SIDES = 64
_BEARINGS = np.linspace(0, 2 * np.pi, _CIRCLE_SIDES, endpoint=False)
_CIRCLE_OF_1_M2 = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)]) / np.sqrt(
    _CIRCLE_SIDES / 2 * np.sin(_BEARINGS[1])
)
_SQUARE_OF_1_M2 = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
_ELONGATED = 1.5  # turned by a right angle, a longer rectangle keeps under two thirds of its land


def take_centres(parcels: Parcels) -> np.ndarray:
    """Makes a point of each latitude and longitude on a row with no other shape, and says which rows those are."""
    given = np.nan_to_num(parcels.positions)
    is_centre = ~parcels.has_shape & ~parcels.has_fault & given.any(axis=1)
    is_half = is_centre & np.isnan(parcels.positions).any(axis=1)
    for row in np.flatnonzero(is_half).tolist():
        parcels.note(row, "position_unusable", "has only one of latitude and longitude, so it has no position.")
    is_centre &= ~is_half
    parcels.shapes[is_centre] = shapely.points(given[is_centre])
    parcels["longitude"][:] = parcels["latitude"][:] = np.nan
    return is_centre


def drop_bad_centres(parcels: Parcels, is_centre: np.ndarray) -> None:
    """No size rests on a centre, so a bad one costs the position and not the plot."""
    for row in np.flatnonzero(is_centre & parcels.has_fault).tolist():
        parcels.note(row, "position_unusable", f"{parcels.faults[row].cause}, so it has no position.")
        parcels.faults[row] = None


def centre_nests(subplots: Parcels, plots: Parcels) -> None:
    """A subplot that is alone in its size class, and has no position, lies at the centre of its plot."""
    if not (rows := is_nested(subplots)).any():
        return
    classes = list(zip(subplots.ids("survey", "plot_id"), np.nan_to_num(subplots["min_dbh_cm"]), strict=True))
    counts = Counter(classes)
    is_alone = np.array([counts[key] == 1 for key in classes], dtype=bool)
    rows &= is_alone & np.isnan(subplots["latitude"]) & ~subplots.is_rejected
    for column in ("longitude", "latitude"):
        subplots[column][rows] = of_plot(subplots, plots, plots[column])[rows]


def draw(parcels: Parcels) -> None:
    """Gives each circle and rectangle that has a centre and no boundary a shape of its horizontal size."""
    is_drawn = is_taped(parcels) & ~parcels.has_shape & np.isfinite(parcels["latitude"]) & ~parcels.is_rejected
    scale = np.sqrt(np.where(is_drawn, parcels["area_m2"], np.nan))
    is_circle = is_drawn & (parcels["radius_m"] > 0)
    parcels.shapes[is_circle] = shapely.polygons(scale[is_circle, None, None] * _CIRCLE_OF_1_M2)

    rows = np.flatnonzero(is_drawn & ~is_circle)
    ratio = parcels["length_m"][rows] / parcels["width_m"][rows]
    across = np.outer(scale[rows] / np.sqrt(ratio), _SQUARE_OF_1_M2[:, 0])
    along = np.outer(scale[rows] * np.sqrt(ratio), _SQUARE_OF_1_M2[:, 1])
    bearing = np.radians(np.nan_to_num(parcels["azimuth_deg"][rows]))[:, None]
    east = across * np.cos(bearing) + along * np.sin(bearing)
    north = along * np.cos(bearing) - across * np.sin(bearing)
    parcels.shapes[rows] = shapely.polygons(np.stack([east, north], axis=-1))

    drawn = in_degrees(parcels.shapes[is_drawn], parcels.positions[is_drawn])
    parcels.shapes[is_drawn] = _within_one_turn(drawn)
    unturned = rows[np.isnan(parcels["azimuth_deg"][rows]) & (np.maximum(ratio, 1 / ratio) > _ELONGATED)]
    if len(unturned):
        more = f", as are {len(unturned) - 1:,} more" if len(unturned) > 1 else ""
        text = f"is a long rectangle with no azimuth_deg, and is drawn with its length running north{more}."
        parcels.note(unturned[0], "bearing_assumed", text)


def _within_one_turn(shapes: np.ndarray) -> np.ndarray:
    """Shapes that reach west of the 180th meridian continue past +180 instead, as all other shapes do."""
    reaches = shapely.bounds(shapes)[:, 0] < -180
    shapes[reaches] = shapely.transform(shapes[reaches], lambda points: points + np.array([360, 0]))
    return shapes
