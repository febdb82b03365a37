"""Sampling units for remote sensing, and the plots inside them (VT0005 5.1.2)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ml.design import variogram
from ml.design.draws import generator
from ml.design.pack import Pack, pack_squares, place_code
from ml.design.placing import Need, random_plots, random_units, systematic_plots, systematic_units
from ml.design.plane import M2_PER_HA, Plane, main_direction, polygons_of, rectangle_corners, turn
from ml.errors import ContradictionError
from ml.findings import Finding, found, some_of

# Plots placed at random, wholly inside narrow strips, need several times their own area.
_ROOM_PER_PLOT = np.array([4, 8, 16, 32])
# Plots are placed a little too large, so that they stay apart and inside when redrawn at their exact size.
_CLEARANCE = 1.01
_UNIT_COLUMNS = ["stratum", "unit_id", "area_ha", "geometry"]


@dataclass(frozen=True)
class UnitRequest:
    """The fields of `[sampling.vt0005]`, and the project's seed."""

    prior_agb_t_ha: float | Mapping[str, float] | None = None
    margin_of_error: float = 0.1
    margin_of_error_t_ha: float | None = None
    confidence: float = 0.9
    range_m: float = 1000
    unit_length_m: int = 1000
    unit_width_m: int = 100
    min_units: int = 2
    buffer_m: float = 1000
    layout: str = "random"
    plots: int = 45
    plot_side_m: float = 50
    seed: int = 1


@dataclass(frozen=True)
class UnitDesign:
    counts: pd.DataFrame
    lags: pd.DataFrame
    units: pd.DataFrame
    pack: Pack
    notes: list[Finding]


def design_units(strata: Mapping[str, np.ndarray], pilot: pd.DataFrame, request: UnitRequest) -> UnitDesign:
    """Size and place the units and plots of each stratum.

    `strata` gives the shapes, in longitude/latitude, that make up each. `pilot` has stratum, longitude, latitude and
    agb_t_ha.
    """
    _check_strata(strata, pilot, request)
    plane = Plane.around(np.concatenate(list(strata.values())))
    shapes = {name: _dissolve(plane.project(strata[name])) for name in sorted(strata)}
    counts, units, plots = [], [], []
    lags: list[dict[str, Any]] = []
    notes: list[Finding] = []
    place_units = random_units if request.layout == "random" else systematic_units
    for position, (stratum, frame) in enumerate(sampling_frames(shapes, request.buffer_m)):
        shape = shapes[stratum]
        row, fitted = count_units(stratum, pilot[pilot["stratum"] == stratum], request)
        lags += [] if fitted is None else fitted.lags.assign(stratum=stratum).to_dict("records")
        wanted = request.plots // len(shapes) + (position < request.plots % len(shapes))
        # Strips cut scattered farms into slivers. Where the plots find too little room, more units make more.
        for room_m2 in np.unique(np.minimum(wanted * request.plot_side_m**2 * _ROOM_PER_PLOT, shape.area / 2)):
            need = Need(row["n_required"], row["required_area_ha"] * M2_PER_HA, shape, room_m2)
            rng = generator(request.seed, "units", stratum)
            placed = place_units(frame, request.unit_length_m, request.unit_width_m, need, rng)
            squares = list(_place_plots(placed, shape, wanted, plane, request, stratum))
            if len(squares) == wanted:
                break
        outlines = [plane.unproject(shapely.segmentize(unit, 500)) for unit in placed]
        names = [f"{stratum}-U{number:02d}-{place_code(outline)}" for number, outline in enumerate(outlines, 1)]
        units += [
            (stratum, name, unit.area / M2_PER_HA, outline)
            for name, unit, outline in zip(names, placed, outlines, strict=True)
        ]
        plots += [
            (f"{stratum}-V{number:02d}-{place_code(square)}", stratum, names[unit], square)
            for number, (unit, square) in enumerate(squares, 1)
        ]
        row |= {"n_units": len(placed), "sampled_area_ha": round(sum(unit.area for unit in placed) / M2_PER_HA, 6)}
        row |= {"frame_area_ha": frame.area / M2_PER_HA, "buffer_m": request.buffer_m, "n_plots": len(squares)}
        counts.append(row)
        notes += _notes(row, wanted, fitted)
    unit_table = pd.DataFrame(units, columns=_UNIT_COLUMNS)
    plot_table = pd.DataFrame(plots, columns=["plot_id", "stratum", "unit_id", "geometry"])
    boundaries = unit_table[["unit_id", "geometry"]].rename(columns={"unit_id": "name"})
    pack = pack_squares(plot_table, request.plot_side_m, boundaries)
    return UnitDesign(pd.DataFrame(counts), pd.DataFrame(lags), unit_table, pack, notes)


def count_units(
    stratum: str, pilot: pd.DataFrame, request: UnitRequest
) -> tuple[dict[str, Any], variogram.Semivariogram | None]:
    """Eq 2-7 for one stratum, from its pilot pixels or else from the defaults."""
    fitted = None
    if len(pilot):
        if negative := int((pilot["agb_t_ha"] < 0).sum()):
            raise ContradictionError(
                f'predictions/pilot: {negative} pixel(s) of stratum "{stratum}" have a negative agb_t_ha, down to '
                f"{pilot['agb_t_ha'].min():g}. Remove rows that stand for no data, and set the others to 0."
            )
        points = pilot[["longitude", "latitude"]].to_numpy(dtype=float)
        points_m, agb_t_ha = (
            Plane.around(shapely.points(points)).metres(points),
            pilot["agb_t_ha"].to_numpy(dtype=float),
        )
        fitted = variogram.fit_semivariogram(points_m, agb_t_ha, generator(request.seed, "pilot", stratum))
        if fitted is None:
            raise ContradictionError(
                f'predictions/pilot: the {len(pilot)} pixel(s) of stratum "{stratum}" give no semivariogram. It needs '
                f"{variogram.MIN_PILOT_PIXELS} or more that differ in biomass, both near and far from each other. "
                "Add pixels, or remove them and set [sampling.vt0005] prior_agb_t_ha."
            )
        mean_t_ha, pixel_variance, range_px = math.fsum(agb_t_ha) / len(pilot), fitted.sill, fitted.range_px
    else:
        mean_t_ha = _prior(stratum, request)
        pixel_variance, range_px = (variogram.DEFAULT_RELATIVE_SD * mean_t_ha) ** 2, request.range_m / variogram.PIXEL_M
    length_px, width_px = (int(size // variogram.PIXEL_M) for size in (request.unit_length_m, request.unit_width_m))
    variance = variogram.unit_variance(pixel_variance, range_px, length_px, width_px)
    margin_t_ha = request.margin_of_error_t_ha or request.margin_of_error * mean_t_ha
    n_equation = variogram.units_for_margin(variance, margin_t_ha, request.confidence)
    n_required = max(math.ceil(n_equation), variogram.units_for_range(range_px, length_px), request.min_units)
    return {
        "stratum": stratum,
        "basis": "defaults" if fitted is None else "pilot",
        "mean_t_ha": mean_t_ha,
        "pixel_variance": pixel_variance,
        "nugget": None if fitted is None else fitted.nugget,
        "range_m": range_px * variogram.PIXEL_M,
        "unit_pixels": length_px * width_px,
        "unit_variance": variance,
        "margin_of_error_t_ha": margin_t_ha,
        "t_value": variogram.t_value(request.confidence),
        "n_equation": n_equation,
        "n_required": n_required,
        "required_area_ha": n_required * length_px * width_px,
    }, fitted


def sampling_frames(shapes: Mapping[str, shapely.Geometry], buffer_m: float) -> Iterator[tuple[str, shapely.Geometry]]:
    """Each stratum with its share of the buffer around them all. Land within reach of two goes to the first by name."""
    taken = shapely.union_all(list(shapes.values()))
    for stratum, shape in shapes.items():
        parts = shapely.get_parts(shape)
        margin = shapely.union_all(shapely.buffer(parts, buffer_m, quad_segs=8)).difference(taken)
        taken = taken.union(margin)
        # A micrometre closes the seam between the stratum and its margin, which would cut units in two.
        yield stratum, shape.union(margin.buffer(1e-6, join_style="mitre")).normalize()


def _dissolve(shapes: np.ndarray) -> shapely.Geometry:
    valid = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    return polygons_of(shapely.disjoint_subset_union_all(valid[np.lexsort(shapely.bounds(valid).T)])).normalize()


def _place_plots(
    units: list[shapely.Geometry],
    shape: shapely.Geometry,
    wanted: int,
    plane: Plane,
    request: UnitRequest,
    stratum: str,
) -> Iterator[tuple[int, shapely.Geometry]]:
    """Each plot's unit and its square in longitude/latitude. Plots lie in the stratum, never in the buffer."""
    if not units or not wanted:
        return
    regions = [polygons_of(unit.intersection(shape)) for unit in units]
    rng, side_m = generator(request.seed, "plots", stratum), request.plot_side_m * _CLEARANCE
    if request.layout == "random":
        # Shrinking keeps units that touch apart, so that no plot lies across two.
        region = shapely.union_all(shapely.buffer(regions, -0.01, join_style="mitre"))
        places = random_plots(region, side_m, wanted, rng)
    else:
        places = systematic_plots(regions, [main_direction(unit) for unit in units], side_m, wanted, rng)
    holders = shapely.STRtree(units).nearest(shapely.points(places[:, :2]))
    # A millimetre more keeps a plot of the minimum size from measuring as less once its coordinates are rounded.
    corners = rectangle_corners(request.plot_side_m + 0.001, request.plot_side_m + 0.001)
    for unit, (x, y, angle) in zip(holders, places, strict=True):
        centre, ahead = plane.degrees(np.array([[x, y], [x + np.cos(angle), y + np.sin(angle)]]))
        local = Plane(*centre)
        east, north = local.metres(ahead[None])[0]
        yield int(unit), shapely.Polygon(local.degrees(turn(corners, np.arctan2(north, east))))


def _prior(stratum: str, request: UnitRequest) -> float:
    priors = request.prior_agb_t_ha
    prior = priors.get(stratum) if isinstance(priors, Mapping) else priors
    if prior is None:
        raise ContradictionError(
            f'treeledger.toml: [sampling.vt0005] has no prior_agb_t_ha for stratum "{stratum}", and predictions/pilot '
            "has no pixels of it. Give one of the two (VT0005 Eq 7)."
        )
    return prior


def _check_strata(strata: Mapping[str, np.ndarray], pilot: pd.DataFrame, request: UnitRequest) -> None:
    priors = request.prior_agb_t_ha if isinstance(request.prior_agb_t_ha, Mapping) else {}
    for place, names in (("treeledger.toml, prior_agb_t_ha", priors), ("predictions/pilot", pilot["stratum"])):
        if unknown := set(names) - set(strata):
            raise ContradictionError(
                f"{place}: no stratum with a shape is called {some_of(unknown)}. Use one of: {some_of(strata, 20)}."
            )


def _notes(row: Mapping[str, Any], wanted: int, fitted: variogram.Semivariogram | None) -> Iterator[Finding]:
    problems = {}
    if row["n_units"] < row["n_required"] or row["sampled_area_ha"] < row["required_area_ha"]:
        problems["design_units_do_not_fit"] = (
            f"{row['n_required']} sampling units of {row['required_area_ha']:,.0f} ha in all are required, but only "
            f"{row['n_units']} of {row['sampled_area_ha']:,.0f} ha fit."
        )
    if row["n_plots"] < wanted:
        problems["design_plots_do_not_fit"] = (
            f"Only {row['n_plots']} of {wanted} plots fit where the sampling units overlap the stratum."
        )
    if fitted is not None and row["range_m"] > fitted.lags["distance_m"].max():
        problems["design_range_beyond_pilot"] = (
            f"The fitted range, {row['range_m']:,.0f} m, is beyond the distances that the pilot data show, so the "
            "number of units is uncertain."
        )
    for code, message in problems.items():
        yield found(code, message, stratum=row["stratum"])
