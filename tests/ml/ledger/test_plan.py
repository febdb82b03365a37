"""What a claim adds, on programmes small enough to work out by hand."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ledgers import Ledger, farm, strip


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path)


def test_growth_is_spread_over_its_calendar_years_and_claimed_once(ledger):
    farms = farm("A", 10.0009), farm("B", 4, enrolled_on="2023-02-01")
    ledger.claim(*farms, year=2023)
    assert ledger.entries("area_id, vintage, kind, cause, tco2e, buffer_tco2e") == [
        ("A", 2021, "credit", "growth", 3.333, 0.833),
        ("A", 2022, "credit", "growth", 3.333, 0.833),
        ("A", 2023, "credit", "growth", 3.334, 0.834),
        ("B", 2023, "credit", "growth", 4, 1),
    ]
    assert ledger.claim(*farms, year=2023).is_empty
    ledger.claim(farm("A", 16), farm("B", 4), year=2025)
    assert ledger.entries("area_id, vintage, tco2e") == [("A", 2024, 3), ("A", 2025, 3)]


def test_whole_kilograms_never_pass_a_total_that_is_a_hair_below_them(ledger):
    assert ledger.claim(farm("A", 51.699999999999996)).balance_tco2e == Decimal("51.699")


def test_a_fall_takes_the_newest_vintage_and_is_made_good_before_the_next_payment(ledger):
    ledger.claim(farm("A", 10, "ana"), year=2022)
    ledger.claim(farm("A", 3, "ana"), year=2023)
    assert ledger.entries("vintage, cause, tco2e") == [(2021, "new_survey", -2), (2022, "new_survey", -5)]
    assert ledger.payable() == {}
    ledger.claim(farm("A", 12, "ana"), year=2024)
    assert ledger.entries("vintage, tco2e") == [(2022, 3), (2023, 3), (2024, 3)]
    assert ledger.payable() == {"ana": 2}


@pytest.mark.parametrize(
    ("result", "columns", "cause"),
    [
        ({"model": 2}, {}, "refit"),
        ({"model": 2, "plot": 2}, {}, "correction"),
        ({"settings": {"carbon.leakage_fraction": "0.1"}}, {}, "settings"),
        ({}, {"geometry": strip(0, 0.8), "area_ha": 0.8}, "boundary"),
    ],
)
def test_a_change_in_claimed_years_names_its_cause(ledger, result, columns, cause):
    ledger.claim(farm("A", 10, geometry=strip(0, 1)))
    ledger.claim(farm("A", 8, **{"geometry": strip(0, 1)} | columns), **result)
    assert ledger.entries() == [("A", "reversal", cause, -2)]


def test_a_larger_boundary_is_told_from_the_growth_of_the_same_claim(ledger):
    ledger.claim(farm("A", 10, geometry=strip(0, 1)))
    ledger.claim(farm("A", 24, geometry=strip(0, 1.2), area_ha=1.2), year=2022)
    assert ledger.entries("vintage, cause, tco2e") == [(2021, "boundary", 2), (2022, "growth", 12)]


def test_a_change_of_the_buffer_alone_is_an_entry(ledger):
    ledger.claim(farm("A", 10))
    ledger.claim(farm("A", 10), buffer=0.5)
    assert ledger.entries("kind, tco2e, buffer_tco2e") == [("buffer", 0, 2.5)]


def test_lost_farms_are_reversed_and_one_that_returns_is_not_paid_again(ledger):
    reasons = {"A": "felled", "B": "left", "C": "no_prediction"}
    ledger.claim(*(farm(name, 10) for name in "ABCD"))
    plan = ledger.claim(*(farm(name, withheld_reason=reason) for name, reason in reasons.items()))
    assert ledger.entries() == [(name, "reversal", why, -10) for name, why in (reasons | {"D": "deleted"}).items()]
    assert plan.balance_tco2e == plan.buffer_balance_tco2e == 0
    ledger.claim(farm("C", 14), farm("D", 8), year=2022)
    assert ledger.entries("area_id, vintage, cause, tco2e") == [
        *(("C", year, "restored", 7) for year in (2021, 2022)),
        *(("D", year, "restored", 4) for year in (2021, 2022)),
    ]
    assert ledger.payable() == {"C": 4}


def test_deleting_a_felled_farm_does_not_erase_its_loss(ledger):
    felled = farm("F", withheld_reason="felled", felling_tco2e=30, geometry=strip(0, 1))
    other = farm("Z", 50, stratum="other")
    ledger.claim(farm("A", 10), felled, other)
    assert ledger.claim(farm("A", 40), other).is_empty
    assert ledger.claim(farm("A", 40), felled | {"withheld_reason": "no_prediction"}, other).is_empty
    plan = ledger.claim(farm("A", 45), other, year=2022)
    assert (ledger.entries(), plan.remembered_tco2e) == ([("A", "credit", "growth", 5)], 30)
    # Once the result sees the land again, under any id, it counts the loss itself.
    assert ledger.claim(farm("A", 15), felled | {"area_id": "G"}, other, year=2022).remembered_tco2e == 0


def test_a_felling_is_remembered_even_where_nothing_could_be_claimed(ledger):
    ledger.claim(farm("A"), farm("F", withheld_reason="felled", felling_tco2e=30))
    assert ledger.claim(farm("A", 20), farm("Z", 50, stratum="other")).balance_tco2e == 40


def test_a_split_farm_hands_its_credits_to_the_parts(ledger):
    ledger.claim(farm("A", 12, "ana", geometry=strip(0, 4), area_ha=4))
    parts = farm("A1", 3, "ben", geometry=strip(0, 1)), farm("A2", 10, "eva", geometry=strip(1, 4), area_ha=3)
    ledger.claim(*parts, year=2022)
    assert ledger.entries("area_id, farmer_id, vintage, kind, cause, tco2e, other_area_id") == [
        ("A", "ana", 2021, "transfer_out", "split", -3, "A1"),
        ("A", "ana", 2021, "transfer_out", "split", -9, "A2"),
        ("A1", "ben", 2021, "transfer_in", "split", 3, "A"),
        ("A2", "eva", 2021, "transfer_in", "split", 9, "A"),
        ("A2", "eva", 2022, "credit", "growth", 1, None),
    ]
    assert ledger.payable() == {"eva": 1}


HOME = {"geometry": strip(0, 1)}
NEIGHBOUR = {"geometry": strip(1, 2)}
SAME_LAND = {
    "new_id": ([farm("A", 10, "a", **HOME)], [farm("B", 10, "b", **HOME)]),
    "new_id, walked again": ([farm("A", 10, "a", **HOME)], [farm("B", 10, "b", geometry=strip(0.1, 1.1))]),
    "new_id, and the old row is kept": (
        [farm("A", 10, "a", **HOME)],
        [farm("A", 0, "a", shared_ha=1.0, withheld_reason="overlap", **HOME), farm("B", 10, "b", **HOME)],
    ),
    "new_id, no shape but the prediction": (
        [farm("A", 10, "a", first_t_ha=31.7)],
        [farm("B", 10, "b", first_t_ha=31.7)],
    ),
    "new_id, no shape but the farmer": ([farm("A", 10, "a")], [farm("B", 10, "a", area_ha=1.1)]),
    "new_id, mapped at last": ([farm("A", 10, "a")], [farm("B", 10, "a", area_ha=0.9, **HOME)]),
    "new_id, nothing but the size": ([farm("A", 10, area_ha=1.234)], [farm("B", 10, area_ha=1.234)]),
    "new_farmer": ([farm("A", 10, "a")], [farm("A", 10, "b")]),
    "merged": (
        [farm("A", 4, "a", **HOME), farm("B", 6, "b", **NEIGHBOUR)],
        [farm("C", 10, "c", geometry=strip(0, 2), area_ha=2)],
    ),
    "merged, under one of the ids": (
        [farm("A", 4, "a", **HOME), farm("B", 6, "b", **NEIGHBOUR)],
        [farm("A", 10, "a", geometry=strip(0, 2), area_ha=2)],
    ),
    "split, and one part keeps the id": (
        [farm("A", 10, "a", geometry=strip(0, 2), area_ha=2)],
        [farm("A", 5, "a", **HOME), farm("B", 5, "b", **NEIGHBOUR)],
    ),
    "split, with no shapes": (
        [farm("A", 10, "a", area_ha=4)],
        [farm("A", 5, "a", area_ha=2), farm("B", 2.5, "a"), farm("C", 2.5, "a")],
    ),
    "boundary, where two ids were mixed up": (
        [farm("A", 4, "a", **HOME), farm("B", 6, "b", **NEIGHBOUR)],
        [farm("A", 6, "a", **NEIGHBOUR), farm("B", 4, "b", **HOME)],
    ),
}


@pytest.mark.parametrize("story", SAME_LAND)
def test_the_same_land_earns_nothing_twice(ledger, story):
    before, after = SAME_LAND[story]
    ledger.claim(*before)
    plan = ledger.claim(*after)
    cause = story.partition(",")[0]
    assert [(line.kind, line.cause) for line in plan.lines] == [("transfer_in", cause), ("transfer_out", cause)]
    assert (plan.balance_tco2e, plan.payable_tco2e, plan.unmatched) == (10, 0, None)


def test_a_neighbour_s_sliver_is_not_the_same_land(ledger):
    ledger.claim(farm("A", 10, **HOME))
    ledger.claim(farm("B", 10, geometry=strip(0.97, 2)))
    assert ledger.entries() == [("A", "reversal", "deleted", -10), ("B", "credit", "growth", 10)]


def test_a_common_size_is_no_sign_of_the_same_land_and_the_doubt_is_reported(ledger):
    ledger.claim(farm("A", 10), farm("B", 10))
    plan = ledger.claim(farm("B", 10), farm("C", 10))
    assert (plan.total("transfer_in"), plan.unmatched) == (0, (1, 1))


def test_land_that_comes_back_piece_by_piece_years_later_was_paid_for(ledger):
    stays = farm("Z", 1, geometry=strip(8, 9))
    ledger.claim(farm("A", 12, "a", geometry=strip(0, 4), area_ha=4), stays)
    ledger.claim(stays)
    ledger.claim(farm("B", 4, "b", **HOME), stays)
    assert ledger.payable() == {"b": 1}
    ledger.claim(farm("B", 4, "b", **HOME), farm("C", 11, "c", geometry=strip(1, 4), area_ha=3), stays)
    assert ledger.payable() == {"c": 2}


def test_growth_on_one_farm_makes_good_the_farmer_s_loss_on_another(ledger):
    ledger.claim(farm("A", 10, "ana"), farm("B", 10, "ana"), farm("C", 10, "ben"))
    felled = farm("A", 0, "ana", withheld_reason="felled")
    ledger.claim(felled, farm("B", 16, "ana"), farm("C", 16, "ben"), year=2022)
    assert ledger.payable() == {"ben": 6}
    ledger.claim(felled, farm("B", 25, "ana"), farm("C", 16, "ben"), year=2023)
    assert ledger.payable() == {"ana": 5}


PLOTS_OF_LAND = st.lists(
    st.tuples(st.sampled_from("ABCDEF"), st.integers(1, 3), st.floats(0, 50), st.sampled_from(["a", "b", None])),
    min_size=1,
    max_size=4,
    unique_by=lambda drawn: drawn[0],
)


@settings(max_examples=6)
@given(st.lists(PLOTS_OF_LAND, min_size=4, max_size=4), st.booleans())
def test_whatever_happens_each_farm_holds_its_claim_and_nothing_is_overdrawn(tmp_path_factory, years, has_shapes):
    ledger = Ledger(tmp_path_factory.mktemp("ledger"))
    for year, drawn in enumerate(years, 2021):
        west, farms = 0, []
        for name, width, tco2e, farmer in drawn:
            shape = strip(west, west + width) if has_shapes else None
            farms.append(farm(name, tco2e, farmer, area_ha=float(width), geometry=shape))
            west += width
        plan = ledger.claim(*farms, year=year)
        assert float(plan.balance_tco2e) <= plan.claimable_tco2e
    held = dict(ledger.rows("select area_id, sum(tco2e) from past_entries group by all"))
    wanted = {each["area_id"]: each["claimable_tco2e"] for each in farms}
    assert dict.fromkeys(wanted, 0) | held == pytest.approx(dict.fromkeys(held, 0) | wanted, abs=0.0011)
    by_vintage = "select least(sum(tco2e), sum(buffer_tco2e)) from past_entries group by area_id, farmer_id, vintage"
    assert all(least >= 0 for (least,) in ledger.rows(by_vintage))
    paid = dict(ledger.rows("select area_id, sum(payable_tco2e + carried_tco2e) from past_payables group by all"))
    assert all(paid.get(name, 0) >= tco2e for name, tco2e in held.items())
    assert ledger.rows("select 1 from past_payables group by claim_number having sum(carried_tco2e) != 0") == []
