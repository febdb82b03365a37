"""Each area's periods, their uncertainty U and AdjU (PU008 Eq 1 and 6), and gross and net tCO2e."""

from dataclasses import dataclass

import ibis
import numpy as np
from ibis import Table, _

CO2_PER_CARBON = 44 / 12
ALLOWED_UNCERTAINTY = 0.5


@dataclass(frozen=True)
class Accounting:
    """How a change in biomass becomes net tCO2e; see `[carbon]` in the settings."""

    root_shoot_ratio: float = 0
    carbon_fraction: float = 0.47
    extend_periods: bool = False
    baseline_tco2e_ha_yr: float = 0
    leakage_fraction: float = 0
    buffer_fraction: float = 0

    @property
    def tco2e_per_t(self) -> float:
        """Of aboveground biomass."""
        return (1 + self.root_shoot_ratio) * self.carbon_fraction * CO2_PER_CARBON


def area_benefits(predictions: Table, uncertainty: Table, accounting: Accounting) -> Table:
    """One row per area and period. Areas with no size, or whose stratum has no u, get none."""
    return period_benefits(area_periods(predictions, uncertainty, accounting), uncertainty, accounting)


def area_periods(predictions: Table, uncertainty: Table, accounting: Accounting) -> Table:
    """The periods with their stocks. Which years they span depends on u only where periods are extended."""
    stocks = (
        predictions.filter(_.agb_t.notnull())
        .select("area_id", "stratum", "area_ha", "year", "agb_t")
        .inner_join(_usable(uncertainty), "stratum")
    )
    periods = _extended_periods(stocks) if accounting.extend_periods else _consecutive_periods(stocks)
    return periods.select(
        "area_id", "stratum", "area_ha", "start_year", "end_year", "is_open", "agb_start_t", "agb_end_t"
    )


def period_benefits(periods: Table, uncertainty: Table, accounting: Accounting) -> Table:
    periods = _with_change_uncertainty(periods.inner_join(_usable(uncertainty), "stratum"))
    # Eq 6, limited to 0-1. Without a change U has no value, and nothing may be credited.
    adj_u = (0.25 * (_.change_uncertainty - ALLOWED_UNCERTAINTY)).clip(0, 1).fill_null(1)
    return _in_tco2e(periods.mutate(adj_u=adj_u), accounting)


def net_of_changes(
    start_t_ha: np.ndarray, change_t_ha: np.ndarray, years: int, stock_uncertainty: float, accounting: Accounting
) -> np.ndarray:
    """The net tCO2e per hectare that `area_benefits` would give to one period with each of these changes."""
    gain = change_t_ha.clip(0)
    spread = stock_uncertainty * np.hypot(start_t_ha, start_t_ha + change_t_ha)
    deduction = np.clip(0.25 * (spread - ALLOWED_UNCERTAINTY * gain), 0, gain)  # Eq 1 and 6, times the gain
    left = (change_t_ha - deduction) * accounting.tco2e_per_t - years * accounting.baseline_tco2e_ha_yr
    return np.where(left > 0, left * (1 - accounting.leakage_fraction) * (1 - accounting.buffer_fraction), left)


def _usable(uncertainty: Table) -> Table:
    return uncertainty.filter(_.stock_uncertainty.notnull()).select("stratum", "stock_uncertainty")


def _with_change_uncertainty(periods: Table) -> Table:
    spread_t = ((_.stock_uncertainty * _.agb_start_t) ** 2 + (_.stock_uncertainty * _.agb_end_t) ** 2).sqrt()
    changes = periods.mutate(agb_change_t=_.agb_end_t - _.agb_start_t)
    return changes.mutate(change_uncertainty=spread_t / _.agb_change_t.abs().nullif(0))  # Eq 1


def _consecutive_periods(stocks: Table) -> Table:
    by_year = ibis.window(group_by="area_id", order_by="year")
    return (
        stocks.mutate(start_year=_.year.lag().over(by_year), agb_start_t=_.agb_t.lag().over(by_year), is_open=False)
        .rename(end_year="year", agb_end_t="agb_t")
        .filter(_.start_year.notnull())
    )


def _extended_periods(stocks: Table) -> Table:
    """Chain periods from an area's first year, each ending at the first year in which U is at most 0.5.

    The last period may not get there. It then ends at the latest year, is marked open, and takes its AdjU.
    """
    starts = stocks.select("area_id", start_year="year", agb_start_t="agb_t")
    ends = stocks.rename(end_year="year", agb_end_t="agb_t")
    pairs = _with_change_uncertainty(ends.inner_join(starts, "area_id").filter(_.start_year < _.end_year))
    pairs = pairs.mutate(is_open=(_.change_uncertainty > ALLOWED_UNCERTAINTY).fill_null(True))
    same_start = ibis.window(group_by=["area_id", "start_year"])
    closing_year = _.end_year.min(where=~_.is_open).over(same_start).coalesce(_.end_year.max().over(same_start))
    periods = pairs.mutate(closing_year=closing_year).filter(_.end_year == _.closing_year).drop("closing_year")

    links = [stocks.group_by("area_id").aggregate(start_year=_.year.min())]
    for _link in range(int(stocks.year.nunique().execute()) - 2):
        links.append(periods.semi_join(links[-1], ["area_id", "start_year"]).select("area_id", start_year="end_year"))
    return periods.semi_join(ibis.union(*links), ["area_id", "start_year"])


def _in_tco2e(periods: Table, accounting: Accounting) -> Table:
    """Take the deductions in turn. The three that are shares apply only to a gain, so a loss counts in full."""
    after_baseline = _.gross_tco2e - _.uncertainty_deduction_tco2e - _.baseline_deduction_tco2e
    after_leakage = after_baseline - _.leakage_deduction_tco2e
    return (
        periods.mutate(
            root_shoot_ratio=ibis.literal(accounting.root_shoot_ratio).cast("float64"),
            carbon_fraction=ibis.literal(accounting.carbon_fraction).cast("float64"),
        )
        .mutate(gross_tco2e=_.agb_change_t * (1 + _.root_shoot_ratio) * _.carbon_fraction * CO2_PER_CARBON)
        .mutate(
            uncertainty_deduction_tco2e=_.adj_u * ibis.greatest(_.gross_tco2e, 0),
            baseline_deduction_tco2e=_.area_ha * (_.end_year - _.start_year) * accounting.baseline_tco2e_ha_yr,
        )
        .mutate(leakage_deduction_tco2e=ibis.greatest(after_baseline, 0) * accounting.leakage_fraction)
        .mutate(buffer_deduction_tco2e=ibis.greatest(after_leakage, 0) * accounting.buffer_fraction)
        .mutate(net_tco2e=after_leakage - _.buffer_deduction_tco2e)
    )
