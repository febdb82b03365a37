import pytest
import shapely

from tests.ingest.geometry.shapes import check, codes, geoshape, place, rectangle, rejected, swapped, wkt

SUBPLOTS = [{"subplot_id": str(x), "geometry": geoshape(rectangle(x), [4] * 4)} for x in (0, 25, 50)]
A, B, C, D = rectangle(width=100)
SPIKED = wkt(place([(0, 0), (100, 0), (100, 49), (300, 50), (100, 51), (100, 100), (0, 100)]))
BROKEN = {
    "shape_self_crossing": wkt([A, C, B, D]),
    "shape_too_few_corners": wkt([A, B, C]),
    "shape_protrusion": SPIKED,
    "shape_unreadable": "POLYGON ((",
}


@pytest.mark.parametrize("width_m", [10, 100, 500])
def test_a_plot_without_subplots_may_have_any_size(width_m):
    tables, findings = check(plots=[{"geometry": wkt(rectangle(width=width_m))}])
    assert (findings, tables["subplots"]) == ([], [])
    assert tables["plots"][0]["area_m2"] == pytest.approx(width_m**2)


@pytest.mark.parametrize("code", BROKEN)
def test_a_broken_shape_rejects_a_plot_without_subplots(code):
    tables, findings = check(plots=[{"geometry": BROKEN[code], "area_m2": 10_000}])
    assert (rejected(findings), tables["plots"][0]["geometry"]) == ({"P1": code}, None)


@pytest.mark.parametrize(("code", "cell"), [*BROKEN.items(), ("outline_misplaced", wkt(rectangle(400, width=100)))])
def test_subplots_stand_in_for_a_broken_outline(code, cell):
    tables, findings = check(plots=[{"geometry": cell}], subplots=SUBPLOTS)
    assert (codes(findings), rejected(findings)) == (["outline_unusable" if code in BROKEN else code], {})
    assert tables["plots"][0]["area_m2"] == pytest.approx(3 * 625)


def test_a_plot_without_a_shape_is_the_union_of_its_accepted_subplots():
    small = {"subplot_id": "small", "geometry": wkt(rectangle(75, width=10))}
    [plot] = check(plots=[{}], subplots=[*SUBPLOTS, small])[0]["plots"]
    assert shapely.from_wkt(plot["geometry"]).hausdorff_distance(shapely.Polygon(rectangle(0, 0, 75, 25))) < 1e-9
    assert (plot["longitude"], plot["latitude"]) == pytest.approx(place([(37.5, 12.5)])[0], abs=1e-8)
    assert plot["gps_accuracy_m"] == 4


def test_a_plot_needs_a_size_unless_it_brings_its_biomass():
    assert rejected(check(plots=[{}])[1]) == {"P1": "area_missing"}
    assert check(plots=[{"agb_t_ha": 40}, {"plot_id": "P2", "agb_t_ha": 0, "geometry": SPIKED}])[1] == []


def test_a_point_gives_a_position_and_no_shape():
    tables, findings = check(plots=[{"geometry": "-0.42 36.9 1500 4", "area_m2": 400}])
    [plot] = tables["plots"]
    assert (findings, plot["geometry"], plot["longitude"], plot["latitude"]) == ([], None, 36.9, -0.42)


def test_hectares_given_as_square_metres_yield_to_the_shape():
    tables, findings = check(plots=[{"geometry": wkt([A, B, C, D]), "area_m2": 1}])
    assert (codes(findings), tables["plots"][0]["area_m2"]) == (["area_disagrees"], pytest.approx(10_000))


def test_overlapping_plots_are_reported():
    _, findings = check(plots=[{"plot_id": f"P{x}", "geometry": wkt(rectangle(x, width=100))} for x in (0, 45, 145)])
    assert [(finding.code, finding.plot_id) for finding in findings] == [("plot_overlap", "P0")]
    assert "P45 by 50%" in findings[0].message


def test_the_majority_shows_which_plot_is_swapped():
    plots = [{"plot_id": f"P{x}", "geometry": wkt(rectangle(x))} for x in (0, 100)]
    _, findings = check(plots=[*plots, {"plot_id": "odd", "geometry": wkt(swapped(rectangle(200)))}])
    assert rejected(findings) == {"odd": "shape_swapped"}


def test_the_farms_outweigh_a_swapped_majority():
    plots = [{"plot_id": f"P{x}", "geometry": wkt(swapped(rectangle(x)))} for x in (0, 100)]
    farm = {"area_id": "A", "geometry": wkt(rectangle(width=300))}
    _, findings = check(areas=[farm], plots=[*plots, {"plot_id": "right", "geometry": wkt(rectangle(200))}])
    assert rejected(findings) == {"P0": "shape_swapped", "P100": "shape_swapped"}


def test_a_programme_may_lie_on_both_sides_of_the_diagonal():
    origins = [(7.5, 5.5), (7.6, 5.5), (5.5, 7.5)]  # all in Nigeria
    assert (
        check(plots=[{"plot_id": str(origin), "geometry": wkt(rectangle(origin=origin))} for origin in origins])[1]
        == []
    )


def test_plots_are_checked_against_their_farm_and_take_its_stratum():
    farm = {"area_id": "A", "stratum": "dry", "geometry": wkt(rectangle(width=200))}
    named = {"inside": ("A", 0), "away": ("A", 500), "lost": ("B", 900), "unnamed": (None, 100)}
    plots = [
        {"plot_id": name, "area_id": area_id, "geometry": wkt(rectangle(x))} for name, (area_id, x) in named.items()
    ]
    tables, findings = check(areas=[farm], plots=plots)
    assert {finding.plot_id: finding.code for finding in findings} == {
        "away": "plot_outside_area",
        "lost": "plot_area_unknown",
    }
    assert [plot["stratum"] for plot in tables["plots"]] == ["dry", "dry", None, "dry"]


def test_plants_beyond_the_plot_are_reported():
    positions = [*place([(50, 50), (110, 50), (130, 50), (50, -900)]), (None, None), (0, 0)]
    plants = [{"longitude": longitude, "latitude": latitude} for longitude, latitude in positions]
    _, [finding] = check(plots=[{"geometry": wkt([A, B, C, D])}], plants=[*plants, plants[3] | {"plot_id": "other"}])
    assert (finding.code, finding.rejects) == ("plants_outside_plot", False)
    assert "has 2 plant row" in finding.message and "plants.csv, row 4" in finding.message
