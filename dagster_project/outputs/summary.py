"""The few lines that end a run. It loads no library but DuckDB, so that a run with nothing to do ends at once."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

from dagster_project.outputs.actions import actions
from dagster_project.outputs.alerts import alerts
from dagster_project.outputs.claim import programme_claim
from dagster_project.outputs.headlines import (
    acceptance,
    design_counts,
    finding_counts,
    other_standards,
    plot_counts,
    programme_total,
)
from dagster_project.outputs.ledger.wording import next_claim
from dagster_project.outputs.marts import Marts, open_marts
from dagster_project.outputs.wording import NOT_CREDITS, amount, counted, number, one_line, percent, spread

_LABEL_WIDTH, _TEXT_WIDTH = 12, 106
_MAX_REASON_CHARACTERS = 160
_SPOKEN_FOR = ("field", "claims")  # by lines of their own
# Stages that run whenever they can. What holds them up is the next step.
_IMPLIED = ("model", "uncertainty", "benefits", "monte_carlo", "ndvi_monitoring")
# The reason of a stage that nothing in the project switches on.
_NOT_ASKED_FOR = r"needs (a )?\[.*|needs field/plantings.*"


def summary(warehouse: Path) -> str:
    with open_marts(warehouse) as marts:
        title = marts.project_name + (" (synthetic data)" if marts.is_synthetic else "")
        entries = [*_claim(marts), *_ledger(marts), *_carbon(marts), *_attention(marts), *_field(marts), *_model(marts)]
        entries += [*_unfinished(marts), *_next(marts)]
    pages = {"Report": warehouse.parent / "report.html", "Map": warehouse.parent / "map.html"}
    places = {label: str(page) for label, page in pages.items() if page.exists()}
    places["Data"] = f"{warehouse}, with exports/ beside it"
    lines = [labelled(*entry) for entry in entries] + [_row(*place) for place in places.items()]
    return "\n".join([one_line(title), *lines])


def labelled(label: str, text: str) -> str:
    """An entry of the summary, wrapped under its label."""
    first, *rest = textwrap.wrap(one_line(text), _TEXT_WIDTH, break_long_words=False, break_on_hyphens=False)
    return "\n".join([_row(label, first), *(_row("", f"  {line}") for line in rest)])


def _row(label: str, text: str) -> str:
    return f"  {label:<{_LABEL_WIDTH}}{one_line(text)}"


def _claim(marts: Marts) -> Iterator[tuple[str, str]]:
    if not (claim := programme_claim(marts)):
        return
    yield "Claimable", f"{amount(claim.totals.claimable_tco2e)} {claim.unit} ({claim.basis})"
    yield from (("", remark) for remark in claim.remarks)
    if claim.withheld:
        reasons = [f"{label[0].lower()}{label[1:]} {amount(tco2e)}" for label, tco2e in claim.withheld]
        yield "", f"Withheld from PU008's net: {'; '.join(reasons)}."


def _ledger(marts: Marts) -> Iterator[tuple[str, str]]:
    if claims := marts.count("ledger_claims"):
        last = marts.one("from ledger_claims order by claim_number desc limit 1")
        yield "Ledger", f"{amount(last.balance_tco2e)} tCO2e in {counted(claims, 'claim')}. {next_claim(marts)}"


def _attention(marts: Marts) -> Iterator[tuple[str, str]]:
    for position, alert in enumerate(alerts(marts)):
        yield "" if position else "Attention", f"{alert.title} {alert.detail}"


def _field(marts: Marts) -> Iterator[tuple[str, str]]:
    if (design := design_counts(marts)).to_measure:
        selected = counted(design.to_measure + design.measured, "plot")
        yield "Design", f"{selected} selected; {design.to_measure:,} still to measure, in exports/field_pack/"
    if marts.count("plots"):
        plots = plot_counts(marts)
        median = f"; median biomass {number(plots.median_t_ha, 1)} t/ha" if plots.accepted else ""
        yield "Plots", acceptance(plots) + median
    found = finding_counts(marts)
    text = f"{counted(found.errors, 'error')}, {counted(found.warnings, 'warning')}, {counted(found.notes, 'note')}"
    yield "Findings", f"{text}, in exports/findings.xlsx" if marts.count("findings") else "none"
    if marts.count("compliance") and (failed := marts.value("select count(*) from compliance where status = 'fail'")):
        yield "Compliance", f"{failed:,} of {counted(marts.count('compliance'), 'check')} failed"


def _model(marts: Marts) -> Iterator[tuple[str, str]]:
    if not marts.count("stratum_uncertainty"):
        return
    fit = marts.one(
        """
        select
            count(*) as strata, count(stock_uncertainty) as usable, sum(n_validation) as plots,
            min(rmse_t_ha) as low_rmse, max(rmse_t_ha) as high_rmse, min(r2) as low_r2, max(r2) as high_r2,
            min(stock_uncertainty) as low_u, max(stock_uncertainty) as high_u,
            count(*) filter (is_bias_significant) as biased
        from stratum_uncertainty
        """
    )
    rmse, r2 = (
        spread(number(fit.low_rmse, 1), number(fit.high_rmse, 1)),
        spread(number(fit.low_r2, 2), number(fit.high_r2, 2)),
    )
    yield "Model", f"RMSE {rmse} t/ha and R2 {r2}, on {counted(fit.plots, 'validation plot')}"
    if fit.usable:
        strata = counted(fit.strata, "stratum", "strata")
        text = f"u = {spread(percent(fit.low_u), percent(fit.high_u))} in "
        text += strata if fit.usable == fit.strata else f"{fit.usable} of {strata}"
        yield "", text + (f"; the model is significantly biased in {fit.biased}" if fit.biased else "")


def _carbon(marts: Marts) -> Iterator[tuple[str, str]]:
    total, others = programme_total(marts), other_standards(marts)
    if total:
        figures = f"{amount(total.gross_tco2e)} tCO2e gross, {amount(total.net_tco2e)} tCO2e net"
        yield "PU008", f"{figures}, {total.start_year} to {total.end_year}, on {counted(total.area_count, 'area')}"
    for other in others:
        yield other.standard, f"{other.subject.lower()} {other.figure} {other.unit} ({other.detail})"
    if total or others:
        yield "", NOT_CREDITS + (" Never add standards together." if bool(total) + len(others) > 1 else "")


def _unfinished(marts: Marts) -> Iterator[tuple[str, str]]:
    """What was asked for and could not be done in full. Stages with one need share a line."""
    stages = marts.rows(
        f"""
        select status, reason, string_agg(stage, ', ' order by stage) as names from stages
        where stage not in {_SPOKEN_FOR}
            and (status = 'partial' or status = 'skipped' and stage not in {_IMPLIED} and reason not similar to ?)
        group by status, reason order by status, names
        """,
        _NOT_ASKED_FOR,
    )
    previous = None
    for stage in stages:
        label, previous = "" if stage.status == previous else stage.status.capitalize(), stage.status
        yield label, one_line(f"{stage.names}: {stage.reason}", _MAX_REASON_CHARACTERS)


def _next(marts: Marts) -> Iterator[tuple[str, str]]:
    """Before there is a claim, errors must not hide the step that leads to one."""
    is_held_up = not marts.count("programme_claim") and finding_counts(marts).errors
    for label, action in zip(("Next", "Then") if is_held_up else ("Next",), actions(marts), strict=False):
        yield label, str(action)
