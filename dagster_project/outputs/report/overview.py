"""The first screen: the result, the way from gross to net, and what needs attention."""

from collections.abc import Iterator
from dataclasses import dataclass

from dagster_project.outputs.headlines import (
    Headline,
    design_counts,
    finding_counts,
    other_standards,
    plot_counts,
    programme_total,
)
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import (
    NOT_CREDITS,
    SEPARATE_STANDARDS,
    amount,
    counted,
    number,
    one_line,
    percent,
    sentence,
)

_NOTABLE_IMPUTED_SHARE = 0.1
_NAMED_IN_A_LIST = 3


@dataclass(frozen=True)
class Step:
    """A bar of the waterfall; `start` and `length` are shares of its width."""

    label: str
    figure: str
    style: str
    start: float
    length: float


@dataclass(frozen=True)
class Concern:
    level: str
    anchor: str
    title: str
    detail: str = ""


@dataclass(frozen=True)
class Overview:
    benefit: Headline | None
    steps: list[Step]
    attention: list[Concern]
    headlines: list[Headline]
    caveat: str


def overview(marts: Marts) -> Overview:
    total, others = programme_total(marts), other_standards(marts)
    benefit = None
    if total:
        areas = f"{counted(total.area_count, 'project area')} ({amount(total.area_ha)} ha)"
        subject = "Net carbon loss" if total.net_tco2e < 0 else "Net carbon benefit"
        detail = f"{total.start_year} to {total.end_year}, on {areas}"
        benefit = Headline("PU008", subject, amount(total.net_tco2e), "tCO2e", detail)
    concerns = [*_result_concerns(marts, total), *_data_concerns(marts)]
    return Overview(
        benefit,
        _waterfall(total) if total else [],
        sorted(concerns, key=lambda concern: concern.level != "error"),
        [*_basis(marts), *others],
        f"{NOT_CREDITS} {SEPARATE_STANDARDS}" if bool(total) + len(others) > 1 else NOT_CREDITS,
    )


def _waterfall(total: Row) -> list[Step]:
    deductions = {
        "Uncertainty (AdjU)": total.uncertainty_deduction_tco2e,
        "Baseline": total.baseline_deduction_tco2e,
        "Leakage": total.leakage_deduction_tco2e,
        "Risk buffer": total.buffer_deduction_tco2e,
    }
    low, high = min(0, total.net_tco2e), max(0, total.gross_tco2e)
    width = high - low or 1
    decimals = 1 if width < 1000 else 0

    def step(label: str, value: float, style: str, begin: float) -> Step:
        return Step(
            label, number(value, decimals), style, (min(begin, begin + value) - low) / width, abs(value) / width
        )

    def end(label: str, value: float) -> Step:
        return step(label, value, "total negative" if value < 0 else "total", 0)

    steps, level = [end("Gross benefit", total.gross_tco2e)], total.gross_tco2e
    for label, deduction in deductions.items():
        steps.append(step(label, -deduction, "deduction", level))
        level -= deduction
    return [*steps, end("Net benefit", total.net_tco2e)]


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


def _result_concerns(marts: Marts, total: Row | None) -> Iterator[Concern]:
    if marts.count("compliance"):
        failed = marts.rows(
            "select concat_ws(' ', standard, section) as place from compliance where status = 'fail' order by 1"
        )
        if failed:
            places = _some(list(dict.fromkeys(row.place for row in failed)))
            yield Concern("error", "compliance", f"{counted(len(failed), 'compliance check')} failed:", f"{places}.")
    if total and (missing := marts.count("areas") - total.area_count) > 0:
        title = f"No benefit figure for {missing:,} of {marts.count('areas'):,} areas."
        yield Concern("error", "benefits", title, "The totals leave them out.")
    if total and marts.count("area_benefits"):
        ends = "select max(end_year) as end_year from area_benefits group by area_id"
        if early := marts.value(f"select count(*) from ({ends}) where end_year < {total.end_year}"):
            title = f"No figure up to {total.end_year} for {counted(early, 'area')}."
            yield Concern("warning", "benefits", title, "A later gain or loss there is not in the totals.")
    if marts.count("stratum_uncertainty"):
        biased = marts.rows(
            "from stratum_uncertainty where is_bias_significant and stock_uncertainty is not null order by 1"
        )
        if biased:
            readings = [
                f"{number(abs(row.bias_t_ha), 1)} t/ha {'high' if row.bias_t_ha < 0 else 'low'} in {row.stratum}"
                for row in biased
            ]
            yield Concern(
                "warning", "model", "The model is biased.", f"It reads {_some(readings)}, which u leaves out."
            )
    if weak := marts.rows("from stratum_uncertainty where r2 <= 0 and stock_uncertainty is not null order by stratum"):
        detail = f"in {_some([row.stratum for row in weak])}, so the changes that it shows there may be noise."
        yield Concern("warning", "model", "The model does no better than an average", detail)
    if marts.count("area_predictions") and marts.count("model_validation"):
        outside = marts.value("select count(distinct area_id) from area_predictions where is_outside_range")
        if outside:
            yield Concern(
                "warning",
                "model",
                f"The model extrapolates for {counted(outside, 'area')},",
                "beyond the range of its plots.",
            )
    if total and not any(
        float(marts.settings[f"carbon.{key}"])
        for key in ("buffer_fraction", "leakage_fraction", "baseline_tco2e_ha_yr")
    ):
        yield Concern(
            "warning",
            "provenance",
            "No baseline, leakage or buffer is deducted.",
            "The settings leave all three at zero.",
        )
    if partial := marts.rows("from stages where status = 'partial' order by stage"):
        title = f"{counted(len(partial), 'stage')} ran only in part"
        yield Concern(
            "warning", "provenance", title, f"({_some([row.stage for row in partial])}), so some figures are missing."
        )
    if not total and marts.count("area_predictions"):
        for stage in marts.rows("from stages where stage = 'benefits' and status = 'skipped'"):
            yield Concern("warning", "provenance", "There is no carbon benefit yet:", f"it {stage.reason.rstrip('.')}.")


def _data_concerns(marts: Marts) -> Iterator[Concern]:
    found = finding_counts(marts)
    for severity, count, title in (
        ("error", found.errors, f"{counted(found.errors, 'error')} left data out of the figures:"),
        ("warning", found.warnings, f"{counted(found.warnings, 'warning')} to review:"),
    ):
        if count:
            kinds = marts.rows(
                "select code, count(*) as n from findings where severity = ? group by 1 order by n desc, 1", severity
            )
            yield Concern(
                severity, "findings", title, _some([f"{sentence(row.code)} ({row.n:,})" for row in kinds]) + "."
            )
    if marts.count("plants"):
        share = marts.value("select sum(imputed_agb_kg) / nullif(sum(agb_kg), 0) from subplots where is_accepted")
        if share and share >= _NOTABLE_IMPUTED_SHARE:
            yield Concern(
                "warning",
                "field",
                f"{percent(share, 0)} of the plots' biomass",
                "rests on an estimated height or diameter.",
            )


def _some(names: list[str]) -> str:
    rest = len(names) - _NAMED_IN_A_LIST
    return ", ".join(one_line(name, 70) for name in names[:_NAMED_IN_A_LIST]) + (
        f" and {rest:,} more" if rest > 0 else ""
    )
