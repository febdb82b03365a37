"""Writes a large, clean, synthetic project quickly, for the scale benchmarks."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as csv
import shapely

YEARS = (2022, 2023, 2024)
SUBPLOTS_PER_PLOT = 16
PLANTS_PER_SUBPLOT = 50
_ORIGIN = np.array([33.0, -1.0])
_DEGREES_PER_M = 1 / 111_000
_FARM_SPACING_M = 160
_AROUND = np.array([(-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)])
_ROWS_PER_CHUNK = 500_000
_GENERA = ("Inga", "Cordia", "Cedrela", "Albizia", "Ficus", "Terminalia", "Erythrina", "Persea", "Ocotea", "Croton")
_EPITHETS = ("alpha", "bravo", "charlie", "delta", "echo", "foxtrot", "golf", "hotel", "india", "juliett")
_SPECIES = [f"{genus} {epithet}" for genus in _GENERA for epithet in _EPITHETS]
_STRATA = pa.array(["highland", "lowland", "coast"])
_SETTINGS = """\
[project]
name = "Synthetic scale benchmark"
synthetic = true

[field]
stress_e = 0.1

[wood_density]
use_builtin = false
"""


def write_large_project(
    folder: Path, farms: int, plant_rows: int, seed: int = 1, plots: int | None = None, to_claim: bool = False
) -> None:
    """Adjoining farms with shapes, plots of 16 subplots, exactly `plant_rows` trees, and predictors for three years.

    By default there is a plot for every 800 trees, but never fewer than 60 or more than there are farms. A tenth of
    the species take their genus's wood density. With `to_claim`, the trees are measured in the first year and again in
    the last, every farm has a farmer, and one in a thousand overlaps its neighbours.
    """
    rng = np.random.default_rng(seed)
    plots = min(farms, plots or max(60, plant_rows // (SUBPLOTS_PER_PLOT * PLANTS_PER_SUBPLOT)))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "treeledger.toml").write_text(_SETTINGS, encoding="utf-8")
    surveys = YEARS[::2] if to_claim else YEARS[1:2]
    hosts, plot_ids = np.arange(plots) * farms // plots, _ids("P", np.arange(plots))
    vigour = rng.lognormal(0, 0.3, farms)

    _write(folder / "areas.csv", _farms(farms, to_claim, rng))
    corners_m = _nodes(hosts, farms) * _FARM_SPACING_M / 2 - 50
    described = {
        "plot_id": plot_ids,
        "stratum": _strata(hosts, farms),
        "area_id": _ids("F", hosts),
        "collector": pa.array(["Team A", "Team B", "Team C"]).take(np.arange(plots) % 3),
        "geometry": _squares(corners_m, 100),
    }
    _write(
        folder / "field/plots.csv", (described | {"survey_date": pa.repeat(f"{year}-06-15", plots)} for year in surveys)
    )
    plot, subplot = np.divmod(np.arange(plots * SUBPLOTS_PER_PLOT), SUBPLOTS_PER_PLOT)
    squares = _squares(corners_m[plot] + 25 * np.column_stack(np.divmod(subplot, 4)), 25)
    subplots = {"plot_id": plot_ids.take(plot), "subplot_id": subplot + 1, "geometry": squares}
    _write(folder / "field/subplots.csv", [subplots])

    density = rng.uniform(0.35, 0.8, len(_SPECIES)).round(3)
    listed = np.flatnonzero(np.arange(len(_SPECIES)) % 10)
    densities = {"scientific_name": pa.array(_SPECIES).take(listed), "wood_density_g_cm3": density[listed]}
    _write(folder / "reference/wood_density.csv", [densities])

    trees = (
        chunk | ({"survey": np.full(len(chunk["plant_id"]), year)} if to_claim else {})
        for year in surveys
        for chunk in _plants(plot_ids, _grown(vigour[hosts], year), plant_rows // len(surveys), seed)
    )
    _write(folder / "field/plants.csv", trees, quoting_style="none")
    of_plots = ({"plot_id": plot_ids} | _predictors(vigour[hosts], year, rng) for year in surveys)
    _write(folder / "predictors/plots.csv", of_plots)
    of_farms = (
        {"area_id": _ids("F", rows)} | _predictors(vigour[rows], year, rng) for year in YEARS for rows in _chunks(farms)
    )
    _write(folder / "predictors/areas.csv", of_farms)


def _ids(prefix: str, numbers: np.ndarray) -> pa.Array:
    return pc.binary_join_element_wise(prefix, pc.utf8_lpad(pa.array(numbers).cast(pa.string()), 6, "0"), "")


def _strata(rows: np.ndarray, farms: int) -> pa.Array:
    return _STRATA.take(rows * len(_STRATA) // farms)


def _chunks(count: int) -> Iterator[np.ndarray]:
    return (np.arange(start, min(count, start + _ROWS_PER_CHUNK)) for start in range(0, count, _ROWS_PER_CHUNK))


def _write(path: Path, chunks: Iterable[dict], **options) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        for number, chunk in enumerate(chunks):
            csv.write_csv(pa.table(chunk), file, csv.WriteOptions(include_header=number == 0, **options))


def _wkt(rings_m: np.ndarray) -> np.ndarray:
    return shapely.to_wkt(shapely.polygons(_ORIGIN + rings_m * _DEGREES_PER_M), rounding_precision=7)


def _squares(corners_m: np.ndarray, side_m: float) -> np.ndarray:
    return _wkt(corners_m[:, None] + side_m * np.array([(0, 0), (1, 0), (1, 1), (0, 1)]))


def _nodes(rows: np.ndarray, farms: int) -> np.ndarray:
    """The node of the lattice at the centre of each farm."""
    return 2 * np.column_stack(np.divmod(rows, math.ceil(math.sqrt(farms)))) + 1


def _farms(count: int, to_claim: bool, rng: np.random.Generator) -> Iterator[dict]:
    """Eight-cornered cells of a jittered lattice, so that neighbours share their boundaries exactly."""
    side = 2 * math.ceil(math.sqrt(count)) + 1
    jitter_m = rng.uniform(-25, 25, (side, side, 2))
    for rows in _chunks(count):
        ring = _nodes(rows, count)[:, None] + _AROUND
        ring_m = ring * _FARM_SPACING_M / 2 + jitter_m[ring[..., 0], ring[..., 1]]
        ring_m[(rows % 1000 == 999) & to_claim] += 30
        farms = {"area_id": _ids("F", rows), "stratum": _strata(rows, count), "geometry": _wkt(ring_m)}
        yield farms | ({"farmer_id": _ids("N", rows)} if to_claim else {})


def _grown(vigour: np.ndarray, year: int) -> np.ndarray:
    return vigour * 1.08 ** (year - YEARS[1])


def _predictors(vigour: np.ndarray, year: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
    vigour, noise = _grown(vigour, year), rng.normal(size=(3, len(vigour)))
    return {
        "year": np.full(len(vigour), year),
        "ndvi": (0.9 - 0.6 * np.exp(-vigour) + 0.015 * noise[0]).round(4),
        "vh": (-14 + 3 * np.log(vigour) + 0.4 * noise[1]).round(2),
        "canopy_height": (9 * vigour**0.8 * (1 + 0.06 * noise[2])).round(2),
    }


def _plants(plot_ids: pa.Array, vigour: np.ndarray, count: int, seed: int) -> Iterator[dict]:
    """The same seed gives the same trees, whose sizes follow their plot's vigour."""
    rng = np.random.default_rng([seed, count])
    for rows in _chunks(count):
        plot, subplot = np.divmod(rows * (len(plot_ids) * SUBPLOTS_PER_PLOT) // count, SUBPLOTS_PER_PLOT)
        dbh_cm = 12 * vigour[plot] ** 0.4 * rng.lognormal(0, 0.35, len(rows))
        yield {
            "plot_id": plot_ids.take(plot),
            "subplot_id": subplot + 1,
            "plant_id": rows + 1,
            "species": pa.array(_SPECIES).take(rng.integers(len(_SPECIES), size=len(rows))),
            "dbh_cm": dbh_cm.round(1),
            "height_m": (2.3 * dbh_cm**0.6 * rng.uniform(0.85, 1.15, len(rows))).round(1),
        }
