"""The same tasks on a real Dask scheduler and two workers, all on loopback."""

import os
import socket

import numpy as np
import pytest

from ingest.errors import InputError
from tests.cluster import dask_cluster
from tests.rasters import TILED, Zonal, on_pixels, pixel_box, random_farms, write_raster, write_scene


@pytest.fixture
def cluster(tmp_path):
    with dask_cluster(tmp_path) as started:
        yield started


def test_a_cluster_that_loses_a_worker_gives_the_same_bits(tmp_path, small_tiles, cluster):
    address, workers = cluster
    generator = np.random.default_rng(1)
    write_raster(tmp_path / "x.tif", generator.random((3, 80, 80)), interleave="band", **TILED)
    write_scene(
        tmp_path / "s1/2021-05-01", {band: generator.gamma(4, 0.03, (48, 48)) for band in ("VV", "VH")}, **TILED
    )
    farms = on_pixels(random_farms(generator, 150, 80))
    sections = {"rasters": [{"name": "x", "path": "x.tif"}], "scenes": [{"sensor": "sentinel-1", "path": "s1"}]}
    remote = {"scheduler": address}

    def kill_one_midway(label, done, total):
        if done == total // 2:
            workers[0].kill()

    result = Zonal(tmp_path, farms, "remote", kill_one_midway, extraction=remote, **sections)
    assert workers[0].wait(10) != 0
    assert result.bits() == Zonal(tmp_path, farms, "local", **sections).bits()

    def change_a_file(label, done, total):
        os.utime(tmp_path / "x.tif", (done, done))

    with pytest.raises(InputError, match=r"^x\.tif: the file changed"):
        Zonal(tmp_path, farms, "changed", change_a_file, extraction=remote, **sections)

    workers[1].kill()
    with pytest.raises(InputError, match="has had no worker for 3 s"):
        Zonal(tmp_path, farms, "idle", extraction=remote | {"scheduler_timeout_s": 3}, **sections)


def test_an_absent_scheduler_is_named(tmp_path):
    write_raster(tmp_path / "x.tif", np.ones((2, 2)))
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        extraction = {"scheduler": f"tcp://127.0.0.1:{unanswered.getsockname()[1]}", "scheduler_timeout_s": 0.2}
        with pytest.raises(InputError, match=r"\[extraction\] scheduler = .* cannot be reached"):
            Zonal(tmp_path, [pixel_box(0, 0, 1, 1)], rasters=[{"name": "x", "path": "x.tif"}], extraction=extraction)
