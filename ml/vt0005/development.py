"""Develop one predictive model and its record (VT0005 5.1.3.1 and 5.1.3.2)."""

import json
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version

import numpy as np
import pandas as pd

from ml.errors import NoFigureError
from ml.findings import Finding, found
from ml.model.features import Feature
from ml.model.plots import complete_plots
from ml.model.predictors import usable_predictors
from ml.model.scores import accuracy, rmse
from ml.model.splits import generator, spatial_folds
from ml.vt0005.cross_validation import cross_validate, develop, two_to_one_rounds
from ml.vt0005.options import Vt0005Options
from ml.vt0005.regression import Regression, coefficient_covariance

MIN_PLOTS = 15
"""Below this no model is fitted. From here to the standard's 45 it is, and the compliance mart shows the shortfall."""


@dataclass(frozen=True)
class Developed:
    """`tables` holds its rows of the model record."""

    model_id: str
    regression: Regression
    covariance: np.ndarray
    features: list[Feature]
    plots: pd.DataFrame
    tables: dict[str, pd.DataFrame]


def develop_model(
    stratum: str | None,
    plots: pd.DataFrame,
    values: pd.DataFrame,
    options: Vt0005Options,
    findings: list[Finding],
    dated: Collection[str] = (),
) -> Developed:
    """Cross-validate, then fit on all plots. `stratum` is None for a shared model. Adds to `findings`."""
    model_id = "VT0005" if stratum is None else f"VT0005/{stratum}"
    if options.form == "power":
        values = values.where(values > 0)
    if options.selects:
        names, omitted = usable_predictors(values, {})
        for name, reason in sorted(omitted.items()):
            above_zero = " (a power law needs it above 0)" if options.form == "power" else ""
            message = f"Model {model_id} does not use {name}: {reason}{above_zero}."
            findings.append(found("predictor_not_used", message, stratum=stratum))
        values = values[names]
    if plots.empty or values.columns.empty:
        raise NoFigureError("it has no plots that share a numeric predictor with its pixels. Add plots or predictors")
    plots, noticed = complete_plots(plots, values, options.keep_farms_together, dated, model_id)
    findings += [{"stratum": stratum} | row for row in noticed]
    if len(plots) < MIN_PLOTS:
        raise NoFigureError(
            f"it has {len(plots)} plots with biomass and predictors; VT0005 asks for 45, and under {MIN_PLOTS} nothing "
            "is fitted. Measure more plots, or set shared_model = true"
        )

    values, agb_t_ha = values.loc[plots.index], plots.agb_t_ha.to_numpy(float)
    regression = develop(options.form, values, agb_t_ha, options.selects)
    covariance = coefficient_covariance(regression, values, agb_t_ha, options.covariance)
    features = [Feature.of(values[name]) for name in regression.predictors]
    errors = np.sqrt(np.diag(covariance))
    scores, rounds = _precision(plots, values, options, model_id)
    parameters = {
        "intercept": regression.coefficients[0],
        "intercept_standard_error": errors[0],
        "covariance_type": options.covariance,
        "covariance": covariance.tolist(),
    }
    summary = {
        "standard": "VT0005",
        "stratum": stratum,
        "kind": options.form,
        "predictors": ", ".join(regression.predictors),
        "parameters": json.dumps(parameters),
        "seed": options.seed,
        "library": f"NumPy {np.__version__}, statsmodels {version('statsmodels')}",
        **scores,
        "min_agb_t_ha": agb_t_ha.min(),
        "max_agb_t_ha": agb_t_ha.max(),
    }
    tables = {
        "vt0005_models": pd.DataFrame([summary]),
        "vt0005_plots": plots[["stratum", "plot_id", "survey", "year", "split_group"]].assign(
            role="calibration", measured_t_ha=agb_t_ha, predicted_t_ha=regression.predict(values)
        ),
        "vt0005_predictors": pd.DataFrame([feature.record() for feature in features]).assign(
            coefficient=regression.coefficients[1:], standard_error=errors[1:]
        ),
        "vt0005_rounds": rounds,
    }
    tables = {name: table.assign(model_id=model_id) for name, table in tables.items()}
    return Developed(model_id, regression, covariance, features, plots, tables)


def _precision(
    plots: pd.DataFrame, values: pd.DataFrame, options: Vt0005Options, model_id: str
) -> tuple[dict[str, float], pd.DataFrame]:
    """Eq 8-12 over all rounds, and each round by itself."""
    agb_t_ha = plots.agb_t_ha.to_numpy(float)
    folds = two_to_one_rounds(plots.split_group, options.rounds, generator(options.seed, model_id))
    held_out = cross_validate(options.form, values, agb_t_ha, folds, options.selects)
    rounds = (
        held_out.assign(residual=held_out.measured - held_out.predicted)
        .groupby(["round_number", "n_calibration", "predictors"], as_index=False)
        .residual.agg(n_validation="count", rmse_t_ha=lambda each: np.sqrt((each**2).mean()), bias_t_ha="mean")
    )
    scores = accuracy(held_out.measured.to_numpy(), held_out.predicted.to_numpy())
    scores |= {
        "n_calibration": rounds.n_calibration.min(),
        "n_validation": rounds.n_validation.min(),
        "cv_rounds": options.rounds,
        "cv_rmse_t_ha": scores["rmse_t_ha"],
    }
    if blocks := spatial_folds(plots):
        with suppress(NoFigureError):  # a predictor may be constant outside one block
            blocked = cross_validate(options.form, values, agb_t_ha, blocks, options.selects)
            scores["blocked_cv_rmse_t_ha"] = rmse(blocked.measured.to_numpy(), blocked.predicted.to_numpy())
    return scores, rounds
