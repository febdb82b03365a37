"""Which subplots are accepted, as far as geometry decides (PT006 5.3.1)."""

import numpy as np
import shapely

from ingest.geometry.faults import ShapeFault
from ingest.geometry.form import form_faults, overlaps, settle_sizes
from ingest.geometry.layout.shapes import centre_nests, draw
from ingest.geometry.layout.sizes import is_nested, is_taped, of_plot
from ingest.geometry.measure import in_metres, offsets_m
from ingest.geometry.parcels import Parcels
from ingest.settings.geometry import GeometrySettings


def check_subplots(subplots: Parcels, plots: Parcels, limits: GeometrySettings) -> None:
    """Leaves one row for each subplot, with its size, and rejects the unfit.

    Each subplot is first judged alone, so that one wild shape does not take its neighbours with it. Circles,
    rectangles, nests and prism points are not PT006's subplots, and its limits of size are not theirs.
    """
    _reject_repeated_ids(subplots)
    for row in np.flatnonzero(subplots.has_fault).tolist():
        _reject(subplots, row, subplots.faults[row])
    settle_sizes(subplots, limits)
    is_plotless = of_plot(subplots, plots, plots["is_plotless"]) == 1
    is_pt006 = ~(is_taped(subplots) | is_nested(subplots) | is_plotless)
    standing = _standing(subplots)
    for is_kind, max_radius_m in ((is_pt006, limits.max_subplot_radius_m), (~is_pt006, limits.max_plot_radius_m)):
        for row, fault in form_faults(subplots, standing[is_kind[standing]], max_radius_m, limits):
            _reject(subplots, row, fault)
    for row in np.flatnonzero(~(subplots["area_m2"] > 0) & ~is_plotless & ~subplots.is_rejected).tolist():
        if not is_pt006[row] or np.isnan(subplots["area_m2"][row]):
            subplots.reject(row, "area_missing", "has neither a boundary nor a size")
    _reject_by_size(subplots, is_pt006, limits)
    _reject_far_from_siblings(subplots, limits)
    _reject_outside_outline(subplots, plots, limits)
    _reject_overlaps(subplots, limits)
    centre_nests(subplots, plots)
    draw(subplots)


def _reject_overlaps(subplots: Parcels, limits: GeometrySettings) -> None:
    classes = np.nan_to_num(subplots["min_dbh_cm"])
    for one, other, share in list(overlaps(subplots, limits)):
        if subplots["plot_id"][one] == subplots["plot_id"][other] and classes[one] != classes[other]:
            continue
        for row, neighbour in ((one, other), (other, one)):
            if subplots.is_rejected[row]:
                continue
            name = subplots.label(neighbour).removeprefix("Subplot ")
            cause = f"overlaps subplot {name} by {share:.0%}; the limit is {limits.max_overlap_fraction:.0%}"
            subplots.reject(row, "subplot_overlap", cause)


def _standing(subplots: Parcels) -> np.ndarray:
    return np.flatnonzero(subplots.has_shape & ~subplots.is_rejected)


def _reject(subplots: Parcels, row: int, fault: ShapeFault) -> None:
    subplots.reject(row, fault.code, fault.cause, fault.remedy)


def _reject_repeated_ids(subplots: Parcels) -> None:
    surplus = []
    for rows in subplots.rows_by().values():
        if len(rows) > 1:
            cause = f"is listed {len(rows)} times ({'; '.join(subplots.place(row) for row in rows[:5])})"
            subplots.reject(rows[0], "duplicate_subplot_id", cause)
            # No row has a better claim than another, so none lends its shape or size.
            subplots.shapes[rows[0]] = subplots.faults[rows[0]] = None
            for column in ("area_m2", "longitude", "latitude", "gps_accuracy_m", "radius_m", "length_m"):
                subplots[column][rows[0]] = np.nan
            surplus += rows[1:]
    subplots.drop(surplus)


def _reject_by_size(subplots: Parcels, is_pt006: np.ndarray, limits: GeometrySettings) -> None:
    """The limits are for the size as it was laid out on the ground."""
    size_m2 = subplots["area_m2"] / np.nan_to_num(subplots["slope_factor"], nan=1)
    least_m2, most_m2 = limits.min_subplot_area_m2, limits.max_subplot_area_m2
    fits = (size_m2 > 0) & (size_m2 >= least_m2 - 1e-9) & (size_m2 <= most_m2 + 1e-9)
    for row in np.flatnonzero(~fits & is_pt006 & ~subplots.is_rejected).tolist():
        subplots.reject(row, "subplot_size", f"covers {size_m2[row]:,.6g} m2, outside {least_m2:g} to {most_m2:g} m2")


def _reject_far_from_siblings(subplots: Parcels, limits: GeometrySettings) -> None:
    positions = subplots.positions
    is_placed = np.isfinite(positions[:, 0]) & ~subplots.is_rejected
    for siblings in subplots.rows_by("survey", "plot_id").values():
        rows = [row for row in siblings if is_placed[row]]
        if len(rows) < 3:
            continue
        flat = offsets_m(positions[rows], positions[rows[0]])
        distances_m = np.hypot(*(flat - np.median(flat, axis=0)).T)
        for row, distance_m in zip(rows, distances_m, strict=True):
            if distance_m > limits.max_plot_radius_m:
                cause = f"lies {distance_m:,.0f} m from the other subplots"
                subplots.reject(row, "subplot_outside_plot", cause)


def _reject_outside_outline(subplots: Parcels, plots: Parcels, limits: GeometrySettings) -> None:
    rows = _standing(subplots)
    plot_rows = plots.find(subplots.ids("survey", "plot_id"))[rows]
    has_outline = np.append(plots.has_shape, False)[plot_rows]
    rows, plot_rows = rows[has_outline], plot_rows[has_outline]
    outlines = shapely.buffer(in_metres(plots.shapes, plots.positions), limits.margin_m, join_style="mitre")[plot_rows]
    flat = in_metres(subplots.shapes[rows], plots.positions[plot_rows])
    outside = np.zeros(len(rows))
    crosses = ~shapely.covers(outlines, flat)
    outside[crosses] = shapely.area(shapely.difference(flat[crosses], outlines[crosses])) / shapely.area(flat[crosses])
    is_outside = outside > limits.max_outside_fraction

    # Several subplots that agree with each other outweigh one outline.
    strays = np.bincount(plot_rows[is_outside], minlength=len(plots))
    totals = np.bincount(plot_rows, minlength=len(plots))
    is_outvoted = (strays >= 2) & (strays * 2 > totals)
    for row in np.flatnonzero(is_outvoted).tolist():
        cause = f"has an outline that leaves out {strays[row]} of its {totals[row]} subplots"
        plots.discard_shape(row, ShapeFault("outline_misplaced", cause, "Record the corners of the plot again"))
    is_outside &= ~is_outvoted[plot_rows]
    for row, share in zip(rows[is_outside], outside[is_outside], strict=True):
        cause = f"lies {share:.0%} outside the outline of its plot"
        subplots.reject(row, "subplot_outside_plot", cause)
