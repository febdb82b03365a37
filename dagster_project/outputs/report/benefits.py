"""PU008: benefits by stratum and period, the spread of AdjU, and what more plots would earn."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks, drawing
from dagster_project.outputs.report.blocks import Chart, Section, Table, number, table, text
from dagster_project.outputs.wording import amount, counted, one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ADJUSTMENT_BINS = 20
_TOTALS_NOTE = (
    "Gross is gains less losses, and net is gross less the four deductions. Leakage and the buffer are shares of each "
    "area's gain, not of the total. Figures are rounded one by one."
)


def section(marts: Marts) -> Section | None:
    if not marts.count("area_benefits"):
        return None
    settings = marts.settings
    lead = (
        "An area's gross benefit is the change in its predicted aboveground biomass, converted to CO2e with a carbon "
        f"fraction of {float(settings['carbon.carbon_fraction']):g} and a root to shoot ratio of "
        f"{float(settings['carbon.root_shoot_ratio']):g}. Where a gain is small against its uncertainty, the share "
        "AdjU of it is deducted (PU008 Eq 1 and 6). Losses count in full."
    )
    return blocks.section_of(
        "benefits",
        "Carbon benefits (Plan Vivo PU008)",
        lead,
        [
            _totals(marts, "By stratum, in tCO2e", "stratum", "stratum", "Stratum"),
            _totals(marts, "By period, in tCO2e", "period", "start_year || ' to ' || end_year", "Period"),
            blocks.charts(_adjustment_chart(marts), _plot_value_chart(marts)),
        ],
    )


def _totals(marts: Marts, title: str, level: str, label: str, heading: str) -> Table | None:
    decimals = 1 if marts.value("select max(gain_tco2e + loss_tco2e) from programme_totals") < 1000 else 0
    figures = {
        "gain_tco2e": "Gains",
        "loss_tco2e": "Losses",
        "gross_tco2e": "Gross",
        "uncertainty_deduction_tco2e": "Uncertainty",
        "baseline_deduction_tco2e": "Baseline",
        "leakage_deduction_tco2e": "Leakage",
        "buffer_deduction_tco2e": "Buffer",
        "net_tco2e": "Net",
    }
    return table(
        marts,
        title,
        "programme_totals",
        f"select {label} as label, * from programme_totals where level = '{level}' order by label",
        [
            text("label", heading),
            number("area_count", "Areas"),
            number("area_ha", "Size (ha)", 1),
            *(number(key, name, decimals) for key, name in figures.items()),
        ],
        _TOTALS_NOTE if level == "stratum" else "",
    )


def _adjustment_chart(marts: Marts) -> Chart | None:
    bins = marts.rows(
        f"""
        select least(floor(adj_u * {_ADJUSTMENT_BINS}), {_ADJUSTMENT_BINS - 1}) as bin, count(*) as periods
        from area_benefits where agb_change_t > 0 and adj_u is not null group by bin order by bin
        """
    )
    if not bins:
        return None
    counts = marts.one(
        """
        select
            count(*) filter (agb_change_t > 0) as gains, count(*) filter (agb_change_t <= 0) as others,
            count(*) filter (agb_change_t > 0 and adj_u = 0) as whole,
            count(*) filter (agb_change_t > 0 and adj_u = 1) as nothing
        from area_benefits
        """
    )

    def paint(axes: Axes) -> None:
        width = 1 / _ADJUSTMENT_BINS
        left = [row.bin * width for row in bins]
        axes.bar(left, [row.periods for row in bins], width, align="edge", color=drawing.GREEN, edgecolor="white")
        axes.set_xlim(0, 1)
        axes.locator_params(axis="y", integer=True)
        drawing.thousands(axes.yaxis)

    caption = (
        f"{counted(counts.gains, 'gain')}, each of one area in one period. Nothing was deducted from {counts.whole:,}, "
        f"and everything from {counts.nothing:,}."
    )
    if counts.others:
        caption += f" Not drawn: {counts.others:,} with a loss or no change."
    return drawing.draw(
        "Spread of AdjU", caption, "AdjU, the share of a gain that is deducted", "Number of gains", paint
    )


def _plot_value_chart(marts: Marts) -> Chart | None:
    rows = marts.rows(
        f"""
        from validation_plot_value
        where stratum in (
            select stratum from validation_plot_value group by stratum having max(extra_net_tco2e) >= 0.05
            order by max(extra_net_tco2e) desc, stratum limit {len(drawing.SERIES)}
        )
        order by stratum, extra_plots
        """
    )
    if not rows:
        return None

    def paint(axes: Axes) -> None:
        for index, (stratum, group) in enumerate(groupby(rows, key=lambda row: row.stratum)):
            x, y = zip(*((row.extra_plots, row.extra_net_tco2e) for row in group), strict=True)
            axes.plot(
                x,
                y,
                marker=drawing.MARKERS[index],
                ms=5,
                color=drawing.SERIES[index],
                label=one_line(stratum, drawing.MAX_LABEL_CHARACTERS),
            )
        drawing.thousands(axes.yaxis)
        drawing.legend(axes)

    best = max(rows, key=lambda row: row.extra_net_tco2e_per_plot or 0)
    caption = (
        f"More validation plots lower u, and so the deduction: {best.extra_plots:,} more in "
        f"{one_line(best.stratum, 60)} would add {amount(best.extra_net_tco2e)} tCO2e over the periods so far, if "
        "they scatter as the present ones do."
    )
    if marts.value("select count(distinct stratum) from validation_plot_value") > len(drawing.SERIES):
        caption += " Only the strata that would gain most are drawn."
    x_label = "Further validation plots in the stratum"
    return drawing.draw("What more plots would earn", caption, x_label, "Further net tCO2e", paint)
