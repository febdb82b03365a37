import math

import pyproj
import pytest
import shapely

from ingest.errors import InputError
from tests.ingest.geometry.shapes import KENYA, check, codes, place, rectangle, rejected, wkt

CENTRE = {"longitude": KENYA[0], "latitude": KENYA[1]}
GEOD = pyproj.Geod(ellps="WGS84")


def drawn_m2(row):
    return abs(GEOD.geometry_area_perimeter(shapely.from_wkt(row["geometry"]))[0])


def holds(row, east_m, north_m):
    return shapely.from_wkt(row["geometry"]).contains(shapely.Point(place([(east_m, north_m)])[0]))


@pytest.mark.parametrize("centre", [CENTRE, {"geometry": "POINT (36.9 -0.42)"}, {"geometry": "-0.42 36.9 1500 3"}])
def test_a_circle_has_its_size_and_a_shape(centre):
    tables, findings = check(plots=[centre | {"radius_m": 10}])
    (plot,) = tables["plots"]
    assert not findings
    assert plot["area_m2"] == pytest.approx(314.159265)
    assert drawn_m2(plot) == pytest.approx(314.159265, rel=1e-5)
    assert holds(plot, 7, 7) and not holds(plot, 7.2, 7.2)


@pytest.mark.parametrize("longitude", [179.99995, -179.99995])
def test_a_circle_on_the_180th_meridian_has_a_part_on_each_side(longitude):
    (plot,) = check(plots=[{"longitude": longitude, "latitude": -17, "radius_m": 10}])[0]["plots"]
    assert len(shapely.from_wkt(plot["geometry"]).geoms) == 2
    assert drawn_m2(plot) == pytest.approx(314.16, rel=1e-3)
    assert plot["longitude"] == pytest.approx(longitude)


def test_a_rectangle_lies_along_its_bearing():
    tables, findings = check(plots=[CENTRE | {"length_m": 100, "width_m": 10, "azimuth_deg": 60}])
    (plot,) = tables["plots"]
    assert not findings
    assert (plot["area_m2"], drawn_m2(plot)) == (1000, pytest.approx(1000, rel=1e-5))
    assert holds(plot, 49 * math.sin(math.radians(60)), 24.5) and not holds(plot, 24.5, 42)


@pytest.mark.parametrize(("length_m", "expected"), [(25, []), (100, ["bearing_assumed"])])
def test_only_a_long_rectangle_needs_a_bearing(length_m, expected):
    assert codes(check(plots=[CENTRE | {"length_m": length_m, "width_m": 20}])[1]) == expected


@pytest.mark.parametrize(
    "centre", [{}, {"latitude": 95, "longitude": 36.9}, {"latitude": -0.42}, {"latitude": 9953000, "longitude": 266000}]
)
def test_a_bad_centre_costs_the_shape_and_not_the_plot(centre):
    tables, findings = check(plots=[centre | {"length_m": 25, "width_m": 20}])
    assert [(plot["area_m2"], plot["geometry"], plot["latitude"]) for plot in tables["plots"]] == [(500, None, None)]
    assert codes(findings) == (["position_unusable"] if centre else [])


@pytest.mark.parametrize(
    ("size", "code"),
    [
        ({"radius_m": 25.2, "area_m2": 500}, "sizes_contradict"),
        ({"radius_m": 12.6, "length_m": 25, "width_m": 25}, "sizes_contradict"),
        ({"radius_m": 999}, "plot_size_impossible"),
        ({"length_m": 2500, "width_m": 2000}, "plot_size_impossible"),
        ({"radius_m": 0}, "area_missing"),
        ({"length_m": 25}, "area_missing"),
    ],
)
def test_a_size_that_cannot_be_right_rejects_the_plot(size, code):
    findings = check(plots=[size])[1]
    assert (codes(findings), rejected(findings)) == ([code], {"P1": code})


def test_a_plots_own_size_does_not_reject_its_subplots():
    findings = check(plots=[{"area_m2": 10_000, "radius_m": 12.6}], subplots=[{"subplot_id": "a", "area_m2": 500}])[1]
    assert (codes(findings), rejected(findings)) == (["outline_unusable"], {})


def test_nested_circles_share_the_centre_and_the_plot_is_the_largest():
    nest = [{"subplot_id": "large", "radius_m": 20, "min_dbh_cm": 30}, {"subplot_id": "small", "radius_m": 4}]
    tables, findings = check(plots=[CENTRE], subplots=nest)
    assert not findings
    assert [drawn_m2(row) for row in tables["subplots"]] == pytest.approx([400 * math.pi, 16 * math.pi], rel=1e-5)
    (plot,) = tables["plots"]
    assert [plot["area_m2"], drawn_m2(plot)] == pytest.approx([400 * math.pi] * 2, rel=1e-5)


def test_nested_boundaries_overlap_only_within_their_class():
    large = {"subplot_id": "large", "geometry": wkt(rectangle(width=100, height=20)), "min_dbh_cm": 30}
    small = {"subplot_id": "small", "geometry": wkt(rectangle(width=40, height=20)), "min_dbh_cm": 5}
    assert not check(plots=[{}], subplots=[large, small])[1]
    findings = check(plots=[{}], subplots=[large, small, small | {"subplot_id": "again"}])[1]
    assert rejected(findings) == {"small": "subplot_overlap", "again": "subplot_overlap"}


def test_pt006s_sizes_are_for_its_own_subplots():
    subplots = [
        {"subplot_id": "own", "area_m2": 100},
        {"subplot_id": "circle", "radius_m": 5.64},
        {"subplot_id": "square", "length_m": 10, "width_m": 10},
    ]
    assert rejected(check(plots=[{}], subplots=subplots)[1]) == {"own": "subplot_size"}


def test_circles_of_several_sizes_need_their_classes():
    nest = [{"subplot_id": "large", "radius_m": 12.62}, {"subplot_id": "small", "radius_m": 5.64}]
    assert rejected(check(plots=[{}], subplots=nest)[1]) == {"P1": "size_classes_missing"}


@pytest.mark.parametrize(
    ("row", "area_m2"),
    [
        ({"length_m": 25, "width_m": 20, "slope_percent": 75}, 400),  # a 3-4-5 triangle
        ({"area_m2": 500, "slope_deg": -60}, 250),
        ({"length_m": 31.25, "width_m": 20, "area_m2": 500, "slope_percent": 75}, 500),  # widened by the crew
        ({"geometry": wkt(rectangle()), "slope_deg": 60}, 625),  # GPS is horizontal already
    ],
)
def test_slope_correction(row, area_m2):
    tables, findings = check({"correct_slope": True}, plots=[row])
    assert not findings
    assert tables["plots"][0]["area_m2"] == pytest.approx(area_m2, rel=1e-5)


def test_a_subplot_takes_its_plots_slope_and_is_judged_as_laid_out():
    subplots = [{"subplot_id": "a", "area_m2": 625}, {"subplot_id": "b", "area_m2": 625, "slope_deg": 0}]
    tables, findings = check({"correct_slope": True}, plots=[{"slope_deg": 60}], subplots=subplots)
    assert not findings
    assert [row["area_m2"] for row in tables["subplots"]] == pytest.approx([312.5, 625])


@pytest.mark.parametrize(
    ("correct_slope", "slope_deg", "expected"),
    [
        (None, 30, ["slope_not_corrected"]),
        (False, 30, []),
        (True, None, ["slope_missing"]),
        (True, 85, ["slope_impossible"]),
    ],
)
def test_an_uncorrected_size(correct_slope, slope_deg, expected):
    tables, findings = check({"correct_slope": correct_slope}, plots=[{"area_m2": 500, "slope_deg": slope_deg}])
    assert (tables["plots"][0]["area_m2"], codes(findings)) == (500, expected)


def test_a_prism_plot_needs_no_size_and_its_factor_follows_the_slope():
    points = [{"subplot_id": "a"}, {"subplot_id": "b"}]
    tables, findings = check(
        {"correct_slope": True}, plots=[{"basal_area_factor": 2, "slope_percent": 75}], subplots=points
    )
    assert not findings
    assert [(row["basal_area_factor"], row["is_plotless"]) for row in tables["plots"]] == [(pytest.approx(2.5), True)]


def test_recorded_trees_per_ha_are_not_corrected_for_slope_in_silence():
    findings = check({"correct_slope": True}, plots=[{"slope_deg": 30}], plants=[{"trees_per_ha": 20}])[1]
    assert codes(findings) == ["slope_not_applied"]


def test_an_empty_plot_among_plots_of_expanded_trees_is_kept():
    plots = [{}, {"plot_id": "empty"}, {"plot_id": "bare"}, {"plot_id": "other", "survey": "2020"}]
    findings = check(plots=plots, plants=[{"trees_per_ha": 20}, {"plot_id": "bare"}])[1]
    assert rejected(findings) == {"bare": "area_missing", "other": "area_missing"}


# A meridian runs 1,105,854.8 m from the equator to 10 degrees, and UTM scales the central one by 0.9996.
@pytest.mark.parametrize(
    ("zone", "crs", "latitude"),
    [
        *((zone, None, -10) for zone in ("37 south", "37S", "37L", "UTM zone 37 Sur", "EPSG:32737")),
        *((zone, None, 10) for zone in ("37N", "37 p", "32637")),
        (None, "EPSG:32737", -10),
        ("37", "EPSG:32737", -10),
        ("37N", "EPSG:32736", 10),
    ],
)
def test_utm_positions(zone, crs, latitude):
    northing = 1_105_412.5 if latitude > 0 else 10_000_000 - 1_105_412.5
    position = {"easting": 500_000, "northing": northing}
    tables, findings = check({"crs": crs}, plots=[position | {"radius_m": 10, "utm_zone": zone}], plants=[position])
    assert not findings
    for row in (*tables["plots"], *tables["plants"]):
        assert (row["longitude"], row["latitude"]) == pytest.approx((39, latitude), abs=1e-5)


@pytest.mark.parametrize(
    ("zone", "easting", "northing", "cause"),
    [
        (None, 266_000, 9_953_000, "no zone"),
        ("37", 266_000, 9_953_000, "north or south"),
        ("30S", 440_000, 4_100_000, "north or south"),  # Andalusia by its band, or the South Atlantic
        ("73N", 266_000, 9_953_000, "not a UTM zone"),
        ("37M", 266_000, 50_000, "cannot lie in"),
        ("37S", 9_953_000, 266_000, "cannot lie in"),
        ("37S", 12, 8, "cannot lie in"),
    ],
)
def test_no_zone_or_hemisphere_is_guessed(zone, easting, northing, cause):
    tables, (finding,) = check(plots=[{"easting": easting, "northing": northing, "utm_zone": zone, "radius_m": 10}])
    assert tables["plots"][0]["latitude"] is None
    assert finding.code == "position_unusable" and cause in finding.message


def test_utm_corners_are_measured_on_the_ground():
    corners = [{"easting": 500_000 + x, "northing": 9_953_000 + y} for x in (0, 25) for y in (0, 20)]
    tables, findings = check({"crs": "EPSG:32737"}, plots=[{}], corners=corners)
    assert not findings
    assert tables["plots"][0]["area_m2"] == pytest.approx(500 / 0.9996**2, rel=1e-5)
    with pytest.raises(InputError, match=r"corners\.csv, row 2: .* no zone"):
        check(plots=[{}], corners=corners)
