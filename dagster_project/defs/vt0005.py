"""VT0005: the mean biomass of each stratum from remote sensing."""

import dagster as dg
import pandas as pd

from dagster_project.defs.imagery import IMAGERY
from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, Status, table_specs, unless_fresh


@dg.multi_asset(
    specs=table_specs(
        "model",
        reads=[
            "marts.plots",
            "marts.areas",
            "marts.strata",
            "intermediate.int_predictors",
            "intermediate.int_supplied_predictors",
            "raw.sampling_units",
            "settings.project",
            "settings.model",
            "settings.vt0005",
            *IMAGERY,
        ],
        writes=[
            "ml.vt0005_models",
            "ml.vt0005_plots",
            "ml.vt0005_predictors",
            "ml.vt0005_rounds",
            "ml.sampling_unit_estimates",
            "ml.stratum_estimates",
            "ml.whole_area_estimate",
            "notes.estimate_strata",
        ],
    )
)
@unless_fresh
def estimate_strata(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """VT0005 5.1.3-5.1.4: cross-validate and fit a parametric model, apply it to the pixels, and give the variances."""
    run = Run(context, project)
    if run.settings.vt0005 is None:
        return run.skip("vt0005", "needs a [vt0005] section in treeledger.toml")
    plots, predictors = run.read("marts.plots"), run.read("intermediate.int_predictors")
    of_plots = predictors.filter(predictors.zone_type == "plot").to_pyarrow().to_pandas()
    if of_plots.empty or not plots.agb_t_ha.count().execute():
        return run.skip("vt0005", "needs plots with biomass and their predictors (rasters or predictors/plots)")
    from dagster_project.defs.vt0005_pixels import RasterPixels
    from ml.model.plots import measured_plots
    from ml.vt0005.options import Vt0005Options
    from ml.vt0005.pixels import PixelSource, TablePixels, possible_pixels
    from ml.vt0005.survey import estimate_survey

    options = Vt0005Options(
        seed=run.settings.project.seed,
        **run.settings.vt0005.model_dump(),
        **run.settings.model.model_dump(include={"max_year_gap", "keep_farms_together"}),
    )
    pixels: PixelSource = TablePixels(possible_pixels(run.read("intermediate.int_supplied_predictors")))
    findings = []
    if not pixels.strata:
        rasters = RasterPixels(run, options.wall_to_wall, options.year)
        pixels, findings = rasters, rasters.findings
    if not pixels.strata or not pixels.predictors:
        needs = "needs predictors/pixels; or rasters with sampling_units; or rasters, wall_to_wall and shapes of strata"
        return run.store(findings=findings, stages=[Stage("vt0005", "skipped", needs)])

    strata_ha = run.read("marts.strata").select("stratum", "area_ha").to_pandas().set_index("stratum").area_ha
    measured = measured_plots(plots, run.read("marts.areas"))
    result = estimate_survey(measured, of_plots, pixels, strata_ha.to_dict(), options)
    parts = [f"{stratum}: {mean.mean_t_ha:,.1f} t/ha" for stratum, mean in result.means.items()]
    parts += [f"{stratum} has no estimate: {reason}" for stratum, reason in result.failures.items()]
    status: Status = "done" if "whole_area_estimate" in result.tables else "partial" if result.means else "skipped"
    tables = {f"ml.{name}": pd.concat(pieces, ignore_index=True) for name, pieces in result.tables.items()}
    return run.store(tables, [*findings, *result.findings], [Stage("vt0005", status, "; ".join(parts))])
