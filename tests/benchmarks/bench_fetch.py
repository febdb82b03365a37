"""Bytes and time of a fetch from loopback servers that answer 50 ms late, and the time to match names.

    python -m tests.benchmarks.bench_fetch [--quick]

All data are synthetic. A tenth of the names are misspelt.
The scene has the size of a Sentinel-2 tile, and noise that compresses about as badly.
"""

import argparse
import csv
import os
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import measure
from tests.ingest.fetch.servers import FileServer, stac_server
from tests.ingest.fetch.world import BANDS, fetch, item, metres, square, write_project, write_tiff

SIDE_M = 109_800
LATENCY_S = 0.05
FILES = dict.fromkeys(BANDS, "coarse") | dict.fromkeys(("B02", "B03", "B04", "B08"), "fine") | {"SCL": "classes"}
RANDOM = np.random.default_rng(1)
LAYOUTS = {
    "200 farms in 10 km": RANDOM.uniform(50_000, 60_000, (200, 2)),
    "20 farms over the tile": RANDOM.uniform(1000, SIDE_M - 1000, (20, 2)),
    "200 farms over the tile": RANDOM.uniform(1000, SIDE_M - 1000, (200, 2)),
}


def timed(project):
    """The CPU time includes the file server's, which runs in this process."""
    start, start_cpu = time.perf_counter(), time.process_time()
    outcomes = fetch(project)
    assert not any(outcome.has_failed for outcome in outcomes.values()), outcomes
    return f"{time.perf_counter() - start:.1f} s ({time.process_time() - start_cpu:.1f} s of CPU)"


def size_of(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def bench_imagery(folder, months):
    layout = {
        "driver": "GTiff",
        "tiled": True,
        "blockxsize": 512,
        "blockysize": 512,
        "compress": "deflate",
        "zlevel": 1,
    }
    for name, size in (("fine", 10), ("coarse", 20)):
        pixels = RANDOM.integers(1200, 2200, (SIDE_M // size,) * 2, "uint16")
        write_tiff(folder / f"{name}.tif", pixels, metres(size), **layout)
    write_tiff(folder / "classes.tif", np.full((SIDE_M // 20,) * 2, 4, "uint8"), metres(20), **layout)
    whole = months * sum((folder / f"{name}.tif").stat().st_size for name in FILES.values())
    with FileServer(folder, LATENCY_S) as server:
        assets = {band: f"{server.url}/{name}.tif" for band, name in FILES.items()}
        tile, baseline = square(0, 0, SIDE_M), {"s2:processing_baseline": "05.00"}
        items = [item(f"{n}", "sentinel-2-l2a", f"2022-{n + 1:02}-10", assets, tile, **baseline) for n in range(months)]
        with stac_server(folder, items) as server.catalog:
            print(f"{months} whole scenes are {whole / 1e6:,.0f} MB.\n")
            print("| farms | connections | dry run MB | read MB | of whole | stored MB | requests | time | again |")
            print("|---" * 9 + "|")
            for name, connections in [(next(iter(LAYOUTS)), 1), *((name, 6) for name in LAYOUTS)]:
                project, farms = Path(tempfile.mkdtemp(dir=folder)), dict(enumerate(LAYOUTS[name]))
                write_project(project, server, ["sentinel-2"], farms=farms, fetch=f"connections = {connections}")
                estimate = fetch(project, dry_run=True)["sentinel-2"].size_bytes
                server.reset()
                seconds, stored = timed(project), size_of(project / "fetched")
                print(
                    f"| {name} | {connections} | {estimate / 1e6:,.0f} | {server.sent / 1e6:,.0f} | "
                    f"{server.sent / whole:.1%} | {stored / 1e6:.1f} | {len(server.requests):,} | "
                    f"{seconds} | {timed(project)} |",
                    flush=True,
                )


def bench_names(folder, count):
    def words(number):
        syllables = [a + b for a in "bcdlmnprst" for b in "aeiou"]
        return np.array(["".join(word) for word in RANDOM.choice(syllables, (number, 4))])

    # As in real floras, a few genera and epithets are very common.
    genera, epithets = (
        pool[(RANDOM.random(count) ** 2 * len(pool)).astype(int)] for pool in (words(40_000), words(200_000))
    )
    names = [f"{genus.title()} {epithet}" for genus, epithet in zip(genera, epithets, strict=True)]
    with (folder / "classification.csv").open("w", newline="") as file:
        rows = csv.writer(file, delimiter="\t")
        rows.writerow(["taxonID", "scientificName", "taxonRank", "taxonomicStatus", "acceptedNameUsageID"])
        rows.writerows(
            (n, name, "species", "Synonym" if n % 3 else "Accepted", n - n % 3) for n, name in enumerate(names)
        )
    with zipfile.ZipFile(folder / "names.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(folder / "classification.csv", "classification.csv")
    with FileServer(folder, LATENCY_S) as server:
        for cache in ("empty", "filled"):
            project = write_project(Path(tempfile.mkdtemp(dir=folder)), server, ["names"])
            recorded = [name + "x" * (n % 10 == 0) for n, name in enumerate(names[:10_000])]
            (project / "field").mkdir()
            (project / "field/plots.csv").write_text("plot_id,area_m2\nA,500\n")
            lines = (f"A,{n},{recorded[n % len(recorded)]},{10 + n % 397 / 10}\n" for n in range(100_000))
            (project / "field/plants.csv").write_text("plot_id,plant_id,species,dbh_cm\n" + "".join(lines))
            print(f"100,000 rows of 10,000 names against {count:,}; cache {cache}: {timed(project)}")
    checked = measure("-m", "dagster_project", "check", project)
    print(f"The whole check, which matches each row: {checked.seconds:.1f} s ({checked.cpu_seconds:.1f} s of CPU)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    is_quick = parser.parse_args().quick
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch
        bench_imagery(Path(scratch), 1 if is_quick else 3)
        bench_names(Path(scratch), 100_000 if is_quick else 1_600_000)
