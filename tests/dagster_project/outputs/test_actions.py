import pytest

from dagster_project.outputs.actions import actions
from tests.dagster_project.outputs.claimed import claimed

NO_CHECK = {"evidence": "none", "checked_from_year": None, "checked_to_year": None, "claimable_tco2e": 0}
FARM, IMAGERY, PLOT = {"areas": [{"area_id": "A"}]}, {"predictors": [{"value": 1}]}, {"plots": [{"plot_id": "P"}]}


@pytest.fixture
def steps(marts_of):
    return lambda **rows: [(action.title, action.tco2e) for action in actions(marts_of(**rows))]


def test_steps_are_ranked_by_tonnes_and_withheld_land_is_valued_like_the_rest(steps):
    farms = [("no_prediction", 30, 0), ("no_prediction", 20, 0), ("overlap", 10, 6), ("felled", 5, 5), (None, 99, 99)]
    rows = claimed(
        {"felled_ha": 5, "felled_tco2e": -250},
        area_claims=[
            {"stratum": "hills", "withheld_reason": reason, "area_ha": ha, "eligible_ha": eligible}
            for reason, ha, eligible in farms
        ],
        findings=[{"severity": "warning"}, {"severity": "error"}],
    )

    assert steps(**rows) == [  # the stratum claims 2 tCO2e a hectare
        ("Record the claim in the ledger", 400),
        ("Visit 1 farm that the imagery shows as felled", 250),
        ("Add the missing years of 2 farms", 100),
        ("Settle the shared land of 1 farm", 8),
        ("Settle 1 error in the data", None),
        ("Review 1 warning", None),
    ]


def test_the_smallest_campaign_that_gains_nearly_all_is_advised(steps):
    sizes = [
        {"stratum": "hills", "n_plots": plots, "end_year": 2024, "extra_claimable_tco2e": tco2e}
        for plots, tco2e in ((20, 500), (40, 850), (80, 1000))
    ]

    assert steps(**claimed(NO_CHECK, revisit_value=sizes)) == [("Remeasure 40 plots for 2024", 850)]


def test_without_plots_to_revisit_the_whole_net_waits_for_evidence(steps):
    assert steps(**claimed(NO_CHECK)) == [("Unlock a claim with evidence of the change", 1000)]


def test_pending_years_wait_for_the_next_check(steps):
    assert steps(**claimed({"last_year": 2026, "pending_tco2e": 450}))[0] == ("Bring the check up to 2026", 450)


def test_an_unchecked_figure_is_to_be_checked_and_not_claimed(steps):
    rows = claimed(NO_CHECK | {"evidence": "unchecked", "claimable_tco2e": 1000}, {"unchecked_tco2e": 1000})

    assert steps(**rows) == [("Check the change", 1000)]


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ([], []),
        ([("credit", 30), ("transfer_in", 9), ("transfer_out", -9)], [("Record the claim in the ledger", 30)]),
        ([("credit", 30), ("reversal", -80)], [("Record the reversal in the ledger", 50)]),
    ],
)
def test_once_there_is_a_ledger_only_the_difference_is_at_stake(steps, entries, expected):
    following = [{"kind": kind, "tco2e": tco2e} for kind, tco2e in entries]

    assert steps(**claimed(ledger_claims=[{"claim": "first"}], ledger_next_claim=following)) == expected


def test_validation_plots_are_advised_only_where_they_would_raise_the_claim(steps):
    more = {"validation_plot_value": [{"stratum": "hills", "extra_plots": 5, "extra_net_tco2e": 12}]}

    assert steps(**claimed(**more))[1:] == []
    assert steps(**claimed(**more, withheld_carbon=[]))[1:] == [("Measure 5 more validation plots", 12)]


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        (PLOT, "Add the farms."),
        (FARM, "Add imagery of the farms."),
        (FARM | IMAGERY, "Choose plots to measure."),
        (FARM | IMAGERY | {"sample_plots": [{"status": "selected"}] * 2}, "Measure the 2 plots of the sample design."),
        (FARM | IMAGERY | PLOT, "Complete the biomass model. So far, hills has no model."),
        (FARM | {"area_predictions": [{"year": 2024}]}, "Complete the predictions. A claim needs a second year."),
        ({"planting_stocks": [{"area_id": "A", "stock_tco2e": 1}]}, "Keep this result for the audit."),
    ],
)
def test_a_partial_project_is_told_the_first_thing_that_it_lacks(marts_of, rows, advice):
    reasons = {"model": "hills has no model", "benefits": "needs a second year"}
    stages = [{"stage": stage, "status": "skipped", "reason": reason} for stage, reason in reasons.items()]

    [action] = actions(marts_of(stages=stages, **rows))

    assert str(action).startswith(advice)
