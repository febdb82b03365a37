"""What a small project pays whatever its size, beside a bare `dbt build` of the same models.

python -m tests.benchmarks.bench_fixed_cost [--quick]
"""

import statistics
import sys
import tempfile
from pathlib import Path

from dagster_project.project.folder import ProjectFolder
from tests.benchmarks.measure import measure
from tests.small_project import write_small_project

CLI = ("-m", "dagster_project")


def main():
    repeats = 1 if "--quick" in sys.argv else 3
    with tempfile.TemporaryDirectory() as scratch:
        folder = ProjectFolder(write_small_project(Path(scratch)))
        dbt = ("-c", "from dbt.cli.main import cli; cli()", "build", "--exclude-resource-type", "unit_test")
        places = ("--project-dir", folder.dbt, "--profiles-dir", folder.dbt)
        measure(*CLI, "run", folder.root)  # fills the manifest cache
        measure(*dbt, *places)  # and dbt's partial parse
        commands = {
            "treeledger --help": (*CLI, "--help"),
            "treeledger check": (*CLI, "check", folder.root),
            "treeledger run, nothing changed": (*CLI, "run", folder.root),
            "treeledger run --force": (*CLI, "run", folder.root, "--force"),
            "dbt build": (*dbt, *places),
        }
        print(f"Fixed cost on a project of three trees, median of {repeats}")
        for name, command in commands.items():
            runs = [measure(*command) for _ in range(repeats)]
            print(f"  {name:<34}{statistics.median(run.seconds for run in runs):7.2f} s{runs[0].peak_mb:7.0f} MB")


if __name__ == "__main__":
    main()
