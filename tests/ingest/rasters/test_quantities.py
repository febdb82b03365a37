"""A value that is impossible for its layer never becomes a predictor."""

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose

from ingest.rasters.predictor_limits import predictor_limits
from ingest.rasters.quantities import is_weather, quantity_of
from tests.rasters import Zonal, catalogue_of, findings_of, pixel_box, write_raster, write_vector

FARM = [pixel_box(0, 0, 4, 1)]


@pytest.mark.parametrize(
    ("quantity", "names"),
    [
        ("rainfall", ["rain", "Precipitación anual", "curah_hujan", "rainfall_mm_2022", "pluie"]),
        ("a normalised index", ["NDVI", "ndvi_mean", "ndvi_m05", "ndvi2021", "s2_ndvi_p90"]),
        ("canopy height", ["canopy_height", "CHM"]),
        ("a measurement", ["rain_anomaly", "ndvi_slope", "ndvi_sum", "vh_minus_vv", "vh_vv", "terrain", "h_mean"]),
    ],
)
def test_a_name_tells_its_quantity_unless_it_is_derived(quantity, names):
    assert {quantity_of(name).name for name in names} == {quantity}


def test_weather_is_told_by_any_word():
    assert [is_weather(name) for name in ("rain_anomaly", "Temperatura", "terrain")] == [True, True, False]


@pytest.mark.parametrize(
    ("name", "dtype", "true", "false", "keys"),
    [
        ("rain", "float32", 100, -9999, {}),
        ("lluvia", "int16", 100, -1, {}),
        ("rain", "uint16", 100, 65535, {}),
        ("anything", "float32", -5, -9999, {}),
        ("anything", "float64", -5, 1e20, {}),
        ("anything", "int16", -5, -32768, {"scale": 0.1}),
        ("ndvi", "float32", 0.5, 5, {}),
        ("ndvi", "float32", 0.5, 0, {}),
        ("ndvi", "int16", 10_000, 20_000, {"scale": 0.0001}),
        ("canopy_height", "uint8", 20, 255, {}),
        ("b04", "int16", 1400, -50, {}),
        ("anything", "uint8", 20, 250, {"valid_range": [0, 100]}),
    ],
)
def test_an_impossible_pixel_is_no_data_and_a_finding(tmp_path, name, dtype, true, false, keys):
    write_raster(tmp_path / "x.tif", np.array([[true, true, false, true]], dtype))
    rasters = [{"name": name, "path": "x.tif", **keys}]
    assert_allclose(Zonal(tmp_path, FARM, rasters=rasters)[name], [[true * keys.get("scale", 1)], [0.75]], rtol=1e-6)
    message = findings_of(tmp_path, FARM, rasters=rasters)["impossible_pixels"].message
    assert f"pixels of {false * keys.get('scale', 1):g} " in message


@pytest.mark.parametrize(
    ("name", "keys"), [("rain_anomaly", {}), ("rain", {"valid_range": [-500, 500]}), ("rain", {"nodata": -80})]
)
def test_true_values_and_declared_gaps_are_no_finding(tmp_path, name, keys):
    write_raster(tmp_path / "x.tif", np.array([[-80.0, 20, 20, 20]]))
    rasters = [{"name": name, "path": "x.tif", **keys}]
    assert Zonal(tmp_path, FARM, rasters=rasters)[name].values == pytest.approx(20 if "nodata" in keys else -5)
    assert not findings_of(tmp_path, FARM, rasters=rasters)


def test_a_polygon_with_an_impossible_value_is_no_data(tmp_path):
    features = [(pixel_box(0, -1, 3, 2), {"mm": 900}), (pixel_box(3, -1, 9, 2), {"mm": -1})]
    write_vector(tmp_path / "x.geojson", features)
    result = Zonal(tmp_path, FARM, rasters=[{"name": "rain", "path": "x.geojson", "attribute": "mm"}])
    assert_allclose(result["rain"], [[900], [0.75]], rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "file", "dtype", "keys", "expected"),
    [
        ("cover", "ESA_WorldCover_10m_2021_v200_S06W039_Map", "uint8", {}, 10),
        ("cover", "worldcover_export", "float32", {}, 10),
        ("uso_del_suelo", "s2_classified", "float32", {}, 10),
        ("x", "x", "uint8", {"classes": {"10": "trees"}}, 10),
        ("land_cover", "x", "uint8", {"kind": "continuous"}, 27.5),
        ("tree_share", "worldcover", "uint8", {}, 27.5),
    ],
)
def test_classes_are_not_averaged(tmp_path, name, file, dtype, keys, expected):
    write_raster(tmp_path / f"{file}.tif", np.array([[10, 10, 10, 80]], dtype))
    result = Zonal(tmp_path, FARM, rasters=[{"name": name, "path": f"{file}.tif", **keys}])
    assert result[name].values == pytest.approx(expected)


@pytest.mark.parametrize(("colours", "kind"), [(11, "categorical"), (101, "continuous")])
def test_a_legend_marks_classes_and_a_ramp_does_not(tmp_path, colours, kind):
    with rasterio.open(write_raster(tmp_path / "x.tif", np.ones((2, 2), "uint8")), "r+") as dataset:
        dataset.write_colormap(1, {code: (code, 99, 0, 255) for code in range(colours)})
    assert catalogue_of(tmp_path, rasters=[{"name": "x", "path": "x.tif"}]).layers[0].kind == kind


def test_columns_of_tables_get_their_limits():
    height, ndvi = predictor_limits(["ndvi", "h_mean", "ndvi"]).to_pylist()
    assert (ndvi["least_value"], ndvi["greatest_value"], 0 in ndvi["fill_codes"]) == (-1, 1, True)
    assert (height["quantity"], -9999 in height["fill_codes"], 0 in height["fill_codes"]) == (None, True, False)
