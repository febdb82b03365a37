"""Millions of farms from their files to a claim: the time and peak memory of each stage.

python -m tests.benchmarks.bench_farms [--quick] [--farms N] [--folder DIR] [--skip NAME ...]

The project is written to DIR unless it is there already. A million farms need about 8 GB of disk.
"""

import argparse
import json
import shutil
import tempfile
from pathlib import Path

import duckdb

from tests.benchmarks.measure import measure
from tests.benchmarks.stages import cost_of, print_costs, run_by_stage

PLOTS, PLANT_ROWS = 600, 240_000


def write(folder, farms):
    """In a process of its own, whose memory is then given back."""
    if not (folder / "areas.csv").exists():
        call = f"write_large_project(Path({str(folder)!r}), {farms}, {PLANT_ROWS}, plots={PLOTS}, to_claim=True)"
        measure("-c", f"from tests.benchmarks.large_project import Path, write_large_project; {call}")


def run_and_claim(folder, farms, skipped):
    settings = folder / "treeledger.toml"
    settings.write_text(f"{settings.read_text().partition('[run]')[0]}[run]\nskip_outputs = {json.dumps(skipped)}\n")
    for earlier in ("output", "ledger", "frozen"):
        shutil.rmtree(folder / earlier, ignore_errors=True)
    stages, run = run_by_stage(folder)
    print(f"{farms:,} farms (stages of 1 s or more)")
    print_costs({name: cost for name, cost in stages.items() if cost.seconds >= 1} | {"treeledger run": run})
    claim = cost_of(measure("-m", "dagster_project", "claim", folder, "first", "--yes"))
    print_costs({"treeledger claim": claim, "both": run + claim})
    with duckdb.connect(folder / "output/warehouse.duckdb", read_only=True) as warehouse:
        [(count, tco2e)] = warehouse.sql("select count(*), sum(claimable_tco2e) from marts.area_claims").fetchall()
    assert count == farms and tco2e > 0, (count, tco2e)
    print(f"  {tco2e:,.0f} tCO2e claimable; {(run + claim).seconds / farms * 1e6:,.0f} s per million farms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--farms", type=int, default=3_000_000)
    parser.add_argument("--quick", action="store_const", const=30_000, dest="farms")
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--skip", nargs="*", default=[], help="for [run] skip_outputs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        write(options.folder or Path(scratch), options.farms)
        run_and_claim(options.folder or Path(scratch), options.farms, options.skip)
