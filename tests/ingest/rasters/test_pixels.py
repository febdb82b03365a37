"""Pixels under zones and wall to wall, and maps written from them."""

import numpy as np
import pytest
import rasterio
import shapely
from numpy.testing import assert_allclose, assert_array_equal

from ingest.errors import InputError
from ingest.rasters import pixels
from ingest.rasters.images.cog import write_cog
from ingest.rasters.pixels import iter_windows, iter_zone_pixels, window_grid
from tests.rasters import (
    NORTH,
    WEST,
    Zonal,
    catalogue_of,
    on_pixels,
    pixel_box,
    random_farms,
    write_raster,
    write_vector,
)

FINE = np.arange(900.0).reshape(30, 30)
COARSE = np.arange(100, dtype="uint8").reshape(10, 10)
LAYERS = [
    {"name": "coarse", "path": "coarse.tif", "kind": "categorical"},
    {"name": "fine", "path": "fine.tif"},
    {"name": "rain", "path": "rain.tif"},
    {"name": "region", "path": "region.geojson", "attribute": "code"},
]


@pytest.fixture
def composites(tmp_path):
    write_raster(tmp_path / "fine.tif", FINE)
    write_raster(tmp_path / "coarse.tif", COARSE, size=30)
    write_raster(tmp_path / "rain.tif", np.array([[1.0, 2], [3, 4]]), size=1, crs="EPSG:4326", corner=(33, 2))
    write_vector(tmp_path / "region.geojson", [(pixel_box(0, 0, 12, 30), {"code": 7})])
    return catalogue_of(tmp_path, rasters=LAYERS).predictors(None)


def test_zone_pixels_are_aligned_on_the_finest_grid_and_add_up(tmp_path, composites, monkeypatch):
    monkeypatch.setattr(pixels, "_TILE_SHAPE", (8, 8))
    drawn = random_farms(np.random.default_rng(1), 40, 30)
    batches = list(iter_zone_pixels(composites, [*on_pixels(drawn), None]))
    zone, coverage, area_m2, x, y, row, column, values = map(
        np.concatenate, zip(*(vars(b).values() for b in batches), strict=True)
    )

    assert len(set(zip(zone, row, column, strict=True))) == len(zone)
    assert_allclose(np.bincount(zone, area_m2), shapely.area(drawn) * 100, rtol=1e-6)
    assert_allclose([x, y], [WEST + 10 * column + 5, NORTH - 10 * row - 5])
    inside = (row >= 0) & (row < 30) & (column >= 0) & (column < 30)
    assert_array_equal(np.isnan(values[:, 1]), ~inside)
    assert_array_equal(values[inside, 0], COARSE[row[inside] // 3, column[inside] // 3])
    assert set(values[:, 2]) == {3}
    assert_array_equal(values[:, 3] == 7, inside & (column < 12))
    with np.errstate(invalid="ignore"):
        means = np.bincount(zone, np.nan_to_num(values[:, 1]) * coverage) / np.bincount(zone, coverage * inside)
    assert_allclose(means, Zonal(tmp_path, on_pixels(drawn), rasters=LAYERS)["fine"].values)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        # The first pixel is the zone of the unit test of int_own_years. The second has January and April only.
        ({}, [53.75, 30, np.nan]),
        ({"yearly": "min"}, [20, 20, np.nan]),
        ({"yearly": "max"}, [90, 40, np.nan]),
        ({"kind": "categorical"}, [50, 40, np.nan]),
    ],
)
def test_a_year_of_pixels_follows_the_rule_of_the_predictors(tmp_path, keys, expected):
    dates = {"20210110": (20, 20), "20210402": (70, 0), "20210420": (90, 40), "20211005": (50, 0), "20220301": (1, 1)}
    for date, values in dates.items():
        write_raster(tmp_path / f"{date}.tif", np.array([[*values, 0]], "uint8"), nodata=0)
    catalogue = catalogue_of(tmp_path, rasters=[{"name": "x", "path": "{date}.tif", **keys}])
    [window] = iter_windows(catalogue.predictors(2021))
    assert_allclose(window.values[0, 0], expected)
    assert [composite.date.month for composite in catalogue.monthly("x")] == [1, 4, 10, 3]
    with pytest.raises(InputError, match="no image for 2019, only for 2021, 2022"):
        catalogue.composite("x", 2019)


def test_windows_make_a_cloud_optimised_map(tmp_path, composites):
    bounds = pixel_box(3.5, 2.5, 25.5, 20.5).bounds
    farm = [None, pixel_box(5, 5, 14, 9)]
    windows = list(iter_windows(composites, bounds, size=8, shapes=farm))
    blocks = [(part.window, np.where(part.mask(farm) == 1, part.values[1], np.nan)) for part in windows]
    write_cog(tmp_path / "map.tif", window_grid(composites, bounds), blocks, ["agb_t_ha"])

    expected = np.full((30, 30), np.nan)
    expected[5:9, 5:14] = FINE[5:9, 5:14]
    assert len(windows) == 2
    with rasterio.open(tmp_path / "map.tif") as dataset:
        assert (dataset.tags(ns="IMAGE_STRUCTURE")["LAYOUT"], dataset.descriptions) == ("COG", ("agb_t_ha",))
        assert (dataset.bounds.left, dataset.bounds.top) == (WEST + 30, NORTH - 20)
        assert_array_equal(dataset.read(1), expected[2:21, 3:26])
