"""The raster engine beside exactextract and bare decoding, on synthetic farms and bands.

python -m tests.benchmarks.bench_rasters [--quick] [--rounds N] [--scratch DIR]
"""

import argparse
import json
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

import numpy as np

from tests.benchmarks.measure import measure
from tests.benchmarks.raster_contenders import CORES
from tests.benchmarks.raster_data import MONTHS
from tests.paths import ROOT

STRATEGIES = ("feature-sequential", "raster-sequential")
AGREEMENT = 1e-6
CONTENDERS = ("-m", "tests.benchmarks.raster_contenders")
DECODING, RUN = "bare decoding", "treeledger run, from nothing"
ENGINE, HASHED, CACHED = "engine, from nothing", "engine, files already hashed", "engine, full cache"
PEER, LONE_PEER = "exactextract, every core", "exactextract, one process"
RATIOS = (
    ("exactextract on the same cores over the engine", PEER, HASHED, "target: 4 or more"),
    ("  counting the hashing too", PEER, ENGINE, "a run does that first, for its audit trail"),
    ("One exactextract process over the whole run", LONE_PEER, RUN, "target: 2 or more"),
    ("Engine over bare decoding", HASHED, DECODING, "aim: 1.5"),
    ("  counting the hashing too", ENGINE, DECODING, "no target"),
)


def contend(*arguments):
    measured = measure(*CONTENDERS, *arguments)
    return json.loads(measured.output) | {"peak_mb": measured.peak_mb}


def whole_run(project):
    for made in (".treeledger", "output"):
        shutil.rmtree(project / made, ignore_errors=True)
    return whole_process("-m", "dagster_project", "run", project)


def whole_process(*command):
    measured = measure(*command)
    return {"seconds": measured.seconds, "cpu_seconds": measured.cpu_seconds, "peak_mb": measured.peak_mb}


def one_round(project, size, strategy, work):
    """Every contender in turn, so that a slow spell of the machine falls on all of them."""
    cache = work / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    yield DECODING, contend("decode", project)
    yield ENGINE, contend("engine", project, cache)
    (cache / "zonal_sums.sqlite").unlink()
    yield HASHED, contend("engine", project, cache)
    yield CACHED, contend("engine", project, cache, work / "ours.npy")
    yield PEER, contend("peer", project, *size, strategy, work / "peer.npy")
    yield RUN, whole_run(project)
    yield LONE_PEER, whole_process("-m", "tests.benchmarks.exactextract_script", project, strategy)


def report(label, rounds):
    seconds, cpu_seconds, peak_mb = ([r[key] for r in rounds] for key in ("seconds", "cpu_seconds", "peak_mb"))
    spread = f"{min(seconds):.1f}-{max(seconds):.1f}" if len(rounds) > 1 else ""
    print(f"{label:<36}{median(seconds):>9.1f}{spread:>14}{median(cpu_seconds):>9.1f}{max(peak_mb):>9.0f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a sixteenth of the land and a fifth of the bands")
    parser.add_argument("--rounds", type=int, default=3, help="how often to time each contender at the usual size")
    parser.add_argument("--scratch", type=Path, default=Path(tempfile.gettempdir(), "treeledger-bench-rasters"))
    options = parser.parse_args()
    farms, layers, side = (3_125, 2, 1024) if options.quick else (50_000, 10, 4096)
    folder = options.scratch.absolute() / f"{side}"
    # In a process of its own, or this one's memory would count towards every child's peak.
    measure("-m", "tests.benchmarks.raster_data", folder, layers, side, farms, 10 * farms)
    measure("-m", "compileall", "-q", *(ROOT / name for name in ("dagster_project", "ingest", "ml")))  # as pip does
    usual, large = folder / str(farms), folder / str(10 * farms)

    print(f"{farms:,} synthetic farms x {layers * MONTHS} bands of {side} x {side}, deflate, on {CORES} cores")
    trials = {strategy: contend("peer", usual, farms, side, strategy)["cpu_seconds"] for strategy in STRATEGIES}
    best = min(trials, key=trials.get)
    print("Trial of exactextract, CPU s:", ", ".join(f"{name} {seconds:.2f}" for name, seconds in trials.items()))
    timings = defaultdict(list)
    with tempfile.TemporaryDirectory(dir=folder) as name:
        work = Path(name)
        for number in range(options.rounds):
            print(f"Round {number + 1} of {options.rounds}", file=sys.stderr)
            for label, figures in one_round(usual, (farms, side), best, work):
                timings[label].append(figures)
        print(f"{'medians, and the greatest peak':<36}{'wall s':>9}{'range':>14}{'CPU s':>9}{'peak MB':>9}")
        for label, rounds in timings.items():
            report(label, rounds)
        report(f"engine, {10 * farms:,} farms", [contend("engine", large, work / "large")])
        report(f"treeledger run, {10 * farms:,} farms", [whole_run(large)])
        values, expected = np.load(work / "ours.npy"), np.load(work / "peer.npy")

    for label, over, under, wanted in RATIOS:
        ratios = [a["seconds"] / b["seconds"] for a, b in zip(timings[over], timings[under], strict=True)]
        print(f"{label}: {median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f} ({wanted})")
    difference = np.nanmax(np.abs(values / expected - 1))
    print(f"Largest relative difference from exactextract: {difference:.1e} (at most {AGREEMENT:g})")
    if difference > AGREEMENT or (np.isnan(values) != np.isnan(expected)).any():
        sys.exit("The values do not agree.")


if __name__ == "__main__":
    main()
