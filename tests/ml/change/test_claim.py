import numpy as np
import pytest

from ml.change.options import ClaimOptions
from ml.pu008.benefits import Accounting
from tests.ml.change.strata import START, WOBBLE, Claimed, K, column, growing, visits

EXACT = visits(2021), visits(2022, 2 - WOBBLE[:20])
"""Every plot gains 2 t/ha, so the interval has no width."""


def test_without_evidence_nothing_is_claimed_unless_the_settings_say_so():
    made = Claimed(growing(5))
    assert made.withheld == pytest.approx({"no_evidence": 5 * 40 * K})
    assert "plots of 2021 again" in made.findings["change_not_checked"]["message"]
    allowed = Claimed(growing(5), options=ClaimOptions(allow_unchecked=True), shared_ha=column({0: 1}))
    assert set(allowed.farms.evidence) == {"unchecked"}
    assert allowed.stratum.claimable_tco2e == pytest.approx(5 * 39 * K)


def test_the_setting_cannot_overrule_evidence():
    made = Claimed(growing(5), *EXACT, options=ClaimOptions(allow_unchecked=True))
    assert made.stratum.claimable_tco2e == pytest.approx(2 * 40 * K)


def test_baseline_leakage_and_buffer_come_off_the_lower_end():
    accounting = Accounting(root_shoot_ratio=0.25, baseline_tco2e_ha_yr=1, leakage_fraction=0.1, buffer_fraction=0.2)
    made = Claimed(growing(5), visits(2021), visits(2022, 2), accounting=accounting)
    assert made.stratum.estimated_tco2e == pytest.approx(2 * 40 * K * 1.25)
    left = (made.stratum.lower_tco2e - 40) * 0.9
    assert (made.stratum.claimable_tco2e, made.farms.buffer_tco2e.sum()) == pytest.approx((0.8 * left, 0.2 * left))


def test_adj_u_is_taken_on_the_shifted_change():
    adj_u = 0.25 * (0.05 * np.hypot(START, START + 2) / 2 - 0.5)
    assert Claimed(growing(9), *EXACT, u=0.05).stratum.claimable_tco2e == pytest.approx(np.sum(2 * K * (1 - adj_u)))


def test_years_outside_the_check_are_withheld():
    made = Claimed(growing(1, 3, 7), visits(2022), visits(2023, 2))
    assert (made.stratum.checked_from_year, made.stratum.checked_to_year) == (2022, 2023)
    assert made.withheld == pytest.approx({"before_check": 40 * K, "pending": 4 * 40 * K})
    assert set(made.farms.withheld_reason) == {"pending"}


def test_farms_share_by_hectares_when_the_model_knows_nothing_of_them():
    area_ha = 1 + np.arange(40) // 20
    made = Claimed(growing(np.tile([4, 4, 0, 0], 10)), visits(2021), visits(2022, 2), area_ha=area_ha)
    assert made.farms.share.to_numpy() == pytest.approx(area_ha / 60)
    assert "shared_by_hectares" in made.findings


@pytest.mark.parametrize("left", [np.nan, 2022.2])
def test_a_felled_farm_gets_nothing_and_its_loss_counts_even_if_it_leaves(left):
    agb = growing(2)
    agb[30, 1] = 4
    made = Claimed(agb, *EXACT, left=column({30: left}))
    assert made.farms.loc["F30", ["claimable_tco2e", "withheld_reason"]].tolist() == [0, "felled"]
    assert made.stratum.estimated_tco2e == pytest.approx((39 * 2 - 56.5) * K)
    assert made.stratum.claimable_tco2e == pytest.approx((39 * 2 - 60.5) * K)
    assert made.farms.felling_tco2e.to_numpy() == pytest.approx(column({30: 60.5 * K}, 0))
    assert Claimed(agb).farms.felling_tco2e.sum() == pytest.approx(56.5 * K)


def test_felling_after_the_check_is_not_pending():
    agb = growing(2, 4)
    agb[30, 2] = 0
    made = Claimed(agb, *EXACT)
    assert made.stratum.estimated_tco2e == pytest.approx(40 * 2 * K)
    assert made.stratum.claimable_tco2e == pytest.approx((39 * 2 - 60.5) * K)


def test_a_drought_fells_no_farm_and_a_cloud_in_between_none():
    agb = growing(0, -20)
    agb[39, 1] = 0
    assert Claimed(agb).stratum.felled_ha == 0


@pytest.mark.parametrize(
    ("start", "end", "reason"),
    [
        (60, np.nan, "no_prediction"),
        (np.nan, 62, "no_start_prediction"),
        (60, 600, "unsupported_prediction"),
        (600, 62, "unsupported_prediction"),
        (0, 62, "unsupported_jump"),
    ],
)
def test_a_farm_without_sound_predictions_is_withheld_and_moves_no_other(start, end, reason):
    agb = growing(2)
    agb[30] = start, end
    made = Claimed(agb, *EXACT)
    assert made.farms.withheld_reason["F30"] == reason
    assert made.stratum.claimable_tco2e == pytest.approx(39 * 2 * K)
    assert made.stratum.unpredicted_ha == (reason == "no_prediction")


def test_land_counts_once_and_only_while_it_is_enrolled():
    made = Claimed(
        growing(1, 2),
        visits(2021),
        visits(2023, 2 - WOBBLE[:20]),
        enrolled=column({30: 2021.4, 31: 2021.9, 32: 2022.2, 33: 2023.0}),
        left=column({34: 2023.9, 35: 2024.1}),
        shared_ha=column({36: 0.25, 37: 1}),
    )
    farms = made.farms.iloc[30:38]
    assert list(farms.claimable_tco2e / (2 * K)) == pytest.approx([1, 0.8, 0.5, 0, 0, 1, 0.75, 0])
    assert list(farms.withheld_reason.fillna("")) == ["", *["enrolled_later"] * 3, "left", "", "overlap", "overlap"]
    assert list(farms.eligible_ha) == [1, 1, 1, 0, 0, 1, 0.75, 0]


def test_a_repeated_farm_without_a_shape_counts_for_the_first_enrolled():
    rows = [*range(40), 25]
    sizes = (1 + np.arange(40) / 100)[rows]
    made = Claimed(growing(2)[rows], *EXACT, area_ha=sizes, has_shape=False, enrolled=[2020.0] * 40 + [2019.0])
    assert dict(made.farms.withheld_reason.dropna()) == {"F25": "duplicate"}
    assert "F25 repeats F40" in made.findings["duplicate_areas"]["message"]


def test_farms_that_agree_because_the_figures_are_coarse_are_no_duplicates():
    made = Claimed((growing(2) / 10).round() * 10, has_shape=False)
    assert made.stratum.eligible_ha == 40


def test_a_loss_is_established_by_evidence_or_by_felling_and_never_by_drift():
    assert Claimed(growing(5), visits(2021), visits(2022, -3)).stratum.loss_tco2e == pytest.approx(3 * 40 * K)
    assert Claimed(growing(5), visits(2021), visits(2022, -0.1)).stratum.loss_tco2e == 0
    assert Claimed(growing(-8), u=0.05).stratum.loss_tco2e == 0
    assert Claimed(growing(-START), u=0.05).stratum.loss_tco2e == pytest.approx(START.sum() * K)


def test_the_revisit_queue_takes_every_farm_first_and_ignores_how_plots_fared():
    farms = np.arange(30) // 2
    queues = [
        Claimed(growing(2), visits(2021, farms=farms), visits(2022, change, farms)).tables["revisit_plots"]
        for change in (np.arange(30) / 10, -np.arange(30) / 10)
    ]
    assert list(queues[0].plot_id) == list(queues[1].plot_id)
    assert queues[0].area_id[:15].is_unique


def test_revisits_unlock_the_lower_end_that_their_number_would_give():
    made = Claimed(growing(8), visits(2021, farms=range(30)), options=ClaimOptions(revisits=[5, 20, 40]))
    value = made.tables["revisit_value"]
    sd = np.sqrt(4**2 + 2 * np.mean((0.05 * START[:30]) ** 2))
    expected = [0, 8 - 1.7341 * sd / 20**0.5, 8 - 1.7011 * sd / 30**0.5]
    assert list(value.n_plots) == [5, 20, 30]
    assert list(value.extra_claimable_tco2e / (40 * K)) == pytest.approx(expected, rel=1e-4)
