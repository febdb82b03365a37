"""Scenes as the archives deliver them: their names, packaging, scales, cloud and quality flags."""

import json
import shutil
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ingest.errors import InputError
from ingest.rasters.files import raster_inputs
from ingest.rasters.sentinel.biophysical import Network
from tests.ingest.rasters.sentinel.test_scenes import CANOPY, FARM, S1, S2, SNAP, first_values, write_safe
from tests.paths import DATA, needs_shared
from tests.rasters import Zonal, catalogue_of, findings_of, pixel_box, settings_with, write_raster, write_scene

NDVI = (0.3 - 0.04) / (0.3 + 0.04)
DAY = "s2/2022-03-12"
STAC = {"properties": {"s2:processing_baseline": "05.09", "eo:cloud_cover": 2}}
EARTH_ENGINE = {"PROCESSING_BASELINE": "05.09", "CLOUDY_PIXEL_PERCENTAGE": 2}
STORED, HARMONISED = {"B04": 1400, "B08": 4000, "SCL": 4}, {"B04": 400, "B08": 3000, "SCL": 4}


def ndvi_of(folder, **keys):
    return Zonal(folder, FARM, scenes=[S2 | keys])["ndvi"].values[0]


@pytest.mark.parametrize("spoilt", [{"B04": 900, "B08": 1101}, {"B08": 30_000}, {"B04": 9000, "SCL": 11}])
def test_a_pixel_that_is_impossible_or_snow_is_left_out(tmp_path, spoilt):
    bands = {band: [[value] * 3 + [spoilt.get(band, value)]] for band, value in STORED.items()}
    write_scene(tmp_path / DAY, bands, STAC)
    assert_allclose(Zonal(tmp_path, [pixel_box(0, 0, 4, 1)], scenes=[S2])["ndvi"], [[NDVI], [0.75]])


@pytest.mark.parametrize(
    "names",
    [("red", "nir", "scl"), ("x_Red_10m", "x_NIR_10m", "x_SCL_20m"), ("red_river_B4", "red_river_B8", "red_river_SCL")],
)
def test_bands_are_found_by_their_common_names(tmp_path, names):
    others = dict.fromkeys(("nir09", "coastal", "red_river_B01"), 9000)
    write_scene(tmp_path / DAY, dict(zip(names, STORED.values(), strict=True)) | others, STAC)
    assert first_values(Zonal(tmp_path, FARM, scenes=[S2])) == pytest.approx({"b04": 0.04, "b08": 0.3, "ndvi": NDVI})


@needs_shared
@pytest.mark.parametrize(
    ("item", "bands"),
    [
        ("earth-search/sentinel-2-c1-l2a", ("red", "nir08", "rededge1", "swir22")),
        ("planetary-computer/sentinel-2-l2a_baseline-05.11", ("B04", "B8A", "B05", "B12")),
        ("copernicus-data-space/sentinel-2-l2a", ("B04_10m", "B8A_20m", "B05_20m", "B12_20m")),
    ],
)
def test_each_catalogues_item_and_asset_names(tmp_path, item, bands):
    write_scene(tmp_path / "s2", dict(zip(bands, (1400, 4000, 2000, 1800), strict=True)))
    shutil.copy(DATA / f"catalogues/{item}.json", tmp_path / "s2")
    found = first_values(Zonal(tmp_path, FARM, scenes=[S2]))
    assert found == pytest.approx({"b04": 0.04, "b8a": 0.3, "b05": 0.1, "b12": 0.08})


@pytest.mark.parametrize(
    ("file", "descriptions", "keys"),
    [
        ("export", ("B8", "B1", "B4", "SCL"), {}),
        ("S2_B8_B4", ("nir", "coastal", "red", "scl"), {}),
        ("x", ("B8, central wavelength 842 nm", "", "B4, central wavelength 665 nm", "SCL"), {}),
        ("x", None, {"bands": ["B08", "B01", "B04", "SCL"]}),
    ],
)
def test_a_stack_of_bands_is_a_scene(tmp_path, file, descriptions, keys):
    stack = np.array([[[4000, 9000]], [[1, 1]], [[1400, 9000]], [[4, 9]]], "uint16")
    write_raster(tmp_path / DAY / f"{file}.tif", stack, about=descriptions and {"descriptions": descriptions})
    assert ndvi_of(tmp_path, offset=-1000, **keys) == pytest.approx(NDVI)


def test_a_stack_takes_the_classification_beside_it_and_a_stray_image_is_reported(tmp_path):
    stack = np.array([[[4000, 9000]], [[1400, 9000]]], "uint16")
    write_raster(tmp_path / DAY / "bands.tif", stack, about={"descriptions": ("B8", "B4")})
    write_scene(tmp_path / DAY, {"SCL": [[4, 9]]}, STAC)
    write_raster(tmp_path / "s2/other.tif", stack)
    assert ndvi_of(tmp_path) == pytest.approx(NDVI)
    assert "s2/other.tif" in findings_of(tmp_path, FARM, scenes=[S2])["image_is_no_scene"].message
    with pytest.raises(InputError, match=r"other\.tif: .*bands = "):
        catalogue_of(tmp_path, scenes=[S2 | {"path": "s2/other.tif"}])


@pytest.mark.parametrize("path", ["zipped", "zipped/*.zip"])
def test_a_zipped_product_is_read_in_place(tmp_path, path):
    write_safe(tmp_path)
    archive = tmp_path / "zipped/l'été {1}.zip"
    shutil.make_archive(archive.with_suffix(""), "zip", tmp_path / "s2")
    scenes = [S2 | {"path": path}]
    result = Zonal(tmp_path, FARM, scenes=scenes)
    assert {band: result[band.lower(), "2022-07-06"].values[0] for band in CANOPY} == pytest.approx(CANOPY)
    assert raster_inputs(tmp_path, settings_with(scenes=scenes)) == [archive]
    archive.write_bytes(archive.read_bytes()[:-100])
    with pytest.raises(InputError, match=r"\.zip: the archive is truncated"):
        catalogue_of(tmp_path, scenes=scenes)


@pytest.mark.parametrize(("dtype", "one"), [("uint16", 65535), ("float32", 1)])
@pytest.mark.parametrize("keys", [{}, {"offset": 0}])
def test_copernicus_browser_stretches_reflectance_over_the_type(tmp_path, dtype, one, keys):
    for band, reflectance in (("B04", 0.04), ("B08", 0.3)):
        name = f"s2/2022-03-12-00_00_2022-03-12-23_59_Sentinel-2_L2A_{band}_(Raw).tiff"
        write_raster(tmp_path / name, np.full((4, 4), reflectance * one, dtype))
    assert Zonal(tmp_path, FARM, scenes=[S2 | keys])["b08"].values[0] == pytest.approx(0.3, abs=1e-4)


def test_a_renamed_browser_scene_is_left_out_until_its_scale_is_given(tmp_path):
    write_scene(tmp_path / DAY, {"B04": 0.04 * 65535, "B08": 0.3 * 65535})
    catalogue = catalogue_of(tmp_path, scenes=[S2 | {"offset": 0}])
    assert not catalogue.predictors(2022)
    assert "reflectance_above_one" in {finding.code for finding in catalogue.findings}
    assert ndvi_of(tmp_path, offset=0, quantification=65535) == pytest.approx(NDVI, abs=1e-3)


@pytest.mark.parametrize(
    ("bands", "metadata", "offset", "expected"),
    [
        (HARMONISED, EARTH_ENGINE, 0, None),
        (HARMONISED, STAC, 0, None),
        (HARMONISED, {"properties": STAC["properties"] | {"treeledger:offset": 0}}, None, None),
        (STORED, EARTH_ENGINE, None, None),
        (HARMONISED, EARTH_ENGINE, None, "harmonised.*offset = 0"),
        ({"B02": 700, "B04": 1200, "B08": 2500}, EARTH_ENGINE, None, "harmonised.*offset = 0"),
        (STORED, STAC, 0, "gives an offset of -1000"),
    ],
)
def test_the_offset_is_taken_out_once(tmp_path, bands, metadata, offset, expected):
    write_scene(tmp_path / DAY, bands, metadata)
    if expected:
        with pytest.raises(InputError, match=expected):
            ndvi_of(tmp_path, offset=offset)
    else:
        assert ndvi_of(tmp_path, offset=offset) == pytest.approx(NDVI)


@pytest.mark.parametrize(
    ("bands", "metadata", "offset", "code", "years"),
    [(HARMONISED, None, -1000, "negative_reflectance", []), (STORED, EARTH_ENGINE, 0, "offset_unconfirmed", [2022])],
)
def test_an_offset_that_the_pixels_do_not_bear_out_is_a_finding(tmp_path, bands, metadata, offset, code, years):
    write_scene(tmp_path / DAY, bands, metadata)
    catalogue = catalogue_of(tmp_path, FARM, scenes=[S2 | {"offset": offset}])
    assert ([finding.code for finding in catalogue.findings], catalogue.predictor_years()) == ([code], years)


@pytest.mark.parametrize(
    ("folder", "metadata", "is_refused"),
    [
        ("S2B_MSIL1C_20220312T130249_N0400", None, True),
        ("S2B_24MXV_20220312_0_L1C", None, True),
        ("Level-1C/2022-03-12", None, True),
        ("2022-03-12", {"system:id": "COPERNICUS/S2_HARMONIZED/x"}, True),
        ("2022-03-12", {"collection": "sentinel-2-l1c"}, True),
        ("from_l1c/S2B_MSIL2A_20220312", None, False),
        ("l1c/2022-03-12", {"system:id": "COPERNICUS/S2_SR_HARMONIZED/x"}, False),
    ],
)
def test_level_1c_is_refused_whatever_says_so(tmp_path, folder, metadata, is_refused):
    write_scene(tmp_path / "s2" / folder, HARMONISED, metadata)
    if is_refused:
        with pytest.raises(InputError, match="Level-1C"):
            ndvi_of(tmp_path, offset=0)
    else:
        assert ndvi_of(tmp_path, offset=0) == pytest.approx(NDVI)


@pytest.mark.parametrize(
    ("name", "value", "keys"),
    [
        ("S1A_IW_20220312T161201_DVP_RTC30_G_gauned_FD6A", 0.1**0.5, {}),
        ("S1A_IW_20220312T161201_DVP_RTC30_G_gpuned_FD6A", 0.1, {}),
        ("S1A_IW_20220312T161201_DVP_RTC30_G_gduned_FD6A", -10, {}),
        ("20220312_Amplitude", 0.1**0.5, {}),
        ("20220312", 0.1**0.5, {"unit": "amplitude"}),
    ],
)
def test_radar_amplitude_is_squared(tmp_path, name, value, keys):
    values = np.full((4, 4), value, "float32")
    values[0, :2] = -32768, 9999
    (tmp_path / "s1").mkdir()
    with zipfile.ZipFile(tmp_path / "s1/product.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for suffix in ("VV", "ls_map"):
            archive.write(write_raster(tmp_path / "x.tif", values), f"{name}/{name}_{suffix}.tif")
    assert_allclose(Zonal(tmp_path, FARM, scenes=[S1 | keys])["vv"], [[-10], [14 / 16]], rtol=1e-6)


def write_skies(folder, days):
    """Each day has its tile's cloud in percent, and the class over each of a row of farms."""
    for day, (percent, classes) in days.items():
        scl = np.array([classes])
        write_scene(folder / f"s2/2022-03-{day:02}", {"B04": np.where(scl, 1400, 0), "SCL": scl})
        item = {"properties": STAC["properties"] | {"eo:cloud_cover": percent}}
        (folder / f"s2/2022-03-{day:02}/item.json").write_text(json.dumps(item))
    return [pixel_box(left, 0, left + 1, 1) for left in range(len(classes))]


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        ({2: (2, [9]), 12: (30, [4])}, {12}),
        ({2: (2, [9])}, set()),
        ({2: (2, [3]), 12: (8, [4])}, {12}),
        ({2: (1, [4, 4]), 12: (8, [4, 4])}, {2}),
        ({2: (2, [9, 4]), 12: (30, [4, 9])}, {2, 12}),
        ({2: (60, [9, 4]), 12: (60, [4, 9])}, set()),
        ({2: (2, [9] + [4] * 39), 12: (60, [4] * 30 + [9] * 10)}, {2}),
        ({2: (2, [0] + [4] * 39), 12: (60, [4] * 30 + [9] * 10)}, {2, 12}),
    ],
)
def test_scenes_are_chosen_by_the_cloud_over_the_farms(tmp_path, days, expected):
    catalogue = catalogue_of(tmp_path, write_skies(tmp_path, days), scenes=[S2])
    assert {layer.date.day for layer in catalogue.layers if layer.is_chosen} == expected


def test_files_that_hold_only_a_small_farm_are_chosen(tmp_path):
    window = np.zeros((1500, 1500), "uint8")
    window[1201:1204, 1201:1204] = 1
    layout = {"tiled": True, "sparse_ok": True, "nodata": 0}
    write_scene(tmp_path / DAY, {"B04": window * 1400.0, "SCL": window * 4}, STAC, **layout)
    write_scene(tmp_path / "s1/2022-04-12", {"VV": window * 0.1}, **layout)
    catalogue = catalogue_of(tmp_path, [pixel_box(1201, 1201, 1204, 1204)], scenes=[S2, S1])
    assert [(layer.is_chosen, layer.cloud_share) for layer in catalogue.layers] == [(True, 0), (True, None)]


def test_snaps_flags_follow_its_tolerance_and_domain():
    """A network that returns its first input, with a tolerance of 0.2 round 0 to 8 and a domain of two cells."""
    weights = np.zeros((1, 11))
    weights[0, 0] = 1e-6
    ranges, unit = np.array([[-1.0, 1]] * 11), np.array([-1.0, 1])
    bounds, cells = np.array([[-1.0] * 8, [9] * 8]), np.array([[1] + [2] * 7, [5] + [2] * 7])
    parts = ranges, weights, np.zeros(1), np.array([1e6]), np.zeros(1), unit, np.array([-0.2, 0, 8])
    inputs = [np.array([-0.3, -0.1, 3.5, 4.5, 8.1, 9.5, np.nan]), *[0.5] * 10]

    values, flags = Network(*parts, bounds, cells).with_flags(inputs)
    assert_allclose(values, [np.nan, 0, 3.5, 4.5, 8, np.nan, np.nan])
    assert_array_equal(flags, [8, 2, 0, 1, 4 + 1, 16 + 1, np.nan])
    assert_array_equal(Network(*parts, bounds).with_flags(inputs)[1], [8, 2, 0, 0, 4, 16 + 1, np.nan])
    assert_array_equal(Network(*parts).with_flags(inputs)[1], [8, 2, 0, 0, 4, 16, np.nan])


@needs_shared
@pytest.mark.parametrize("folder", ["2_1/LAI", "3_0/S2A/LAI"])
def test_the_domain_is_snaps_list_of_cells(folder):
    bounds, cells, cases = (
        np.loadtxt(SNAP / folder / f"LAI_{part}", delimiter=",")
        for part in ("DefinitionDomain_MinMax", "DefinitionDomain_Grid", "TestCases")
    )
    listed = set(map(tuple, cells))
    expected = [
        tuple(np.floor(10 * (case[:8] - bounds[0]) / (bounds[1] - bounds[0]) + 1)) not in listed for case in cases
    ]
    assert_array_equal(Network.load(SNAP / folder).with_flags(cases.T[:-1])[1], expected)


@needs_shared
def test_flags_are_layers_and_no_predictors(tmp_path):
    angles = ("view:sun_elevation", "view:sun_azimuth", "view:incidence_angle", "view:azimuth")
    bands = {band: 1000 + round(1e4 * value) for band, value in (CANOPY | {"B03": 0.3}).items()}
    write_scene(tmp_path / DAY, bands, STAC | dict(zip(angles, (60, 60, 5, 0), strict=True)))
    sections = {"scenes": [S2], "extraction": {"snap_auxdata": str(SNAP)}}
    result = Zonal(tmp_path, FARM, **sections)
    # No network was trained on a green above 0.27.
    assert [result[f"{name}_flags"].values[0] % 2 for name in ("lai", "fcover", "fapar")] == [1, 1, 1]
    assert not [each for each in result.catalogue.predictors(2022) if each.name.endswith("_flags")]
    assert "values of lai" in findings_of(tmp_path, FARM, **sections)["biophysical_flagged"].message
