"""What a reader must know about a stratum's claim. A kind of trouble is one finding, however many farms have it."""

from collections.abc import Iterable, Iterator

import numpy as np

from ml.change.claim import UNCHECKED, Claim
from ml.change.evidence import CONTROLS, REMEASURED, SEPARATE, UNBALANCED_SES, Period
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.change.reasons import Reason
from ml.findings import Finding, found, some_of

_FARMS = {
    Reason.DUPLICATE: ("duplicate_areas", "have the size and every prediction of another farm"),
    Reason.NO_PREDICTION: ("land_without_last_year", "have no prediction for {last}"),
    Reason.NO_START_PREDICTION: ("land_without_first_year", "lack a prediction for one of {years}"),
    Reason.UNSUPPORTED_PREDICTION: ("unsupported_areas", "are predicted at over twice the heaviest plot"),
    Reason.UNSUPPORTED_JUMP: ("unsupported_areas", "rise far more than the others and any plot"),
    Reason.FELLED: ("areas_felled", "show as felled in the imagery"),
}


def claim_findings(claim: Claim, plots: Plots, options: ClaimOptions) -> list[Finding]:
    if len(claim.land.years) < 2:
        return []
    findings = [*_evidence(claim, plots, options), *_farms(claim), *_outcome(claim)]
    for period in claim.check.periods:
        findings += _plots(claim, period) if len(period.plots) else []
    return [finding | {"stratum": claim.land.stratum} for finding in findings]


def _evidence(claim: Claim, plots: Plots, options: ClaimOptions) -> Iterator[Finding]:
    land, check = claim.land, claim.check
    years, checked = land.years.tolist(), check.cohort.years
    if unmatched := [year for year in plots.years if year not in years and len(plots.years) > 1]:
        message = (
            f"{land.stratum} has plots measured in {_listed(unmatched)}, but its farms have predictions only for "
            f"{_listed(years)}, so those surveys check nothing."
        )
        yield found("survey_years_unmatched", message)

    # Of what was refused, tell what would have checked further years or been stronger, each code once.
    told: set[str] = set()
    for (kind, start, end), (code, message) in check.refusals.items():
        is_covered = check.periods and check.evidence != CONTROLS and checked[0] <= start and end <= checked[-1]
        is_weaker = check.evidence == SEPARATE and kind == REMEASURED and not message.startswith("0 ")
        if code not in told and (not is_covered or is_weaker or code == "implausible_survey"):
            told.add(code)
            yield found(code, f"In {land.stratum}: {message}")

    if claim.evidence == UNCHECKED:
        yield found("claimed_unchecked", f"{land.stratum} claims {claim.claimable_tco2e:,.0f} tCO2e unchecked.")
    elif not check.periods:
        surveyed = [year for year in plots.years if year in years]
        wanted = f"plots of {surveyed[0]} again" if surveyed else "the same plots in two years"
        message = (
            f"Nothing checks the change of {land.stratum} from {years[0]} to {years[-1]}, so none of PU008's "
            f"{land.net_tco2e.sum():,.0f} tCO2e is claimable. To unlock it, measure {wanted} on at least "
            f"{options.min_plots} farms, or add {options.min_plots} control areas."
        )
        yield found("change_not_checked", message)
    elif checked[-1] < years[-1]:
        message = (
            f"{land.stratum} is checked to {checked[-1]}. PU008's {claim.withheld[Reason.PENDING]:,.0f} tCO2e from "
            f"then to {years[-1]} is pending."
        )
        yield found("years_pending", message)


def _farms(claim: Claim) -> Iterator[Finding]:
    land, cohort = claim.land, claim.check.cohort
    area_ha, ids = np.nan_to_num(land["area_ha"]), land.farms.area_id
    for reason, (code, what) in _FARMS.items():
        rows = np.flatnonzero(cohort.reason == reason)
        if not len(rows):
            continue
        names = ids.iloc[rows[:5]].tolist()
        if reason == Reason.DUPLICATE:
            names = [f"{name} repeats {ids.iloc[land.original[row]]}" for name, row in zip(names, rows, strict=False)]
        share = area_ha[rows].sum() / area_ha[~land.is_control].sum()
        message = (
            f"Farms of {land.stratum} that {what.format(last=land.years[-1], years=_listed(cohort.years))} get no "
            f"claim ({share:.1%} of its land): {', '.join(names)}"
            f"{f' and {len(rows) - 5:,} more' if len(rows) > 5 else ''}."
        )
        yield found(code, message, **({"area_id": ids.iloc[rows[0]]} if len(rows) == 1 else {}))

    farms = land.farms[(cohort.counted_ha > 0) & land.farms.farmer_id.notna()]
    farms = farms[farms.duplicated(["farmer_id", "area_ha"], keep=False) & ~farms.has_shape]
    if len(farms):
        message = (
            f"{len(farms):,} farms of {land.stratum} have no shape, and the farmer and size of another: "
            f"{some_of(farms.area_id)}. Their predictions differ, so all are counted."
        )
        yield found("possible_duplicate_areas", message)


def _outcome(claim: Claim) -> Iterator[Finding]:
    stratum, check = claim.land.stratum, claim.check
    if check.periods:
        change = claim.amounts.interval(list(check.periods))
        if not change["lower_tco2e"] - 1e-6 <= change["predicted_tco2e"] <= change["upper_tco2e"] + 1e-6:
            message = (
                f"From {check.cohort.years[0]} to {check.cohort.years[-1]} the imagery shows "
                f"{change['predicted_tco2e']:+,.0f} tCO2e in {stratum}, but its {check.evidence.replace('_', ' ')} "
                f"show {change['estimated_tco2e']:+,.0f} (90% interval {change['lower_tco2e']:+,.0f} to "
                f"{change['upper_tco2e']:+,.0f})."
            )
            yield found("imagery_shift", message)
    if claim.loss_tco2e:
        yield found("established_loss", f"{stratum} has an established loss of {claim.loss_tco2e:,.0f} tCO2e.")
    if claim.claimable_tco2e and claim.shared_by == "hectares":
        message = f"Nothing shows that the model knows which farms of {stratum} grew, so they share by hectares."
        yield found("shared_by_hectares", message)


def _plots(claim: Claim, period: Period) -> Iterator[Finding]:
    rows, land = period.plots, claim.land
    years = f"from {period.start_year} to {period.end_year}"
    for row in rows[rows.left_out_reason == "implausible_growth"].itertuples():
        message = f"The plot went from {row.measured_start_t_ha:,.1f} to {row.measured_end_t_ha:,.1f} t/ha {years}."
        yield found("implausible_plot_growth", message, plot_id=row.plot_id)

    unused = rows[~rows.is_used & ~rows.left_out_reason.isin(["implausible_growth", "felled"])]
    if len(unused):
        groups = [f"{why}: {some_of(each.plot_id, 3)}" for why, each in unused.groupby("left_out_reason")]
        message = f"The check of {land.stratum} {years} leaves out {len(unused):,} plots ({'; '.join(groups)})."
        yield found("plots_left_out_of_check", message)
    lost = unused[(unused.measured_end_t_ha < unused.measured_start_t_ha / 2) & (unused.left_out_reason != "control")]
    if len(lost):
        message = f"Plots that lost over half their biomass {years} are not in the check: {some_of(lost.plot_id)}."
        yield found("loss_outside_check", message)

    if (surplus := period.surplus_t_ha) and surplus.mean > UNBALANCED_SES * np.sqrt(surplus.variance) + 1e-6:
        message = (
            f"In {land.stratum} {years}, the imagery shows {surplus.mean:.1f} t/ha more growth on the remeasured plots "
            "than on the farms, which is more than chance explains."
        )
        yield found("plots_unlike_farms", message)


def _listed(years: Iterable[int]) -> str:
    return ", ".join(map(str, years))
