"""Zonal statistics of every layer and scene."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dagster_project.step import Outcome, Stage, step

if TYPE_CHECKING:
    from dagster_project.run_context import Run


@step(
    group="rasters",
    reads=["raw.plots", "raw.areas"],
    writes=["raw.zonal_statistics", "raw.layers", "raw.layer_classes", "raw.area_strata"],
)
def extract_rasters(run: Run) -> Outcome:
    """The area-weighted mean, or the class with most area, of each layer and date over each plot and area."""
    settings = run.settings
    if not (settings.rasters or settings.scenes or settings.extraction.stratum_layer):
        return Outcome(stages=[Stage("rasters", "skipped", "needs [[rasters]] or [[scenes]] in treeledger.toml")])

    from ingest.rasters.catalogue import load_catalogue
    from ingest.rasters.raw_tables import raster_tables
    from ingest.rasters.zonal.zone_table import AREA_COLUMNS, PLOT_COLUMNS, zone_table

    catalogue = load_catalogue(run.project, settings, run.cache_dir)
    zones = zone_table(
        run.read("raw.plots").select(*PLOT_COLUMNS).to_pyarrow(),
        run.read("raw.areas").select(*AREA_COLUMNS).to_pyarrow(),
    )
    tables, findings = raster_tables(catalogue, zones, run.cache_dir, settings.extraction, run.progress)
    stage = Stage("rasters", "skipped", "needs plots or areas with shapes")
    if count := len(zones.ids):
        layers = f"{len(catalogue.names):,} layer(s) in {len(catalogue.layers):,} band(s)"
        stage = Stage(
            "rasters", "done", f"{layers} over {zones.plot_count:,} plots and {count - zones.plot_count:,} areas"
        )
    return Outcome({f"raw.{name}": rows for name, rows in tables.items()}, findings, [stage])
