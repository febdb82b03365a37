"""PU008: from a model's validation and predictions to net tCO2e."""

from dataclasses import fields

import dagster as dg

from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, table_specs, unless_fresh


@dg.multi_asset(
    specs=table_specs(
        "carbon",
        reads=["ml.model_validation", "ml.area_predictions", "settings.model"],
        writes=["ml.stratum_uncertainty", "notes.assess_uncertainty"],
    )
)
@unless_fresh
def assess_uncertainty(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """PU008 Eq 2-5: the uncertainty u of each stratum, with the bias and the prediction interval that u hides."""
    run = Run(context, project)
    validation = run.read("ml.model_validation")
    if not validation.count().execute():
        return run.skip("uncertainty", "needs a model, or predictions/validation")
    from ml.pu008.uncertainty import stratum_uncertainty

    min_plots = run.settings.model.min_validation_plots
    strata = stratum_uncertainty(validation, min_plots).order_by("stratum").to_pandas()
    usable = strata.dropna(subset="stock_uncertainty")
    predicted = run.read("ml.area_predictions").select("stratum").distinct().to_pandas().stratum
    lacking = sorted({*strata.stratum, *predicted} - set(usable.stratum))
    parts = [
        f"{row.stratum}: u = {row.stock_uncertainty:.1%} from {row.n_validation} plots" for row in usable.itertuples()
    ]
    parts += [f"{stratum} needs {min_plots} validation plots with biomass" for stratum in lacking]
    stage = Stage("uncertainty", "skipped" if usable.empty else "partial" if lacking else "done", "; ".join(parts))
    return run.store({"ml.stratum_uncertainty": strata}, stages=[stage])


@dg.multi_asset(
    specs=table_specs(
        "carbon",
        reads=["ml.area_predictions", "ml.stratum_uncertainty", "marts.areas", "settings.carbon"],
        writes=["ml.area_benefits", "ml.validation_plot_value", "notes.compute_benefits"],
    )
)
@unless_fresh
def compute_benefits(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """PU008 Eq 1 and 6: U and AdjU of each area and period, gross and net tCO2e, and what more plots would earn."""
    return benefit_tables(Run(context, project))


def benefit_tables(run: Run) -> Results:
    if needs := _missing_input(run):
        return run.skip("benefits", needs)
    from ml.pu008.benefits import Accounting, area_benefits
    from ml.pu008.plot_value import validation_plot_value

    carbon = run.settings.carbon
    accounting = Accounting(**carbon.model_dump(include={field.name for field in fields(Accounting)}))
    predictions, uncertainty = run.read("ml.area_predictions"), run.read("ml.stratum_uncertainty")
    benefits = area_benefits(predictions, uncertainty, accounting)
    assessed, areas = benefits.area_id.nunique().execute(), run.read("marts.areas").count().execute()
    if not assessed:
        needs = "needs an area with a size and two years of predictions, in a stratum that has an uncertainty u"
        return run.skip("benefits", needs)
    value = validation_plot_value(predictions, uncertainty, accounting, carbon.extra_validation_plots)
    last_year = predictions.year.max().execute()
    behind = assessed - benefits.filter(benefits.end_year == last_year).count().execute()
    reason = f"{assessed:,} of {areas:,} areas" + (f", of which {behind:,} end before {last_year}" if behind else "")
    stage = Stage("benefits", "done" if assessed == areas and not behind else "partial", reason)
    return run.store({"ml.area_benefits": benefits, "ml.validation_plot_value": value}, stages=[stage])


def _missing_input(run: Run) -> str | None:
    years = run.read("ml.area_predictions").select("year").distinct().to_pandas().year
    if years.empty:
        return "needs area predictions: a model with dated predictors of the areas, or predictions/areas"
    if len(years) == 1:
        return f"needs a second year of predictors or predictions; there is only {years[0]}"
    return None
