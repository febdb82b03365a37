"""Time and peak memory of a claim, beside those of the run before it.

python -m tests.benchmarks.bench_ledger [--quick]
"""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks.large_project import write_large_project
from tests.benchmarks.measure import measure

PLANT_ROWS = 100_000
_PAYMENTS = '\n[payments]\nprice_per_tco2e = 20\ncurrency = "EUR"\nfarmer_share = 0.8\n'


def write(folder, farms):
    write_large_project(Path(folder), int(farms), PLANT_ROWS, to_claim=True)
    with Path(folder, "treeledger.toml").open("a", encoding="utf-8") as settings:
        settings.write(_PAYMENTS)


def compare(farms):
    commands = {
        "run": ["run"],
        "claim --dry-run": ["claim", "first", "--dry-run"],
        "claim, with publishing again": ["claim", "first"],
        "claim again, adding nothing": ["claim", "second"],
        "statement of one farmer": ["statements", "--farmer", "N000001"],
    }
    with tempfile.TemporaryDirectory() as folder:
        measure("-m", "tests.benchmarks.bench_ledger", "write", folder, farms)
        print(f"{farms:,} farms{'wall':>27}{'CPU':>9}{'peak':>10}")
        for label, (command, *arguments) in commands.items():
            took = measure("-m", "dagster_project", command, folder, *arguments)
            print(f"  {label:<30}{took.seconds:8.1f} s{took.cpu_seconds:7.1f} s{took.peak_mb:7.0f} MB", flush=True)
        print(
            f"  The ledger takes {sum(path.stat().st_size for path in Path(folder).glob('ledger/*/*')) / 1e6:,.0f} MB."
        )


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        write(*sys.argv[2:])
    else:
        compare(3_000 if "--quick" in sys.argv else 1_000_000)
