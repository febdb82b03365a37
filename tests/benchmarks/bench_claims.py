"""What is claimed in synthetic programmes whose true change is known, and on real repeated grassland plots.

python -m tests.benchmarks.bench_claims [--quick] [NAME ...]

The programmes are those of ../shared/worlds.py. Models, checks and claims are the product's, without a warehouse.
"""

import sys
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location

import numpy as np
import pandas as pd

from ml.change.claim import claim_stratum
from ml.change.land import Land
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.change.reasons import Reason
from ml.design.selection import select
from ml.model.features import Feature, encode
from ml.model.fitting import FittedModel
from ml.model.kinds import DEFAULT_PARAMETERS, Candidate
from ml.model.stratum import StratumModel, unseen_predictions
from ml.pu008.benefits import Accounting, net_of_changes
from ml.pu008.uncertainty import Z_90
from tests.benchmarks.measure import own_peak_mb, timed
from tests.paths import DATA, SHARED

ACCOUNTING = Accounting()
GRASSLAND_PREDICTORS = ["ndvi", "lai", "nir", "swir1"]


@dataclass(frozen=True)
class Scenario:
    """`world` holds fields of worlds.World. `design` says how the plots, or the control areas, are laid out."""

    world: dict = field(default_factory=dict)
    design: str = "remeasured"
    kinds: tuple = ("linear", "spline")


WET, DRY, GROW = {"drift": (0, 0.03)}, {"drift": (0, -0.03)}, {"growth_t_ha_yr": 2}
UNEVEN, FIVE = {"uneven_drift": True}, {"years": 6}
WET_5, DRY_5 = (FIVE | {"drift": (0, 0, 0, 0, 0, drift)} for drift in (0.03, -0.03))
SCENARIOS = {
    "still": Scenario(),
    "wet": Scenario(WET),
    "wet, uneven": Scenario(WET | UNEVEN),
    "dry, uneven": Scenario(DRY | UNEVEN),
    "wet, useless imagery": Scenario(WET | {"signal": 0}),
    "wet, 12 plots": Scenario(WET | {"plots": 12}),
    "wet, five years, two panels": Scenario(WET_5, "panels"),
    "wet, separate plots": Scenario(WET, "separate"),
    "wet, controls": Scenario(WET, "controls"),
    "wet, uneven, denser controls": Scenario(WET | UNEVEN, "denser controls"),
    "grow": Scenario(GROW),
    "grow, wet": Scenario(GROW | WET),
    "grow, dry": Scenario(GROW | DRY),
    "grow five years": Scenario(GROW | FIVE),
    "grow five years, wet": Scenario(GROW | WET_5),
    "grow five years, dry": Scenario(GROW | DRY_5),
    "grow, wet, 20 plots": Scenario(GROW | WET | {"plots": 20}),
    "grow, wet, clustered": Scenario(GROW | WET, "clustered"),
    "grow, wet, PT006": Scenario(GROW | WET, "pt006"),
    "grow five years, large farms slower": Scenario(GROW | WET_5, "sizes"),
    "grow five years, two panels": Scenario(GROW | WET_5, "panels"),
    "grow five years, separate plots": Scenario(GROW | WET_5, "separate"),
    "grow five years, controls": Scenario(GROW | WET_5, "controls"),
    "cleared_wet_remeasured": Scenario(GROW | WET | {"cleared_share": 0.05}),
    "grow, wet, forest": Scenario(GROW | WET, kinds=("forest",)),
}


@cache
def worlds():
    spec = spec_from_file_location("worlds", SHARED / "worlds.py")
    spec.loader.exec_module(module := module_from_spec(spec))
    return module


def _rescaled(d, agb):
    """The same farms, sky and noise with other biomass."""
    shift = d.world.drift[-1] / 0.54 * (np.arange(d.world.years) == d.world.years - 1) if d.world.uneven_drift else 0
    gaps = np.exp(-agb / 60) - np.exp(-d.agb / 60)
    return replace(d, agb=agb, ndvi=d.ndvi + (shift - d.world.signal) * gaps)


def _growing(d, factor):
    return _rescaled(d, d.agb[:, :1] + (d.agb - d.agb[:, :1]) * factor[:, None])


def _with_plots(d, on_farm, rng):
    """Plots on these farms, as scattered and as well measured as the world's own."""
    sd = d.world.within_farm_sd
    agb = d.agb[on_farm] * rng.lognormal(-(sd**2) / 2, sd, (len(on_farm), 1))
    seen = _rescaled(replace(d, agb=d.agb[on_farm], ndvi=d.ndvi[on_farm]), agb)
    measured = agb * (1 + d.world.field_error * rng.normal(size=agb.shape))
    return replace(d, on_farm=on_farm, measured=measured, plot_ndvi=seen.ndvi)


def _pt006(d, rng):
    """Fifteen categories with four plots each. The rare soils grow much faster, so a plain mean would be too high."""
    soil = rng.choice(3, d.world.farms, p=[0.7, 0.2, 0.1])
    d = _growing(d, np.array([0.7, 1.4, 2.3])[soil])
    order = d.ndvi[:, 0].argsort().argsort()
    category = soil * 5 + order * 5 // len(order)
    candidates = pd.DataFrame({"candidate_id": order.astype(str), "category": category.astype(str)})
    chosen = select(candidates.assign(is_measured=False, systematic_order=order), d.world.plots, 0, d.world.seed, "s")
    return _with_plots(d, np.flatnonzero(chosen.is_selected), rng), category


def programme(scenario, seed):
    """The draw, which plots are measured in which years, the farms' categories, and the control areas."""
    rng, design = np.random.default_rng([seed, 99]), scenario.design
    d = worlds().draw(worlds().World(seed=seed, **scenario.world))
    farms, count, category, controls = d.world.farms, d.world.plots, np.nan, None
    if design == "clustered":
        d = _with_plots(d, rng.permutation(farms)[: count // 3].repeat(3), rng)
    elif design in ("separate", "panels"):
        d = _with_plots(d, rng.permutation(farms)[: 2 * count], rng)
    elif design == "sizes":
        d = _with_plots(_growing(d, np.sqrt(1.5 / d.area_ha)), d.on_farm, rng)
    elif design == "pt006":
        d, category = _pt006(d, rng)
    elif design.endswith("controls"):
        controls = worlds().draw(replace(d.world, seed=seed + 10**6, farms=farms // 2, plots=1, growth_t_ha_yr=0))
        controls = _rescaled(controls, controls.agb * (1.25 if design == "denser controls" else 1))
    is_visited = np.zeros(d.measured.shape, bool)
    is_visited[:count, 0] = True
    if controls is None:
        is_visited[-count:, -1] = True
    if design == "panels":
        is_visited[:, 2] = True
    return d, is_visited, category, controls


def claim(area_ha, predictors, on_farm, measured, plot_predictors, kind, seed, category=np.nan, n_controls=0):
    """Fit, predict, check and claim. Predictors are farms or plots x years x variables; unmeasured is NaN."""
    plot, year = np.nonzero(~np.isnan(measured))
    farms = np.unique(on_farm)
    validates = np.isin(on_farm, np.random.default_rng(seed).choice(farms, len(farms) // 3, replace=False))
    visits = pd.DataFrame(
        {
            "stratum": "s",
            "plot_id": plot.astype(str),
            "year": 2021 + year,
            "area_id": on_farm[plot].astype(str),
            "split_group": on_farm[plot],
            "agb_t_ha": measured[plot, year],
            "role": np.where(validates[plot], "validation", "calibration"),
        }
    )
    values, fits = pd.DataFrame(plot_predictors[plot, year]).rename(columns=str), ~validates[plot]
    features = [Feature.of(values[name][fits]) for name in values]
    chosen = Candidate(kind, kind, DEFAULT_PARAMETERS[kind])
    estimator = chosen.estimator(seed).fit(encode(features, values[fits]), measured[plot, year][fits])
    model = FittedModel(features, chosen, estimator, [], 0, 0, np.nan)
    fitted = StratumModel("m", "s", model, visits, values)
    predicted = unseen_predictions(fitted, values, seed)
    validation = predicted.loc[fitted.validation.index]
    residuals = validation.measured_t_ha - validation.predicted_t_ha
    u = Z_90 * residuals.sem() / validation.measured_t_ha.mean()

    count, years, width = predictors.shape
    agb = model.predict(pd.DataFrame(predictors.reshape(-1, width)).rename(columns=str)).reshape(count, years)
    is_control = np.arange(count) >= count - n_controls
    net = net_of_changes(agb[:, :-1], np.diff(agb), 1, u, ACCOUNTING) * (area_ha * ~is_control)[:, None]
    unknown = dict.fromkeys(["farmer_id", "shared_ha", "enrolled", "left"], np.nan)
    farms = pd.DataFrame(
        {"area_id": np.arange(count).astype(str), "area_ha": area_ha, "is_control": is_control, "has_shape": True}
        | {"category": category, "candidate_ha": area_ha, **unknown}
    )
    described = u, np.sqrt(np.mean(residuals**2)), len(residuals), np.nanmax(measured)
    land = Land("s", farms, 2021 + np.arange(years), agb, np.insert(net, 0, 0, axis=1), *described)
    plots = Plots.of(predicted.assign(day=np.nan, is_located=False), land)
    return claim_stratum(land, plots, ACCOUNTING, ClaimOptions())


def _outcome(made, truth):
    change = made.amounts.interval(list(made.check.periods)) if made.check.periods else {}
    return {"truth": truth, "net": made.land.net_tco2e.sum(), "claim": made.claimable_tco2e} | change


def one_world(scenario, seed):
    d, is_visited, category, controls = programme(scenario, seed)
    land = [d] if controls is None else [d, controls]
    made = claim(
        np.concatenate([each.area_ha for each in land]),
        np.concatenate([each.ndvi for each in land])[..., None],
        d.on_farm,
        np.where(is_visited, d.measured, np.nan),
        d.plot_ndvi[..., None],
        scenario.kinds[seed % len(scenario.kinds)],
        seed,
        category,
        0 if controls is None else controls.world.farms,
    )
    reason = made.check.cohort.reason[: d.world.farms]
    return _outcome(made, d.true_tco2e()) | {
        "wronged": np.mean(reason[~d.cleared] != Reason.NONE),
        "found": np.mean(reason[d.cleared] == Reason.FELLED) if d.cleared.any() else np.nan,
    }


def summary(outcomes):
    runs = pd.DataFrame(outcomes)
    truth = runs.truth.mean()
    return {
        "truth": truth,
        "PU008 net": runs.net.mean(),
        "estimate": runs.estimated_tco2e.mean(),
        "claim": runs.claim.mean(),
        "claim/truth %": 100 * runs.claim.mean() / truth if truth > 0 else np.nan,
        "claim>truth %": 100 * (runs.claim > runs.truth.clip(lower=0)).mean(),
        "lower>truth %": 100 * (runs.lower_tco2e > runs.truth).mean(),
        "covered %": 100 * runs.truth.between(runs.lower_tco2e, runs.upper_tco2e).mean(),
        "sound farms withheld %": 100 * runs.get("wronged", pd.Series(dtype=float)).mean(),
        "felled found %": 100 * runs.get("found", pd.Series(dtype=float)).mean(),
    }


def scenario_summary(name, count):
    return summary([one_world(SCENARIOS[name], seed) for seed in range(1, count + 1)])


def grassland_summary(start, end, count):
    """Each real plot stands for a farm of 1 ha, and 45 of them, drawn anew each time, are the remeasured sample."""
    rows = pd.read_csv(DATA / "grassland_germany/plots.csv").dropna(subset=["biomass_g", *GRASSLAND_PREDICTORS])
    rows = rows[rows.year.isin([start, end])].drop_duplicates(["plot", "year"])
    rows = rows[rows.duplicated("plot", keep=False)].sort_values(["plot", "year"])
    t_ha = rows.biomass_g.to_numpy().reshape(-1, 2) / 100
    predictors = rows[GRASSLAND_PREDICTORS].to_numpy().reshape(len(t_ha), 2, -1)
    truth, outcomes = np.diff(t_ha).sum() * ACCOUNTING.tco2e_per_t, []
    for seed in range(count):
        drawn = np.random.default_rng(seed).permutation(len(t_ha))[:45]
        made = claim(np.ones(len(t_ha)), predictors, drawn, t_ha[drawn], predictors[drawn], "linear", seed)
        outcomes.append(_outcome(made, truth))
    return summary(outcomes)


def main(count, names):
    if not SHARED.is_dir():
        print("Skipped: ../shared is absent.")
        return
    runs = {name: (scenario_summary, name) for name in SCENARIOS}
    runs |= {f"grassland {year}-{year + 1}": (grassland_summary, year, year + 1) for year in (2017, 2018, 2019)}
    for index, name in enumerate(names or runs):
        function, *arguments = runs[name]
        row = function(*arguments, count)
        if not index:
            print(f"{f'{count} worlds a row; tCO2e':36}", *row, sep=" | ")
        print(
            f"{name:36}",
            *(f"{value:{len(key)},.{1 if '%' in key else 0}f}" for key, value in row.items()),
            sep=" | ",
            flush=True,
        )


if __name__ == "__main__":
    chosen = [argument for argument in sys.argv[1:] if argument != "--quick"]
    _, seconds = timed(main, 40 if "--quick" in sys.argv else 500, chosen)
    print(f"{seconds:.0f} s, {own_peak_mb():.0f} MB")
