"""Plots that make a model, or its uncertainty, other than it seems."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ml.findings import Finding, found, some_of

MOST_WRECKERS, WRECKER_SDS = 3, 5
MIN_PAIRS, SAME_PLOT_CORRELATION = 8, 0.9
SAME_PLACE_M = 10
_METRES_PER_DEGREE = 111_320


def wrecking_plots(plots: pd.DataFrame) -> list[Finding]:
    """Up to three plots of one side of the split, whose squared residuals each outweigh all the smaller ones together.

    `plots` has stratum, plot_id, measured_t_ha and predicted_t_ha, and may have survey and role.
    """
    findings = []
    residuals = (plots.measured_t_ha - plots.predicted_t_ha).abs()
    typical = 1.4826 * residuals.median()
    for _, side in residuals.groupby(plots.role if "role" in plots else plots.stratum):
        side = side.sort_values(kind="stable")
        squares = side.to_numpy() ** 2
        stands_out = (squares > 2 * (squares.cumsum() - squares)) & (side > max(WRECKER_SDS * typical, 1))
        stands_out.iloc[: max(len(side) - MOST_WRECKERS, 4)] = False
        for row in side.index[stands_out.cummax()]:
            plot = plots.loc[row]
            message = (
                f"This {plot.get('role', 'validation')} plot measures {plot.measured_t_ha:,.1f} t/ha where "
                f"{plot.predicted_t_ha:,.1f} is predicted. Half of the plots are within {residuals.median():,.1f}."
            )
            findings.append(found("plot_wrecks_model", message, **plot.filter(["stratum", "plot_id", "survey"])))
    return findings


def copied_plots(plots: pd.DataFrame, values: pd.DataFrame) -> list[Finding]:
    """Validation plots that are calibration plots under another id. `values` has the predictors of `plots`."""
    marks = pd.util.hash_pandas_object(values.loc[plots.index].assign(_agb=plots.agb_t_ha), index=False)
    rows = plots.assign(mark=marks).drop_duplicates("plot_id").sort_values("plot_id")
    calibration, validation = (rows[rows.role == role] for role in ("calibration", "validation"))
    signs = {
        "have the same biomass and predictors as": _same(validation[validation.agb_t_ha > 0], calibration, "mark"),
        "lie in the same place as": _same_place(validation, calibration),
        "follow, plot for plot, the biomass of": _in_step(validation, calibration),
    }
    for sign, pairs in signs.items():
        if pairs:
            message = (
                f"{len(pairs):,} of the {len(validation):,} validation plots {sign} calibration plots: "
                f"{some_of((f'{copy} and {original}' for copy, original in pairs.items()), 3)}."
            )
            place = {"stratum": plots.stratum.iloc[0], "plot_id": min(pairs)}
            return [found("validation_copies_calibration", message, **place)]
    return []


def _same(validation: pd.DataFrame, calibration: pd.DataFrame, key: str) -> dict[str, str]:
    original = validation[key].map(calibration.drop_duplicates(key).set_index(key).plot_id)
    return dict(zip(validation.plot_id[original.notna()], original.dropna(), strict=True))


def _same_place(validation: pd.DataFrame, calibration: pd.DataFrame) -> dict[str, str]:
    placed = [side.dropna(subset=["latitude", "longitude"]) for side in (validation, calibration)]
    if not all(map(len, placed)):
        return {}
    here, there = (
        np.column_stack([side.longitude * np.cos(np.radians(placed[0].latitude.mean())), side.latitude])
        for side in placed
    )
    degrees, nearest = KDTree(there).query(here)
    is_near = degrees * _METRES_PER_DEGREE < SAME_PLACE_M
    return dict(zip(placed[0].plot_id[is_near], placed[1].plot_id.iloc[nearest[is_near]], strict=True))


def _in_step(validation: pd.DataFrame, calibration: pd.DataFrame) -> dict[str, str]:
    """A later campaign that renamed its plots keeps their numbers, or their order, and nearly their biomass."""
    if set(validation.year.dropna()) & set(calibration.year.dropna()):
        return {}
    numbered = [
        side.assign(number=side.plot_id.str.extract(r"(\d+)\D*$")[0].astype(float)).sort_values("number", kind="stable")
        for side in (validation, calibration)
    ]
    pairings = [_same(numbered[0].dropna(subset="number"), numbered[1], "number")]
    if len(validation) == len(calibration):
        pairings.append(dict(zip(numbered[0].plot_id, numbered[1].plot_id, strict=True)))
    agb_t_ha = pd.concat(numbered).set_index("plot_id").agb_t_ha
    for pairs in pairings:
        later, earlier = agb_t_ha[list(pairs)].to_numpy(float), agb_t_ha[list(pairs.values())].to_numpy(float)
        can_tell = len(pairs) >= MIN_PAIRS and np.ptp(later) and np.ptp(earlier)
        if can_tell and np.corrcoef(later, earlier)[0, 1] > SAME_PLOT_CORRELATION:
            return pairs
    return {}
