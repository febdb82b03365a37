"""The three kinds of evidence. Each estimates the change per hectare of a stratum's counted land between two years."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ml.change.estimator import Estimate, Regression, regression_estimate
from ml.change.land import Cohort, Land
from ml.change.options import ClaimOptions
from ml.change.plots import Plots, Sample, sample_of
from ml.change.visits import are_unlike

REMEASURED, SEPARATE, CONTROLS = "remeasured_plots", "separate_plots", "control_areas"
MAX_IMPLAUSIBLE_SHARE = 0.2
SEASON_YEARS = 0.15
"""Surveys may lie this much further apart than their years do before the change is scaled back."""
LEAST_YEARS_APART = 0.5
SIZE_EFFECT_SES, UNBALANCED_SES = 2, 3


class UnusableError(Exception):
    """The evidence gives no figure. The arguments are a finding's code and its message."""


@dataclass(frozen=True)
class Period:
    """One checked period.

    `drift_t_ha` is a fall in the control areas, which is never added to a claim. `surplus_t_ha` is how much more
    change the imagery shows on the remeasured plots than on the land.
    """

    evidence: str
    start_year: int
    end_year: int
    change_t_ha: Estimate
    n: int
    n_units: int
    weighting: str
    assumptions: str
    slope: Estimate | None = None
    residual_sd_t_ha: float = np.nan
    drift_t_ha: float = 0
    surplus_t_ha: Estimate | None = None
    plots: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(frozen=True)
class Evidence:
    """What a stratum has to check the years of `cohort` with."""

    land: Land
    plots: Plots
    cohort: Cohort
    options: ClaimOptions

    def remeasured_plots(self, start: int, end: int) -> Period:
        """Regress each plot's measured change on its predicted change."""
        measured, predicted = self._measured(start, end), self.plots.predicted([start, end], self.land)
        is_paired = self.plots.visited(start) & self.plots.visited(end)
        why = self._left_out(measured, predicted, is_paired, self._implausible(start, end))
        # No change of method explains a felling, and leaving one out would raise the claim.
        is_felled = measured[:, 1] < measured[:, 0] / 2
        why[(why == "") & are_unlike(self.plots.method(start), self.plots.method(end)) & ~is_felled] = "method_changed"
        used = why == ""
        sample = self._sample(used, f"were measured in both {start} and {end}")
        population = self.cohort.mean(self.land.at(end) - self.land.at(start))
        fit, sample = _fit(sample, np.diff(measured[used])[:, 0], np.diff(predicted[used])[:, 0], population)
        weight = np.zeros(len(used))
        weight[used] = sample.plot_weights()
        period = Period(
            REMEASURED,
            start,
            end,
            fit.estimate,
            int(used.sum()),
            len(sample.weights),
            sample.weighting,
            sample.assumption,
            slope=fit.slope,
            residual_sd_t_ha=float(np.std(fit.residuals, ddof=2)),
            surplus_t_ha=sample.surplus(np.diff(predicted[used])[:, 0], population),
            plots=self._rows(measured, predicted, weight, why)[is_paired],
        )
        return _within_years(period, (self.plots.dated(end) - self.plots.dated(start))[used])

    def separate_plots(self, start: int, end: int) -> Period:
        """Estimate the stock at each date from the plots of that date, and add the two variances."""
        measured = self._measured(start, end)
        predicted = np.hstack([self.plots.predicted([year], self.land) for year in (start, end)])
        is_implausible = self._implausible(start, end)
        weight, why = np.zeros(len(measured)), np.full(len(measured), "", object)
        stocks, samples, days, surplus, methods = [], [], [], [], []
        for side, year in enumerate((start, end)):
            is_measured = ~np.isnan(measured[:, side])
            why_now = self._left_out(measured[:, [side]], predicted[:, [side]], is_measured, is_implausible)
            used = why_now == ""
            sample = self._sample(used, f"were measured in {year}")
            population = self.cohort.mean(self.land.at(year))
            fit, sample = _fit(sample, measured[used, side], predicted[used, side], population)
            weight[used], why[is_measured] = sample.plot_weights(), why_now[is_measured]
            stocks.append(fit.estimate)
            samples.append(sample)
            days.append(_known_mean(self.plots.dated(year)[used]))
            surplus.append(sample.surplus(predicted[used, side], population))
            methods.append(np.array([_known_mean(values[used]) for values in self.plots.method(year)]))
        if are_unlike(*methods):
            raise UnusableError(
                "survey_methods_differ",
                f"The plots of {start} and of {end} were not measured in the same way, and cannot be compared.",
            )
        if days[1] - days[0] < LEAST_YEARS_APART:
            message = (
                f"The plots of {start} and of {end} were measured under half a year apart, so they are one survey."
            )
            raise UnusableError("surveys_not_comparable", message)
        if (denser := surplus[1] + surplus[0] * -1).mean > UNBALANCED_SES * np.sqrt(denser.variance) + 1e-6:
            raise UnusableError(
                "surveys_not_comparable",
                f"By the imagery, the plots of {end} lie on land that is {denser.mean:,.1f} t/ha denser than those of "
                f"{start}, which is more than chance explains.",
            )
        change = stocks[1] + stocks[0] * -1
        if change.mean > self.options.max_growth_t_ha_yr * (end - start):
            raise UnusableError(
                "implausible_survey",
                f"The plots of {end} hold {change.mean:,.1f} t/ha more than those of {start}, which cannot be growth.",
            )
        rows = self._rows(measured, np.where(np.isnan(measured), np.nan, predicted), weight, why)
        period = Period(
            SEPARATE,
            start,
            end,
            change,
            int((weight > 0).sum()),
            sum(len(sample.weights) for sample in samples),
            samples[1].weighting,
            f"{samples[1].assumption} Both surveys are taken to have chosen their plots in the same way.",
            plots=rows.assign(left_out_reason=rows.left_out_reason.mask(weight > 0))[~np.isnan(measured).all(axis=1)],
        )
        return _within_years(period, np.diff(days))

    def control_areas(self, start: int, end: int) -> Period:
        """Take off the change that is predicted for control areas with the farms' starting biomass, if it is a rise."""
        before, change = self.land.at(start), self.land.at(end) - self.land.at(start)
        controls, counted_ha = self.cohort.is_sound_control, self.cohort.counted_ha
        n = int(controls.sum())
        if n < self.options.min_plots:
            raise UnusableError(
                "too_few_controls",
                f"{n} control areas have usable predictions for {start} and {end}, and a check needs "
                f"{self.options.min_plots}.",
            )
        like = self.cohort.mean(before)
        low, high = np.quantile(before[controls], [0.05, 0.95])
        if not low - 1e-9 <= like <= high + 1e-9:
            raise UnusableError(
                "controls_unlike_farms",
                f"In {start} the farms held {like:,.1f} t/ha on average, but nine in ten control areas held "
                f"{low:,.1f} to {high:,.1f}.",
            )
        fit = regression_estimate(change[controls], before[controls], like)
        # The farms' own predictions are as noisy as the controls', and only their number averages that out.
        noise = np.var(fit.residuals, ddof=2) * np.sum(counted_ha**2) / counted_ha.sum() ** 2
        mean = self.cohort.mean(change) - max(fit.estimate.mean, 0)
        if mean > self.options.max_growth_t_ha_yr * (end - start):
            raise UnusableError(
                "implausible_survey",
                f"From {start} to {end} the farms are predicted to gain {mean:,.1f} t/ha more than the control areas, "
                "which cannot be growth.",
            )
        assumption = (
            "The control areas are taken to share the farms' weather and imagery. The model is trusted for the size "
            "of what is left, since no plot measured it."
        )
        estimate = Estimate(mean, fit.estimate.variance + noise, fit.estimate.freedom)
        return Period(CONTROLS, start, end, estimate, n, n, "equal", assumption, drift_t_ha=min(fit.estimate.mean, 0))

    def _measured(self, start: int, end: int) -> np.ndarray:
        return np.column_stack([self.plots.measured(start), self.plots.measured(end)])

    def _implausible(self, start: int, end: int) -> np.ndarray:
        """Plots that gained more than trees can. Where many did, the survey itself is at fault."""
        gain = self.plots.measured(end) - self.plots.measured(start)
        is_implausible = gain > self.options.max_growth_t_ha_yr * (end - start)
        count, paired = int(is_implausible.sum()), int((~np.isnan(gain)).sum())
        if count > max(MAX_IMPLAUSIBLE_SHARE * paired, 1):
            raise UnusableError(
                "implausible_survey",
                f"{count:,} of the {paired:,} plots measured in {start} and {end} gained over "
                f"{self.options.max_growth_t_ha_yr:g} t/ha a year, so the two surveys cannot be compared.",
            )
        return is_implausible

    def _left_out(
        self, measured: np.ndarray, predicted: np.ndarray, is_measured: np.ndarray, is_implausible: np.ndarray
    ) -> np.ndarray:
        why = self.plots.off_land(self.cohort)
        why[~is_measured] = "not_measured"
        why[(why == "") & np.isnan(measured).any(axis=1)] = "rejected"
        why[(why == "") & is_implausible] = "implausible_growth"
        why[(why == "") & np.isnan(predicted).any(axis=1)] = "no_plot_prediction"
        # A row pasted under a new id would narrow the interval. Whole numbers can agree by chance.
        rows = np.flatnonzero((why == "") & (measured % 1 != 0).any(axis=1))
        first = np.unique(np.hstack([measured, predicted])[rows], axis=0, return_index=True)[1]
        why[np.delete(rows, first)] = "copy"
        return why

    def _sample(self, used: np.ndarray, when: str) -> Sample:
        sample = sample_of(self.plots.farm[used], self.land, self.cohort, self.options.min_plots)
        if len(sample.weights) < self.options.min_plots:
            raise UnusableError(
                "too_few_plots_to_check",
                f"{used.sum()} usable plots on {len(sample.weights)} eligible farms {when}, and a check needs plots "
                f"on {self.options.min_plots} farms.",
            )
        return sample

    def _rows(self, measured: np.ndarray, predicted: np.ndarray, weight: np.ndarray, why: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "plot_id": self.plots.plot_id,
                "area_id": pd.array(self.plots.area_id, dtype="str"),
                "measured_start_t_ha": measured[:, 0],
                "measured_end_t_ha": measured[:, 1],
                "measured_change_t_ha": measured[:, 1] - measured[:, 0],
                "predicted_start_t_ha": predicted[:, 0],
                "predicted_end_t_ha": predicted[:, 1],
                "predicted_change_t_ha": predicted[:, 1] - predicted[:, 0],
                "weight": weight,
                "is_used": weight > 0,
                "left_out_reason": pd.Series(why, dtype="str").mask(why == ""),
            }
        )


def _fit(sample: Sample, y: np.ndarray, x: np.ndarray, population: float) -> tuple[Regression, Sample]:
    """Equal weights would overstate the land's mean where large farms fare worse, so those then weigh more."""
    y, x = sample.means(y), sample.means(x)
    fit = regression_estimate(y, x, population, sample.weights)
    if not np.isnan(sample.farm_ha).any():
        effect = regression_estimate(fit.residuals, np.log(sample.farm_ha), 0).slope
        if effect.mean < -SIZE_EFFECT_SES * np.sqrt(effect.variance) - 1e-9:
            assumption = "Plots on large farms show less, so each farm weighs as much as its land."
            sample = sample._replace(weights=sample.farm_ha, weighting="farm_size", assumption=assumption)
            return regression_estimate(y, x, population, sample.weights), sample
    return fit, sample


def _within_years(period: Period, intervals: np.ndarray) -> Period:
    """Plots measured in January and again in December of the next year hold almost two years' growth."""
    span, interval = period.end_year - period.start_year, _known_mean(intervals)
    if not interval > span + SEASON_YEARS or period.change_t_ha.mean <= 0:
        return period
    note = f"The surveys lie {interval:.2f} years apart, so the gain is scaled to {span}."
    scaled = period.change_t_ha * (span / interval)
    return replace(period, change_t_ha=scaled, assumptions=f"{period.assumptions} {note}")


def _known_mean(values: np.ndarray) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else np.nan
