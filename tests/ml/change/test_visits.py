"""What two visits to a plot must share before their difference is taken for growth."""

import ibis
import numpy as np
import pandas as pd
import pytest

from ml.change.visits import like_for_like, with_rejected
from tests.ml.change.strata import START, Claimed, K, growing, visits

SUBPLOTS = pd.DataFrame(
    [
        # The heavy half of "held" is held in 2021. Whole, the plot would seem to go from 10 to 31 t/ha.
        ("held", "2021", "1", True, 500, 500, None),
        ("held", "2021", "2", False, 500, None, None),
        ("held", "2022", "1", True, 500, 600, None),
        ("held", "2022", "2", True, 500, 2500, None),
        ("renumbered", "2021", "1", True, 500, 500, None),
        ("renumbered", "2022", "A", True, 500, 600, None),
        ("nest", "2021", "large", True, 500, 900, 20),
        ("nest", "2022", "large", True, 500, 990, 20),
        ("nest", "2022", "small", True, 100, 50, None),
    ],
    columns=["plot_id", "survey", "subplot_id", "is_accepted", "area_m2", "agb_kg", "min_dbh_cm"],
).astype({"min_dbh_cm": float})


@pytest.fixture(scope="module")
def compared():
    plots = SUBPLOTS[["plot_id", "survey"]].drop_duplicates()
    described = plots.assign(agb_source="plants", agb_t_ha=1.0, imputed_agb_share=0.0)
    described["design"] = np.where(plots.plot_id == "nest", "nested", "fixed_area")
    return like_for_like(plots, ibis.memtable(described), ibis.memtable(SUBPLOTS)).set_index(["plot_id", "survey"])


def test_a_plot_is_compared_on_the_subplots_that_both_visits_accepted(compared):
    assert compared.shared_t_ha.dropna().to_dict() == {("held", "2022"): pytest.approx(600 / 1000 / 0.05)}


def test_a_class_without_a_limit_is_measured_from_zero(compared):
    assert compared.min_dbh_cm.dropna().to_dict() == {("nest", "2021"): 20, ("nest", "2022"): 0}


@pytest.mark.parametrize(
    ("method", "before", "after"), [("min_dbh_cm", 10, 5), ("imputed_share", 0, 1), ("is_supplied", 1, 0)]
)
def test_another_method_is_no_growth(method, before, after):
    first = visits(2021, **{method: before})
    some = np.arange(20) < 4
    made = Claimed(growing(2), first, visits(2022, 2 + 9 * some, **{method: np.where(some, after, before)}))
    assert made.stratum.estimated_tco2e == pytest.approx(2 * 40 * K)
    assert made.tables["check_plots"].left_out_reason.value_counts().to_dict() == {"method_changed": 4}

    made = Claimed(growing(2), first, visits(2022, 9, **{method: after}))
    assert (made.stratum.evidence, made.stratum.claimable_tco2e) == ("none", 0)
    assert "survey_methods_differ" in made.findings


def test_a_felled_plot_stays_in_whatever_its_method():
    cut = np.arange(20) == 0
    made = Claimed(growing(2), visits(2021, imputed_share=1), visits(2022, 2 - START[0] * cut, imputed_share=1 - cut))
    assert made.tables["check_plots"].is_used.all()


def test_a_plot_that_is_held_at_its_revisit_is_listed_and_not_used():
    both = pd.concat([visits(2021), visits(2022, 2)[2:]]).assign(stratum="s").astype({"year": float})
    held = pd.DataFrame({"stratum": "s", "plot_id": ["P0", "P1", "P2"], "year": 2022, "agb_t_ha": np.nan})
    made = Claimed(growing(2), with_rejected(both, ibis.memtable(held)))
    assert made.stratum.estimated_tco2e == pytest.approx(2 * 40 * K)
    reasons = made.tables["check_plots"].set_index("plot_id").left_out_reason
    assert reasons.dropna().to_dict() == {"P0": "rejected", "P1": "rejected"}
