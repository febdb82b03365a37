"""Millions of plant rows: each stage's time and peak memory, beside pandas scripts or an earlier treeledger.

python -m tests.benchmarks.bench_scale [--quick | --usual] [--folder DIR] [--against CHECKOUT]

The project is written to DIR unless it is there already.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measure import measure
from tests.benchmarks.stages import Cost, cost_of, print_costs, run_by_stage

QUICK, USUAL, LARGE = (3_000, 100_000), (30_000, 1_000_000), (300_000, 10_000_000)  # farms and plant rows
FIELD_STAGES = ("Read inputs", "Reading the tables", "Linking the tables", "Read inputs, storing", "dbt field")
THIS = ("-m", "tests.benchmarks.bench_scale")


def write(folder, farms, plant_rows):
    from tests.benchmarks.large_project import write_large_project

    write_large_project(Path(folder), int(farms), int(plant_rows))


def baseline(folder, species_type="str"):
    """Read, density by species then genus, Eq 7, plot sums. No checks, no lineage, nothing stored.

    As a "category", each name is looked up once instead of once a row.
    """
    import pandas as pd

    start, cpu_start = time.perf_counter(), time.process_time()
    types = {"plot_id": str, "subplot_id": str, "plant_id": str, "species": species_type}
    plants = pd.read_csv(f"{folder}/field/plants.csv", dtype=types)
    densities = pd.read_csv(f"{folder}/reference/wood_density.csv")
    by_species = densities.groupby("scientific_name").wood_density_g_cm3.mean()
    by_genus = by_species.groupby(by_species.index.str.split().str[0]).mean()
    if species_type == "category":
        density = plants.species.map(lambda name: by_species.get(name, by_genus[name.split()[0]])).astype(float)
    else:
        genus = plants.species.str.split().str[0]
        density = plants.species.map(by_species).fillna(genus.map(by_genus))
    plants["agb_kg"] = 0.0673 * (density * plants.dbh_cm**2 * plants.height_m) ** 0.976
    totals = plants.groupby("plot_id").agb_kg.sum()
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    print(json.dumps({"seconds": seconds, "cpu_seconds": cpu_seconds, "agb_kg": totals.sum()}))


def total_agb_kg(folder):
    import duckdb

    with duckdb.connect(folder / "output/warehouse.duckdb", read_only=True) as warehouse:
        return warehouse.sql("select sum(agb_kg) from marts.plots").fetchall()[0][0]


def start_afresh(folder):
    for made in ("output", ".treeledger"):
        shutil.rmtree(folder / made, ignore_errors=True)


def beside_checkout(folder, checkout, ours, agb_kg):
    start_afresh(folder)
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    theirs = cost_of(measure("-m", "dagster_project", "run", folder, cwd=checkout, env=environment))
    print_costs({f"the same by {checkout}": theirs})
    print(f"  Ratio of the times: {ours.seconds / theirs.seconds:.2f}")
    assert abs(total_agb_kg(folder) / agb_kg - 1) < 1e-9


def beside_pandas(folder, stages, agb_kg):
    field = sum((stages[name] for name in FIELD_STAGES), Cost())
    print_costs({"Sheets to plot biomass": field})
    for name, species_type in (("pandas", "str"), ("pandas, names as categories", "category")):
        run = measure(*THIS, "baseline", folder, species_type)
        result = json.loads(run.output)
        assert abs(agb_kg / result["agb_kg"] - 1) < 1e-9, (agb_kg, result)
        print_costs({name: Cost(result["seconds"], result["cpu_seconds"], run.peak_mb)})


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--usual", action="store_const", const=USUAL, default=LARGE, dest="size")
    parser.add_argument("--quick", action="store_const", const=QUICK, dest="size")
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--against", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.folder or Path(scratch)).absolute()
        if not (folder / "areas.csv").exists():
            measure(*THIS, "write", folder, *options.size)
        start_afresh(folder)
        stages, run = run_by_stage(folder)
        print("{:,} farms and {:,} plant rows (stages of 0.5 s or more)".format(*options.size))
        print_costs({name: cost for name, cost in stages.items() if cost.seconds >= 0.5} | {"treeledger run": run})
        if options.against:
            beside_checkout(folder, options.against.absolute(), run, total_agb_kg(folder))
        else:
            beside_pandas(folder, stages, total_agb_kg(folder))


if __name__ == "__main__":
    if child := {"write": write, "baseline": baseline}.get("".join(sys.argv[1:2])):
        child(*sys.argv[2:])
    else:
        main()
