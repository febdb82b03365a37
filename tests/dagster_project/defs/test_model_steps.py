"""The model, map, VT0005 and design steps in one run, on a synthetic landscape of known biomass."""

import geopandas
import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import from_origin
from rasterio.windows import Window
from shapely import box, transform

from tests.projects import write_files

CRS, WEST, NORTH, PIXEL_M = "EPSG:32736", 500_000, 9_900_000, 10
GROWTH = {2021: 1.0, 2022: 1.01, 2023: 1.4}
STRATA = {"west": 0, "east": 60}  # first column; each is 120 rows by 60 columns
STRIP_ROWS = range(0, 120, 10)
# Canopy height in 2021: constant over blocks of 50 m, the size of a plot.
HEIGHT_M = np.kron(np.random.default_rng(1).uniform(4, 20, (24, 24)), np.ones((5, 5)))
CLEARED = np.zeros((120, 120), bool)
CLEARED[50:60, :10] = True  # one farm, in 2023
PILOT_T_HA = 80 + 20 * np.sin(np.indices((12, 6)).sum(axis=0) / 1.5) + np.random.default_rng(3).normal(0, 5, (12, 6))
TO_DEGREES = Transformer.from_crs(CRS, 4326, always_xy=True).transform

SETTINGS = """
[project]
name = "Strips"
synthetic = true

[[rasters]]
name = "height"
path = "rasters/height_{date}.tif"

[[rasters]]
name = "land_cover"
path = "rasters/cover.tif"
kind = "categorical"

[model]
predictors = ["height"]
method = "aocp_forest"
forest_trees = [3, 6]

[carbon]
extend_periods = true

[vt0005]
form = "power"
shared_model = true
year = 2021

[sampling.vt0005]
prior_agb_t_ha = { east = 80 }
unit_length_m = 300
plots = 6

[sampling.aocp]
"""


def agb_t_ha(height_m):
    return 2 * height_m**1.5


def wkt(row, column, rows, columns):
    west, north = WEST + column * PIXEL_M, NORTH - row * PIXEL_M
    shape = box(west, north - rows * PIXEL_M, west + columns * PIXEL_M, north)
    return f'"{transform(shape, TO_DEGREES, interleaved=False).wkt}"'


def write_project(folder):
    rng = np.random.default_rng(2)
    plots, areas = ["plot_id,stratum,survey_date,agb_t_ha,geometry"], ["area_id,stratum,geometry"]
    for stratum, first in STRATA.items():
        for block in rng.choice(24 * 12, 50, replace=False):
            row, column = 5 * (block // 12), first + 5 * (block % 12)
            measured = agb_t_ha(HEIGHT_M[row, column]) + rng.normal(0, 0.01)
            plots.append(f"{stratum}{block},{stratum},2021-06-01,{measured},{wkt(row, column, 5, 5)}")
        areas.append(f"{stratum} farm,{stratum},{wkt(10, first, 10, 10)}")
    areas.append(f"off the raster,east,{wkt(500, 500, 10, 10)}")
    areas.append(f"cleared,west,{wkt(50, 0, 10, 10)}")
    pilot = ["stratum,longitude,latitude,agb_t_ha"]
    for (row, column), value in np.ndenumerate(PILOT_T_HA):
        longitude, latitude = TO_DEGREES(WEST + 100 * column + 50, NORTH - 100 * row - 50)
        pilot.append(f"west,{longitude},{latitude},{value}")
    tables = {
        "field/plots.csv": plots,
        "areas.csv": areas,
        "predictions/pilot.csv": pilot,
        "strata.csv": ["stratum,geometry", *(f"{name},{wkt(0, first, 120, 60)}" for name, first in STRATA.items())],
        "sampling_units.csv": ["unit_id,geometry", *(f"strip {row},{wkt(row, 0, 5, 120)}" for row in STRIP_ROWS)],
    }
    write_files(folder, {"treeledger.toml": SETTINGS} | {name: "\n".join(rows) for name, rows in tables.items()})
    (folder / "rasters").mkdir()
    grid = {"width": 120, "height": 120, "crs": CRS, "transform": from_origin(WEST, NORTH, PIXEL_M, PIXEL_M)}
    for year, growth in GROWTH.items():
        with rasterio.open(folder / f"rasters/height_{year}.tif", "w", count=1, dtype="float32", **grid) as raster:
            raster.write(HEIGHT_M * growth * np.where(CLEARED & (year == 2023), 0.3, 1), 1)
    with rasterio.open(folder / "rasters/cover.tif", "w", count=1, dtype="uint8", **grid) as raster:
        raster.write(np.where(np.indices((120, 120))[1] < 60, 10, 40), 1)


@pytest.fixture(scope="module")
def strips(build):
    return build("strips", write_project)


@pytest.mark.parametrize("stratum", STRATA)
def test_strips_are_cut_to_strata_and_predicted_at_plot_scale(strips, stratum):
    columns = slice(STRATA[stratum], STRATA[stratum] + 60)
    strip_means = np.array([agb_t_ha(HEIGHT_M[row : row + 5, columns]).mean() for row in STRIP_ROWS])
    estimate = strips.row("select * from marts.stratum_estimates where stratum = ?", stratum)
    assert (estimate["year"], estimate["n_units"]) == (2021, 12)
    assert (estimate["sampled_ha"], estimate["native_pixel_m2"]) == pytest.approx((36, 100), rel=5e-3)
    assert estimate["mean_t_ha"] == pytest.approx(strip_means.mean(), rel=1e-3)
    assert estimate["sampling_variance"] == pytest.approx(strip_means.var(ddof=1) / 12, rel=1e-2)


def test_the_map_shows_each_stratums_forest(strips):
    assert [row["year"] for row in strips.rows("select year from marts.biomass_maps")] == list(GROWTH)
    with rasterio.open(strips.output / "exports/maps/agb_t_ha_2021.tif") as raster:
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        mapped = raster.read(1, window=Window(*raster.index(WEST + 1, NORTH - 1)[::-1], 120, 120))
    assert np.corrcoef(mapped.ravel(), agb_t_ha(HEIGHT_M).ravel())[0, 1] > 0.97


def test_the_forest_feeds_pu008_and_an_area_off_the_raster_gets_no_figure(strips):
    periods = strips.rows("select area_id, start_year, end_year from marts.area_benefits where net_tco2e > 0")
    assert [tuple(row.values()) for row in periods] == [("east farm", 2021, 2023), ("west farm", 2021, 2023)]
    assert strips.value("select area_id from marts.findings where code = 'area_without_predictors'") == "off the raster"
    assert strips.value("select status from marts.stages where stage = 'benefits'") == "partial"


def test_only_the_requirements_that_are_not_met_fail(strips):
    failed = strips.rows("select standard, scope from marts.compliance where status = 'fail' and standard != 'PT006'")
    # The area off the raster has no AdjU, and the design was asked for 6 plots, not 45.
    assert sorted(tuple(row.values()) for row in failed) == [("PU008", "east"), ("VT0005", "project")]
    assert strips.value("select count(*) from marts.compliance where section = 'V.3' and status = 'pass'") == 8


def test_an_extended_period_counts_a_clearing_in_full(strips):
    loss = strips.row("select * from marts.area_benefits where area_id = 'cleared'")
    assert (loss["start_year"], loss["end_year"], loss["is_open"]) == (2021, 2023, False)
    assert loss["agb_start_t"] == pytest.approx(agb_t_ha(HEIGHT_M[CLEARED].mean()), rel=0.15)
    assert loss["net_tco2e"] == pytest.approx((loss["agb_end_t"] - loss["agb_start_t"]) * 0.47 * 44 / 12)
    total = strips.value("select loss_tco2e from marts.programme_totals where level = 'programme'")
    assert total == pytest.approx(-loss["net_tco2e"])
    assert total > 0


def test_a_pilot_sizes_its_stratum_and_the_defaults_size_the_other(strips):
    east, west = strips.rows("select * from marts.sample_unit_counts order by stratum")
    assert (east["basis"], east["pixel_variance"]) == ("defaults", pytest.approx((0.15 * 80) ** 2))
    assert (west["basis"], west["mean_t_ha"]) == ("pilot", pytest.approx(PILOT_T_HA.mean()))
    steps = np.concatenate([np.diff(PILOT_T_HA, axis=axis).ravel() for axis in (0, 1)])
    nearest = strips.row("select stratum, n_pairs, semivariance from marts.sample_semivariogram where distance_m < 110")
    assert nearest == {"stratum": "west", "n_pairs": len(steps), "semivariance": pytest.approx(np.mean(steps**2) / 2)}
    units = geopandas.read_file(strips.output / "exports/field_pack/vt0005/sampling_units.geojson")
    assert all((units.stratum == row["stratum"]).sum() == row["n_units"] >= row["n_required"] for row in (east, west))


def test_the_inventory_follows_land_cover(strips):
    # A quarter of four farms of 1 ha is 16 plots of 625 m2; one more, as they measure a little over 1 ha.
    classes = strips.rows("select area_share, n_plots from marts.sample_land_cover order by class_code")
    assert [row["area_share"] for row in classes] == pytest.approx([2 / 3, 1 / 3], rel=1e-3)
    assert [row["n_plots"] for row in classes] == [11, 6]


@pytest.mark.parametrize(("standard", "count"), [("VT0005", 6), ("aOCP", 17)])
def test_each_pack_holds_the_plots_of_the_mart(strips, standard, count):
    folder = strips.output / "exports/field_pack" / standard.lower()
    planned = {row["plot_id"] for row in strips.rows("select * from marts.sample_plots where standard = ?", standard)}
    assert len(planned) == count
    assert set(geopandas.read_file(folder / "field_pack.gpkg", layer="plots").plot_id) == planned
    assert all((folder / name).stat().st_size for name in ("field_pack.kml", "field_pack.gpx", "field_workbook.xlsx"))
