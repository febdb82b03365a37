"""`[[rasters]]` entries: formats, bands, dates, slope and vectors, and what is refused."""

import datetime
import math

import numpy as np
import pyarrow as pa
import pytest
import rasterio.shutil
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import netcdf_file

from ingest.errors import InputError
from ingest.rasters.files import raster_inputs
from ingest.rasters.raw_tables import raster_tables
from ingest.rasters.zonal.zone_table import PLOT_COLUMNS, zone_table
from tests.rasters import (
    NORTH,
    TILED,
    UTM,
    WEST,
    Zonal,
    catalogue_of,
    one_layer,
    pixel_box,
    settings_with,
    write_raster,
    write_vector,
)

RAMP = np.arange(1, 1025, dtype="uint16").reshape(32, 32)
FARM = [pixel_box(2, 1, 4, 3)]
FARM_MEAN = RAMP[1:3, 2:4].mean()
FORMATS = {
    "layer.tif": {"driver": "GTiff"},
    "big.tif": {"driver": "GTiff", "bigtiff": "yes", "endianness": "big", "compress": "deflate", **TILED},
    "cog.tif": {"driver": "COG"},
    "layer.jp2": {"driver": "JP2OpenJPEG", "reversible": "yes", "quality": 100},
    "classic.nc": {"driver": "netCDF"},
    "layer.nc": {"driver": "netCDF", "format": "NC4"},
    "layer.img": {"driver": "ENVI"},
}


def converted(folder, name):
    source = write_raster(folder / "source.tif", RAMP.astype("int16"))
    rasterio.shutil.copy(source, folder / name, **FORMATS[name])
    return folder / name


def write_climate(path):
    with netcdf_file(path, "w") as file:
        axes = {"time": [0, 31], "lat": [0.5, 1.5], "lon": [33.5, 34.5]}
        units = {"time": "days since 2021-01-01 00:00", "lat": "degrees_north", "lon": "degrees_east"}
        for name, values in axes.items():
            file.createDimension(name, 2)
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units = values, units[name]
        for name in ("rain", "heat"):
            variable = file.createVariable(name, "h", tuple(axes))
            variable[:], variable.scale_factor = np.arange(1, 9).reshape(2, 2, 2), 0.5


@pytest.mark.parametrize("name", FORMATS)
def test_formats_in_a_folder_with_an_awkward_name(tmp_path, name):
    project = tmp_path / "l'été [2] #1!"
    converted(project, name)
    assert_allclose(one_layer(project, FARM, name), [[FARM_MEAN], [1]])


@pytest.mark.parametrize("name", FORMATS)
def test_a_truncated_file_is_refused_wherever_it_ends(tmp_path, name):
    path = converted(tmp_path, name)
    whole = path.read_bytes()
    for length in (0, 6, 150, len(whole) // 2, len(whole) - 9):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=f"^{name}: .*truncated.*again"):
            one_layer(tmp_path, FARM, name)
    path.write_bytes(whole)
    assert_allclose(one_layer(tmp_path, FARM, name).values, [FARM_MEAN])


def test_a_geotiff_that_has_lost_only_its_scale_is_refused(tmp_path):
    path = write_raster(tmp_path / "layer.tif", RAMP)
    with rasterio.open(path, "r+") as dataset:
        dataset.scales = [0.01]  # an update puts the tags at the end of the file
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="truncated"):
        one_layer(tmp_path, FARM)


def test_a_damaged_block_is_refused(tmp_path):
    path = write_raster(tmp_path / "layer.tif", RAMP, compress="deflate")
    with rasterio.open(path) as dataset:
        start = int(dataset.get_tag_item("BLOCK_OFFSET_0_0", "TIFF", 1))
    path.write_bytes(path.read_bytes()[:start].ljust(path.stat().st_size, b"\0"))  # as a broken download leaves it
    with pytest.raises(InputError, match=r"^layer\.tif: cannot be read"):
        one_layer(tmp_path, FARM)


def test_a_netcdf_variable_is_a_dated_series(tmp_path):
    write_climate(tmp_path / "climate.nc")
    entry = {"name": "rain", "path": "climate.nc", "crs": "EPSG:4326"}
    result = Zonal(tmp_path, FARM, rasters=[entry | {"variable": "rain"}])
    assert_allclose([result["rain", day].values[0] for day in ("2021-01-01", "2021-02-01")], [0.5, 2.5])
    with pytest.raises(InputError, match=r"several variables \(\w+, \w+\)"):
        catalogue_of(tmp_path, rasters=[entry])


@pytest.mark.parametrize("interleave", ["pixel", "band"])
@pytest.mark.parametrize(
    ("keys", "descriptions", "expected"),
    [
        ({}, None, {("x_1", "None"): 1, ("x_2", "None"): 2}),
        ({}, ("Red", "Near IR"), {("x_red", "None"): 1, ("x_near_ir", "None"): 2}),
        ({}, ("2021-03-01", "ndvi_20210401"), {("x", "2021-03-01"): 1, ("x", "2021-04-01"): 2}),
        ({"band": 2}, None, {("x", "None"): 2}),
        ({"dates": ["2022-01-01", "2020-01-01"]}, None, {("x", "2022-01-01"): 1, ("x", "2020-01-01"): 2}),
    ],
)
def test_bands_are_dates_or_layers(tmp_path, interleave, keys, descriptions, expected):
    about = {"descriptions": descriptions} if descriptions else {}
    write_raster(tmp_path / "x.tif", np.stack([RAMP, RAMP * 2]), interleave=interleave, about=about)
    result = Zonal(tmp_path, FARM, rasters=[{"name": "x", "path": "x.tif", **keys}])
    found = {key: row.values[0] / FARM_MEAN for key, row in result.items() if isinstance(key, tuple)}
    assert found == pytest.approx(expected)


def test_dates_come_from_file_names(tmp_path):
    for name in ("rain_2020", "rain_2021.06", "rain_20220715", "rain_anomaly_2020"):
        write_raster(tmp_path / f"{name}.tif", RAMP)
    layers = catalogue_of(tmp_path, rasters=[{"name": "rain", "path": "rain_{date}.tif"}]).layers
    assert [str(layer.date) for layer in layers] == ["2020-01-01", "2021-06-01", "2022-07-15"]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([{"path": "bare.tif"}], r'bare.tif: .*no coordinate system.*crs = .*\[\[rasters\]\] "x"'),
        ([{"path": "bare.tif", "crs": "EPSG:4326"}], "not degrees"),
        ([{"path": "bare.tif", "crs": "UTM please"}], "not a coordinate system"),
        ([{"path": "x.tif", "crs": "EPSG:32637"}], "is in WGS 84 / UTM zone 36N"),
        ([{"path": "absent.tif"}], "no file is there"),
        ([{"path": "x.tif", "band": 2}], "has 1 band"),
        ([{"path": "x.tif", "attribute": "soil"}], "does not apply to a raster"),
        ([{"path": "x.tif"}, {"path": "x.tif"}], "given twice"),
        ([{"path": "x.tif"}, {"path": "x.tif", "date": "2020-01-01"}], "with and without a date"),
    ],
)
def test_unusable_entries_say_what_to_change(tmp_path, entries, message):
    write_raster(tmp_path / "x.tif", RAMP)
    write_raster(tmp_path / "bare.tif", RAMP, crs=None)
    with pytest.raises(InputError, match=message):
        catalogue_of(tmp_path, rasters=[{"name": "x", **entry} for entry in entries])


def test_the_sources_and_sidecars_of_a_vrt_are_inputs_and_keys_of_the_cache(tmp_path):
    source = write_raster(tmp_path / "source.tif", RAMP, crs=None, tfw="yes")
    rasterio.shutil.copy(source, tmp_path / "layer.vrt", driver="VRT")
    settings = settings_with(rasters=[{"name": "x", "path": "layer.vrt"}])
    assert [path.name for path in raster_inputs(tmp_path, settings)] == ["layer.vrt", "source.tfw", "source.tif"]
    assert_allclose(one_layer(tmp_path, FARM, "layer.vrt", crs=UTM).values, [FARM_MEAN])
    write_raster(source, RAMP * 3, crs=None)
    assert_allclose(one_layer(tmp_path, FARM, "layer.vrt", crs=UTM).values, [3 * FARM_MEAN])


def test_the_slope_of_a_plane_is_the_same_at_edges_seams_and_voids(tmp_path, small_tiles):
    rows, columns = np.mgrid[:32, :64]
    heights = 3.0 * columns + 4.0 * rows
    heights[9, 9] = np.nan
    write_raster(tmp_path / "a.tif", heights[:, :32], **TILED)
    write_raster(tmp_path / "b.tif", heights[:, 32:], corner=(WEST + 320, NORTH), **TILED)
    zones = [pixel_box(0, 0, 1, 1), pixel_box(30, 14, 34, 18), pixel_box(8, 8, 12, 12)]
    result = one_layer(tmp_path, zones, "*.tif", derive="slope")
    assert_allclose(result, [[math.degrees(math.atan(0.5))] * 3, [1, 1, 15 / 16]], rtol=1e-6)


def test_slope_is_horns_and_measures_degrees_in_metres(tmp_path):
    heights = np.array([[50.0, 45, 50], [30, 30, 30], [8, 10, 10]])
    write_raster(tmp_path / "layer.tif", heights, size=0.001, crs="EPSG:4326", corner=(10, 60.0015))
    # At 60 degrees a degree is 55,800 m eastwards and 111,412 m northwards.
    expected = math.hypot((120 - 118) / 8 / 55.800, (38 - 190) / 8 / 111.412)
    result = one_layer(tmp_path, [shapely.box(10.0012, 59.9998, 10.0018, 60.0002)], derive="slope")
    assert result.values[0] == pytest.approx(math.degrees(math.atan(expected)), rel=1e-5)


def test_slope_in_web_mercator_is_measured_on_the_ground(tmp_path):
    rows, columns = np.mgrid[:9, :9]
    north = 6_378_137 * math.log(math.tan(math.radians(45 + 60 / 2)))
    write_raster(tmp_path / "layer.tif", 3.0 * columns + 4.0 * rows, size=20, crs="EPSG:3857", corner=(-90, north + 90))
    # A degree of longitude is 111,319.5 m on this map. At 60 degrees a degree of latitude is twice that.
    expected = math.hypot(3 / (20 * 55_800 / 111_319.5), 4 / (20 * 111_412 / 222_639))
    result = one_layer(tmp_path, [shapely.box(-0.0001, 59.9999, 0.0001, 60.0001)], derive="slope")
    assert result.values[0] == pytest.approx(math.degrees(math.atan(expected)), rel=1e-4)


def test_vector_layers_are_overlaid_exactly_and_the_first_polygon_counts(tmp_path):
    features = [
        (pixel_box(0, 0, 4, 10), {"soil": "nitisol", "ph": 5.0}),
        (pixel_box(2, 0, 10, 10), {"soil": "andosol", "ph": 7.0}),
        (pixel_box(10, 0, 20, 10), {"soil": None, "ph": None}),
    ]
    write_vector(tmp_path / "soil.geojson", features)
    zones = [pixel_box(1, 1, 5, 2), pixel_box(3, 1, 8, 2), pixel_box(9, 1, 13, 2), pixel_box(30, 1, 31, 2)]
    entries = [{"name": name, "path": "soil.geojson", "attribute": name} for name in ("soil", "ph")]
    result = Zonal(tmp_path, zones, rasters=entries)
    assert result.catalogue.composite("soil").classes == {1: "andosol", 2: "nitisol"}
    assert_array_equal(result["soil"].values, [2, 1, 1, np.nan])
    assert_allclose(result["ph"], [[5.5, 6.6, 7, np.nan], [1, 1, 0.25, 0]], rtol=1e-5)
    with pytest.raises(InputError, match="one of its columns: soil, ph"):
        one_layer(tmp_path, zones, "soil.geojson")


def test_raw_tables_give_strata_and_findings(tmp_path):
    write_raster(tmp_path / "zones.tif", np.repeat([[1, 2]], 2, axis=1).astype("uint8"))
    entry = {"name": "eco", "path": "zones.tif", "kind": "categorical", "classes": {"1": "highland"}}
    sections = {"rasters": [entry], "extraction": {"stratum_layer": "eco"}}
    west, east, away = (pixel_box(left, 0, left + 1, 1).wkt for left in (0, 3, 9))
    areas = pa.table({"area_id": list("DBAC"), "stratum": pa.nulls(4, "string"), "geometry": [None, east, west, away]})
    visit = dict.fromkeys(PLOT_COLUMNS) | {"plot_id": "P"}
    visits = [("second", 2022, east), ("the first", 2020, west)]
    plots = pa.Table.from_pylist(
        [
            visit | {"survey": name, "survey_date": datetime.date(year, 1, 1), "geometry": at}
            for name, year, at in visits
        ]
    )

    catalogue, extraction = catalogue_of(tmp_path, **sections), settings_with(**sections).extraction
    tables, findings = raster_tables(catalogue, zone_table(plots, areas), tmp_path, extraction, lambda *_: None)

    rows = tables["zonal_statistics"].read_all().to_pylist()
    assert [(row["zone_id"], row["value"]) for row in rows] == [("A", 1), ("B", 2), ("C", None), ("P", 2)]
    assert tables["area_strata"].to_pydict() == {"area_id": ["A", "B"], "stratum": ["highland", "2"]}
    assert tables["layers"]["is_predictor"].to_pylist() == [False]
    assert {finding.code: finding.survey or finding.area_id for finding in findings} == {
        "plot_shape_differs": "the first",
        "zone_without_shape": None,
        "zones_without_data": None,
        "plot_without_stratum": None,
        "area_outside_stratum_layer": "C",
    }
