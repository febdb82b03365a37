"""PU008: from a model's validation and predictions to net tCO2e, and what may be claimed beside it."""

from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING

import dagster as dg

from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, table_specs, unless_fresh
from ingest.spool import spooled_frames

if TYPE_CHECKING:
    from ml.pu008.benefits import Accounting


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
    from ml.pu008.benefits import area_periods, period_benefits
    from ml.pu008.plot_value import validation_plot_value

    carbon, accounting = run.settings.carbon, _accounting(run)
    land, uncertainty = run.read("marts.areas"), run.read("ml.stratum_uncertainty")
    predictions = run.read("ml.area_predictions").anti_join(land.filter(land.role == "control"), "area_id")
    progress = partial(run.progress, "Compute benefits")
    progress(0, 3)
    periods = area_periods(predictions, uncertainty, accounting).cache()
    progress(1, 3)
    benefits = period_benefits(periods, uncertainty, accounting)
    assessed, areas = periods.area_id.nunique().execute(), land.filter(land.role == "project").count().execute()
    if not assessed:
        needs = "needs an area with a size and two years of predictions, in a stratum that has an uncertainty u"
        return run.skip("benefits", needs)
    value = validation_plot_value(predictions, uncertainty, accounting, carbon.extra_validation_plots, periods)
    progress(2, 3)
    last_year = predictions.year.max().execute()
    behind = assessed - periods.filter(periods.end_year == last_year).count().execute()
    reason = f"{assessed:,} of {areas:,} areas" + (f", of which {behind:,} end before {last_year}" if behind else "")
    stage = Stage("benefits", "done" if assessed == areas and not behind else "partial", reason)
    return run.store({"ml.area_benefits": benefits, "ml.validation_plot_value": value}, stages=[stage])


CLAIM_INPUTS = [
    "marts.areas",
    "marts.plots",
    "marts.subplots",
    "ml.area_predictions",
    "ml.area_benefits",
    "ml.stratum_uncertainty",
    "ml.model_validation",
    "ml.plot_predictions",
    "ml.sample_candidates",
    "ml.sample_candidate_areas",
]


@dg.multi_asset(
    specs=table_specs(
        "claims",
        reads=[*CLAIM_INPUTS, "settings.project", "settings.carbon", "settings.claims"],
        writes=[
            "ml.change_checks",
            "ml.check_plots",
            "ml.stratum_claims",
            "ml.area_claims",
            "ml.withheld_carbon",
            "ml.revisit_plots",
            "ml.revisit_value",
            "notes.check_claims",
        ],
    )
)
@unless_fresh
def check_claims(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Check each stratum's predicted change against plots or control areas, and share out what that supports."""
    run = Run(context, project)
    if needs := _missing_input(run):
        return run.skip("claims", needs)
    from ml.change.options import ClaimOptions
    from ml.change.programme import Warehouse, claim_programme

    warehouse = Warehouse(**{name.split(".")[1]: run.read(name) for name in CLAIM_INPUTS})
    options = ClaimOptions(seed=run.settings.project.seed, **run.settings.claims.model_dump())
    progress = partial(run.progress, "Checking claims")
    claimed = claim_programme(warehouse, _accounting(run), options, spooled_frames, progress)
    tables = {f"ml.{name}": table for name, table in claimed.tables.items()}
    return run.store(tables, claimed.findings, [Stage("claims", *claimed.progress())])


REVISIT_INPUTS = {
    "revisit_plots": "ml.revisit_plots",
    "revisit_value": "ml.revisit_value",
    "visits": "marts.plots",
    "plots": "raw.plots",
    "subplots": "raw.subplots",
    "plants": "raw.plants",
}


@dg.multi_asset(
    specs=table_specs(
        "claims",
        reads=[*REVISIT_INPUTS.values(), "settings.project", "settings.claims", "settings.geometry"],
        writes=["notes.pack_revisits"],
    )
)
@unless_fresh
def pack_revisits(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Writes the field pack of the plots to measure again, with their last tags and sizes."""
    run = Run(context, project)
    if run.read("ml.revisit_plots").count().execute():
        from dagster_project.outputs.field_pack.revisits import LastSurvey, write_revisit_pack

        last = LastSurvey(**{field: run.read(name) for field, name in REVISIT_INPUTS.items()})
        write_revisit_pack(last, run.files_dir() / "revisit_pack", run.settings, run.progress)
    return run.store()


def _accounting(run: Run) -> "Accounting":
    from ml.pu008.benefits import Accounting

    return Accounting(**run.settings.carbon.model_dump(include={field.name for field in fields(Accounting)}))


def _missing_input(run: Run) -> str | None:
    years = run.read("ml.area_predictions").select("year").distinct().to_pandas().year
    if years.empty:
        return "needs area predictions: a model with dated predictors of the areas, or predictions/areas"
    if len(years) == 1:
        return f"needs a second year of predictors or predictions; there is only {years[0]}"
    return None
