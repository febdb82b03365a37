"""Generates the demo: a synthetic landscape, its sample design, and the field sheets of the plots so chosen."""

import tempfile
from pathlib import Path

from dagster_project.project.sampling import design_sample
from ingest.demo.campaign import write_campaign
from ingest.demo.crews import PlotLayout
from ingest.demo.folder import demo_folder
from ingest.demo.landscape import make_landscape
from ingest.demo.programme import write_programme
from ingest.errors import InputError
from ingest.inputs import read_inputs
from ingest.rasters.catalogue import load_catalogue
from ingest.rasters.zonal.zone_table import zone_table
from ingest.settings.load import load_settings

DEFAULT_PLOTS = 120
MIN_FARMS, MAX_FARMS = 10, 20_000


def generate_demo(folder: Path, farms: int = 400, plots: int | None = None, seed: int = 1) -> None:
    """Writes a project into `folder`, which must be new, empty or an earlier demo.

    Each ecoregion gets half of `plots`, rounded up, or one in every farm that can hold one if that is fewer.
    """
    if not MIN_FARMS <= farms <= MAX_FARMS:
        raise InputError(f"The demo takes {MIN_FARMS} to {MAX_FARMS:,} farms, not {farms:,}.")
    if plots is not None and not 1 <= plots <= farms:
        raise InputError(f"The demo has at most one plot in a farm. Ask for 1 to {farms:,} plots, or for more farms.")
    if not 0 <= seed < 2**32:
        raise InputError(f"The seed must be from 0 to {2**32 - 1}.")
    with demo_folder(folder) as project:
        landscape = make_landscape(farms, seed)
        write_programme(project, landscape, plots_per_stratum=((plots or min(DEFAULT_PLOTS, farms * 3 // 4)) + 1) // 2)
        write_campaign(project, landscape, _selected_plots(project))


def _selected_plots(project: Path) -> list[PlotLayout]:
    """Reads and designs with the functions of a run, so that the design it publishes is the one that was measured."""
    settings = load_settings(project)
    tables = read_inputs(project, settings).tables
    with tempfile.TemporaryDirectory() as cache:
        zones = zone_table(tables["plots"], tables["areas"]).zones
        catalogue = load_catalogue(project, settings, Path(cache), lambda: zones)
        pack = design_sample(project, settings, tables["areas"].to_pandas(), catalogue=catalogue).pack
    subplots = {
        plot_id: dict(zip(rows["subplot_id"], rows["geometry"], strict=True))
        for plot_id, rows in pack.subplots.groupby("plot_id")
    }
    return [
        PlotLayout(plot["plot_id"], plot["stratum"], plot["area_id"], plot["geometry"], subplots[plot["plot_id"]])
        for plot in pack.plots.sort_values("plot_id").to_dict("records")
        if plot["status"] == "selected" and plot["plot_id"] in subplots
    ]
