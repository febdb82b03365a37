"""Monte Carlo error of biomass against a plain NumPy script that draws every tree.

python -m tests.benchmarks.bench_monte_carlo [--quick]
"""

import sys
import tempfile
import time
from pathlib import Path

import ibis
import numpy as np

from ml.monte_carlo.simulation import simulate
from tests.benchmarks.measure import measure, timed
from tests.benchmarks.stages import Cost

DRAWS, TREES_PER_PLOT = 1000, 500
THIS = ("-m", "tests.benchmarks.bench_monte_carlo")


def synthetic_inventory(database, trees):
    """Fill `plants` and `plots`: 1 ha plots, 300 species of which a few dominate, measured heights, PT006 Eq 7."""
    database.con.execute(f"""
        create table plants as
        with drawn as (
            select
                '2021' as survey,
                'p' || (i // {TREES_PER_PLOT}) as plot_id,
                floor(300 * pow((hash(i, 'species') % 10000) / 1e4, 3)) as species,
                10 - 12 * ln((1 + hash(i, 'size') % 10000) / 1e4) as equation_dbh_cm
            from range({trees}) as trees (i)
        )
        select
            survey, plot_id, equation_dbh_cm, 'species ' || species as scientific_name,
            0.45 + (hash(species) % 40) / 100 as wood_density_g_cm3,
            2.5 * pow(equation_dbh_cm, 0.65) as equation_height_m,
            0.0673 * pow(wood_density_g_cm3 * equation_dbh_cm ** 2 * equation_height_m, 0.976) as agb_kg,
            null::double as equation_d10_cm, null::varchar as d10_method, 'measured' as dbh_method,
            'measured' as height_method, 'species' as wood_density_level, 'pt006_eq7' as equation_id,
            true as needs_wood_density
        from drawn;

        create table plots as
        select survey, plot_id, 'all' as stratum, 1e4::double as area_m2, sum(agb_kg) / 1000 as agb_t_ha
        from plants group by all
    """)
    return database.table("plots"), database.table("plants")


def draw_every_tree(plants, draws, equation_shared_sd=0.186):
    """t/ha of each plot and draw, as R BIOMASS works: perturb each tree's inputs, then apply the equation."""
    rng = np.random.default_rng(2)
    plants = plants.assign(species=plants.scientific_name.factorize()[0])
    density_errors = rng.normal(0, 0.0708, (plants.species.max() + 1, draws))
    equation_errors = rng.normal(0, equation_shared_sd, draws)
    t_ha = []
    for _, trees in plants.groupby("plot_id"):  # a plot at a time, which keeps the draws in the processor's cache
        shape = (len(trees), draws)
        dbh, height, density = (
            trees[name].to_numpy()[:, None] for name in ("equation_dbh_cm", "equation_height_m", "wood_density_g_cm3")
        )
        dbh = np.maximum(rng.normal(dbh, np.where(rng.random(shape) < 0.05, 4.64, 0.0062 * dbh + 0.0904)), 0.1)
        height = rng.normal(height, 0.1 * height, shape)
        density = density + density_errors[trees.species]
        residual = rng.normal(0, 0.308, shape) + equation_errors - (0.308**2 + equation_shared_sd**2) / 2
        t_ha.append((0.0673 * (density * dbh**2 * height) ** 0.976 * np.exp(residual)).sum(axis=0) / 1000)
    return np.array(t_ha)


def _write(path, trees):
    database = ibis.duckdb.connect(path)
    synthetic_inventory(database, int(trees))
    database.disconnect()


def _stratum_sd_t_ha(plots, plants, method):
    if method == "treeledger":
        return simulate(plots, plants, draws=DRAWS, seed=1, height_error=0.1)[1].sd_t_ha[0]
    return draw_every_tree(plants.to_pandas(), DRAWS).mean(axis=0).std()


def _time(path, method):
    database = ibis.duckdb.connect(path)
    tables, cpu_start = (database.table("plots"), database.table("plants")), time.process_time()
    print(*timed(_stratum_sd_t_ha, *tables, method), time.process_time() - cpu_start)


def main(quick):
    trees = 10_000 if quick else 1_000_000
    print(f"{trees:,} trees and {DRAWS} draws")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "inventory.duckdb"
        measure(*THIS, "--write", path, trees)
        for method in ("treeledger", "every tree"):
            run = measure(*THIS, "--time", path, method)
            sd_t_ha, seconds, cpu_seconds = map(float, run.output.splitlines()[-1].split())
            print(f"{Cost(seconds, cpu_seconds, run.peak_mb).line(method)}, stratum SD {sd_t_ha:.1f} t/ha", flush=True)


if __name__ == "__main__":
    if "--write" in sys.argv:
        _write(*sys.argv[2:])
    elif "--time" in sys.argv:
        _time(*sys.argv[2:])
    else:
        main("--quick" in sys.argv)
