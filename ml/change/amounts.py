"""A checked change in tCO2e, and how much of it the evidence supports."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ml.change.check import Check
from ml.change.estimator import Estimate
from ml.change.evidence import Period
from ml.change.land import Land
from ml.pu008.benefits import Accounting, net_of_changes


@dataclass(frozen=True)
class Amounts:
    land: Land
    check: Check
    accounting: Accounting

    @cached_property
    def predicted_t_ha(self) -> np.ndarray:
        """Each farm's predicted change over all the checked years."""
        years = self.check.cohort.years
        return self.land.at(years[-1]) - self.land.at(years[0])

    @cached_property
    def change_t_ha(self) -> Estimate:
        """Of the counted land, over all the checked years."""
        return sum((period.change_t_ha for period in self.check.periods), Estimate(0))

    @cached_property
    def tco2e_per_t_ha(self) -> float:
        """What one t/ha on all the counted land comes to."""
        return float(self.check.cohort.counted_ha.sum()) * self.accounting.tco2e_per_t

    @cached_property
    def felling_tco2e(self) -> Estimate:
        """The change of the felled farms over all their years, checked or not, at face value."""
        return self._at_face_value(self.land.felling_t_ha)

    def remains_tco2e(self, start: int, end: int) -> float:
        """What the imagery still shows on farms that were felled between two years.

        Models are seldom fitted on bare land and predict too much there, so lower ends take it that nothing is left.
        """
        held = self.land.enrolled_t_ha[:, (self.land.years >= start) & (self.land.years <= end)]
        rows = np.flatnonzero(self.check.cohort.felled_ha)
        known = pd.DataFrame(held[rows]).ffill(axis=1).to_numpy()
        left_t_ha = np.where(known[:, -1] < np.fmax.reduce(known, axis=1), known[:, -1], 0)
        return float(self.check.cohort.felled_ha[rows] @ left_t_ha) * self.accounting.tco2e_per_t

    def felling_in(self, start: int, end: int) -> Estimate:
        first, last = np.searchsorted(self.land.years, [start, end])
        return self._at_face_value(self.land.enrolled_t_ha[:, last] - self.land.enrolled_t_ha[:, first])

    def interval(self, periods: list[Period]) -> dict[str, float]:
        """The columns that describe the change over consecutive periods, felled farms included."""
        start, end = periods[0].start_year, periods[-1].end_year
        felling = self.felling_in(start, end)
        total = sum((period.change_t_ha for period in periods), Estimate(0)) * self.tco2e_per_t_ha + felling
        predicted = self.check.cohort.mean(self.land.at(end) - self.land.at(start))
        return {
            "predicted_tco2e": predicted * self.tco2e_per_t_ha + felling.mean,
            "estimated_tco2e": total.mean,
            "lower_tco2e": total.lower - self.remains_tco2e(start, end),
            "upper_tco2e": total.upper - sum(period.drift_t_ha for period in periods) * self.tco2e_per_t_ha,
            "standard_error_tco2e": np.sqrt(total.variance),
            "felled_tco2e": felling.mean,
        }

    def baseline_tco2e(self, years: int) -> float:
        cohort = self.check.cohort
        return float(cohort.counted_ha.sum() + cohort.felled_ha.sum()) * years * self.accounting.baseline_tco2e_ha_yr

    def shifted_net_tco2e(self, mean_t_ha: float, years: int) -> float:
        """PU008's net over one period, once the farms' predicted changes are shifted to have this mean."""
        cohort = self.check.cohort
        shifted = self.predicted_t_ha + mean_t_ha - cohort.mean(self.predicted_t_ha)
        area_ha = cohort.counted_ha + cohort.felled_ha
        rows = area_ha > 0
        change = np.where(cohort.felled_ha > 0, self.land.felling_t_ha, shifted)[rows]
        start = np.nan_to_num(self.land.at(cohort.years[0])[rows])
        net_per_ha = net_of_changes(start, change, years, self.land.stock_uncertainty, self.accounting)
        return float(net_per_ha @ area_ha[rows])

    def cap_tco2e(self, change_t_ha: Estimate, years: int) -> float:
        """The lower end of the interval, less baseline, leakage and buffer."""
        lower = (change_t_ha * self.tco2e_per_t_ha + self.felling_tco2e).lower
        lower -= self.remains_tco2e(*self.land.years[[0, -1]]) + self.baseline_tco2e(years)
        return max(lower, 0) * (1 - self.accounting.leakage_fraction) * (1 - self.accounting.buffer_fraction)

    def felling_charges_tco2e(self) -> np.ndarray:
        """What each felled farm takes off the cap, shared by their first stocks; without a check, its loss by PU008."""
        cohort, accounting = self.check.cohort, self.accounting
        charges, rows = np.zeros(len(cohort.felled_ha)), np.flatnonzero(cohort.felled_ha)
        if not self.check.periods:
            charges[rows] = (-self.land.net_tco2e[rows].sum(axis=1)).clip(0)
        elif len(rows):
            standing = self.change_t_ha * self.tco2e_per_t_ha
            lost = (
                standing.lower - (standing + self.felling_tco2e).lower + self.remains_tco2e(*self.land.years[[0, -1]])
            )
            lost += cohort.felled_ha.sum() * cohort.span * accounting.baseline_tco2e_ha_yr
            lost *= (1 - accounting.leakage_fraction) * (1 - accounting.buffer_fraction)
            stock = cohort.felled_ha[rows] * pd.DataFrame(self.land.enrolled_t_ha[rows]).bfill(axis=1)[0].to_numpy()
            weights = stock if stock.any() else cohort.felled_ha[rows]
            charges[rows] = max(lost, 0) * weights / weights.sum()
        return charges

    def established_loss_tco2e(self) -> float:
        """A loss that chance does not explain, in full and as a positive number."""
        cohort = self.check.cohort
        if self.check.periods:
            drift = Estimate(sum(period.drift_t_ha for period in self.check.periods))
            total = (self.change_t_ha + drift * -1) * self.tco2e_per_t_ha + self.felling_tco2e
            total += Estimate(-self.baseline_tco2e(cohort.span))
            return -total.mean if total.upper < 0 else 0
        # Unchecked, only felling is believed, and only if the whole stratum lost more than PU008's u allows for.
        change = cohort.mean(self.predicted_t_ha) * self.tco2e_per_t_ha + self.felling_tco2e.mean
        start = float(np.nansum(self.land.at(cohort.years[0]) * (cohort.counted_ha + cohort.felled_ha)))
        start *= self.accounting.tco2e_per_t
        allowed = np.nan_to_num(self.land.stock_uncertainty) * np.hypot(start, start + change)
        return abs(max(change, self.felling_tco2e.mean)) if change < -allowed else 0

    def _at_face_value(self, change_t_ha: np.ndarray) -> Estimate:
        """What a felled farm held is known only as well as the model knows any farm, and the stratum's mean."""
        felled_ha, land = self.check.cohort.felled_ha, self.land
        lost_ha = felled_ha[change_t_ha < 0]
        variance = land.rmse_t_ha**2 * (np.sum(lost_ha**2) + lost_ha.sum() ** 2 / max(land.n_validation, 1))
        in_t = Estimate(float(np.nansum(felled_ha * change_t_ha)), variance, max(land.n_validation - 1, 2))
        return in_t * self.accounting.tco2e_per_t
