"""The first screen: the result, the way from gross to claimable, and what needs attention."""

from collections.abc import Iterator
from dataclasses import dataclass

from dagster_project.outputs.alerts import Alert, alerts
from dagster_project.outputs.claim import Claim, programme_claim
from dagster_project.outputs.headlines import (
    Headline,
    control_count,
    design_counts,
    finding_counts,
    other_standards,
    plot_counts,
    programme_total,
)
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.report.blocks import Chart
from dagster_project.outputs.report.claim_charts import measured_against_predicted
from dagster_project.outputs.wording import (
    NOT_CREDITS,
    SEPARATE_STANDARDS,
    amount,
    counted,
    number,
    percent,
    sentence,
    some,
)

_NOTABLE_IMPUTED_SHARE = 0.1
_CHART_HEIGHT = 2.95


@dataclass(frozen=True)
class Step:
    """A bar of the waterfall; `start` and `length` are shares of its width."""

    label: str
    figure: str
    style: str
    start: float
    length: float


@dataclass(frozen=True)
class Overview:
    """`results` has the claim, where there is one, and PU008's net."""

    results: list[Headline]
    steps: list[Step]
    remarks: list[str]
    chart: Chart | None
    attention: list[Alert]
    headlines: list[Headline]
    caveat: str


def overview(marts: Marts) -> Overview:
    claim, total, others = programme_claim(marts), programme_total(marts), other_standards(marts)
    results = []
    if claim:
        results.append(Headline("", "Claimable", amount(claim.totals.claimable_tco2e), claim.unit, claim.basis))
    if total:
        areas = f"{counted(total.area_count, 'project area')} ({amount(total.area_ha)} ha)"
        subject = "Net carbon loss" if total.net_tco2e < 0 else "Net carbon benefit"
        detail = f"{total.start_year} to {total.end_year}, on {areas}"
        results.append(Headline("PU008", subject, amount(total.net_tco2e), "tCO2e", detail))
    concerns = [*_result_concerns(marts, total, claim), *_data_concerns(marts)]
    return Overview(
        results,
        _waterfall(total, claim) if total else [],
        claim.remarks if claim else [],
        measured_against_predicted(marts, _CHART_HEIGHT),
        [*alerts(marts), *sorted(concerns, key=lambda concern: concern.level != "error")],
        [*_basis(marts), *others],
        f"{NOT_CREDITS} {SEPARATE_STANDARDS}" if bool(total) + len(others) > 1 else NOT_CREDITS,
    )


def _waterfall(total: Row, claim: Claim | None) -> list[Step]:
    deductions = {
        "Uncertainty (AdjU)": total.uncertainty_deduction_tco2e,
        "Baseline": total.baseline_deduction_tco2e,
        "Leakage": total.leakage_deduction_tco2e,
        "Risk buffer": total.buffer_deduction_tco2e,
    }
    # Each total, with what is taken from the one before to reach it.
    stages = [("Gross benefit", total.gross_tco2e, []), ("Net benefit", total.net_tco2e, list(deductions.items()))]
    if claim:
        label = "Claimable, unchecked" if claim.totals.unchecked_tco2e else "Claimable"
        stages.append((label, claim.totals.claimable_tco2e, claim.withheld))
    bars, level = [], 0.0
    for name, value, taken in stages:
        for label, tco2e in taken:
            if tco2e:
                bars.append((label, "deduction" if tco2e > 0 else "addition", level, level - tco2e))
                level -= tco2e
        bars.append((name, "total negative" if value < 0 else "total", 0.0, level := value))
    ends = [end for bar in bars for end in bar[2:]]
    low, width = min(ends), max(ends) - min(ends) or 1
    decimals = 1 if width < 1000 else 0
    return [
        Step(label, number(end - begin, decimals), style, (min(begin, end) - low) / width, abs(end - begin) / width)
        for label, style, begin, end in bars
    ]


def _basis(marts: Marts) -> Iterator[Headline]:
    if marts.count("plots"):
        plots = plot_counts(marts)
        detail = f"median biomass {number(plots.median_t_ha, 1)} t/ha" if plots.accepted else "none has a biomass"
        if plots.visits > plots.plots:
            detail = f"visits to {counted(plots.plots, 'plot')}; {detail}"
        yield Headline("PT006", "Plots accepted", number(plots.accepted), f"of {plots.visits:,}", detail)
    if (design := design_counts(marts)).to_measure:
        selected = f"of {design.to_measure + design.measured:,}"
        yield Headline(
            "Sample design", "Plots to measure", number(design.to_measure), selected, "see exports/field_pack/"
        )
    if marts.count("stratum_uncertainty"):
        u = marts.one(
            """
            select max(stock_uncertainty) as high, count(*) as strata, sum(n_validation) as plots
            from stratum_uncertainty where stock_uncertainty is not null
            """
        )
        if u.strata:
            detail = f"highest of {u.strata} strata; " if u.strata > 1 else ""
            yield Headline("PU008", "Uncertainty u", percent(u.high), "", detail + counted(u.plots, "validation plot"))


def _result_concerns(marts: Marts, total: Row | None, claim: Claim | None) -> Iterator[Alert]:
    if marts.count("compliance"):
        failed = marts.rows(
            "select concat_ws(' ', standard, section) as place from compliance where status = 'fail' order by 1"
        )
        if failed:
            places = some(list(dict.fromkeys(row.place for row in failed)))
            yield Alert("error", "compliance", f"{counted(len(failed), 'compliance check')} failed:", f"{places}.")
    areas = marts.count("areas") - control_count(marts)
    if total and (missing := areas - total.area_count) > 0:
        title = f"No benefit figure for {missing:,} of {areas:,} areas."
        yield Alert("error", "benefits", title, "The totals leave them out.")
    if total and marts.count("area_benefits") and not (claim and claim.totals.unpredicted_share):
        ends = "select max(end_year) as end_year from area_benefits group by area_id"
        if early := marts.value(f"select count(*) from ({ends}) where end_year < {total.end_year}"):
            title = f"No figure up to {total.end_year} for {counted(early, 'area')}."
            yield Alert("warning", "benefits", title, "A later gain or loss there is not in the totals.")
    if marts.count("stratum_uncertainty"):
        biased = marts.rows(
            "from stratum_uncertainty where is_bias_significant and stock_uncertainty is not null order by 1"
        )
        if biased:
            readings = [
                f"{number(abs(row.bias_t_ha), 1)} t/ha {'high' if row.bias_t_ha < 0 else 'low'} in {row.stratum}"
                for row in biased
            ]
            yield Alert("warning", "model", "The model is biased.", f"It reads {some(readings)}, which u leaves out.")
    if weak := marts.rows("from stratum_uncertainty where r2 <= 0 and stock_uncertainty is not null order by stratum"):
        detail = f"in {some([row.stratum for row in weak])}, so the changes that it shows there may be noise."
        yield Alert("warning", "model", "The model does no better than an average", detail)
    if marts.count("area_predictions") and marts.count("model_validation"):
        outside = marts.value("select count(distinct area_id) from area_predictions where is_outside_range")
        if outside:
            yield Alert(
                "warning",
                "model",
                f"The model extrapolates for {counted(outside, 'area')},",
                "beyond the range of its plots.",
            )
    if total and not any(
        float(marts.settings[f"carbon.{key}"])
        for key in ("buffer_fraction", "leakage_fraction", "baseline_tco2e_ha_yr")
    ):
        yield Alert(
            "warning",
            "provenance",
            "No baseline, leakage or buffer is deducted.",
            "The settings leave all three at zero.",
        )
    if partial := marts.rows("from stages where status = 'partial' order by stage"):
        title = f"{counted(len(partial), 'stage')} ran only in part"
        yield Alert(
            "warning", "provenance", title, f"({some([row.stage for row in partial])}), so some figures are missing."
        )
    if not total and marts.count("area_predictions"):
        for stage in marts.rows("from stages where stage = 'benefits' and status = 'skipped'"):
            yield Alert("warning", "provenance", "There is no carbon benefit yet:", f"it {stage.reason.rstrip('.')}.")


def _data_concerns(marts: Marts) -> Iterator[Alert]:
    found = finding_counts(marts)
    for severity, count, title in (
        ("error", found.errors, f"{counted(found.errors, 'error')} left data out of the figures:"),
        ("warning", found.warnings, f"{counted(found.warnings, 'warning')} to review:"),
    ):
        if count:
            kinds = marts.rows(
                "select code, count(*) as n from findings where severity = ? group by 1 order by n desc, 1", severity
            )
            yield Alert(severity, "findings", title, some([f"{sentence(row.code)} ({row.n:,})" for row in kinds]) + ".")
    if marts.count("plants"):
        share = marts.value("select sum(imputed_agb_kg) / nullif(sum(agb_kg), 0) from subplots where is_accepted")
        if share and share >= _NOTABLE_IMPUTED_SHARE:
            yield Alert(
                "warning",
                "field",
                f"{percent(share, 0)} of the plots' biomass",
                "rests on an estimated height or diameter.",
            )
