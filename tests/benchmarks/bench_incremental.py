"""What a changed setting and an edited sheet cost, beside a rebuild, at a million plant rows.

python -m tests.benchmarks.bench_incremental [--quick]
"""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import measure


def main():
    farms, rows = (3_000, 100_000) if "--quick" in sys.argv else (30_000, 1_000_000)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        settings, plants = folder / "treeledger.toml", folder / "field/plants.csv"
        run = ("-m", "dagster_project", "run", folder)
        measure("-m", "tests.benchmarks.bench_scale", "write", folder, farms, rows)
        measure("-c", "from dagster_project.project.dbt.workspace import parsed_manifest; parsed_manifest()")
        runs = {"a build from nothing": measure(*run)}
        settings.write_text(f"{settings.read_text()}\n[carbon]\nbuffer_fraction = 0.2\n")
        runs["a new buffer_fraction"] = measure(*run)
        plants.write_text(plants.read_text().rstrip().rpartition("\n")[0])
        runs["a row taken out of the plants"] = measure(*run)
    print(f"{farms:,} farms and {rows:,} plant rows")
    for name, done in runs.items():
        share = done.seconds / runs["a build from nothing"].seconds
        print(f"  {name:<34}{done.seconds:7.1f} s{share:6.0%}{done.cpu_seconds:7.1f} s of CPU{done.peak_mb:7.0f} MB")


if __name__ == "__main__":
    main()
