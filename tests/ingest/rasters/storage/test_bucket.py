"""Rasters and scenes in S3-compatible storage. Every test names the endpoint on loopback and dummy keys."""

import hashlib
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import input_digests
from ingest.errors import InputError
from tests.cluster import dask_cluster
from tests.ingest.rasters.storage.bucket_server import KEY, only_storage
from tests.rasters import TILED, Zonal, one_layer, pixel_box, settings_with, write_raster, write_scene

FARMS = [pixel_box(0, 0, 2, 2), pixel_box(2, 2, 4, 4)]
RAMP = np.arange(16.0).reshape(4, 4)
MEANS = [2.5, 12.5]


@pytest.fixture(autouse=True)
def storage(tmp_path, monkeypatch):
    with only_storage(tmp_path / "storage", monkeypatch) as server:
        yield server


def test_dated_files_and_their_sidecars_are_read_and_hashed(tmp_path, storage):
    folder = storage.root / "maps" / "a b+c"
    for year in range(2018, 2023):
        write_raster(folder / f"x_{year}.tif", RAMP + year)
    scale = '<PAMDataset><PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand></PAMDataset>'
    (folder / "x_2022.tif.aux.xml").write_text(scale)
    rasters = [{"name": "x", "path": "s3://maps/a b+c/x_{date}.tif"}]
    result = Zonal(tmp_path, FARMS, rasters=rasters)

    assert_allclose(result["x", "2018-01-01"].values, np.add(MEANS, 2018))
    assert_allclose(result["x", "2022-01-01"].values, np.add(MEANS, 2022) * 2)
    (tmp_path / "treeledger.toml").write_text("")
    digests = input_digests(ProjectFolder(tmp_path), settings_with(rasters=rasters))
    for path in folder.iterdir():
        assert digests[f"s3://maps/a b+c/{path.name}"] == hashlib.sha256(path.read_bytes()).hexdigest()


def test_scenes_give_what_they_give_on_disk_also_on_a_cluster(tmp_path, storage):
    generator, scenes = np.random.default_rng(1), storage.root / "scenes"
    bands = {"B04": 1500, "B08": 4500, "cloud": np.eye(4)}
    write_scene(scenes / "s2/2022-03-12", bands, {"properties": {"s2:processing_baseline": "05.00"}})
    write_scene(scenes / "s1/2022-04-01", {band: generator.gamma(4, 0.03, (9, 9)) for band in ("VV", "VH")})

    def extracted(root, **extraction):
        optical = {"sensor": "sentinel-2", "path": f"{root}/s2", "mask": "cloud.tif"}
        entries = [optical, {"sensor": "sentinel-1", "path": root + "/s1/{date}/{band}.tif"}]
        return Zonal(tmp_path, FARMS, f"cache{len(root)}", scenes=entries, extraction=extraction)

    with dask_cluster(tmp_path) as (address, _):
        result = extracted("s3://scenes", scheduler=address)
    assert_allclose(result["ndvi"], [[0.75, 0.75], [0.5, 0.5]], rtol=1e-5)
    assert result.bits() == extracted("storage/scenes").bits()


def test_a_file_is_read_whole_once_and_again_only_when_it_changes(tmp_path, storage):
    values = np.random.default_rng(1).random((512, 512))
    path = write_raster(storage.root / "maps/x.tif", values, **TILED)
    sections, size = {"rasters": [{"name": "x", "path": "s3://maps/x.tif"}]}, path.stat().st_size
    Zonal(tmp_path, FARMS, **sections)
    storage.sent = 0
    assert Zonal(tmp_path, FARMS, **sections).tasks_run == storage.sent == 0

    farther = Zonal(tmp_path, [pixel_box(300, 300, 302, 302)], **sections)
    assert_allclose(farther["x"].values, values[300:302, 300:302].mean(), rtol=1e-5)
    assert 0 < storage.sent < size / 5

    write_raster(path, values + 1, **TILED)  # of the same size and time
    assert_allclose(Zonal(tmp_path, FARMS, **sections)["x"].values[0], values[:2, :2].mean() + 1, rtol=1e-5)


def test_without_keys_a_public_bucket_is_read(tmp_path, storage, monkeypatch):
    write_raster(storage.root / "public/x.tif", RAMP)
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY")
    # Were the client ever to ask for keys, it would ask here.
    monkeypatch.setenv("AWS_METADATA_ENDPOINT", storage.url)
    assert_allclose(one_layer(tmp_path, FARMS, "s3://public/x.tif").values, MEANS, rtol=1e-5)


@pytest.mark.parametrize(
    ("path", "key", "message"),
    [
        ("s3://maps/x.tif", "WRONGKEY", r"^s3://maps: the storage at http://127.0.0.1:\d+ refused access"),
        ("s3://mops/x.tif", KEY, "no such bucket"),
        ("s3://x.tif", KEY, "names no bucket"),
        ("s3://maps/y.tif", KEY, "no file is there"),
        ("s3://maps/x.nc", KEY, "^s3://maps/x.nc: only GeoTIFFs"),
        ("s3://maps/cut.tif", KEY, "^s3://maps/cut.tif: the file is truncated"),
    ],
)
def test_what_cannot_be_read_is_named_without_a_key(tmp_path, storage, monkeypatch, path, key, message):
    whole = write_raster(storage.root / "maps/x.tif", RAMP)
    shutil.copy(whole, whole.with_suffix(".nc"))
    whole.with_name("cut.tif").write_bytes(whole.read_bytes()[:-9])
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", key)
    with pytest.raises(InputError, match=message) as raised:
        one_layer(tmp_path, FARMS, path)
    assert key not in str(raised.value)


@pytest.mark.parametrize(("status", "message"), [(403, "refused access"), (412, "changed"), (400, "no usable answer")])
def test_a_failure_while_pixels_are_read_is_no_nodata(tmp_path, storage, status, message):
    write_raster(storage.root / "maps/x.tif", RAMP)

    def begin_to_refuse(*_):
        storage.refuse = lambda key: status

    with pytest.raises(InputError, match=message):
        Zonal(tmp_path, FARMS, progress=begin_to_refuse, rasters=[{"name": "x", "path": "s3://maps/x.tif"}])
