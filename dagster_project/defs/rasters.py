"""Zonal statistics of every layer and scene, and the limits of the predictors that come as tables."""

import dagster as dg

from dagster_project.defs.imagery import IMAGERY, open_catalogue, zones_of
from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, table_specs, unless_fresh

_PREDICTOR_TABLES = ["raw.plot_predictors", "raw.area_predictors", "raw.pixel_predictors"]


@dg.multi_asset(
    specs=table_specs(
        "rasters",
        reads=IMAGERY,
        writes=["raw.zonal_statistics", "raw.layers", "raw.layer_classes", "raw.area_strata", "notes.extract_rasters"],
    )
)
@unless_fresh
def extract_rasters(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """The area-weighted mean, or the class with most area, of each layer and date over each plot and area."""
    run = Run(context, project)
    settings = run.settings
    if not (settings.rasters or settings.scenes or settings.extraction.stratum_layer):
        return run.skip("rasters", "needs [[rasters]] or [[scenes]] in treeledger.toml")

    from ingest.rasters.raw_tables import raster_tables

    zones = zones_of(run)
    catalogue = open_catalogue(run, zones)
    tables, findings = raster_tables(catalogue, zones, run.cache_dir, settings.extraction, run.progress)
    stage = Stage("rasters", "skipped", "needs plots or areas with shapes")
    if count := len(zones.ids):
        layers = f"{len(catalogue.names):,} layer(s) in {len(catalogue.layers):,} band(s)"
        stage = Stage(
            "rasters", "done", f"{layers} over {zones.plot_count:,} plots and {count - zones.plot_count:,} areas"
        )
    return run.store({f"raw.{name}": rows for name, rows in tables.items()}, findings, [stage])


@dg.multi_asset(specs=table_specs("rasters", reads=_PREDICTOR_TABLES, writes=["raw.predictor_limits"]))
@unless_fresh
def limit_predictors(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """The values that each column of the `predictors/` tables can take."""
    from ingest.rasters.predictor_limits import predictor_limits

    run = Run(context, project)
    columns = (run.read(table).select("predictor").distinct().to_pyarrow()["predictor"] for table in _PREDICTOR_TABLES)
    names = [name for column in columns for name in column.drop_null().to_pylist()]
    return run.store({"raw.predictor_limits": predictor_limits(names) if names else None})
