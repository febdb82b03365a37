"""A programme that uses a bucket and a cluster, from its run to a verifier who has neither."""

import zipfile
from collections import defaultdict
from contextlib import nullcontext

import numpy as np
import pytest

from dagster_project.cli.diff import verify
from dagster_project.cli.pipeline import run_project
from dagster_project.outputs.ledger.pack import write_pack
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.ledger.claiming import make_claim
from ingest.progress import unreported
from tests.benchmarks.large_project import write_large_project
from tests.cluster import dask_cluster
from tests.ingest.rasters.storage.bucket_server import only_storage
from tests.projects import Built
from tests.rasters import write_raster

FARMS = 240
SETTINGS = """
[model]
kinds = ["linear"]

[extraction]
scheduler = "{address}"
scheduler_timeout_s = 20

[[rasters]]
name = "elevation"
path = "s3://maps/elevation.tif"
"""
LONG_STAGES = {
    *("Hashing the input files", "Reading the tables", "Linking the tables", "Checking plots", "Read inputs, storing"),
    *("Checking shapes", "Finding overlaps", "Reading rasters", "Fitting models", "Predicting the areas"),
    *("Compute benefits", "Checking claims", "Writing the warehouse", "Writing the exports and pages"),
    *("Hashing the output", "Checking the result", "Planning the claim", "Writing the claim", "Freezing the result"),
}


def test_a_claim_made_on_a_cluster_that_lost_a_worker_is_confirmed_on_one_machine(tmp_path, monkeypatch):
    folder, reports = ProjectFolder(tmp_path / "programme"), defaultdict(list)
    write_large_project(folder.root, FARMS, 19_200, plots=120, to_claim=True)
    with only_storage(tmp_path / "storage", monkeypatch) as storage, dask_cluster(tmp_path) as (address, workers):
        elevation = np.full((50, 50), 1200, np.float32)
        write_raster(storage.root / "maps/elevation.tif", elevation, 0.001, "EPSG:4326", (32.99, -0.96))
        with (folder.root / "treeledger.toml").open("a") as settings:
            settings.write(SETTINGS.format(address=address))

        def progress(label, done, total):
            reports[label].append((done, total))
            if (label, done) == ("Fitting models", 1):
                workers[0].kill()

        run_project(folder, progress=progress)
        assert workers[0].wait(10) != 0
        assert make_claim(folder, "first", lambda *_: True, lambda: nullcontext(progress))
        pack, _ = write_pack(folder, None, None)

    extracted = Built(folder.root).rows("select value from marts.zonal_statistics where zone_type = 'area'")
    assert extracted == [{"value": pytest.approx(1200)}] * FARMS
    assert {label for label, steps in reports.items() if any(done for done, _ in steps)} >= LONG_STAGES
    assert all(0 <= done <= total for steps in reports.values() for done, total in steps)

    with zipfile.ZipFile(pack) as archive:
        archive.extractall(tmp_path / "verifier")
    found = verify(ProjectFolder(tmp_path / "verifier/first"), "first", unreported)
    assert found.figures_agree, found.lines
