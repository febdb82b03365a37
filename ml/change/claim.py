"""One stratum's claim: from PU008's net, reason by reason, to what is claimable, and each farm's share of that."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ml.change.amounts import Amounts
from ml.change.check import Check, check_stratum
from ml.change.evidence import CONTROLS
from ml.change.land import Land
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.change.reasons import EXPLANATIONS, Reason, named
from ml.pu008.benefits import Accounting

UNCHECKED = "unchecked"
_STILL_ELIGIBLE = (Reason.NONE, Reason.FELLED, Reason.UNSUPPORTED_PREDICTION, Reason.UNSUPPORTED_JUMP)


@dataclass(frozen=True)
class Claim:
    """`withheld` leads from PU008's net to `claimable_tco2e`. `shares` adds up to 1, or to 0 without a claim."""

    amounts: Amounts
    evidence: str
    claimable_tco2e: float
    loss_tco2e: float
    withheld: dict[Reason, float]
    shared_by: str
    shares: np.ndarray
    reason: np.ndarray

    @property
    def land(self) -> Land:
        return self.amounts.land

    @property
    def check(self) -> Check:
        return self.amounts.check

    @property
    def eligible_ha(self) -> np.ndarray:
        return np.where(np.isin(self.check.cohort.reason, _STILL_ELIGIBLE), self.land.own_ha, 0)


def claim_stratum(land: Land, plots: Plots, accounting: Accounting, options: ClaimOptions) -> Claim:
    check = check_stratum(land, plots, options)
    amounts, cohort = Amounts(land, check, accounting), check.cohort
    withheld, farm_net, pending = _eligible_net(land, check)
    net = float(farm_net.sum())
    evidence, loss, claimable = check.evidence, amounts.established_loss_tco2e(), 0.0
    shared_by, weights = "hectares", cohort.counted_ha

    if np.isnan(land.stock_uncertainty):
        main = Reason.NO_UNCERTAINTY
    elif check.periods:
        confirmed = amounts.shifted_net_tco2e(amounts.change_t_ha.mean, cohort.span)
        # One long period has a smaller AdjU than yearly ones, and control areas must never raise a claim.
        confirmed = max(min(confirmed, net) if evidence == CONTROLS else confirmed, 0)
        claimable = min(confirmed, amounts.cap_tco2e(amounts.change_t_ha, cohort.span))
        withheld |= {Reason.NOT_CONFIRMED: net - confirmed, Reason.SAMPLING_ERROR: confirmed - claimable}
        main = max((Reason.NOT_CONFIRMED, Reason.SAMPLING_ERROR), key=withheld.__getitem__)
        if (gains := _farm_gains(amounts)).any():
            shared_by, weights = "predicted_change", gains
    elif options.allow_unchecked:
        evidence, main, claimable, loss = UNCHECKED, Reason.NO_GAIN, max(net, 0), max(-net, loss)
        withheld[Reason.NO_GAIN] = net - claimable
        shared_by, weights = "predicted_change", np.where(cohort.counted_ha > 0, farm_net.clip(0), 0)
    else:
        main = Reason.NO_EVIDENCE
        withheld[main] = net

    if not weights.any():
        withheld[main] = withheld.get(main, 0) + claimable
        claimable = 0
    shares = weights / weights.sum() if claimable else np.zeros(len(weights))
    shortfall = land.net_tco2e.sum(axis=1) - shares * claimable
    tests: list[tuple[Any, Any]] = [
        (cohort.reason != Reason.NONE, cohort.reason),
        (claimable == 0, main),
        (shares == 0, Reason.NO_GAIN),
        (land.own_ha < land["area_ha"], Reason.OVERLAP),
        (cohort.counted_ha < land.own_ha, Reason.ENROLLED_LATER),
        (shortfall <= 1e-9, Reason.NONE),
        (pending > shortfall / 2, Reason.PENDING),
    ]
    reason = np.select([holds for holds, _ in tests], [why for _, why in tests], main).astype(np.int8)
    return Claim(amounts, evidence, claimable, loss, withheld, shared_by, shares, reason)


def _eligible_net(land: Land, check: Check) -> tuple[dict[Reason, float], np.ndarray, np.ndarray]:
    """PU008's net that lies outside the counted land and years, by reason; each farm's net inside; and its pending."""
    cohort, printed = check.cohort, land.net_tco2e.sum(axis=1)
    counts, is_felled = cohort.reason == Reason.NONE, cohort.reason == Reason.FELLED
    withheld: dict[Reason, float] = defaultdict(float)
    for reason, tco2e in enumerate(np.bincount(cohort.reason, np.where(counts | is_felled, 0, printed))):
        withheld[Reason(reason)] += tco2e

    area_ha = np.where(counts | is_felled, land["area_ha"], np.inf)
    own = land.own_ha / area_ha
    before = counts * own * land.net_tco2e[:, land.years <= cohort.years[0]].sum(axis=1)
    pending = counts * own * land.net_tco2e[:, land.years > cohort.years[-1]].sum(axis=1)
    within = own * printed - before - pending
    inside = within * np.divide(cohort.counted_ha, land.own_ha, out=np.ones(len(own)), where=counts)
    withheld[Reason.OVERLAP] += np.sum((counts | is_felled) * (1 - own) * printed)
    withheld[Reason.ENROLLED_LATER] += np.sum(within - inside)
    return {**withheld, Reason.BEFORE_CHECK: before.sum(), Reason.PENDING: pending.sum()}, inside, pending


def _farm_gains(amounts: Amounts) -> np.ndarray:
    """Each farm's gain on the plots' regression line. All 0 unless the plots show that the model tells farms apart."""
    land, cohort = amounts.land, amounts.check.cohort
    telling = [(each, each.slope.mean) for each in amounts.check.periods if each.slope and each.slope.lower > 0]
    if not telling:
        return np.zeros(len(land.farms))
    gain_t_ha = np.full(len(land.farms), amounts.change_t_ha.mean)
    for period, slope in telling:
        predicted = land.at(period.end_year) - land.at(period.start_year)
        gain_t_ha += slope * (predicted - cohort.mean(predicted))
    return np.nan_to_num(gain_t_ha).clip(0) * cohort.counted_ha


def claim_tables(claim: Claim, kept_share: float) -> dict[str, pd.DataFrame]:
    """The stratum's rows of each mart. `kept_share` of its claim is left once other strata's losses are set off."""
    land, check, cohort = claim.land, claim.check, claim.check.cohort
    buffer = claim.amounts.accounting.buffer_fraction
    buffer_per_tco2e = buffer / (1 - buffer) if buffer < 1 else 0
    is_project, kept = ~land.is_control, claim.claimable_tco2e * kept_share
    reason = claim.reason.copy()
    if kept_share < 1:
        reason[(claim.shares > 0) & ((reason == Reason.NONE) | (kept_share < 0.5))] = Reason.LOSS_ELSEWHERE
    checked: dict[str, Any] = {"evidence": claim.evidence}
    checked["checked_from_year"], checked["checked_to_year"] = (
        (cohort.years[0], cohort.years[-1]) if check.periods else (np.nan, np.nan)
    )

    farms = land.farms[["area_id", "farmer_id", "area_ha"]].assign(
        **checked,
        eligible_ha=claim.eligible_ha,
        net_tco2e=land.net_tco2e.sum(axis=1),
        share=claim.shares,
        claimable_tco2e=claim.shares * kept,
        buffer_tco2e=claim.shares * kept * buffer_per_tco2e,
        withheld_reason=named(reason),
        felling_tco2e=claim.amounts.felling_charges_tco2e(),
    )
    area_ha = np.nan_to_num(land["area_ha"])
    summary = checked | {
        "first_year": land.years[0],
        "last_year": land.years[-1],
        "area_count": is_project.sum(),
        "area_ha": area_ha[is_project].sum(),
        "eligible_ha": claim.eligible_ha.sum(),
        "unpredicted_ha": area_ha[cohort.reason == Reason.NO_PREDICTION].sum(),
        "felled_ha": cohort.felled_ha.sum(),
        "net_tco2e": land.net_tco2e.sum(),
        "pending_tco2e": claim.withheld[Reason.PENDING],
        "claimable_tco2e": claim.claimable_tco2e,
        "loss_tco2e": claim.loss_tco2e,
        "set_off_tco2e": claim.claimable_tco2e - kept,
        "buffer_tco2e": kept * buffer_per_tco2e,
        "shared_by": claim.shared_by if claim.claimable_tco2e else None,
    }
    summary |= claim.amounts.interval(list(check.periods)) if check.periods else {}
    withheld = [
        {"reason": why.name.lower(), "step": int(why), "tco2e": tco2e, "explanation": EXPLANATIONS[why]}
        for why, tco2e in (claim.withheld | {Reason.LOSS_ELSEWHERE: summary["set_off_tco2e"]}).items()
        if abs(tco2e) > 1e-9
    ]
    tables = {
        "stratum_claims": pd.DataFrame([summary]),
        "area_claims": farms[is_project],
        "withheld_carbon": pd.DataFrame(withheld),
    }
    return {name: table.assign(stratum=land.stratum) for name, table in (tables | _check_tables(claim)).items()}


def _check_tables(claim: Claim) -> dict[str, pd.DataFrame]:
    cohort, checks, plots = claim.check.cohort, [], []
    for period in claim.check.periods:
        years = {"start_year": period.start_year, "end_year": period.end_year}
        described = {
            "evidence": period.evidence,
            "n": period.n,
            "n_units": period.n_units,
            "area_ha": cohort.counted_ha.sum() + cohort.felled_ha.sum(),
            "slope": period.slope.mean if period.slope else np.nan,
            "degrees_of_freedom": min(period.change_t_ha.freedom, period.n_units),
            "weighting": period.weighting,
            "assumptions": period.assumptions,
        }
        checks.append(years | described | claim.amounts.interval([period]))
        plots.append(period.plots.assign(**years))
    return {"change_checks": pd.DataFrame(checks), "check_plots": pd.concat(plots)} if checks else {}
