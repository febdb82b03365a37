"""Zonal statistics against exactextract, GEOS and arithmetic."""

import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from affine import Affine
from exactextract import exact_extract
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from rasterio.windows import Window

from ingest.rasters.images.grid import LONLAT, Grid, standard_crs
from ingest.rasters.zonal.coverage import cover
from ingest.rasters.zonal.outlines import draw
from ingest.rasters.zonal.zones import Zones
from tests.rasters import NORTH, TILED, UTM, WEST, lonlat, on_pixels, one_layer, pixel_box, random_farms, write_raster

# Quarters put vertices and whole edges exactly on pixel borders, where coverage algorithms go wrong.
COORDINATE = st.integers(-8, 40).map(lambda quarters: quarters / 4) | st.floats(-2, 10).map(lambda x: round(x, 6))
STEP = 2.0**-13


@settings(max_examples=150)
@given(st.lists(st.tuples(COORDINATE, COORDINATE), min_size=3, max_size=9, unique=True))
def test_coverage_is_the_area_of_intersection_with_each_pixel(points):
    shape = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
    grid = Grid(standard_crs(LONLAT), Affine.scale(STEP), 8, 8)
    zones = Zones.from_shapes([shapely.transform(shape, lambda xy: xy * STEP)])
    coverage = cover(draw(zones, grid), Window(0, 0, 8, 8))
    rows, columns = np.divmod(np.arange(64), 8)
    expected = shapely.area(shapely.intersection(shape, shapely.box(columns, rows, columns + 1, rows + 1)))
    assert_allclose(np.bincount(coverage.cells, coverage.fractions, 64), expected, atol=2e-7)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", ["continuous", "categorical"])
@pytest.mark.parametrize(("tiling", "compress"), [("small_tiles", "none"), ("small_plain_blocks", "deflate")])
def test_random_zones_agree_with_exactextract(tmp_path, request, seed, kind, tiling, compress):
    request.getfixturevalue(tiling)
    generator = np.random.default_rng(seed)
    stored = generator.integers(1, 5 if kind == "categorical" else 9000, (40, 40)).astype("int16")
    stored[generator.random(stored.shape) < 0.2] = stored[:9, :9] = -1
    layout = TILED if seed % 2 else {"blockysize": 3}
    path = write_raster(tmp_path / "layer.tif", stored, nodata=-1, compress=compress, **layout)
    tiny, small, large, other = (random_farms(generator, 15, 40, radius) for radius in (0.2, 3, 14, 4))
    holed = shapely.difference(large, shapely.buffer(shapely.centroid(large), 2.5, quad_segs=2))
    drawn = np.concatenate([tiny, small, holed, shapely.union(small, other), shapely.reverse(other)])
    projected = shapely.transform(drawn, lambda points: points * (10, -10) + (WEST, NORTH))

    values, valid_fractions = one_layer(tmp_path, lonlat(projected), kind=kind)

    features = [{"type": "Feature", "geometry": shapely.geometry.mapping(shape)} for shape in projected]
    with rasterio.open(path) as dataset:
        peers = [row["properties"] for row in exact_extract(dataset, features, ["mean", "count", "unique", "frac"])]
    assert_allclose(valid_fractions, [peer["count"] for peer in peers] / shapely.area(drawn), atol=2e-6)
    if kind == "continuous":
        assert_allclose(values, [peer["mean"] for peer in peers], rtol=1e-6)
    else:
        assert_array_equal(values, [p["unique"][p["frac"].argmax()] if p["count"] else np.nan for p in peers])


def test_a_square_metre_in_pixels_of_thirty_kilometres(tmp_path):
    write_raster(tmp_path / "layer.tif", np.array([[100.0, 200.0]]), size=30_000)
    zone = lonlat(shapely.box(WEST + 29_999.75, NORTH - 500, WEST + 30_000.75, NORTH - 499))
    values, valid_fractions = one_layer(tmp_path, [zone])
    assert (values[0], valid_fractions[0]) == (pytest.approx(175, rel=1e-6), 1)


def test_nodata_is_masked_before_scale_and_offset(tmp_path):
    stored = np.array([[10, 255, 30, 7]], "uint8")
    write_raster(tmp_path / "layer.tif", stored, nodata=255, about={"scales": [0.5], "offsets": [250]})
    zone = [pixel_box(0, 0, 4, 1)]
    # The first pixel scales to 255, and is data all the same.
    assert_allclose(one_layer(tmp_path, zone, nodata=7), [[260], [0.5]])
    assert_allclose(one_layer(tmp_path, zone, nodata=7, scale=2, offset=0), [[40], [0.5]])


def test_a_zone_without_data_is_null_even_where_it_borders_on_data(tmp_path):
    write_raster(tmp_path / "layer.tif", np.array([[5, 5, 5], [5, np.nan, 5], [5, 5, 5]]))
    far_side = shapely.box(-147, 0, -146.999, 0.001)
    zones = [pixel_box(1, 1, 2, 2), pixel_box(3, 0, 5, 3), far_side, None, shapely.Point(33.9, 0.9)]
    assert_array_equal(one_layer(tmp_path, zones), [[np.nan] * 5, [0] * 5])


def test_infinities_and_rounded_float_nodata_are_no_data(tmp_path):
    stored = np.array([[np.finfo("float32").min, np.inf, -9999.9, 4]], "float32")
    write_raster(tmp_path / "layer.tif", stored)
    assert_allclose(one_layer(tmp_path, [pixel_box(0, 0, 4, 1)], nodata=-9999.9), [[4], [0.25]])


def test_a_mask_band_hides_pixels(tmp_path):
    with rasterio.open(write_raster(tmp_path / "layer.tif", np.array([[1, 2, 9]], "uint8")), "r+") as dataset:
        dataset.write_mask(np.array([[True, True, False]]))
    assert_allclose(one_layer(tmp_path, [pixel_box(0, 0, 3, 1)]), [[1.5], [2 / 3]])


def test_a_tie_between_classes_goes_to_the_lowest_code(tmp_path):
    write_raster(tmp_path / "layer.tif", np.array([[8, 3, 8]], "uint8"))
    zones = [pixel_box(0, 0, 2, 1), pixel_box(1, 0, 3, 1), pixel_box(0, 0, 2.1, 1)]
    assert_array_equal(one_layer(tmp_path, zones, kind="categorical").values, [3, 3, 8])


def test_a_bow_tie_counts_both_its_halves(tmp_path):
    write_raster(tmp_path / "layer.tif", np.array([[2.0, 6.0]]))
    assert_allclose(
        one_layer(tmp_path, [on_pixels(shapely.Polygon([(0, 0), (2, 1), (2, 0), (0, 1)]))]), [[4], [1]], 1e-5
    )


def test_pixels_in_degrees_are_weighted_by_their_true_area(tmp_path):
    write_raster(tmp_path / "layer.tif", np.repeat([[1.0], [0.0]], 100, axis=0), 0.1, LONLAT, (10, 60))
    area = pyproj.Geod(ellps="WGS84").geometry_area_perimeter
    north, south = (abs(area(shapely.box(10, low, 10.1, low + 10))[0]) for low in (50, 40))
    assert_allclose(one_layer(tmp_path, [shapely.box(10, 40, 10.1, 60)]), [[north / (north + south)], [1]], rtol=1e-5)


def test_a_grid_from_0_to_360_degrees_wraps_round(tmp_path):
    write_raster(tmp_path / "layer.tif", np.arange(360.0)[None], size=1, crs=LONLAT, corner=(0, 1))
    zones = [shapely.box(-75.6, 0.2, -75.5, 0.3), shapely.box(-0.001, 0.2, 0.003, 0.3)]
    assert_allclose(one_layer(tmp_path, zones), [[284, 359 / 4], [1, 1]])


@pytest.mark.parametrize("pixels", [(10, 0, WEST, 0, 10, NORTH), (8, 12, WEST, 6, -16, NORTH)])
def test_south_up_and_rotated_grids(tmp_path, pixels):
    transform = Affine(*pixels)
    write_raster(tmp_path / "layer.tif", np.array([[1.0, 2.0], [4.0, 8.0]]), transform=transform)
    zone = shapely.affinity.affine_transform(shapely.box(0.5, 1, 2, 2), transform.to_shapely())
    assert_allclose(one_layer(tmp_path, [lonlat(zone)]), [[(2 + 8) / 1.5], [1]])


def test_overlapping_tiles_count_once_and_fill_each_others_gaps(tmp_path):
    write_raster(tmp_path / "a.tif", np.array([[1, 1, np.nan]]))
    write_raster(tmp_path / "b.tif", np.array([[5.0, 5, 5]]), corner=(WEST + 10, NORTH))
    assert_allclose(one_layer(tmp_path, [pixel_box(0, 0, 5, 1)], "*.tif"), [[3], [0.8]])


@pytest.mark.parametrize(("kind", "expected"), [("continuous", 0.3 * 10 + 0.7 * 20), ("categorical", 20)])
def test_a_farm_across_two_utm_zones(tmp_path, kind, expected):
    seam = 833_970  # 36 degrees east
    western = np.full((40, 40), 10.0)
    western[:, 20:] = np.nan  # a collar of nodata, so the file's extent does not say where its data ends
    write_raster(tmp_path / "a.tif", western, corner=(seam - 200, NORTH))
    x, y = pyproj.Transformer.from_crs(UTM, "EPSG:32637", always_xy=True).transform(seam - 15, NORTH)
    write_raster(tmp_path / "b.tif", np.full((40, 40), 20.0), crs="EPSG:32637", corner=(x, y))
    farms = [shapely.box(seam + left, NORTH - 200, seam + left + 100, NORTH - 100) for left in (-30, -150, 50)]
    assert_allclose(one_layer(tmp_path, lonlat(farms), "*.tif", kind=kind), [[expected, 10, 20], [1, 1, 1]], rtol=1e-5)
