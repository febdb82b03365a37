import numpy as np
import pytest

from ml.change.options import ClaimOptions
from tests.ml.change.strata import START, WOBBLE, Claimed, K, column, growing, visits

HALF_WIDTH = 1.7291 * 0.5 / 19**0.5
"""Of twenty plots that differ by 0.5 t/ha either way: t on 19 degrees of freedom, times the standard error."""


@pytest.mark.parametrize("predicted", [-4, 2, 8])
def test_remeasured_plots_give_the_same_claim_whatever_the_imagery_shows(predicted):
    made = Claimed(growing(predicted), visits(2021), visits(2022, 2))
    [check] = made.checks.itertuples()
    assert (check.evidence, check.n, check.start_year, check.end_year) == ("remeasured_plots", 20, 2021, 2022)
    expected = np.array([predicted, 2, 2 - HALF_WIDTH, 2 + HALF_WIDTH]) * 40 * K
    assert [check.predicted_tco2e, check.estimated_tco2e, check.lower_tco2e, check.upper_tco2e] == pytest.approx(
        expected, rel=1e-4
    )
    assert made.stratum.claimable_tco2e == pytest.approx(check.lower_tco2e)
    assert ("imagery_shift" in made.findings) == (predicted != 2)


def test_plots_on_the_best_farms_are_corrected_by_the_regression_and_named():
    change = np.linspace(6, 0, 40)
    made = Claimed(growing(change), visits(2021), visits(2022, change[:20] - WOBBLE[:20]))
    assert made.stratum.estimated_tco2e == pytest.approx(3 * 40 * K)
    assert made.stratum.shared_by == "predicted_change"
    assert made.farms.claimable_tco2e.to_numpy() == pytest.approx(change * K, abs=1e-6)
    assert "plots_unlike_farms" in made.findings


def test_many_plots_on_one_farm_count_as_one():
    farms = [*range(10), *[10] * 20]
    first, gain = visits(2021, farms=farms), np.where(np.array(farms) == 10, 13, 2)
    first["measured_t_ha"] += np.arange(30) / 100
    made = Claimed(growing(2), first, first.assign(year=2022, measured_t_ha=first.measured_t_ha + gain))
    assert (made.checks.n[0], made.checks.n_units[0]) == (30, 11)
    assert made.stratum.estimated_tco2e == pytest.approx(3 * 40 * K)


def test_an_estate_is_checked_by_its_plots():
    surveys = visits(2021, area_id="F0"), visits(2022, 2, area_id="F0")
    made = Claimed(growing(5)[:1], *surveys, area_ha=300.0)
    assert made.stratum.claimable_tco2e == pytest.approx((2 - HALF_WIDTH) * 300 * K, rel=1e-4)


def test_pt006_categories_weigh_as_much_as_their_land():
    change = np.where(np.arange(20) < 10, 6, 2)
    made = Claimed(growing(3), visits(2021), visits(2022, change), category=[0] * 10 + [1] * 30)
    assert made.checks.weighting[0] == "category"
    assert made.stratum.estimated_tco2e == pytest.approx((10 * 6 + 30 * 2) * K)


def test_large_farms_weigh_more_when_they_grow_less():
    area_ha, change = np.tile([1.0] * 10 + [9.0] * 10, 2), np.repeat([6, 1], 10)
    made = Claimed(growing(3), visits(2021), visits(2022, change), area_ha=area_ha)
    assert made.stratum.estimated_tco2e == pytest.approx((20 * 6 + 180 * 1) * K)


def test_plots_off_the_counted_land_are_no_evidence():
    later = visits(2022, np.where(np.arange(24) < 20, 2, 20), range(24))
    later.loc[22, "area_id"] = "unlisted"
    later.loc[23, ["area_id", "is_located"]] = None, True
    first = later.assign(year=2021, measured_t_ha=START[:24])
    made = Claimed(growing(2), first, later, is_control=column({20: True}, False), left=column({21: 2022.1}))
    plots = made.tables["check_plots"].set_index("plot_id")
    assert dict(plots.left_out_reason.dropna()) == {
        "P20": "control",
        "P21": "left",
        "P22": "outside_farms",
        "P23": "outside_farms",
    }
    assert made.stratum.estimated_tco2e == pytest.approx(2 * 38 * K)


def test_rows_pasted_under_new_ids_do_not_narrow_the_interval():
    surveys = [visits(year, change, prefix=prefix) for year, change in ((2021, 0), (2022, 2)) for prefix in "PQ"]
    made = Claimed(growing(2), *(each.assign(area_id=None, predicted_t_ha=40) for each in surveys))
    assert made.checks.n[0] == 20
    assert "name no farm" in made.checks.assumptions[0]


def test_implausible_growth_is_no_evidence_but_a_loss_is():
    made = Claimed(growing(2), visits(2021), visits(2022, np.array([300, -30] + [2] * 18)))
    assert (made.checks.n[0], made.findings["implausible_plot_growth"]["plot_id"]) == (19, "P0")
    assert made.stratum.estimated_tco2e == pytest.approx((18 * 2 - 30.5) / 19 * 40 * K)


def test_a_survey_in_another_unit_gives_no_figure_even_from_its_smaller_plots():
    made = Claimed(growing(2), visits(2021), visits(2022, 0.7 * START[:20]))
    assert (made.stratum.evidence, made.stratum.claimable_tco2e) == ("none", 0)
    assert "implausible_survey" in made.findings


def test_surveys_further_apart_than_their_years_are_scaled_back():
    made = Claimed(growing(2), visits(2021, day=2021.1), visits(2022, 3.6, day=2022.9))
    assert made.stratum.estimated_tco2e == pytest.approx(2 * 40 * K)


@pytest.mark.parametrize(
    ("later", "code"),
    [
        (visits(2022, 2, range(9)), "too_few_plots_to_check"),
        (visits(2023, 2), "survey_years_unmatched"),
        (visits(2022, 2, range(25, 40), "Q"), "surveys_not_comparable"),
        (visits(2022, 2, prefix="Q", day=2022.05), "surveys_not_comparable"),
    ],
)
def test_evidence_that_falls_short_gives_a_finding_and_no_figure(later, code):
    made = Claimed(growing(2), visits(2021, day=2021.95), later)
    assert "change_checks" not in made.tables
    assert made.stratum.claimable_tco2e == 0
    assert {code, "change_not_checked"} <= set(made.findings)


def test_separate_plots_add_the_variances_of_their_two_years():
    first = visits(2021, WOBBLE[:20], np.arange(20) * 2)
    made = Claimed(growing(9), first, visits(2022, 3, np.arange(20) * 2 + 1, "Q"))
    assert made.stratum.evidence == "separate_plots"
    assert made.stratum.estimated_tco2e == pytest.approx(3 * 40 * K, rel=0.01)
    assert made.stratum.standard_error_tco2e == pytest.approx(0.5 * (2 / 18) ** 0.5 * 40 * K, rel=0.02)


def with_controls(farms, controls, *surveys):
    agb = np.vstack([growing(farms), growing(controls)])
    return Claimed(agb, *surveys, is_control=np.arange(80) >= 40)


@pytest.mark.parametrize(("farms", "controls", "claimed"), [(7, 5, 2), (2, -5, 2), (-3, -5, 0), (5, 5, 0)])
def test_controls_lower_a_claim_and_never_raise_it(farms, controls, claimed):
    made = with_controls(farms, controls)
    assert (made.stratum.evidence, len(made.farms), made.stratum.loss_tco2e) == ("control_areas", 40, 0)
    assert made.stratum.claimable_tco2e == pytest.approx(claimed * 40 * K, abs=1e-6)


def test_controls_are_compared_at_the_farms_starting_biomass():
    drift = 10 - START / 10
    agb = np.vstack([growing(drift + 1)[:20], growing(drift)])
    assert Claimed(agb, is_control=np.arange(60) >= 20).stratum.estimated_tco2e == pytest.approx(20 * K)
    unlike = Claimed(growing(drift), visits(2021), is_control=np.arange(40) >= 20)
    assert {"controls_unlike_farms", "change_not_checked"} <= set(unlike.findings)


@pytest.mark.parametrize("measured", [1, 4])
def test_plots_outrank_controls_whichever_is_higher(measured):
    made = with_controls(7, 5, visits(2021), visits(2022, measured))
    assert made.stratum.estimated_tco2e == pytest.approx(measured * 40 * K)


def test_a_high_survey_in_between_does_not_ratchet_the_claim():
    made = Claimed(growing(1, 2), visits(2021), visits(2022, 9), visits(2023, 2))
    assert made.checks[["start_year", "end_year"]].to_numpy().tolist() == [[2021, 2023]]
    assert made.stratum.claimable_tco2e == pytest.approx((2 - HALF_WIDTH) * 40 * K, rel=1e-4)


def test_a_later_loss_on_other_plots_is_chained_on():
    second_panel = [visits(year, change, range(20, 40), "Q") for year, change in ((2022, 9), (2023, 1))]
    made = Claimed(growing(1, 2), visits(2021), visits(2022, 9), *second_panel)
    assert list(made.checks.estimated_tco2e) == pytest.approx([9 * 40 * K, -8 * 40 * K])
    assert 0 < made.stratum.claimable_tco2e < 40 * K


def test_fewer_plots_may_be_allowed():
    made = Claimed(growing(2), visits(2021), visits(2022, 2, range(6)), options=ClaimOptions(min_plots=6))
    assert made.stratum.lower_tco2e == pytest.approx((2 - 2.015 * 0.5 / 5**0.5) * 40 * K, rel=1e-4)
