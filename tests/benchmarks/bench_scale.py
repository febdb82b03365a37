"""Time and peak memory of each stage at a usual size and at ten times it, beside a plain pandas script.

python -m tests.benchmarks.bench_scale [--quick | --usual]
"""

import json
import sys
import tempfile
import threading
import time
from collections import defaultdict
from pathlib import Path

import psutil

from tests.benchmarks.measure import measure

SIZES = {"--quick": [(3_000, 100_000)], "--usual": [(30_000, 1_000_000)]}
BOTH_SIZES = [(30_000, 1_000_000), (300_000, 10_000_000)]
SHAPES = "Check shapes"
FIELD_STAGES = ("Read inputs", "Store inputs", "dbt field", "dbt field tests")
THIS = ("-m", "tests.benchmarks.bench_scale")


def write(folder, farms, plant_rows):
    from tests.benchmarks.large_project import write_large_project

    write_large_project(Path(folder), int(farms), int(plant_rows))


def baseline(folder, species_type="str"):
    """Read, density by species then genus, Eq 7, plot sums. No checks, no lineage, nothing stored.

    As a "category", each name is looked up once instead of once a row.
    """
    import pandas as pd

    start = time.perf_counter()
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
    print(json.dumps({"seconds": time.perf_counter() - start, "agb_kg": totals.sum()}))


def dbt_stages():
    """The stage that each of dbt's progress reports belongs to: the node's subject, with its tests apart."""
    from dagster_project.project.dbt.workspace import parsed_manifest

    stages = {}
    for node in parsed_manifest()["nodes"].values():
        kind = node["resource_type"]
        subject = "seeds" if kind == "seed" else node["fqn"][1]
        stages[f"dbt: {node['name'][:40]}"] = f"dbt {subject}" + " tests" * (kind == "test")
    return stages


def staged_run(folder):
    """A whole run, with the time and the peak resident memory between its progress reports."""
    from dagster_project.cli.pipeline import run_project
    from dagster_project.project import warehouse  # noqa: F401 (importing Ibis is start-up, not reading)
    from dagster_project.project.dbt import build as dbt_build
    from dagster_project.project.folder import ProjectFolder
    from ingest import inputs

    stages = dbt_stages()
    seconds, peak_mb = defaultdict(float), defaultdict(float)
    stage, since = "Starting", time.perf_counter()

    def progress(label, *_):
        nonlocal stage, since
        seconds[stage] += time.perf_counter() - since
        stage, since = stages.get(label, label), time.perf_counter()

    def mark(module, name, during, after):
        """Report a call that the run itself does not."""
        function = getattr(module, name)

        def marked(*arguments):
            progress(during)
            result = function(*arguments)
            progress(after)
            return result

        setattr(module, name, marked)

    mark(inputs, "check_geometry", SHAPES, "Store inputs")
    mark(dbt_build, "_invoke_build", "Starting dbt", "Recording dbt's results")

    def watch():
        while True:
            peak_mb[stage] = max(peak_mb[stage], psutil.Process().memory_info().rss / 2**20)
            time.sleep(0.05)

    threading.Thread(target=watch, daemon=True).start()
    run_project(ProjectFolder(Path(folder)), progress=progress)
    progress("")
    print(json.dumps({name: (seconds[name], peak_mb[name]) for name in list(seconds)}))


def compare(farms, plant_rows):
    import duckdb

    with tempfile.TemporaryDirectory() as folder:
        measure(*THIS, "write", folder, farms, plant_rows)
        plain, ours = measure(*THIS, "baseline", folder), measure(*THIS, "staged_run", folder)
        tuned = measure(*THIS, "baseline", folder, "category")
        with duckdb.connect(f"{folder}/output/warehouse.duckdb", read_only=True) as warehouse:
            [(agb_kg,)] = warehouse.sql("select sum(agb_kg) from marts.plots").fetchall()
    expected, stages = json.loads(plain.output), json.loads(ours.output)
    assert abs(agb_kg / expected["agb_kg"] - 1) < 1e-9, (agb_kg, expected)
    field = sum(stages[name][0] for name in FIELD_STAGES)
    rows = {name: figures for name, figures in stages.items() if figures[0] >= 0.5}
    rows |= {"Whole command": (ours.seconds, ours.peak_mb), "pandas baseline": (expected["seconds"], plain.peak_mb)}
    rows["pandas, names as categories"] = (json.loads(tuned.output)["seconds"], tuned.peak_mb)
    print(f"{farms:,} farms and {plant_rows:,} plant rows (stages of 0.5 s or more)")
    for name, (seconds, peak_mb) in rows.items():
        print(f"  {name:<34}{seconds:7.1f} s{peak_mb:7.0f} MB")
    print(f"  Field stage ({', '.join(FIELD_STAGES)})")
    for label, seconds in (("alone", field), ("with the shapes of all farms and plots", field + stages[SHAPES][0])):
        print(f"    {label}: {seconds:.1f} s, {seconds / expected['seconds']:.1f}x pandas")


if __name__ == "__main__":
    mode, *arguments = sys.argv[1:] or [""]
    if child := {"write": write, "baseline": baseline, "staged_run": staged_run}.get(mode):
        child(*arguments)
    else:
        for size in SIZES.get(mode, BOTH_SIZES):
            compare(*size)
