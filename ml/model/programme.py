"""Model every stratum of a programme, and predict its areas."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
from ibis import Table, _

from ml.errors import NoFigureError
from ml.findings import Finding, found
from ml.model.areas import predict_strata, predictor_years, split_gaps
from ml.model.doubts import copied_plots, wrecking_plots
from ml.model.drivers import change_drivers
from ml.model.options import ModelOptions
from ml.model.plots import in_order, measured_plots
from ml.model.predictors import plot_values, require_known
from ml.model.record import model_record
from ml.model.stratum import StratumModel, model_stratum, unseen_predictions


@dataclass
class Modelled:
    """`failures` gives the reason for each stratum with plots but no model; `tables` holds pieces, by table.

    The `predictions` are made as they are taken, since a programme may have too many to hold.
    """

    models: list[StratumModel] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    tables: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    findings: list[Finding] = field(default_factory=list)
    predictions: Iterable[pd.DataFrame] = ()


def model_programme(
    plots: Table,
    areas: Table,
    predictors: Table,
    options: ModelOptions,
    skip: Collection[str] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Modelled:
    """`fit_programme`, with the predictions among the tables."""
    result = fit_programme(plots, areas, predictors, options, skip, lambda _label, done, total: progress(done, total))
    for predicted, gaps in map(split_gaps, result.predictions):
        result.tables["area_predictions"].append(predicted)
        result.tables["prediction_gaps"].append(gaps)
    return result


def fit_programme(
    plots: Table,
    areas: Table,
    predictors: Table,
    options: ModelOptions,
    skip: Collection[str] = (),
    progress: Callable[[str, int, int], None] = lambda label, done, total: None,
    map_tasks: Callable[..., Iterator[Any]] = map,
) -> Modelled:
    """Fit each stratum that has measured plots, other than those in `skip`. `map_tasks` may use other machines."""
    measured = in_order(measured_plots(plots, areas))
    of_plots = predictors.filter(_.zone_type == "plot").to_pyarrow().to_pandas()
    of_areas = predictors.filter(_.zone_type == "area", _.value.notnull())
    values = plot_values(measured, of_plots, options.max_year_gap)
    own_year = plot_values(measured, of_plots, 0) if options.max_year_gap else values
    require_known(options.predictors, set(values.columns), "[model] predictors")
    categorical = set(of_plots.predictor[of_plots.is_categorical.eq(True)])
    dated = set(of_plots.predictor[of_plots.year.notna()])
    area_years = predictor_years(areas, of_areas)

    result = Modelled()
    strata = {stratum: own for stratum, own in measured.groupby("stratum") if stratum not in skip}
    tasks = ((own, values.loc[own.index], own_year.loc[own.index], area_years[name]) for name, own in strata.items())
    progress("Fitting models", 0, len(strata))
    for done, part in enumerate(map_tasks(partial(_fit, options, categorical, dated), tasks), start=1):
        result.models += part.models
        result.failures |= part.failures
        result.findings += part.findings
        for name, pieces in part.tables.items():
            result.tables[name] += pieces
        for fitted in part.models:
            result.tables["change_drivers"].append(change_drivers(fitted, areas, of_areas, area_years[fitted.stratum]))
        progress("Fitting models", done, len(strata))
    predicting = partial(progress, "Predicting the areas")
    result.predictions = predict_strata(result.models, areas, of_areas, area_years, map_tasks, predicting)
    return result


def _fit(
    options: ModelOptions,
    categorical: set[str],
    dated: set[str],
    task: tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, dict[str, set[int]]],
) -> Modelled:
    """One stratum, from its plots, their predictors, those of the survey's own year, and the areas' years."""
    plots, values, own_year, area_years = task
    result, stratum = Modelled(), plots.stratum.iloc[0]
    try:
        fitted = model_stratum(
            plots, values, options, result.findings, area_years=area_years, categorical=categorical, dated=dated
        )
    except NoFigureError as error:
        result.failures[stratum] = str(error)
        result.findings.append(found("no_model", f"{stratum} has no model: {error}.", stratum=stratum))
        return result
    result.models.append(fitted)
    result.findings += wrecking_plots(fitted.plots.rename(columns={"agb_t_ha": "measured_t_ha"}))
    result.findings += copied_plots(fitted.plots, fitted.values)
    for name, table in model_record(fitted, options.seed).items():
        result.tables[name].append(table)
    if plots.year.nunique() > 1:
        result.tables["plot_predictions"].append(unseen_predictions(fitted, own_year, options.seed))
    return result
