"""The horizontal size of a plot or subplot, from its radius or sides and its slope."""

from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.geometry.parcels import Parcels
from ingest.settings.geometry import GeometrySettings
from ingest.tables.values.arrays import distinct_rows, plain

_MAX_RADIUS_M = 100  # a circle of 3 ha
_MAX_SLOPE_DEG = 70
_LEVEL_SLOPE_DEG = 6  # under this the correction is about half a percent
# Subplots of one size differ by less than this, even when each is widened for its slope.
_MAX_SIZE_RATIO = 1.5
_SUBPLOT = ["survey", "plot_id", "subplot_id"]


def is_taped(parcels: Parcels) -> np.ndarray:
    """Which rows are given as a circle or a rectangle."""
    return (parcels["radius_m"] > 0) | ((parcels["length_m"] > 0) & (parcels["width_m"] > 0))


def is_nested(subplots: Parcels) -> np.ndarray:
    """Which subplots lie in a plot that has size classes."""
    if not (subplots["min_dbh_cm"] > 0).any():
        return np.zeros(len(subplots), dtype=bool)
    keys = subplots.ids("survey", "plot_id")
    classed = {keys[row] for row in np.flatnonzero(subplots["min_dbh_cm"] > 0)}
    return np.array([key in classed for key in keys], dtype=bool)


def of_plot(subplots: Parcels, plots: Parcels, values: np.ndarray) -> np.ndarray:
    """For each subplot, its plot's entry of `values`, as a float."""
    return np.append(values.astype(float), np.nan)[plots.find(subplots.ids("survey", "plot_id"))]


def settle_layouts(plots: Parcels, subplots: Parcels, plants: pa.Table | None, limits: GeometrySettings) -> None:
    """Fills `area_m2` where it was taped, `slope_factor` and `is_plotless`, and rejects sizes that cannot be right."""
    plot_slopes = _slopes_deg(plots)
    own_slopes = _slopes_deg(subplots)
    subplot_slopes = np.where(np.isnan(own_slopes), of_plot(subplots, plots, plot_slopes), own_slopes)
    is_undivided = ~np.isin(np.arange(len(plots)), plots.find(subplots.ids("survey", "plot_id")))
    has_prism = plots["basal_area_factor"] > 0
    is_summed = is_undivided & _has_size(plots) & np.isnan(plots["agb_t_ha"])
    cosines = _cosines(plots, plot_slopes, has_prism | is_summed, limits)
    for row, code, cause in _settle_taped(plots, plot_slopes, cosines, limits):
        if is_undivided[row]:
            plots.reject(row, code, cause)
        else:
            plots.note(row, "outline_unusable", f"{cause}, so its accepted subplots stand in for the outline.")
            plots["radius_m"][row] = plots["length_m"][row] = np.nan
    # A prism held along the slope tallies too few stems for a horizontal hectare.
    plots["basal_area_factor"][:] = np.where(
        has_prism, plots["basal_area_factor"] / np.nan_to_num(cosines, nan=1), np.nan
    )
    plots["slope_factor"][has_prism] = cosines[has_prism]

    cosines = _cosines(subplots, subplot_slopes, _has_size(subplots), limits)
    for row, code, cause in _settle_taped(subplots, subplot_slopes, cosines, limits):
        subplots.reject(row, code, cause)
    _mark_plotless(plots, is_undivided, subplots, plants)
    is_expanded = plots["is_plotless"].astype(bool) & ~has_prism
    if limits.correct_slope and len(rows := np.flatnonzero(is_expanded & (plot_slopes >= _LEVEL_SLOPE_DEG))):
        text = (
            f"slopes by {plot_slopes[rows[0]]:.0f} degrees, and its trees_per_ha are taken as horizontal{_too(rows)}."
        )
        plots.note(rows[0], "slope_not_applied", text)
    _reject_nests_without_classes(plots, subplots, plants)


def _has_size(parcels: Parcels) -> np.ndarray:
    return is_taped(parcels) | (parcels["area_m2"] > 0)


def _slopes_deg(parcels: Parcels) -> np.ndarray:
    from_percent = np.degrees(np.arctan(parcels["slope_percent"] / 100))
    return np.abs(np.where(np.isnan(parcels["slope_deg"]), from_percent, parcels["slope_deg"]))


def _cosines(parcels: Parcels, slopes_deg: np.ndarray, needs_slope: np.ndarray, limits: GeometrySettings) -> np.ndarray:
    """The share of each size that is horizontal; NaN where it is not to be corrected."""
    if not limits.correct_slope:
        rows = np.flatnonzero(needs_slope & (slopes_deg >= _LEVEL_SLOPE_DEG))
        if len(rows) and limits.correct_slope is None:
            text = f"slopes by {slopes_deg[rows[0]]:.0f} degrees, and its size is taken as horizontal{_too(rows)}."
            parcels.note(rows[0], "slope_not_corrected", text)
        return np.full(len(parcels), np.nan)
    if len(rows := np.flatnonzero(needs_slope & np.isnan(slopes_deg))):
        parcels.note(rows[0], "slope_missing", f"has no slope, and is taken as level{_too(rows)}.")
    for row in np.flatnonzero(needs_slope & (slopes_deg > _MAX_SLOPE_DEG)).tolist():
        cause = f"has a slope of {slopes_deg[row]:.0f} degrees, which may be in percent or a code for no value"
        parcels.reject(row, "slope_impossible", cause)
    return np.where(slopes_deg <= _MAX_SLOPE_DEG, np.cos(np.radians(slopes_deg)), np.nan)


def _too(rows: np.ndarray) -> str:
    return f", as for {len(rows) - 1:,} more" if len(rows) > 1 else ""


def _settle_taped(
    parcels: Parcels, slopes_deg: np.ndarray, cosines: np.ndarray, limits: GeometrySettings
) -> list[tuple[int, str, str]]:
    """Fills and corrects the sizes, and gives the row, code and cause of each that cannot be right."""
    radius, length, width, stated = (parcels[column] for column in ("radius_m", "length_m", "width_m", "area_m2"))
    circle = np.where(radius > 0, np.pi * radius**2, np.nan)
    rectangle = np.where((length > 0) & (width > 0), length * width, np.nan)
    taped = np.fmax(circle, rectangle)
    # Crews widen a plot on a slope so that it covers its nominal size, which then needs no correction.
    horizontal = taped * np.cos(np.radians(slopes_deg))
    is_horizontal = np.abs(stated - horizontal) < np.abs(stated - taped)
    expected = np.where(is_horizontal, horizontal, taped)
    tolerance = limits.area_tolerance_fraction
    is_too_large = (radius > _MAX_RADIUS_M) | (np.fmax(length, width) > 2 * limits.max_plot_radius_m)
    disagrees = (np.abs(circle - rectangle) > tolerance * taped) | (
        (stated > 0) & (np.abs(stated - expected) > tolerance * expected)
    )
    faults = []
    for row in np.flatnonzero((is_too_large | disagrees) & np.isfinite(taped) & ~parcels.is_rejected).tolist():
        sizes = [
            *([f"a radius of {radius[row]:g} m ({circle[row]:,.0f} m2)"] if radius[row] > 0 else []),
            *(
                [f"sides of {length[row]:g} by {width[row]:g} m ({rectangle[row]:,.0f} m2)"]
                if rectangle[row] > 0
                else []
            ),
            *([f"a stated size of {stated[row]:,.6g} m2"] if stated[row] > 0 else []),
        ]
        if disagrees[row]:
            faults.append((row, "sizes_contradict", f"has {' and '.join(sizes)}, which do not agree"))
        else:
            faults.append((row, "plot_size_impossible", f"has {sizes[0]}, which may be in cm or a code for no value"))
    np.copyto(stated, taped, where=~(stated > 0) & np.isfinite(taped))
    is_corrected = np.isfinite(cosines) & (stated > 0) & ~is_horizontal
    stated[is_corrected] *= cosines[is_corrected]
    parcels["slope_factor"][is_corrected] = cosines[is_corrected]
    return faults


def _mark_plotless(plots: Parcels, is_undivided: np.ndarray, subplots: Parcels, plants: pa.Table | None) -> None:
    is_plotless = plots["basal_area_factor"] > 0
    if plants is not None and plants["trees_per_ha"].null_count < len(plants):
        keys = plants.select(["survey", "plot_id"])
        is_plotless |= _is_listed(plots, keys.filter(pc.greater(plants["trees_per_ha"], 0)))
        # Among such plots, one with no plants is a true zero, and leaving it out would raise the mean.
        sized = plots.find(subplots.ids("survey", "plot_id"))[_has_size(subplots) | subplots.has_shape]
        is_sized = np.isin(np.arange(len(plots)), sized) | (is_undivided & (_has_size(plots) | plots.has_shape))
        surveys = set(plots["survey"][is_plotless & ~is_sized])
        is_empty = ~_is_listed(plots, keys) & ~is_sized & np.isnan(plots["agb_t_ha"])
        is_plotless |= is_empty & np.array([survey in surveys for survey in plots["survey"]], dtype=bool)
    plots["is_plotless"][:] = is_plotless.tolist()


def _is_listed(plots: Parcels, keys: pa.Table) -> np.ndarray:
    listed = distinct_rows(keys, ["survey", "plot_id"]).to_pylist()
    return np.isin(np.arange(len(plots)), plots.find((row["survey"], row["plot_id"]) for row in listed))


def _reject_nests_without_classes(plots: Parcels, subplots: Parcels, plants: pa.Table | None) -> None:
    """Adding up the areas of circles that lie within each other would thin every size class.

    A stated area may also be a slip in one of PT006's subplots, so there the plants must show the classes.
    """
    is_open, taped = (subplots["area_m2"] > 0) & ~is_nested(subplots) & ~subplots.is_rejected, is_taped(subplots)
    if not is_open.any() or np.ptp(np.log(subplots["area_m2"][is_open])) <= np.log(_MAX_SIZE_RATIO):
        return
    stems = cache(lambda: _diameter_ranges(plants))
    groups = subplots.rows_by("survey", "plot_id")
    for row, members in zip(plots.find(groups).tolist(), groups.values(), strict=True):
        own = np.array(members)[is_open[members]]
        sizes = subplots["area_m2"][own]
        if row < 0 or not len(own) or sizes.max() <= _MAX_SIZE_RATIO * sizes.min() or plots["is_plotless"][row]:
            continue
        ends = own[[sizes.argmin(), sizes.argmax()]]
        inner, outer = (tuple(subplots[name][at] for name in _SUBPLOT) for at in ends)
        if taped[ends].all() or _are_classes(stems().get(inner), stems().get(outer)):
            cause = f"has subplots of {sizes.min():,.0f} to {sizes.max():,.0f} m2, as if nested, but no min_dbh_cm"
            plots.reject(row, "size_classes_missing", cause)


def _diameter_ranges(plants: pa.Table | None) -> dict[tuple, dict]:
    """For each subplot, the count of its measured stems, and the thinnest and the thickest."""
    if plants is None or "dbh_cm" not in plants.column_names:
        return {}
    dbh_cm = pc.coalesce(plants["dbh_cm"], pc.divide(plants["circumference_cm"], np.pi))
    stems = pa.table({name: plain(plants[name]) for name in _SUBPLOT} | {"dbh": dbh_cm})
    ranges = stems.group_by(_SUBPLOT).aggregate([("dbh", "count"), ("dbh", "min"), ("dbh", "max")])
    return {tuple(row[name] for name in _SUBPLOT): row for row in ranges.to_pylist()}


def _are_classes(inner: dict | None, outer: dict | None) -> bool:
    if not (inner and outer and inner["dbh_count"] and outer["dbh_count"]):
        return False
    return inner["dbh_count"] + outer["dbh_count"] >= 5 and inner["dbh_max"] <= outer["dbh_min"]
