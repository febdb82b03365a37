from datetime import date

import pytest

from tests.ingest.geometry.shapes import check, codes, rectangle, wkt


def farm(area_id, x=0, **columns):
    return {"area_id": area_id, "geometry": wkt(rectangle(x, 0, 100))} | columns


def ceded(*farms):
    tables, findings = check(areas=farms)
    return {area["area_id"]: area["shared_ha"] for area in tables["areas"] if area["shared_ha"]}, codes(findings)


def test_land_in_three_farms_counts_once():
    assert ceded(farm("C", 60), farm("A"), farm("B", 30))[0] == pytest.approx({"B": 0.7, "C": 0.7}, rel=1e-3)


def test_the_land_goes_to_the_first_enrolled_farm_that_is_still_in_the_programme():
    copies = [
        farm("A", role="control"),
        farm("B", enrolled_on=date(2018, 1, 1), left_on=date(2020, 1, 1)),
        farm("C", enrolled_on=date(2022, 1, 1)),
        farm("D", enrolled_on=date(2021, 1, 1)),
    ]
    assert ceded(*copies)[0] == pytest.approx(dict.fromkeys("ABC", 1), rel=1e-3)


def test_a_boundary_walked_twice_leaves_no_rim_to_claim():
    assert ceded(farm("A"), farm("B", 4))[0] == pytest.approx({"B": 1}, rel=1e-3)


def test_a_gps_sliver_stays_with_both_neighbours_and_a_wider_strip_does_not():
    assert ceded(farm("A"), farm("B", 98)) == ({}, ["area_sliver"])
    assert ceded(farm("A"), farm("B", 90)) == (pytest.approx({"B": 0.1}, rel=1e-3), ["area_overlap"])
