import random
import re
from datetime import date

import pytest
import shapely

from ingest.errors import InputError
from ingest.geometry import measure, overlaps, parcels
from tests.ingest.geometry.shapes import check, codes, place, rectangle, swapped, wkt


def farm(area_id, x=0, width=100, **columns):
    return {"area_id": area_id, "geometry": wkt(rectangle(x, width=width)), **columns}


def test_holes_and_parts_are_measured():
    holed = shapely.Polygon(rectangle(width=200), [rectangle(50, 50, 100)])
    shape = shapely.MultiPolygon([holed, shapely.Polygon(rectangle(500, width=50))])
    tables, findings = check(areas=[{"area_id": "none", "area_ha": 2}, {"area_id": "A", "geometry": shape.wkt}])
    assert (findings, [area["area_ha"] for area in tables["areas"]]) == ([], pytest.approx([2, 4 - 1 + 0.25]))


def test_overlaps_are_reported_with_their_hectares_and_slivers_are_not():
    _, findings = check(areas=[farm("B", 70), farm("A"), farm("C", 170), farm("D", 269.95), farm("E", 180, 20)])
    assert codes(findings) == ["area_overlap"] * 2
    assert "Area A overlaps B by 0.300 ha (30% of the smaller)" in findings[0].message
    assert "Area C overlaps E by 0.040 ha (100% of the smaller)" in findings[1].message


def test_very_many_overlaps_share_findings_and_each_is_still_named(monkeypatch):
    monkeypatch.setattr(overlaps, "_MOST_SINGLE_FINDINGS", 3)
    monkeypatch.setattr(overlaps, "_OVERLAPS_PER_SHARED_FINDING", 2)
    monkeypatch.setattr(overlaps, "_PAIRS_PER_BATCH", 2)
    monkeypatch.setattr(measure, "_SHAPES_AT_ONCE", 2)
    monkeypatch.setattr(parcels, "_ROWS_AT_ONCE", 2)
    starts = {"D": 90, "B": 30, "E": 500, "A": 0, "C": 60}
    tables, findings = check(areas=[farm(area_id, x) for area_id, x in starts.items()])
    assert [area["area_id"] for area in tables["areas"]] == list(starts)
    named = [(f.area_id, re.findall(r"(\w) by (0\.\d)00 ha \((\d+)%", f.message)) for f in findings]
    assert sorted(named) == [
        ("A", [("B", "0.7", "70"), ("C", "0.4", "40")]),
        ("A", [("D", "0.1", "10")]),
        ("B", [("C", "0.7", "70"), ("D", "0.4", "40")]),
        ("C", [("D", "0.7", "70")]),
    ]


@pytest.mark.parametrize(
    ("stated_ha", "used_ha", "expected"),
    [(1.05, 1.05, []), (2.47, 1, ["area_disagrees"]), (0.5, 0.5, ["area_disagrees"]), (0, 1, ["area_not_positive"])],
)
def test_a_stated_size_that_disagrees_never_adds_land(stated_ha, used_ha, expected):
    tables, findings = check(areas=[farm("A", area_ha=stated_ha)])
    assert (tables["areas"][0]["area_ha"], codes(findings)) == (pytest.approx(used_ha), expected)


def test_a_crossed_farm_boundary_is_repaired():
    a, b, c, d = rectangle(width=100)
    tables, findings = check(areas=[{"area_id": "A", "geometry": wkt([a, c, b, d])}])
    [area] = tables["areas"]
    assert (codes(findings), area["area_ha"]) == (["shape_repaired"], pytest.approx(0.5))
    assert shapely.from_wkt(area["geometry"]).is_valid


def test_a_scribble_is_refused_not_repaired():
    rng = random.Random(1)
    scribble = wkt(place([(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(20_000)]))
    tables, [finding] = check(areas=[{"area_id": "A", "geometry": scribble}])
    assert (finding.severity, finding.code, tables["areas"][0]["area_ha"]) == ("error", "shape_self_crossing", None)


def test_a_swapped_farm_loses_its_shape_and_keeps_its_stated_size():
    odd = {"area_id": "odd", "geometry": wkt(swapped(rectangle(500))), "area_ha": 2}
    tables, [finding] = check(areas=[odd, farm("A"), farm("B", 100)])
    assert (finding.code, finding.area_id) == ("shape_swapped", "odd")
    assert (tables["areas"][0]["geometry"], tables["areas"][0]["latitude"], tables["areas"][0]["area_ha"]) == (
        None,
        None,
        2,
    )


def test_a_farm_without_shape_or_size_is_reported():
    assert codes(check(areas=[{"area_id": "A"}])[1]) == ["area_missing"]


def test_rows_of_one_farm_are_joined_and_count_once():
    tables, findings = check(areas=[farm("A"), farm("A"), farm("A", 50), farm("A", 400)])
    assert (codes(findings), [area["area_ha"] for area in tables["areas"]]) == (["repeated_id"], pytest.approx([2.5]))


@pytest.mark.parametrize(
    "rows",
    [
        [farm("A", stratum="dry"), farm("A", 200, stratum="wet")],
        [{"area_id": "A", "area_ha": 1}, {"area_id": "A", "area_ha": 2}],
    ],
)
def test_rows_of_one_farm_that_contradict_each_other_stop_the_run(rows):
    with pytest.raises(InputError, match=r"areas\.csv, row 3: Area A is listed 2 times"):
        check(areas=rows)


def test_strata_go_to_the_areas_and_plots_that_lie_mostly_in_them():
    strata = [
        {"stratum": name, "geometry": wkt(rectangle(x, -500, 1000))} for name, x in (("west", -1000), ("east", 0))
    ]
    areas = [farm("A", -170), farm("B", -70), farm("C", 200, stratum="own"), farm("D", 5000)]
    tables, findings = check(strata=strata, areas=areas, plots=[{"geometry": wkt(rectangle(-5, 200))}])
    assert [area["stratum"] for area in tables["areas"]] == ["west", "west", "own", None]
    assert tables["plots"][0]["stratum"] == "east"
    assert [stratum["area_ha"] for stratum in tables["strata"]] == pytest.approx([100, 100])
    assert [(finding.code, finding.area_id) for finding in findings] == [("outside_strata", "D")]


def test_sampling_units_are_normalised_and_may_overlap():
    units = [{"unit_id": name, "geometry": wkt(rectangle(width=1000)).lower()} for name in "12"]
    tables, [finding] = check(sampling_units=[*units, {"unit_id": "3", "geometry": "x"}])
    assert [(unit["geometry"] or "")[:7] for unit in tables["sampling_units"]] == ["POLYGON", "POLYGON", ""]
    assert finding.message.startswith("Unit 3 has an unreadable shape")


def test_the_parcels_of_one_submission_are_joined_without_a_warning():
    tables, findings = check(areas=[farm("A", source_row=2), farm("A", x=200, source_row=2, farmer_id="F1")])
    assert not findings
    assert [(row["area_ha"], row["farmer_id"]) for row in tables["areas"]] == [(pytest.approx(2, rel=1e-4), "F1")]


def test_rows_of_one_area_must_agree_on_who_farms_it():
    with pytest.raises(InputError, match="farmer_id differs"):
        check(areas=[farm("A", farmer_id="F1"), farm("A", x=200, farmer_id="F2")])


def test_rows_of_one_area_keep_the_role_and_dates_that_credit_least():
    early, late = date(2020, 1, 1), date(2022, 1, 1)
    rows = [farm("A", enrolled_on=early, left_on=late), farm("A", 200, enrolled_on=late, left_on=early, role="control")]
    (area,) = check(areas=rows)[0]["areas"]
    assert (area["role"], area["enrolled_on"], area["left_on"]) == ("control", late, early)


def test_one_point_beyond_the_pole_is_no_swap():
    (finding,) = check(areas=[{"area_id": "A", "geometry": wkt([*rectangle()[:3], (36.9, 95)])}])[1]
    assert finding.code == "shape_projection" and "latitude 95" in finding.message
