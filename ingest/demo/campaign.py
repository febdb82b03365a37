"""Measures the given plots, revisits some a year later, and writes the field sheets."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyproj
import shapely

from ingest.demo.crews import TEAMS, PlotLayout, Row, Sheets, fix_corners, record_visit
from ingest.demo.files import write_csv
from ingest.demo.ground import CRS, HIGHLAND, LOWLAND, REVISIT_YEAR, SURVEY_YEAR
from ingest.demo.landscape import Landscape
from ingest.demo.mistakes import make_mistakes
from ingest.demo.sheets import write_sheets
from ingest.demo.stands import SPECIES, grow_on, grow_plot, tree_size

_ROTA = (0, 1, 0, 1, 2, 0, 1)  # Team C measures few plots, since its workbook is slow to write
_FEWEST_REVISITS = 14  # in a stratum, so that a small demo too has enough for a check
_SEASON_DAYS = 75


def write_campaign(folder: Path, landscape: Landscape, layouts: list[PlotLayout]) -> None:
    rng = landscape.rng("campaign")
    to_metres = pyproj.Transformer.from_crs("EPSG:4326", CRS, always_xy=True).transform
    revisited = _revisited(layouts, landscape.rng("revisits"))
    sheets = Sheets()
    truth = []
    for number, layout in enumerate(layouts):
        squares = shapely.transform(np.array(list(layout.subplots.values())), to_metres, interleaved=False)
        area_ha = shapely.area(squares) / 10_000
        t_ha = landscape.mean_t_ha(squares, SURVEY_YEAR)
        visits = {SURVEY_YEAR: grow_plot(layout.stratum, t_ha, area_ha, SURVEY_YEAR, rng)}
        if layout.plot_id in revisited:
            ratio = landscape.mean_t_ha(squares, REVISIT_YEAR).sum() / t_ha.sum()
            visits[REVISIT_YEAR] = grow_on(visits[SURVEY_YEAR], ratio, REVISIT_YEAR, rng)
        altitude_m = landscape.elevation_m[landscape.ground.pixel_of(shapely.get_coordinates(squares)[0])]
        fixes = fix_corners(layout, float(altitude_m), rng)
        for year, stands in visits.items():
            day = date(year, 5, 25) + timedelta(days=_SEASON_DAYS * number // len(layouts))
            record_visit(sheets, layout, fixes, stands, day, TEAMS[_ROTA[number % len(_ROTA)]], rng)
            truth.append((year, layout.plot_id, round(sum(stand.agb_kg for stand in stands) / area_ha.sum() / 1000, 3)))

    mistakes = make_mistakes(sheets, revisited, rng)
    write_sheets(folder, sheets)
    _write_sample_trees(folder, rng)
    write_csv(folder / "truth/plot_biomass.csv", ("survey", "plot_id", "agb_t_ha"), truth)
    _write_mistakes(folder, mistakes)


def _revisited(layouts: list[PlotLayout], rng: np.random.Generator) -> set[str]:
    """Half of each stratum's plots, by lot. At least one is left for the mistakes, which spare these."""
    chosen: set[str] = set()
    for stratum in (HIGHLAND, LOWLAND):
        plot_ids = [layout.plot_id for layout in layouts if layout.stratum == stratum]
        chosen.update(rng.permutation(plot_ids).tolist()[1:][: max(len(plot_ids) // 2, _FEWEST_REVISITS)])
    return chosen


def _write_mistakes(folder: Path, mistakes: list[Row]) -> None:
    header = ("survey", "plot_id", "subplot_id", "plant_id", "mistake")
    write_csv(folder / "truth/mistakes.csv", header, [map(row.get, header) for row in mistakes])


def _write_sample_trees(folder: Path, rng: np.random.Generator) -> None:
    """Felled trees and wood discs, with which CP-AB validates the equation and the density."""
    species = "Cordia alliodora"
    name, density = SPECIES[species]
    trees = []
    for number, agb_kg in enumerate(np.geomspace(6, 4000, 24), start=1):
        dbh_cm, height_m = tree_size(species, agb_kg, rng.normal(2.3, 0.18))
        trees.append(
            (f"S{number:02}", name, round(dbh_cm, 1), round(height_m, 1), round(agb_kg * rng.normal(1, 0.12), 1))
        )
    write_csv(folder / "field/sample_trees.csv", ("tree_id", "species", "dbh_cm", "height_m", "agb_kg"), trees)
    discs = [(tree[0], name, round(density * rng.normal(1, 0.07), 3)) for tree in trees]
    write_csv(folder / "field/wood_samples.csv", ("tree_id", "species", "wood_density_g_cm3"), discs)
