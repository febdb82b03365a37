"""Whole years, years that compare, monthly and site predictors, and dates that a file or a pattern hides."""

import calendar
import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import netcdf_file

from ingest.errors import InputError
from ingest.rasters.layers import composite
from ingest.rasters.pixels import iter_windows
from tests.rasters import Zonal, catalogue_of, pixel_box, write_raster, write_scene

FARM = [pixel_box(0, 0, 1, 1)]
RAIN = {"name": "rain", "path": "{date}.tif", "yearly": "sum"}
MONTHS = [f"2022.{month:02}" for month in range(1, 13)]
DEKADS = [f"{month}.{day:02}" for month in MONTHS for day in (1, 11, 21)]


def write_dates(folder, dates):
    for date, values in dates.items():
        write_raster(folder / f"{date}.tif", np.array([values], "float32"))


def pixels_of(catalogue, year):
    composites = catalogue.predictors(year)
    [window] = iter_windows(composites)
    return {each.name: plane[0] for each, plane in zip(composites, window.values, strict=True)}


@pytest.mark.parametrize(
    ("dates", "whole_years"),
    [
        (MONTHS, [2022]),
        (DEKADS, [2022]),
        (["2021", "2022"], [2021, 2022]),
        ([*MONTHS, "2023.01"], [2022]),
        (MONTHS[:7], []),
        (MONTHS[1:], []),
        (MONTHS[::2], []),
        (MONTHS[:1], []),
        (DEKADS[:20] + DEKADS[21:], []),
    ],
)
def test_only_a_whole_year_is_summed(tmp_path, dates, whole_years):
    write_dates(tmp_path, {date: [10] for date in dates})
    catalogue = catalogue_of(tmp_path, rasters=[RAIN])
    assert catalogue.predictor_years() == whole_years
    part_years = {int(date[:4]) for date in dates} - set(whole_years)
    assert [finding.code for finding in catalogue.findings] == ["incomplete_year"] * len(part_years)


def test_a_pixel_that_lacks_a_month_has_no_sum(tmp_path):
    write_dates(tmp_path, {date: [10, -9999 if date == "2022.05" else 10] for date in MONTHS})
    assert_allclose(pixels_of(catalogue_of(tmp_path, rasters=[RAIN]), 2022)["rain"], [120, np.nan])


@pytest.mark.parametrize("label", ["{:02}".format, str, calendar.month_name.__getitem__])
@pytest.mark.parametrize(("yearly", "expected"), [("sum", 780), ("mean", 65), ("min", 10)])
def test_twelve_months_with_no_year_are_one_value(tmp_path, label, yearly, expected):
    write_dates(tmp_path, {f"wc2.1_30s_prec_{label(month)}": [10 * month] for month in range(1, 13)})
    result = Zonal(tmp_path, FARM, rasters=[RAIN | {"path": "wc2.1_30s_prec_*.tif", "yearly": yearly}])
    assert result["rain", "None"].values == pytest.approx(expected)


@pytest.mark.parametrize(("values", "yearly"), [([1, 2], "mean"), (range(7), "sum"), ([5] * 7, "sum")])
def test_other_files_on_the_same_ground_are_no_mosaic(tmp_path, values, yearly):
    write_dates(tmp_path, {month: [value] for month, value in zip(MONTHS, values, strict=False)})
    with pytest.raises(InputError, match=r"same ground as 2022\.\d\d\.tif.*\{date\}"):
        catalogue_of(tmp_path, rasters=[RAIN | {"path": "*.tif", "yearly": yearly}])


def test_files_that_complete_or_repeat_one_another_are_a_mosaic(tmp_path):
    write_dates(tmp_path, {"a": [1, np.nan], "a copy": [1, np.nan], "b": [np.nan, 2]})
    assert_allclose(pixels_of(catalogue_of(tmp_path, rasters=[{"name": "x", "path": "*.tif"}]), None)["x"], [1, 2])


@pytest.mark.parametrize(
    ("units", "calendar_name", "counts", "expected"),
    [
        ("months since 1960-01-01", "360", [744.5, 745.5], ["2022-01-01", "2022-02-01"]),
        ("months since 2021-12", "standard", [0, 1], ["2021-12-01", "2022-01-01"]),
        ("years since 2000-01-01", "standard", [21, 22], ["2021-01-01", "2022-01-01"]),
        ("days since 2020-01-01", "noleap", [59, 365], ["2020-03-01", "2021-01-01"]),
        ("days since 2021-01-01", "360_day", [59, 375], ["2021-02-28", "2022-01-16"]),
        # The NCEP reanalysis starts on 1 January 1948, at this count.
        ("hours since 1-1-1 00:00:0.0", "standard", [17_067_072, 17_067_096], ["1948-01-01", "1948-01-02"]),
    ],
)
def test_a_netcdf_time_axis_dates_the_bands(tmp_path, units, calendar_name, counts, expected):
    with netcdf_file(tmp_path / "x.nc", "w") as file:
        axes = {"time": (counts, units), "lat": ([0.5, 1.5], "degrees_north"), "lon": ([33.5, 34.5], "degrees_east")}
        for name, (values, unit) in axes.items():
            file.createDimension(name, 2)
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units = values, unit
        file.variables["time"].calendar = calendar_name
        file.createVariable("rain", "f", tuple(axes))[:] = 1
    layers = catalogue_of(tmp_path, rasters=[{"name": "rain", "path": "x.nc", "crs": "EPSG:4326"}]).layers
    assert [str(layer.date) for layer in layers] == expected


# The zones of the unit test of int_layer_years: still, grows, late, apart and jumps.
SEASONS = {
    "2021.01": [30, 30, 28, 30, 30],
    "2021.07": [70, 70, np.nan, np.nan, 70],
    "2022.01": [np.nan, np.nan, 30, np.nan, 80],
    "2022.07": [70, 74, 70, 70, np.nan],
}


@pytest.mark.parametrize(
    ("keys", "extraction", "expected"),
    [
        ({}, {}, [[50, 50, 48, 30, 50], [50, 54, 50, np.nan, 80]]),
        ({"yearly": "min"}, {}, [[30, 30, 28, 30, 30], [30, 34, 30, np.nan, 80]]),
        ({}, {"same_months": False}, [[50, 50, 28, 30, 50], [70, 74, 50, 70, 80]]),
        ({}, {"site_predictors": ["x"]}, [[50, 52, 49, 30, 65]] * 2),
    ],
)
def test_a_year_seen_in_its_wet_season_alone_is_no_growth(tmp_path, keys, extraction, expected):
    write_dates(tmp_path, SEASONS)
    catalogue = catalogue_of(tmp_path, rasters=[{"name": "x", "path": "{date}.tif", **keys}], extraction=extraction)
    assert_allclose([pixels_of(catalogue, year)["x"] for year in (2021, 2022)], expected)


@pytest.mark.parametrize(("name", "expected"), [("canopy_height", 0.6), ("x", 0.6), ("ndvi", np.nan)])
def test_only_what_follows_the_seasons_needs_the_same_months(tmp_path, name, expected):
    write_dates(tmp_path, {"2021.06": [0.5], "2022.11": [0.6]})
    catalogue = catalogue_of(tmp_path, rasters=[{"name": name, "path": "{date}.tif"}])
    assert_allclose(pixels_of(catalogue, 2022)[name], [expected], rtol=1e-6)
    [window] = iter_windows([catalogue.composite(name, 2022, alone=True)])
    assert_allclose(window.values, [[[0.6]]], rtol=1e-6)


def test_with_no_change_every_year_is_equal_whatever_the_cloud(tmp_path):
    generator, season = np.random.default_rng(1), 50 + 30 * np.sin(np.arange(12) / 2)
    dates = [datetime.date(year, month, 9) for year in (2021, 2022, 2023) for month in range(1, 13)]
    write_dates(tmp_path, {day: np.where(generator.random(200) < 0.5, season[day.month - 1], np.nan) for day in dates})
    catalogue = catalogue_of(tmp_path, rasters=[{"name": "x", "path": "{date}.tif"}])
    years = np.array([pixels_of(catalogue, year)["x"] for year in (2021, 2022, 2023)])
    assert np.isnan(years).mean() < 0.05
    assert_allclose(np.nanmax(years, axis=0), np.nanmin(years, axis=0), rtol=1e-12)


def test_each_month_is_optical_if_it_is_clear_in_every_year_and_else_radar(tmp_path, monkeypatch):
    monkeypatch.setattr(composite, "_MONTHS_BYTES", 1)
    # The second pixel is zone A of the unit test of int_layer_months. April is cloudy in 2022.
    red = {"2021-01": 300, "2021-04": 0, "2021-07": 700, "2021-10": 0, "2022-01": 0, "2022-07": 740, "2022-10": 0}
    for month, value in red.items():
        write_scene(tmp_path / f"s2/{month}-15", {"B04": [[500, value]]})
    for day in ("2021-01-10", "2021-04-10", "2022-01-10", "2022-04-10"):
        write_scene(tmp_path / "s1" / day, {"VV": [[0.1, 0.1]]})
    scenes = [{"sensor": "sentinel-2", "path": "s2", "offset": 0}, {"sensor": "sentinel-1", "path": "s1"}]
    catalogue = catalogue_of(tmp_path, scenes=scenes, extraction={"monthly_predictors": True})

    first, second = (pixels_of(catalogue, year) for year in (2021, 2022))
    assert list(first) == list(second) == ["b04", "vv", "b04_m01", "b04_m07", "b04_m10", "vv_m04"]
    months = [[year[f"b04_m{month:02}"][1] for month in (1, 7, 10)] for year in (first, second)]
    assert_allclose(months, [[0.03, 0.07, 0.05], [0.034, 0.074, 0.054]])
    assert [each.name for each in catalogue_of(tmp_path, scenes=scenes).predictors(2022)] == ["b04", "vv"]
