"""Only what is new is read, and what is cached equals what would be computed."""

import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import rasterio

from ingest.errors import InputError
from ingest.rasters.zonal import tile_task
from tests.rasters import (
    NORTH,
    TILED,
    WEST,
    Zonal,
    findings_of,
    on_pixels,
    pixel_box,
    random_farms,
    write_raster,
    write_scene,
)

MONTHS = [{"name": "x", "path": "x_{date}.tif"}]


def write_month(folder, month, generator):
    write_raster(folder / f"x_2021-{month:02}.tif", generator.integers(0, 9, (48, 48), "uint8"), nodata=0, **TILED)


@pytest.fixture
def farms(tmp_path, small_tiles):
    generator = np.random.default_rng(1)
    for month in (1, 2, 3):
        write_month(tmp_path, month, generator)
    return list(on_pixels(random_farms(generator, 60, 48)))


def blocks(reads):
    """How often each block of 16 x 16 pixels was decoded."""
    return Counter(
        (name[-6:-4], row, column)
        for name, _, window in reads
        for row in range(window.row_off // 16, (window.row_off + window.height + 15) // 16)
        for column in range(window.col_off // 16, (window.col_off + window.width + 15) // 16)
    )


def test_only_blocks_under_zones_are_read_and_each_once(tmp_path, reads):
    write_month(tmp_path, 1, np.random.default_rng(1))
    Zonal(tmp_path, [pixel_box(1, 1, 3, 3), pixel_box(2, 2, 20, 5), pixel_box(40, 40, 42, 42)], rasters=MONTHS)
    assert blocks(reads) == {("01", 0, 0): 1, ("01", 0, 1): 1, ("01", 2, 2): 1}


def test_coverage_is_computed_once_for_all_dates(tmp_path, farms, monkeypatch):
    tiles, cover = [], tile_task.cover
    monkeypatch.setattr(tile_task, "cover", lambda outlines, tile: tiles.append(tile) or cover(outlines, tile))
    Zonal(tmp_path, farms, rasters=MONTHS, extraction={"workers": 2})
    assert len(tiles) == len(set(tiles)) == 9


def test_a_new_month_or_farm_costs_only_itself(tmp_path, farms, reads):
    Zonal(tmp_path, farms, rasters=MONTHS)
    reads.clear()
    write_month(tmp_path, 4, np.random.default_rng(2))
    Zonal(tmp_path, farms, rasters=MONTHS)
    assert {month for month, _, _ in blocks(reads)} == {"04"}
    reads.clear()
    Zonal(tmp_path, [pixel_box(20, 36, 23, 39), *farms], rasters=MONTHS)
    assert blocks(reads) == {(month, 2, 1): 1 for month in ("01", "02", "03", "04")}


def test_no_raster_is_opened_for_fewer_farms_or_in_a_moved_folder(tmp_path, farms, reads, monkeypatch):
    write_scene(tmp_path / "s2/2021-05-01", {"B04": 1500, "SCL": 4})
    sections = {"rasters": MONTHS, "scenes": [{"sensor": "sentinel-2", "path": "s2", "offset": 0}]}
    before = Zonal(tmp_path, farms, **sections)
    moved = shutil.copytree(tmp_path, tmp_path / "moved", copy_function=shutil.copyfile)
    reads.clear()
    monkeypatch.delattr(rasterio, "open")
    after = Zonal(moved, farms[:9:-1], **sections)
    assert (reads, after.tasks_run) == ([], 0)
    np.testing.assert_array_equal(after["x"].values, before["x"].values[:9:-1])


@pytest.mark.parametrize("seed", range(3))
def test_after_random_edits_the_cache_gives_the_same_bits_as_a_fresh_start(tmp_path, farms, seed):
    generator = np.random.default_rng(seed)
    month = dict(MONTHS[0])
    entries = [month, {"name": "soil", "path": "x_2021-01.tif", "kind": "categorical"}, {"name": "m", "path": "m*.tif"}]
    write_raster(tmp_path / "m1.tif", generator.random((48, 9)))
    write_raster(tmp_path / "m2.tif", generator.random((9, 9)), size=25, corner=(WEST + 83, NORTH))
    entries.append({"name": "degrees", "path": "degrees.tif"})
    write_raster(
        tmp_path / "degrees.tif", generator.random((9, 9)), 0.0005, "EPSG:4326", pixel_box(0, 0, 1, 1).bounds[::3]
    )
    write_scene(tmp_path / "s1/2021-05-01", {"VV": generator.gamma(4, 0.03, (48, 48))}, **TILED)

    def farm():
        return int(generator.integers(len(farms)))

    edits = [
        lambda: farms.insert(farm(), *on_pixels(random_farms(generator, 1, 48, radius=9))),
        lambda: farms.__setitem__(farm(), *on_pixels(random_farms(generator, 1, 48))),
        lambda: farms.append(farms[farm()]),
        lambda: farms.pop(farm()),
        lambda: generator.shuffle(farms),
        lambda: write_month(tmp_path, int(generator.integers(1, 6)), generator),
        lambda: (tmp_path / f"x_2021-0{generator.integers(2, 6)}.tif").unlink(missing_ok=True),
        lambda: write_raster(tmp_path / "m1.tif", generator.random((48, int(generator.integers(5, 14))))),
        lambda: month.update(scale=float(generator.integers(1, 4)), nodata=int(generator.integers(1, 9))),
        lambda: month.update(derive=None if month.get("derive") else "slope"),
    ]
    for turn in range(8):
        sections = {"rasters": entries, "scenes": [{"sensor": "sentinel-1", "path": "s1"}]}
        cached = Zonal(tmp_path, farms, extraction={"workers": turn % 3 + 1}, **sections)
        assert cached.bits() == Zonal(tmp_path, farms, f"fresh{turn}", **sections).bits()
        for edit in generator.choice(edits, 2):
            edit()


DAMAGE = {
    "garbage": lambda data, generator: generator.bytes(len(data)),
    "emptied": lambda data, generator: b"",
    "truncated": lambda data, generator: data[: len(data) // 2 + 7],
    "flipped bits": lambda data, generator: (
        np.frombuffer(data, "u1") ^ (generator.random(len(data)) < 5e-4)
    ).tobytes(),
    "zeroed page": lambda data, generator: data[:65536] + bytes(32768) + data[98304:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_mended_unaided(tmp_path, farms, damage):
    expected, generator = Zonal(tmp_path, farms, rasters=MONTHS).bits(), np.random.default_rng(3)
    for _ in range(4):
        for file in (tmp_path / "cache").glob("*.sqlite"):
            file.write_bytes(DAMAGE[damage](file.read_bytes(), generator))
        assert Zonal(tmp_path, farms, rasters=MONTHS).bits() == expected
    assert Zonal(tmp_path, farms, rasters=MONTHS).tasks_run == 0


def test_sums_by_block_have_the_same_bits_whatever_they_are_computed_with(tmp_path, small_plain_blocks):
    generator = np.random.default_rng(1)
    farms = list(on_pixels(random_farms(generator, 60, 48, radius=6)))
    for month, compress in (("01", "none"), ("02", "deflate"), ("03", "none")):
        write_raster(tmp_path / f"x_2021-{month}.tif", generator.random((48, 48)), compress=compress, **TILED)
        Zonal(tmp_path, farms[:: 4 - int(month)], rasters=MONTHS)
    assert Zonal(tmp_path, farms, rasters=MONTHS).bits() == Zonal(tmp_path, farms, "fresh", rasters=MONTHS).bits()


def test_a_cache_whose_index_is_out_of_order_is_mended(tmp_path, farms):
    expected = Zonal(tmp_path, farms, rasters=MONTHS).bits()
    path = tmp_path / "cache" / "zonal_sums.sqlite"
    data = bytearray(path.read_bytes())
    index = slice(2 * 32768, 3 * 32768)  # the third page
    assert b"sums " in data[index]
    path.write_bytes(data[: index.start] + data[index].replace(b"sums ", b"aums ", 5) + data[index.stop :])
    assert Zonal(tmp_path, farms, rasters=MONTHS).bits() == expected
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("pragma integrity_check").fetchall() == [("ok",)]


def test_an_interrupted_run_keeps_its_finished_tiles(tmp_path, farms):
    def interrupt(label, done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Zonal(tmp_path, farms, progress=interrupt, rasters=MONTHS, extraction={"workers": 1})
    resumed = Zonal(tmp_path, farms, rasters=MONTHS, extraction={"workers": 1})
    assert resumed.tasks_run == 9 - 4
    assert resumed.bits() == Zonal(tmp_path, farms, "fresh", rasters=MONTHS).bits()


def test_a_raster_that_changes_mid_run_is_refused_and_does_not_poison_the_cache(tmp_path, farms):
    path = tmp_path / "x_2021-02.tif"
    original = path.read_bytes()

    def replace(label, done, total):
        if done == 1:
            write_month(tmp_path, 2, np.random.default_rng(9))

    with pytest.raises(InputError, match=r"x_2021-02\.tif: the file changed during the run"):
        Zonal(tmp_path, farms, progress=replace, rasters=MONTHS, extraction={"workers": 1})
    path.write_bytes(original)
    assert Zonal(tmp_path, farms, rasters=MONTHS).bits() == Zonal(tmp_path, farms, "fresh", rasters=MONTHS).bits()


def test_a_new_month_of_scenes_opens_only_its_own_files(tmp_path, monkeypatch):
    def add_month(month):
        radar = {
            band: np.random.default_rng(month).gamma(4, level, (9, 9)) for band, level in (("VV", 0.03), ("VH", 0.01))
        }
        write_scene(tmp_path / f"s1/2021-0{month}-15", radar)
        write_scene(tmp_path / f"s2/2021-0{month}-15", {"B04": 500 + month, "B08": 3000 + month, "SCL": 4})
        scenes = [{"sensor": "sentinel-1", "path": "s1"}, {"sensor": "sentinel-2", "path": "s2", "offset": 0}]
        findings_of(tmp_path, [pixel_box(0, 0, 3, 3)], scenes=scenes, extraction={"radar_months": "all"})

    add_month(1)
    opened, open_raster = set(), rasterio.open

    def logged(path, *mode, **options):
        opened.update([] if mode else [Path(path).parent.name])
        return open_raster(path, *mode, **options)

    monkeypatch.setattr(rasterio, "open", logged)
    add_month(2)
    assert opened == {"2021-02-15"}
