"""Model every stratum of a programme, and predict its areas."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import pandas as pd
from ibis import Table, _

from ml.errors import ContradictionError, NoFigureError
from ml.findings import Finding, found
from ml.model.areas import predict_areas
from ml.model.doubts import copied_plots, wrecking_plots
from ml.model.drivers import change_drivers
from ml.model.options import YEARS, ModelOptions
from ml.model.plots import in_order, measured_plots
from ml.model.predictors import plot_values, require_known
from ml.model.record import model_record
from ml.model.stratum import StratumModel, model_stratum, unseen_predictions


@dataclass
class Modelled:
    """`failures` gives the reason for each stratum with plots but no model; `tables` holds pieces, by table."""

    models: list[StratumModel] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    tables: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    findings: list[Finding] = field(default_factory=list)


def model_programme(
    plots: Table,
    areas: Table,
    predictors: Table,
    options: ModelOptions,
    skip: Collection[str] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Modelled:
    """Fit each stratum that has measured plots, other than those in `skip`."""
    measured = in_order(measured_plots(plots, areas))
    of_plots = predictors.filter(_.zone_type == "plot").to_pyarrow().to_pandas()
    of_areas = predictors.filter(_.zone_type == "area", _.value.notnull())
    values = plot_values(measured, of_plots, options.max_year_gap)
    own_year = plot_values(measured, of_plots, 0) if options.max_year_gap else values
    require_known(options.predictors, set(values.columns), "[model] predictors")
    categorical = set(of_plots.predictor[of_plots.is_categorical.eq(True)])
    dated = set(of_plots.predictor[of_plots.year.notna()])
    area_years = _area_years(areas, of_areas)

    result = Modelled()
    strata = sorted(set(measured.stratum) - set(skip))
    for done, stratum in enumerate(strata):
        progress(done, len(strata))
        own = measured[measured.stratum == stratum]
        try:
            fitted = model_stratum(
                own,
                values.loc[own.index],
                options,
                result.findings,
                area_years=area_years[stratum],
                categorical=categorical,
                dated=dated,
            )
        except NoFigureError as error:
            result.failures[stratum] = str(error)
            result.findings.append(found("no_model", f"{stratum} has no model: {error}.", stratum=stratum))
            continue
        result.models.append(fitted)
        result.findings += wrecking_plots(fitted.plots.rename(columns={"agb_t_ha": "measured_t_ha"}))
        result.findings += copied_plots(fitted.plots, fitted.values)
        for name, table in model_record(fitted, options.seed).items():
            result.tables[name].append(table)
        if own.year.nunique() > 1:
            result.tables["plot_predictions"].append(unseen_predictions(fitted, own_year, options.seed))
        result.tables["change_drivers"].append(change_drivers(fitted, areas, of_areas, area_years[stratum]))
        for batch in predict_areas(fitted, areas, of_areas):
            predicted = batch.agb_t_ha.notna()
            result.tables["area_predictions"].append(batch[predicted].drop(columns="missing_predictors"))
            result.tables["prediction_gaps"].append(batch.loc[~predicted, ["area_id", "year", "missing_predictors"]])
    progress(len(strata), len(strata))
    return result


def _area_years(areas: Table, predictors: Table) -> dict[str, dict[str, set[int]]]:
    """By stratum, the predictors that its areas have, each with its years."""
    joined = predictors.inner_join(areas, predictors.zone_id == areas.area_id)
    years: dict[str, dict[str, set[int]]] = defaultdict(dict)
    for row in joined.select("stratum", "predictor", "year").distinct().to_pyarrow().to_pylist():
        if row["year"] is not None and row["year"] not in YEARS:
            raise ContradictionError(
                f"predictors/areas: {row['year']} is no calendar year. Find it in the column year, and correct it."
            )
        years[row["stratum"]].setdefault(row["predictor"], set()).update({row["year"]} - {None})
    return years
