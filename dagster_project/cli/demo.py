"""Generates the demo: a synthetic landscape, its sample design, and the field sheets of the plots so chosen."""

import csv
import shutil
import tempfile
from pathlib import Path

from dagster_project.outputs.marts import open_marts
from dagster_project.outputs.summary import labelled
from dagster_project.outputs.wording import amount, signed
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.publish.record import RECORD_FILE
from dagster_project.project.sampling import design_sample
from ingest.demo.campaign import write_campaign
from ingest.demo.crews import PlotLayout
from ingest.demo.folder import demo_folder
from ingest.demo.ground import WET_YEAR
from ingest.demo.landscape import make_landscape
from ingest.demo.programme import write_programme
from ingest.errors import InputError
from ingest.inputs import read_inputs
from ingest.rasters.catalogue import load_catalogue
from ingest.rasters.zonal.zone_table import zone_table
from ingest.settings.load import load_settings

DEFAULT_PLOTS = 120
DEMO_CLAIM = "demo-2024"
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
        if others := [path for path in folder.glob("ledger/[0-9]*") if path.name != f"0001-{DEMO_CLAIM}"]:
            raise InputError("is a claim of your own. Name a new folder for the demo.", f"ledger/{others[0].name}")
        landscape = make_landscape(farms, seed)
        write_programme(project, landscape, plots_per_stratum=((plots or min(DEFAULT_PLOTS, farms * 3 // 4)) + 1) // 2)
        write_campaign(project, landscape, _selected_plots(project))
    _withdraw_claim(ProjectFolder(folder))


def _withdraw_claim(folder: ProjectFolder) -> None:
    """That of an earlier demo, whose farms may have been others. What remembers it goes first."""
    if claimed := list(filter(Path.exists, (folder.frozen / DEMO_CLAIM, folder.ledger / f"0001-{DEMO_CLAIM}"))):
        with folder.lock():
            (folder.output / RECORD_FILE).unlink(missing_ok=True)
            for path in claimed:
                for file in filter(Path.is_file, path.rglob("*")):
                    file.chmod(0o600)  # Windows deletes no file that is read-only
                shutil.rmtree(path)


def against_the_truth(folder: Path) -> str:
    """The checked change of a demo that has run, beside the true change of the same land and years."""
    with (folder / "truth/farm_biomass.csv").open(encoding="utf-8") as file:
        true_t_ha = {(row["area_id"], int(row["year"])): float(row["agb_t_ha"]) for row in csv.DictReader(file)}
    with open_marts(ProjectFolder(folder).warehouse) as marts:
        claim = marts.first("from programme_claim where estimated_tco2e is not null")
        farms = marts.rows(
            """
            from area_claims where checked_to_year is not null
                and coalesce(withheld_reason, '') not in ('unsupported_prediction', 'unsupported_jump')
            """
        )
        roots, carbon = (float(marts.settings[f"carbon.{key}"]) for key in ("root_shoot_ratio", "carbon_fraction"))
    if not claim:
        return labelled("The truth", "This demo has too few plots to check its change. Ask for 30 or more.")
    true_t = sum(
        (true_t_ha[farm.area_id, farm.checked_to_year] - true_t_ha[farm.area_id, farm.checked_from_year])
        * farm.eligible_ha
        for farm in farms
    )
    true_tco2e = true_t * (1 + roots) * carbon * 44 / 12
    verdict = "inside" if claim.lower_tco2e <= true_tco2e <= claim.upper_tco2e else "outside"
    text = (
        f"From {claim.checked_from_year} to {claim.checked_to_year} these synthetic farms really changed by "
        f"{signed(true_tco2e)} tCO2e. That is {verdict} the 90% interval of {signed(claim.lower_tco2e)} to "
        f"{signed(claim.upper_tco2e)}, and {amount(claim.claimable_tco2e)} are claimable after the buffer. "
        f"The imagery shows {signed(claim.predicted_tco2e)}, because {WET_YEAR} was a wet year."
    )
    return labelled("The truth", text)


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
