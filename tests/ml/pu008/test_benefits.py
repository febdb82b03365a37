import math

import ibis
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ml.pu008.benefits import Accounting, area_benefits, net_of_changes
from ml.pu008.plot_value import validation_plot_value

TCO2E_PER_T = 0.47 * 44 / 12


def tables(stocks, u, n_validation=20):
    """`stocks` maps each area, of 2 ha, to its tonnes in 2020, 2021, ...; None is a year without a prediction."""
    rows = [
        {"area_id": area, "stratum": "s", "area_ha": 2.0, "year": 2020 + index, "agb_t": float(agb_t)}
        for area, series in stocks.items()
        for index, agb_t in enumerate(series)
        if agb_t is not None
    ]
    uncertainty = pd.DataFrame({"stratum": ["s"], "stock_uncertainty": [u], "n_validation": [n_validation]})
    return ibis.memtable(pd.DataFrame(rows)), ibis.memtable(uncertainty)


def benefits(stocks, u, **accounting):
    result = area_benefits(*tables(stocks, u), Accounting(**accounting)).to_pandas()
    return result.sort_values(["area_id", "start_year"], ignore_index=True)


def periods(result):
    return list(zip(result.area_id, result.start_year, result.end_year, result.is_open, strict=True))


def test_equations_1_and_6():
    # 30 and 40 t at u = 0.2: U = 0.2 x 50 / 10 = 1, and AdjU = 0.25 x 0.5.
    [row] = benefits({"a": [30, 40]}, 0.2).itertuples()
    assert (row.change_uncertainty, row.adj_u) == pytest.approx((1, 0.125))
    assert row.gross_tco2e == pytest.approx(10 * TCO2E_PER_T)
    assert row.net_tco2e == pytest.approx(8.75 * TCO2E_PER_T)


def test_no_change_has_no_uncertainty_and_earns_nothing():
    for row in benefits({"bare": [0, 0], "same": [30, 30]}, 0.2).itertuples():
        assert math.isnan(row.change_uncertainty)
        assert (row.adj_u, row.net_tco2e) == (1, 0)


def test_a_loss_counts_in_full():
    [row] = benefits({"a": [40, 30]}, 0.2, buffer_fraction=0.2, leakage_fraction=0.1).itertuples()
    assert row.adj_u == pytest.approx(0.125)
    assert row.net_tco2e == row.gross_tco2e == pytest.approx(-10 * TCO2E_PER_T)


def test_deductions_are_taken_in_turn():
    accounting = {"root_shoot_ratio": 0.2, "carbon_fraction": 0.5, "baseline_tco2e_ha_yr": 1.0}
    [row] = benefits({"a": [30, None, 40]}, 0.2, leakage_fraction=0.1, buffer_fraction=0.2, **accounting).itertuples()
    assert row.gross_tco2e == pytest.approx(22)
    assert row.uncertainty_deduction_tco2e == pytest.approx(2.75)
    assert row.baseline_deduction_tco2e == pytest.approx(4)  # 2 ha for 2 years
    assert row.leakage_deduction_tco2e == pytest.approx(1.525)
    assert row.buffer_deduction_tco2e == pytest.approx(2.745)
    assert row.net_tco2e == pytest.approx(10.98)


def test_no_figure_without_u_a_size_or_a_second_year():
    assert benefits({"a": [30, 40]}, math.nan).empty
    assert list(benefits({"a": [30, 40], "sizeless": [math.nan, math.nan], "new": [None, 5]}, 0.1).area_id) == ["a"]


def test_periods_extend_until_the_change_is_certain():
    # At u = 0.1, U is at most 0.5 once the larger stock is 4/3 of the smaller.
    stocks = {"fast": [10, 20, 40, 80, 160], "felled": [50, 51, 10, 10, 20], "slow": [30, 35, 41, 45, 46]}
    assert periods(benefits(stocks, 0.1, extend_periods=True)) == [
        *[("fast", year, year + 1, False) for year in range(2020, 2024)],
        ("felled", 2020, 2022, False),
        ("felled", 2022, 2024, False),
        ("slow", 2020, 2022, False),
        ("slow", 2022, 2024, True),
    ]


def test_a_loss_in_an_open_period_still_counts():
    [row] = benefits({"a": [50, 49, 48]}, 0.1, extend_periods=True).itertuples()
    assert row.is_open
    assert row.net_tco2e == pytest.approx(-2 * TCO2E_PER_T)


shares = st.floats(0, 1, allow_subnormal=False)
stock = st.one_of(st.sampled_from([0.0, 1.0, 1 + 1e-15]), st.floats(1e-9, 1e9))


@settings(max_examples=20)
@given(
    st.lists(st.lists(stock, min_size=2, max_size=4), min_size=10, max_size=20),
    st.floats(0, 5, allow_subnormal=False),
    st.fixed_dictionaries(
        {
            "root_shoot_ratio": shares,
            "extend_periods": st.booleans(),
            "baseline_tco2e_ha_yr": st.floats(0, 50, allow_subnormal=False),
            "leakage_fraction": shares,
            "buffer_fraction": shares,
        }
    ),
)
def test_adj_u_is_a_share_net_never_exceeds_gross_and_periods_tile(series, u, accounting):
    stocks = {f"area {index}": each for index, each in enumerate(series)}
    result = benefits(stocks, u, **accounting)
    assert result.adj_u.between(0, 1).all()
    assert (result.net_tco2e <= result.gross_tco2e).all()
    assert (result.filter(like="deduction") >= 0).all(axis=None)
    assert set(result.area_id) == set(stocks)
    for area, rows in result.groupby("area_id"):
        assert [*rows.start_year, 2019 + len(stocks[area])] == [2020, *rows.end_year]


def test_four_times_the_plots_halve_u():
    # U falls from 1 to 0.5, so the whole deduction of 12.5% is earned back.
    now, later = validation_plot_value(*tables({"a": [30, 40]}, 0.2), Accounting(), [60]).itertuples()
    assert (now.extra_plots, now.extra_net_tco2e) == (0, 0)
    assert (later.n_validation, later.stock_uncertainty) == pytest.approx((80, 0.1))
    assert later.extra_net_tco2e == pytest.approx(1.25 * TCO2E_PER_T)
    assert later.extra_net_tco2e_per_plot == pytest.approx(1.25 * TCO2E_PER_T / 60)


def test_the_arrays_that_claims_use_agree_with_the_benefits():
    ends = np.array([10, 29, 30, 30.5, 33, 40, 90])
    settings = {"root_shoot_ratio": 0.2, "baseline_tco2e_ha_yr": 0.3, "leakage_fraction": 0.1, "buffer_fraction": 0.2}
    printed = benefits({str(index): [30, None, end] for index, end in enumerate(ends)}, 0.2, **settings)
    per_ha = net_of_changes(np.full(7, 15.0), (ends - 30) / 2, 2, 0.2, Accounting(**settings))
    assert list(2 * per_ha) == pytest.approx(list(printed.net_tco2e))
