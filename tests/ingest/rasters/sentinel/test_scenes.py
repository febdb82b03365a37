"""Sentinel scenes: finding them, their metadata, aOCP Table 5, and the image of each month."""

import json
import math

import numpy as np
import pytest
import rasterio
import shapely
from numpy.testing import assert_allclose

from ingest.errors import InputError
from ingest.rasters.layers.review import review_layers
from ingest.rasters.pixels import iter_windows
from ingest.rasters.sentinel.biophysical import Network, load_networks
from tests.paths import DATA, needs_shared
from tests.rasters import (
    NORTH,
    WEST,
    Zonal,
    catalogue_of,
    on_pixels,
    pixel_box,
    random_farms,
    write_raster,
    write_scene,
)

S2 = {"sensor": "sentinel-2", "path": "s2"}
S1 = {"sensor": "sentinel-1", "path": "s1"}
FARM = [pixel_box(0, 0, 4, 4)]
SNAP = DATA / "snap_biophysical"
PRODUCT_XML = """<n1:Level-2A_User_Product xmlns:n1="urn:product"><n1:General_Info><Product_Info>
<PRODUCT_START_TIME>2022-07-06T08:06:21.024Z</PRODUCT_START_TIME><PROCESSING_BASELINE>04.00</PROCESSING_BASELINE>
<Datatake><SPACECRAFT_NAME>Sentinel-2B</SPACECRAFT_NAME></Datatake></Product_Info>
<BOA_QUANTIFICATION_VALUE unit="none">10000</BOA_QUANTIFICATION_VALUE><BOA_ADD_OFFSET_VALUES_LIST>{offsets}
</BOA_ADD_OFFSET_VALUES_LIST></n1:General_Info><Cloud_Coverage_Assessment>2.5</Cloud_Coverage_Assessment>
</n1:Level-2A_User_Product>"""
TILE_XML = """<n1:Level-2A_Tile_ID xmlns:n1="urn:tile"><Tile_Angles>
<Mean_Sun_Angle><ZENITH_ANGLE>30</ZENITH_ANGLE><AZIMUTH_ANGLE>60</AZIMUTH_ANGLE></Mean_Sun_Angle>
<Mean_Viewing_Incidence_Angle bandId="0"><ZENITH_ANGLE>4</ZENITH_ANGLE><AZIMUTH_ANGLE>358</AZIMUTH_ANGLE>
</Mean_Viewing_Incidence_Angle>
<Mean_Viewing_Incidence_Angle bandId="1"><ZENITH_ANGLE>6</ZENITH_ANGLE><AZIMUTH_ANGLE>2</AZIMUTH_ANGLE>
</Mean_Viewing_Incidence_Angle></Tile_Angles></n1:Level-2A_Tile_ID>"""
CANOPY = {"B03": 0.06, "B04": 0.03, "B05": 0.1, "B06": 0.3, "B07": 0.36, "B8A": 0.4, "B11": 0.18, "B12": 0.08}


def write_safe(folder):
    """A product as ESA lays it out, with a different offset in each band."""
    product = folder / "s2/S2B_MSIL2A_20220706T080621_N0400_R078_T36NXF_20220709T100000.SAFE"
    granule = product / "GRANULE/L2A_T36NXF_A027840_20220706T082000"
    band_ids = {"B03": 2, "B04": 3, "B05": 4, "B06": 5, "B07": 6, "B8A": 8, "B11": 11, "B12": 12}

    def write(name, size, value):
        values = np.full((120 // size, 120 // size), value, "uint16")
        write_raster(granule / name, values, size, driver="JP2OpenJPEG", reversible="yes", quality=100)

    for band, reflectance in CANOPY.items():
        size = 10 if band in ("B03", "B04") else 20
        write(
            f"IMG_DATA/R{size}m/T36NXF_20220706T080621_{band}_{size}m.jp2",
            size,
            round(reflectance * 1e4) + 1000 + band_ids[band],
        )
    write("IMG_DATA/R60m/T36NXF_20220706T080621_B04_60m.jp2", 60, 9999)
    write("IMG_DATA/R20m/T36NXF_20220706T080621_SCL_20m.jp2", 20, 4)
    write("QI_DATA/MSK_DETFOO_B04.jp2", 10, 3)
    offsets = "".join(f'<BOA_ADD_OFFSET band_id="{index}">{-1000 - index}</BOA_ADD_OFFSET>' for index in range(13))
    (product / "MTD_MSIL2A.xml").write_text(PRODUCT_XML.format(offsets=offsets))
    (granule / "MTD_TL.xml").write_text(TILE_XML)


def first_values(result):
    return {name: statistics.values[0] for name, statistics in result.items() if isinstance(name, str)}


def test_indices_are_as_printed_on_reflectance(tmp_path):
    write_scene(tmp_path / "s2/2022-07-06", {"B04": 1500, "B06": 3500, "B08": 5000, "B11": 3000, "B12": 2000})
    found = first_values(Zonal(tmp_path, FARM, scenes=[S2 | {"offset": -1000}]))
    bands = {"b04": 0.05, "b06": 0.25, "b08": 0.4, "b11": 0.2, "b12": 0.1}
    assert found == pytest.approx(bands | {"ndvi": 7 / 9, "ndvire": 2 / 3, "stvi1": 0.025, "stvi2": 80, "stvi3": 40})


def test_indices_are_per_pixel_with_20_m_bands_by_nearest_neighbour(tmp_path):
    folder = tmp_path / "s2/2022-07-06"
    write_scene(folder, {"B04": [[1100, 1300, 900, 0]]})
    write_scene(folder, {"B06": [[1900, 1100]]}, size=20)
    result = Zonal(tmp_path, [pixel_box(0, 0, 4, 1)], scenes=[S2 | {"offset": -1000}])
    # The third pixel has a denominator of zero, and the fourth is nodata.
    assert_allclose(result["ndvire"], [[(0.8 + 0.5) / 2], [0.5]])


@pytest.mark.parametrize(
    ("name", "flags", "keys", "cloud_share"),
    [("SCL", [4, 9, 3, 0], {}, 1 / 3), ("clouds", [0, 1, 1, 255], {"mask": "clouds.tif"}, 3 / 4)],
)
def test_cloud_is_masked_and_measured(tmp_path, name, flags, keys, cloud_share):
    write_scene(tmp_path / "s2/20220706", {"B04": [[500, 9000, 100, 9000]], name: [flags]}, nodata=0)
    result = Zonal(tmp_path, [pixel_box(0, 0, 4, 1)], scenes=[S2 | {"offset": 0, **keys}])
    assert_allclose(result["b04"], [[0.05], [0.25]])
    assert result.catalogue.layers[0].cloud_share == pytest.approx(cloud_share)


def test_a_safe_product_needs_no_settings(tmp_path):
    write_safe(tmp_path)
    result = Zonal(tmp_path, FARM, scenes=[S2])
    assert {band: result[band.lower(), "2022-07-06"].values[0] for band in CANOPY} == pytest.approx(CANOPY)
    assert {(layer.resolution_m, layer.cloud_share) for layer in result.catalogue.layers} == {(10, 0.025)}


@pytest.mark.parametrize(
    ("metadata", "offset", "expected"),
    [
        ({"PROCESSING_BASELINE": "02.14"}, None, 0.15),
        ({"PROCESSING_BASELINE": "04.00"}, None, 0.05),
        ({"PROCESSING_BASELINE": "04.00", "system:id": "COPERNICUS/S2_SR_HARMONIZED/x"}, None, 0.15),
        ({"properties": {"s2:processing_baseline": "05.10"}}, None, 0.05),
        ({"properties": {"s2:processing_baseline": "05.10", "earthsearch:boa_offset_applied": True}}, 0, 0.15),
        (
            {"properties": {"s2:processing_baseline": "05.10", "earthsearch:boa_offset_applied": False}},
            None,
            "Add offset",
        ),
        (None, None, "Add offset = -1000"),
        ({"PROCESSING_BASELINE": "02.14"}, -1000, "gives an offset of 0"),
        ({"PRODUCT_ID": "S2B_MSIL1C_20220706"}, 0, "Level-1C"),
        ({"system:time_start": "soon"}, 0, r"metadata\.json: .*cannot be read"),
    ],
)
def test_the_offset_is_read_and_never_guessed(tmp_path, metadata, offset, expected):
    write_scene(tmp_path / "s2/2022-07-06", {"B04": 1500}, metadata)
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            catalogue_of(tmp_path, scenes=[S2 | {"offset": offset}])
    else:
        assert Zonal(tmp_path, FARM, scenes=[S2 | {"offset": offset}])["b04"].values[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("layout", "pattern"),
    [
        ("s2/{date}_{band}.tif", "s2"),
        ("s2/{band}/{date}.tif", "s2/{band}/{date}.tif"),
        ("s2/{date}/x{band}.tif", "s2/*/x{band}.tif"),
        ("s2/2019-01-01 download/{date}/{band}.tif", "s2/*"),
    ],
)
def test_scenes_are_found_in_other_layouts(tmp_path, layout, pattern):
    for date, red in (("2022-07-06", 1000), ("2022-08-10", 2000)):
        for band, value in (("B4", red), ("B8", 3000)):
            write_raster(tmp_path / layout.format(date=date, band=band), np.full((4, 4), value, "uint16"))
    result = Zonal(tmp_path, FARM, scenes=[S2 | {"path": pattern, "offset": 0}])
    assert [result["ndvi", day].values[0] for day in ("2022-07-06", "2022-08-10")] == pytest.approx([0.5, 0.2])


def test_scenes_that_share_a_folder_each_take_their_own_metadata(tmp_path):
    for name, date, baseline in (("site1", "2021-05-01", "03.00"), ("site10", "2022-05-01", "04.00")):
        write_scene(tmp_path / "s2", {f"{name}_B04": 1500})
        item = {"properties": {"datetime": f"{date}T08:00:00Z", "s2:processing_baseline": baseline}}
        (tmp_path / f"s2/{name}.json").write_text(json.dumps(item))
    result = Zonal(tmp_path, FARM, scenes=[S2])
    assert [result["b04", day].values[0] for day in ("2021-05-01", "2022-05-01")] == pytest.approx([0.15, 0.05])


@pytest.mark.parametrize("bands", [{"VV": 0.1, "VH": 0.01}, {"VV": -10, "VH": -20}])
def test_radar_layers_from_power_or_decibels(tmp_path, bands):
    write_scene(tmp_path / "s1/2022-07-06", bands)
    found = first_values(Zonal(tmp_path, FARM, scenes=[S1]))
    assert found == pytest.approx({"vv": -10, "vh": -20, "vh_minus_vv": -10, "vh_plus_vv": -30, "rvi": 4 / 11})


@pytest.mark.parametrize(("value", "keys", "message"), [(240, {}, "Calibrate"), (-9, {"unit": "linear"}, "contradict")])
def test_radar_in_the_wrong_unit_is_refused(tmp_path, value, keys, message):
    write_scene(tmp_path / "s1/2022-07-06", {"VV": value})
    with pytest.raises(InputError, match=message):
        catalogue_of(tmp_path, scenes=[S1 | keys])


def test_the_speckle_filter_sees_across_tiles(tmp_path, small_tiles):
    generator = np.random.default_rng(1)
    power, farms = generator.gamma(4, 0.03, (40, 40)), on_pixels(random_farms(generator, 20, 40))
    results = []
    for blocks in (16, 48):
        write_scene(tmp_path / "s1/2022-07-06", {"VV": power}, tiled=True, blockxsize=blocks, blockysize=blocks)
        results.append(Zonal(tmp_path, farms, scenes=[S1])["vv"].values)
    assert_allclose(*results, rtol=1e-12)
    assert not np.allclose(results[0], Zonal(tmp_path, farms, scenes=[S1 | {"speckle_filter": False}])["vv"].values)


def write_months(folder, optical, radar):
    for date, cloud in optical.items():
        write_scene(
            folder / "s2" / date, {"B04": 500}, {"PROCESSING_BASELINE": "03.00", "CLOUDY_PIXEL_PERCENTAGE": cloud}
        )
    for date in radar:
        write_scene(folder / "s1" / date, {"VV": 0.1})


def chosen(catalogue):
    return {(layer.name, str(layer.date)) for layer in catalogue.layers if layer.is_chosen}


def test_each_month_takes_the_clearest_optical_scene_else_radar(tmp_path):
    write_months(
        tmp_path, {"2021-01-05": 8, "2021-01-25": 2, "2021-02-10": 10}, ["2021-01-15", "2021-02-02", "2021-02-14"]
    )
    assert chosen(catalogue_of(tmp_path, scenes=[S2, S1])) == {("b04", "2021-01-25"), ("vv", "2021-02-14")}
    every_month = catalogue_of(tmp_path, scenes=[S2, S1], extraction={"radar_months": "all", "max_cloud_share": 0.2})
    assert {date for _, date in chosen(every_month)} == {"2021-01-25", "2021-02-10", "2021-01-15", "2021-02-14"}


def test_each_place_has_its_own_image_of_the_month(tmp_path):
    for place, left, clouds in (("west", 0, (1, 60)), ("east", 40, (60, 1))):
        for date, cloud in zip(("2021-01-05", "2021-01-25"), clouds, strict=True):
            metadata = {"PROCESSING_BASELINE": "03.00", "CLOUDY_PIXEL_PERCENTAGE": cloud}
            write_scene(
                tmp_path / "s2" / place / date, {"B04": 100 * cloud + left}, metadata, corner=(WEST + left, NORTH)
            )
    [window] = iter_windows(catalogue_of(tmp_path, scenes=[S2]).predictors(2021))
    assert_allclose(window.values[0, 0], [0.01] * 4 + [0.014] * 4)


def strip(value, columns, side=600):
    """A band that has data only in some columns, as at the edge of a swath."""
    values = np.zeros((side, side))
    values[:, columns] = value
    return values


@pytest.mark.parametrize("second_day", ["2021-01-05", "2021-01-25"], ids=["two datastrips", "two orbits"])
def test_a_tile_that_no_one_scene_fills_takes_an_image_for_each_part(tmp_path, second_day):
    metadata = {"PROCESSING_BASELINE": "03.00", "CLOUDY_PIXEL_PERCENTAGE": 1}
    write_scene(tmp_path / "s2/a/2021-01-05", {"B04": strip(100, np.s_[:400])}, metadata)
    write_scene(tmp_path / "s2/b" / second_day, {"B04": strip(200, np.s_[400:])}, metadata)
    write_scene(tmp_path / "s2/c/2021-01-28", {"B04": strip(300, np.s_[:300])}, metadata)
    write_scene(tmp_path / "s1/2021-01-15", {"VV": strip(0.1, np.s_[:])})
    catalogue = catalogue_of(tmp_path, scenes=[S2, S1])
    assert chosen(catalogue) == {("b04", "2021-01-05"), ("b04", second_day)}
    [window] = iter_windows(catalogue.predictors(2021), size=600)
    assert_allclose(window.values[0, 0], [0.01] * 400 + [0.02] * 200)


def test_radar_fills_in_beside_a_swath_but_not_for_masked_cloud(tmp_path):
    metadata = {"PROCESSING_BASELINE": "03.00", "CLOUDY_PIXEL_PERCENTAGE": 9}
    for month, columns in (("01", np.s_[:400]), ("02", np.r_[:250, 300:600]), ("03", np.s_[:0])):
        write_scene(tmp_path / f"s2/2021-{month}-05", {"B04": strip(100, columns)}, metadata)
        write_scene(tmp_path / f"s1/2021-{month}-15", {"VV": strip(0.1, np.s_[:100])})
        write_scene(tmp_path / f"s1/2021-{month}-20", {"VV": strip(0.1, np.s_[:])})
    assert chosen(catalogue_of(tmp_path, scenes=[S2, S1])) == {
        *(("b04", "2021-01-05"), ("vv", "2021-01-20")),
        ("b04", "2021-02-05"),
        *(("vv", "2021-03-15"), ("vv", "2021-03-20")),
    }


def test_years_with_different_images_keep_the_same_predictors_and_are_reported(tmp_path):
    write_months(tmp_path, {"2021-01-05": 1, "2021-05-05": 1, "2021-09-05": 1, "2022-07-05": 1}, ["2021-03-01"])
    catalogue = catalogue_of(tmp_path, scenes=[S2, S1])
    assert [[composite.name for composite in catalogue.predictors(year)] for year in (2021, 2022)] == [["b04"]] * 2
    assert "radar_not_every_year" in {finding.code for finding in catalogue.findings}
    [uneven] = review_layers(catalogue)
    assert "In 2022, sentinel-2 has no image for 11 months" in uneven.message


@needs_shared
@pytest.mark.parametrize("path", sorted(SNAP.rglob("*_TestCases")), ids=lambda path: str(path.parent.relative_to(SNAP)))
def test_snaps_own_test_cases(path):
    *inputs, expected = np.loadtxt(path, delimiter=",").T
    network = Network.load(path.parent)
    # Version 2.1 of FAPAR leaves the answer blank where it is over the limit, which later versions give instead.
    assert_allclose(network(inputs), np.nan_to_num(expected, nan=network.limits[2]), atol=5e-4)


@needs_shared
def test_a_scene_feeds_its_own_satellites_network_with_its_angles(tmp_path):
    write_safe(tmp_path)
    found = first_values(Zonal(tmp_path, FARM, scenes=[S2], extraction={"snap_auxdata": str(SNAP)}))
    inputs = [*CANOPY.values(), *(math.cos(math.radians(angle)) for angle in (5, 30, 60))]
    for name in ("lai", "fcover", "fapar"):
        assert found[name] == pytest.approx(Network.load(SNAP / "3_0/S2B" / name.upper())(inputs))
    with pytest.raises(InputError, match="holds no networks"):
        load_networks(tmp_path, "S2B")


@needs_shared
def test_the_pakistan_scenes_give_every_predictor(tmp_path):
    folder = DATA / "sentinel_pakistan"
    with rasterio.open(folder / "s2_20200604/B4.tif") as dataset:
        farm = shapely.affinity.affine_transform(shapely.box(100, 100, 140, 140), dataset.transform.to_shapely())
        red = dataset.read(1)[100:140, 100:140].mean() / 10_000
    scenes = [entry | {"path": str(folder)} for entry in (S1, S2)]
    result = Zonal(tmp_path, [farm], scenes=scenes, extraction={"snap_auxdata": str(SNAP)})

    assert len(result.catalogue.predictors(2020)) == 10 + 5 + 3 + 5
    assert "image_is_no_scene" not in {finding.code for finding in result.catalogue.findings}
    days = {(name, date) for name, date in chosen(result.catalogue) if name in ("b04", "vv")}
    assert days == {("b04", "2020-06-04"), ("b04", "2020-08-13"), ("vv", "2020-09-03")}
    assert all(statistics.valid_fractions[0] == 1 for statistics in result.values())
    assert result["b04", "2020-06-04"].values[0] == pytest.approx(red, rel=1e-5)
    # Irrigated cropland, greener in the monsoon than before it.
    for name, greatest in (("ndvi", 1), ("lai", 8), ("fcover", 1), ("fapar", 1)):
        assert 0 < result[name, "2020-06-04"].values[0] < result[name, "2020-08-13"].values[0] < greatest
    assert -25 < result["vh"].values[0] < result["vv"].values[0] < -5


@needs_shared
def test_the_congo_scene_gives_its_bands_and_indices(tmp_path):
    folder = DATA / "sentinel2_congo"
    entry = S2 | {"path": str(folder), "date": "2022-07-06", "offset": -1000}
    predictors = catalogue_of(tmp_path, scenes=[entry]).predictors(2022)
    [window] = iter_windows(predictors)
    planes = dict(zip((composite.name for composite in predictors), window.values, strict=True))
    with rasterio.open(folder / "B04.tif") as red, rasterio.open(folder / "B06.tif") as edge:
        b04, b06 = red.read(1) - 1000.0, np.kron(edge.read(1), np.ones((2, 2))) - 1000
    assert len(planes) == 15
    assert_allclose(planes["ndvire"], (b06 - b04) / (b06 + b04), atol=1e-12)
