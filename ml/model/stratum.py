"""One stratum's model, from its plots to its record."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from ml.errors import NoFigureError
from ml.findings import Finding, found
from ml.model.features import encode, implausible
from ml.model.fitting import FOLDS, FittedModel, fit_model
from ml.model.options import ModelOptions
from ml.model.plots import complete_plots
from ml.model.predictors import usable_predictors
from ml.model.splits import assign_roles, generator, random_folds


@dataclass(frozen=True)
class StratumModel:
    """`plots` holds both sides of the split, with `predicted_t_ha`; `values` holds their predictors."""

    model_id: str
    stratum: str
    model: FittedModel
    plots: pd.DataFrame
    values: pd.DataFrame

    @property
    def validation(self) -> pd.DataFrame:
        """The latest survey of each validation plot. Repeat surveys are not independent, so PU008's n counts one."""
        return self.plots[self.plots.role == "validation"].drop_duplicates("plot_id", keep="last")


def model_stratum(
    plots: pd.DataFrame,
    values: pd.DataFrame,
    options: ModelOptions,
    findings: list[Finding],
    *,
    area_years: Mapping[str, set[int]],
    categorical: Collection[str] = (),
    dated: Collection[str] = (),
) -> StratumModel:
    """Split one stratum's plots, fit on one side and predict both. Adds to `findings`, even when it gives up."""
    stratum = plots.stratum.iloc[0]
    model_id = f"PU008/{stratum}"
    names = list(dict.fromkeys(options.predictors))
    if not names:
        names, omitted = usable_predictors(values, area_years)
        for name, reason in sorted(omitted.items()):
            message = f"Model {model_id} does not use {name}: {reason}."
            # A long series of weather can crowd out the imagery, which is what shows growth.
            if len(area_years.get(name, ())) > 1:
                findings.append(found("dated_predictor_not_used", message, stratum=stratum))
            else:
                findings.append(found("predictor_not_used", message, stratum=stratum))
    if not names:
        raise NoFigureError(
            "no predictor is known both for its areas and for its plots in the year of their survey. Add rasters "
            "of that year, or allow another year with [model] max_year_gap"
        )

    plots, noticed = complete_plots(plots, values[names], options.keep_farms_together, dated, model_id)
    findings += [{"stratum": stratum} | row for row in noticed]
    plots = plots.assign(role=assign_roles(plots, options.held_back, generator(options.seed, stratum)))
    calibration = plots[plots.role == "calibration"]
    n_calibration, n_validation = calibration.plot_id.nunique(), plots.plot_id[plots.role == "validation"].nunique()
    if n_calibration < options.min_calibration_plots or n_validation < options.min_validation_plots:
        raise NoFigureError(
            f"it has {n_calibration} calibration and {n_validation} validation plots with biomass and predictors, and "
            f"needs {options.min_calibration_plots} and {options.min_validation_plots}. "
            "Measure more plots, or merge strata"
        )
    if calibration.split_group.nunique() < 3:
        raise NoFigureError("its calibration plots lie on fewer than 3 farms, too few to cross-validate. Add plots")
    values = values.loc[plots.index, names]
    if (values.loc[calibration.index].nunique() < 2).all():
        raise NoFigureError("no predictor differs between its calibration plots. Check the rasters")

    findings += _later_years(stratum, names, area_years)
    model = fit_model(calibration, values.loc[calibration.index], categorical, options)
    return StratumModel(model_id, stratum, model, plots.assign(predicted_t_ha=model.predict(values)), values)


def unseen_predictions(fitted: StratumModel, values: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each plot's prediction in each year of survey, by a model that saw neither it nor its farm.

    A model follows the plots that it was fitted on, and would seem to have seen their growth. `values` has the
    predictors of each survey's own year.
    """
    model, plots = fitted.model, fitted.plots
    values = values.loc[plots.index, model.predictors]
    values = values.mask(implausible(model.features, values))
    predicted = pd.Series(model.predict(values), plots.index)
    calibration = plots[plots.role == "calibration"]
    x, y = encode(model.features, fitted.values.loc[calibration.index]), calibration.agb_t_ha.to_numpy(float)
    for train, test in random_folds(calibration.split_group, FOLDS, 1, generator(seed, "unseen")):
        without = replace(model, estimator=model.chosen.estimator(seed).fit(x[train], y[train]))
        predicted[calibration.index[test]] = without.predict(values.loc[calibration.index[test]])
    rows = plots[["stratum", "plot_id", "year", "area_id"]].assign(
        measured_t_ha=plots.agb_t_ha, predicted_t_ha=predicted
    )
    return rows.dropna(subset="year").drop_duplicates(["plot_id", "year"], keep="last")


def _later_years(stratum: str, names: Collection[str], area_years: Mapping[str, set[int]]) -> list[Finding]:
    """Say so when the areas have data for years after the last one that the model can predict."""
    last_year = max((year for name in names for year in area_years.get(name, ())), default=None)
    later = sorted({year for years in area_years.values() for year in years if last_year and year > last_year})
    if not later:
        return []
    message = (
        f"The areas of {stratum} have data for {', '.join(map(str, later))}, but none that its model uses, so gains "
        f"and losses after {last_year} are not counted."
    )
    return [found("later_years_not_predicted", message, stratum=stratum)]
