"""The biomass model that feeds PU008: ours, or one run elsewhere."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING

import dagster as dg
import pandas as pd
import pyarrow as pa

from dagster_project.defs.imagery import IMAGERY
from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, Status, table_specs, unless_fresh
from ingest.findings import found
from ingest.rasters.quantities import is_weather
from ingest.spool import spooled_frames

if TYPE_CHECKING:
    from ml.model.programme import Modelled

_ROWS_AT_ONCE = 250_000
NEEDS = "needs plots with biomass and their predictors (rasters or predictors/plots), or the predictions/ tables"


@dg.multi_asset(
    specs=table_specs(
        "model",
        reads=[
            "marts.plots",
            "marts.areas",
            "marts.strata",
            "intermediate.int_predictors",
            "raw.validation_predictions",
            "raw.area_predictions",
            "settings.project",
            "settings.model",
            "settings.vt0005",
            *IMAGERY,
        ],
        writes=[
            "ml.models",
            "ml.model_plots",
            "ml.model_predictors",
            "ml.model_candidates",
            "ml.model_validation",
            "ml.area_predictions",
            "ml.prediction_gaps",
            "ml.plot_predictions",
            "ml.change_drivers",
            "ml.biomass_maps",
            "notes.fit_models",
        ],
    )
)
@unless_fresh
def fit_models(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Per stratum, hold validation plots back, choose and fit a model on the rest, and predict each area and year."""
    run = Run(context, project)
    from dagster_project.defs.model_maps import write_maps

    pieces, findings = _external(run)
    given = spooled_frames(_external_predictions(run, findings))
    external = {stratum for tables in pieces.values() for table in tables for stratum in table.stratum.unique()}
    external |= set(given["stratum"].unique().to_pylist() if len(given) else ())
    # A project that only asks for VT0005 has its models fitted there.
    has_no_use = run.settings.vt0005 and not run.settings.model.wants_map and not run.project_areas().count().execute()
    own = None if has_no_use else _own(run, external)
    maps, map_stage = write_maps(run, own.models if own else [])
    if not own and not external:
        needs = "needs project areas to predict" if has_no_use else NEEDS
        return run.store(findings=findings, stages=[Stage("model", "skipped", needs), map_stage])

    for name, tables in own.tables.items() if own else ():
        pieces.setdefault(name, []).extend(tables)
    findings += own.findings if own else []
    fitted = {each.stratum: each.model.chosen.kind for each in own.models} if own else {}
    failures = own.failures if own else {}
    strata = run.project_areas().select("stratum").distinct().to_pandas().stratum
    for stratum in sorted(set(strata) - external - set(fitted) - set(failures)):
        failures[stratum] = "it has no plots with biomass and predictors. Measure plots in it, or check its spelling"
        findings.append(found("no_model", f"{stratum} has no model: {failures[stratum]}.", stratum=stratum))

    joined = {f"ml.{name}": pd.concat(tables, ignore_index=True) for name, tables in pieces.items()}
    if len(drivers := joined.get("ml.change_drivers", pd.DataFrame())):
        drivers["is_weather"] = drivers.predictor.map(is_weather)
    kinds = fitted | dict.fromkeys(external, "run elsewhere")
    predicted, gaps = _kept(own.predictions if own else ())
    predictions = pa.concat_tables([given, predicted], promote_options="default")
    joined |= {"ml.area_predictions": predictions, "ml.prediction_gaps": gaps}
    stage = _stage(kinds, failures, len(predictions), len(gaps))
    return run.store(joined | {"ml.biomass_maps": pd.DataFrame(maps)}, findings, [stage, map_stage])


def _external(run: Run) -> tuple[dict[str, list[pd.DataFrame]], list]:
    from ml.model.external import external_plot_predictions, external_validation

    pieces, findings = {}, []
    if len(rows := run.read("raw.validation_predictions").to_pandas()):
        validation, noticed = external_validation(rows)
        pieces["model_validation"] = [validation]
        pieces["plot_predictions"] = [external_plot_predictions(rows)]
        findings += noticed
    return pieces, findings


def _external_predictions(run: Run, findings: list) -> Iterator[pd.DataFrame]:
    from ml.batches import in_batches
    from ml.model.external import external_predictions

    given, areas = run.read("raw.area_predictions"), run.read("marts.areas").select("area_id", "stratum", "area_ha")
    joined = given.left_join(areas, "area_id").order_by("source_file", "source_sheet", "source_row")
    for rows in in_batches(joined, _ROWS_AT_ONCE):
        its_areas = rows[list(areas.columns)].drop_duplicates("area_id")
        predictions, noticed = external_predictions(rows[list(given.columns)], its_areas)
        findings += noticed
        yield predictions


def _kept(batches: Iterable[pd.DataFrame]) -> tuple[pa.Table, pd.DataFrame]:
    """The rows that have a prediction, and those that lack a predictor."""
    from ml.model.areas import split_gaps

    gaps = []

    def predicted() -> Iterator[pd.DataFrame]:
        for rows, lacking in map(split_gaps, batches):
            gaps.append(lacking)
            yield rows

    return spooled_frames(predicted()), pd.concat(gaps) if gaps else pd.DataFrame()


def _own(run: Run, external: set[str]) -> "Modelled | None":
    plots, predictors = run.read("marts.plots"), run.read("intermediate.int_predictors")
    measured = set(plots.filter(plots.agb_t_ha.notnull()).select("stratum").distinct().to_pandas().stratum)
    if not measured - external or not predictors.filter(predictors.zone_type == "plot").count().execute():
        return None
    from ml.model.options import ModelOptions
    from ml.model.programme import fit_programme

    chosen = run.settings.model.model_dump(include={field.name for field in fields(ModelOptions)})
    options = ModelOptions(seed=run.settings.project.seed, **chosen)
    return fit_programme(plots, run.read("marts.areas"), predictors, options, external, run.progress, run.map)


def _stage(kinds: dict[str, str], failures: dict[str, str], predictions: int, gaps: int) -> Stage:
    parts = [f"{stratum}: {kind}" for stratum, kind in sorted(kinds.items())]
    parts += [f"{stratum} has no model: {reason}" for stratum, reason in sorted(failures.items())]
    if kinds:
        parts.append(f"{predictions:,} area predictions" + (f", {gaps:,} more lack a predictor" if gaps else ""))
    status: Status = "skipped" if not kinds else "partial" if failures or gaps else "done"
    return Stage("model", status, "; ".join(parts))
