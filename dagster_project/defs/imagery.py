"""How an asset opens the project's rasters, so that all choose the same scenes."""

from typing import TYPE_CHECKING

from dagster_project.defs.tables import Run
from dagster_project.project.input_files import RASTER_FILES

if TYPE_CHECKING:
    from ingest.rasters.catalogue import Catalogue
    from ingest.rasters.zonal.zone_table import ZoneTable

IMAGERY = [
    *(RASTER_FILES, "raw.plots", "raw.areas"),
    *("settings.rasters", "settings.scenes", "settings.extraction", "settings.field"),
]
"""What an asset that calls these must declare that it reads."""


def zones_of(run: Run) -> "ZoneTable":
    from ingest.rasters.zonal.zone_table import AREA_COLUMNS, PLOT_COLUMNS, zone_table

    plots, areas = run.read("raw.plots").select(*PLOT_COLUMNS), run.read("raw.areas").select(*AREA_COLUMNS)
    return zone_table(plots.to_pyarrow(), areas.to_pyarrow())


def open_catalogue(run: Run, zones: "ZoneTable | None" = None) -> "Catalogue":
    from ingest.rasters.catalogue import load_catalogue

    return load_catalogue(run.project, run.settings, run.cache_dir, lambda: (zones or zones_of(run)).zones)
