"""Rules for sample plots."""

import numpy as np
import shapely

from ingest.geometry.form import form_faults, overlaps, settle_sizes
from ingest.geometry.layout.shapes import draw
from ingest.geometry.measure import in_metres
from ingest.geometry.parcels import Parcels
from ingest.geometry.validity import update_positions
from ingest.settings.geometry import GeometrySettings


def check_outlines(plots: Parcels, limits: GeometrySettings) -> None:
    """Discards misshapen outlines. A plot that brings its own biomass may have any form."""
    rows = np.flatnonzero(plots.has_shape & np.isnan(plots["agb_t_ha"]))
    for row, fault in form_faults(plots, rows, limits.max_plot_radius_m, limits):
        plots.discard_shape(row, fault)


def check_plots(plots: Parcels, subplots: Parcels, limits: GeometrySettings) -> None:
    """Settles the shape and size of each plot, once its subplots are judged."""
    subplot_rows = subplots.rows_by("survey", "plot_id")
    is_usable = subplots.has_shape & ~subplots.is_rejected
    settle_sizes(plots, limits)
    draw(plots)
    for row, key in enumerate(plots.ids()):
        fault = plots.faults[row]
        if key in subplot_rows:
            if fault:
                text = f"{fault.cause}, so its accepted subplots stand in for the outline. {fault.remedy}."
                plots.note(row, fault.code if fault.code == "outline_misplaced" else "outline_unusable", text)
            if plots.shapes[row] is None:
                _stand_in(plots, row, subplots, [member for member in subplot_rows[key] if is_usable[member]])
        elif plots.is_rejected[row]:
            continue
        elif fault:
            plots.reject(row, fault.code, fault.cause, fault.remedy)
        elif not plots["area_m2"][row] > 0 and np.isnan(plots["agb_t_ha"][row]) and not plots["is_plotless"][row]:
            plots.reject(row, "area_missing", "has no subplots, no boundary and no size above 0")
    update_positions(plots)
    for row, neighbour, share in overlaps(plots, limits):
        text = f"overlaps plot {plots['plot_id'][neighbour]} by {share:.0%}, so they are not independent samples."
        plots.note(row, "plot_overlap", text)


def match_areas(plots: Parcels, areas: Parcels, limits: GeometrySettings) -> None:
    """Checks each plot against the area that it names, and takes that area's stratum if it has none."""
    area_rows = areas.find(plots.ids("area_id"))
    for row in np.flatnonzero((area_rows < 0) & plots["area_id"].astype(bool)).tolist():
        text = f'names area "{plots["area_id"][row]}", which is not in the areas table.'
        plots.note(row, "plot_area_unknown", text)
    inherits = (area_rows >= 0) & ~plots["stratum"].astype(bool)
    plots["stratum"][inherits] = areas["stratum"][area_rows[inherits]]

    rows = np.flatnonzero((area_rows >= 0) & plots.has_shape)
    origins = plots.positions[rows]
    gaps_m = shapely.distance(in_metres(plots.shapes[rows], origins), in_metres(areas.shapes[area_rows[rows]], origins))
    for row, gap_m in zip(rows.tolist(), gaps_m, strict=True):
        if gap_m > limits.margin_m:
            text = f"lies {gap_m:,.0f} m outside area {plots['area_id'][row]}."
            plots.note(row, "plot_outside_area", text)


def _stand_in(plots: Parcels, row: int, subplots: Parcels, members: list[int]) -> None:
    if members:
        members = sorted(members, key=subplots["subplot_id"].__getitem__)
        plots.shapes[row] = shapely.union_all(subplots.shapes[members])
        plots["gps_accuracy_m"][row] = np.fmax.reduce(subplots["gps_accuracy_m"][members])
        if np.isnan(plots["area_m2"][row]):
            # The size classes of a nested plot lie within each other.
            classes = np.unique(np.nan_to_num(subplots["min_dbh_cm"][members]), return_inverse=True)[1]
            plots["area_m2"][row] = np.bincount(classes, subplots["area_m2"][members]).max()
