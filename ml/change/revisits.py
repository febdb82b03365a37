"""The next campaign: which plots to measure again, and what that would make claimable."""

import numpy as np
import pandas as pd

from ml.change.claim import Claim
from ml.change.estimator import Estimate
from ml.change.evidence import CONTROLS
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.design.draws import lots

GROWTH_SPREAD, FIELD_ERROR = 0.5, 0.05
"""Until plots are remeasured: the assumed SD of growth between plots, and of one measurement, as shares of each."""


def next_campaign(claim: Claim, plots: Plots, options: ClaimOptions) -> dict[str, pd.DataFrame]:
    """Rows for `revisit_plots` and `revisit_value`; none where no plot of a predicted year lies on counted land."""
    land, check = claim.land, claim.check
    is_usable = plots.off_land(check.cohort) == ""
    counts = {year: np.sum(is_usable & ~np.isnan(plots.measured(year))) for year in plots.years if year in land.years}
    if not any(counts.values()):
        return {}
    # The earliest survey that is large enough lets one check span all the years.
    start = min(counts, key=lambda year: (-min(counts[year], options.min_plots), year))
    rows = np.flatnonzero(is_usable & ~np.isnan(plots.measured(start)))
    queue = _queue(claim, plots, rows, start, options.seed)

    by_plots = check.periods and check.evidence != CONTROLS
    last = int(land.years[-1])
    end = last if last > (check.cohort.years[-1] if by_plots else start) else last + 1
    value = _value(claim, plots.measured(start)[rows], int(queue.is_first_on_farm.sum()), end - start, options)
    tables = {"revisit_plots": queue.drop(columns="is_first_on_farm"), "revisit_value": value.assign(end_year=end)}
    return {name: table.assign(stratum=land.stratum, start_year=start) for name, table in tables.items()}


def _queue(claim: Claim, plots: Plots, rows: np.ndarray, start: int, seed: int) -> pd.DataFrame:
    """By lot, so that the first so many are a fair sample: a plot of every farm first, and the categories in turn."""
    farm = plots.farm[rows]
    last = len(plots.years) - 1 - (~np.isnan(plots.measured_t_ha[rows, ::-1])).argmax(axis=1)
    queue = pd.DataFrame(
        {
            "plot_id": plots.plot_id[rows],
            "area_id": pd.array(plots.area_id[rows], dtype="str"),
            "start_t_ha": plots.measured(start)[rows],
            "last_survey_year": np.array(plots.years)[last],
            "farm": np.where(farm >= 0, farm, -1 - np.arange(len(rows))),
            "category": np.nan_to_num(plots.of_farm(claim.land["category"], np.nan)[rows], nan=-1),
        }
    )
    queue = queue.iloc[np.argsort(lots(seed, "revisit " + queue.plot_id), kind="stable")]
    queue = queue.assign(on_farm=queue.groupby("farm").cumcount())
    queue = queue.assign(turn=queue.groupby(["on_farm", "category"]).cumcount())
    queue = queue.sort_values(["on_farm", "turn"], kind="stable")
    is_census = any(period.n_units > queue.farm.nunique() for period in claim.check.periods if period.slope)
    queue = queue.assign(revisit_rank=np.arange(1, len(rows) + 1), is_first_on_farm=(queue.on_farm == 0) | is_census)
    return queue.drop(columns=["farm", "category", "on_farm", "turn"])


def _value(claim: Claim, start_t_ha: np.ndarray, available: int, years: int, options: ClaimOptions) -> pd.DataFrame:
    """The claim if the plots show the checked rate of change to have held; without a check, the predicted rate."""
    amounts, check = claim.amounts, claim.check
    so_far = amounts.change_t_ha.mean if check.periods else check.cohort.mean(amounts.predicted_t_ha)
    expected = so_far * years / max(check.cohort.span, 1)
    seen = [period for period in check.periods if period.slope]
    if seen:
        sd = seen[0].residual_sd_t_ha * max(years / (seen[0].end_year - seen[0].start_year), 1)
    else:
        sd = np.hypot(GROWTH_SPREAD * expected, FIELD_ERROR * np.sqrt(2 * np.mean(start_t_ha**2)))
    confirmed = max(np.nan_to_num(amounts.shifted_net_tco2e(expected, years)), 0)
    rows = []
    for revisits in sorted(set(options.revisits)):
        n = min(revisits, available)
        is_enough = n >= options.min_plots
        tco2e = min(confirmed, amounts.cap_tco2e(Estimate(expected, sd**2 / n, n - 2), years)) if is_enough else 0
        rows.append({"revisits": revisits, "n_plots": n, "claimable_tco2e": float(tco2e)})
    value = pd.DataFrame(rows)
    return value.assign(
        extra_claimable_tco2e=(value.claimable_tco2e - claim.claimable_tco2e).clip(lower=0),
        basis="checked_change" if check.periods else "predicted_change",
        assumed_change_t_ha=expected,
        assumed_sd_t_ha=sd,
    )
