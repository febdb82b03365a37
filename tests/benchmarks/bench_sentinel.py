"""A year of monthly Sentinel-2 indices and speckle-filtered Sentinel-1, beside xarray with exactextract.

python -m tests.benchmarks.bench_sentinel [--quick] [--scratch DIR]

All data are synthetic. Each contender is a process of its own, timed with its imports.
"""

import argparse
import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ingest.threads import thread_count
from tests.benchmarks.measure import measure

CORES = thread_count()
STRATEGIES = ("feature-sequential", "raster-sequential")
CONTENDERS, SCRIPT = ("-m", "tests.benchmarks.raster_contenders"), ("-m", "tests.benchmarks.xarray_script")
QUICK, FULL = (3_125, 1024), (50_000, 4096)  # farms, and pixels along a side
LAST_DAY = "2023-12-15"
# The script works in float32, and mirrors the image's edge, where treeledger takes the plain Lee filter.
AGREEMENT, AGREEING_SHARE = 1e-3, 0.99


def written(scratch, farms, side):
    measure("-m", "tests.benchmarks.sentinel_data", project := scratch.absolute() / f"{side}", farms, side)
    return project


@contextmanager
def without_last_month(project, aside):
    for sensor in ("s1", "s2"):
        (project / sensor / LAST_DAY).rename(aside / sensor)
    try:
        yield
    finally:
        for sensor in ("s1", "s2"):
            (aside / sensor).rename(project / sensor / LAST_DAY)


def contenders(project, work, strategy):
    engine, run = (*CONTENDERS, "scenes", project), ("-m", "dagster_project", "run", project)
    yield "bare decoding", measure(*CONTENDERS, "decode_scenes", project)
    yield "engine", measure(*engine, work / "whole", work / "ours.npz")
    for made in (".treeledger", "output"):
        shutil.rmtree(project / made, ignore_errors=True)
    with without_last_month(project, work):
        measure(*engine, work / "whole")  # the cache forgets the month
        yield "run, eleven months", measure(*run)
    yield "engine, adding the twelfth month", measure(*engine, work / "whole")
    yield "engine, nothing new", measure(*engine, work / "whole")
    yield "run, adding the twelfth month", measure(*run)
    yield "script", measure(*SCRIPT, project, CORES, strategy, work / "script.npz")


def least_agreeing_share(work):
    ours, theirs = np.load(work / "ours.npz"), np.load(work / "script.npz")
    if set(ours) != set(theirs):
        sys.exit(f"The layers differ: {sorted(set(ours) ^ set(theirs))}")
    return min(np.isclose(ours[key], theirs[key], rtol=AGREEMENT, equal_nan=True).mean() for key in ours)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a sixteenth of the land and of the farms")
    parser.add_argument("--scratch", type=Path, default=Path(tempfile.gettempdir(), "treeledger-bench-sentinel"))
    options = parser.parse_args()
    farms, side = QUICK if options.quick else FULL
    small, project = written(options.scratch, *QUICK), written(options.scratch, farms, side)
    print(f"{farms:,} synthetic farms x 20 layers x 12 months of {side} x {side} pixels, on {CORES} cores")
    with tempfile.TemporaryDirectory(dir=options.scratch) as name:
        work, results = Path(name), {}
        trials = {way: measure(*SCRIPT, small, 1, way, work / "script.npz", 2).cpu_seconds for way in STRATEGIES}
        print(
            "Trial of the script on two small months, CPU s:",
            ", ".join(f"{way} {seconds:.1f}" for way, seconds in trials.items()),
        )
        print(f"{'':<36}{'wall s':>9}{'CPU s':>9}{'peak MB':>9}")
        for label, result in contenders(project, work, min(trials, key=trials.get)):
            results[label] = result
            print(f"{label:<36}{result.seconds:>9.1f}{result.cpu_seconds:>9.1f}{result.peak_mb:>9.0f}", flush=True)
        share = least_agreeing_share(work)
    for over, under in (
        ("script", "engine"),
        ("engine", "bare decoding"),
        ("engine, adding the twelfth month", "engine"),
    ):
        one, other = results[over], results[under]
        wall, cpu = one.seconds / other.seconds, one.cpu_seconds / other.cpu_seconds
        print(f"{over} over {under}: {wall:.2f} wall, {cpu:.2f} CPU")
    print(f"In each layer and month, at least {share:.2%} of farms agree with the script within {AGREEMENT:g}.")
    if share < AGREEING_SHARE:
        sys.exit("The values do not agree.")


if __name__ == "__main__":
    main()
