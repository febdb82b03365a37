"""Pictures of the checked change."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import drawing
from dagster_project.outputs.report.blocks import Chart
from dagster_project.outputs.wording import counted, one_line, signed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_REMEASURED = (
    "from check_plots where is_used and measured_change_t_ha is not null and predicted_change_t_ha is not null"
)
_MAX_CHECKS = 8


def has_remeasured_plots(marts: Marts) -> bool:
    return bool(marts.count("check_plots") and marts.value(f"select count(*) {_REMEASURED}"))


def measured_against_predicted(marts: Marts, height: float) -> Chart | None:
    """The remeasured plots, or else each check as a whole."""
    if not has_remeasured_plots(marts):
        return intervals(marts, height)
    whole = marts.one(
        f"""
        select
            count(*) as n, count(distinct stratum) as strata,
            avg(measured_change_t_ha order by stratum, start_year, plot_id) as measured,
            avg(predicted_change_t_ha order by stratum, start_year, plot_id) as predicted
        {_REMEASURED}
        """
    )
    is_split = whole.strata <= len(drawing.SERIES)
    plots = marts.rows(
        f"""
        select if({is_split}, stratum, 'Plots') as series, predicted_change_t_ha as x, measured_change_t_ha as y
        from ({_REMEASURED} order by hash(plot_id, start_year), stratum limit {drawing.MAX_POINTS}) order by all
        """
    )

    def paint(axes: Axes) -> None:
        for index, (series, group) in enumerate(groupby(plots, key=lambda row: row.series)):
            x, y = zip(*((row.x, row.y) for row in group), strict=True)
            label = one_line(series, drawing.MAX_LABEL_CHARACTERS)
            axes.plot(x, y, drawing.MARKERS[index], ms=4, alpha=0.8, color=drawing.SERIES[index], label=label)
        axes.axline((0, 0), slope=1, color=drawing.GREY, lw=1, ls="--", label="Agreement")
        drawing.legend(axes)

    caption = (
        f"On average the plots changed by {signed(whole.measured)} t/ha, where the imagery shows "
        f"{signed(whole.predicted)}. Below the line it shows more growth than was measured."
    )
    if whole.n > len(plots):
        caption += f" {len(plots):,} of {counted(whole.n, 'plot')} are drawn."
    title = "Measured against predicted change"
    return drawing.draw(title, caption, "Predicted change (t/ha)", "Measured (t/ha)", paint, height)


def intervals(marts: Marts, height: float) -> Chart | None:
    if not marts.count("change_checks"):
        return None
    height = max(height, 0.9 + 0.36 * min(marts.count("change_checks"), _MAX_CHECKS))
    checks = marts.rows(
        f"from (from change_checks order by area_ha desc, stratum, start_year limit {_MAX_CHECKS}) order by all"
    )

    def paint(axes: Axes) -> None:
        rows = range(len(checks))
        for row, check in enumerate(checks):
            name = f"{one_line(check.stratum, drawing.MAX_LABEL_CHARACTERS)}, {check.start_year} to {check.end_year}"
            axes.text(0.02, row - 0.28, name, transform=axes.get_yaxis_transform(), size=8.5, backgroundcolor="white")
        lower, upper = [check.lower_tco2e for check in checks], [check.upper_tco2e for check in checks]
        axes.hlines(rows, lower, upper, color=drawing.GREEN, lw=2.5)
        axes.plot([check.estimated_tco2e for check in checks], rows, "o", color=drawing.GREEN, label="Evidence")
        axes.plot([check.predicted_tco2e for check in checks], rows, "D", color=drawing.AMBER, label="Imagery")
        axes.axvline(0, color=drawing.GREY, lw=1, zorder=1)
        box = axes.get_position()
        axes.set_position((0.02, box.y0, box.x1 - 0.02, box.height))  # there is no scale on the left
        axes.set(ylim=(len(checks) - 0.5, -0.8), yticks=[])
        drawing.thousands(axes.xaxis)
        drawing.legend(axes)

    caption = "The change that the evidence shows, with its 90% interval, beside that of the imagery."
    if marts.count("change_checks") > len(checks):
        caption += f" The {len(checks)} largest of {marts.count('change_checks'):,} checks are drawn."
    return drawing.draw("Evidence against imagery", caption, "Change before deductions (tCO2e)", "", paint, height)


def revisits(marts: Marts, height: float) -> Chart | None:
    rows = marts.rows(
        f"""
        select distinct stratum, n_plots, extra_claimable_tco2e from revisit_value
        where stratum in (
            select stratum from revisit_value group by stratum having max(extra_claimable_tco2e) >= 0.05
            order by max(extra_claimable_tco2e) desc, stratum limit {len(drawing.SERIES)}
        )
        order by stratum, n_plots
        """
    )
    if not rows:
        return None

    def paint(axes: Axes) -> None:
        for index, (stratum, group) in enumerate(groupby(rows, key=lambda row: row.stratum)):
            x, y = zip(*((row.n_plots, row.extra_claimable_tco2e) for row in group), strict=True)
            label = one_line(stratum, drawing.MAX_LABEL_CHARACTERS)
            axes.plot(x, y, marker=drawing.MARKERS[index], ms=5, color=drawing.SERIES[index], label=label)
        axes.set(xlim=(0, None), ylim=(0, 1.08 * max(row.extra_claimable_tco2e for row in rows)))
        drawing.thousands(axes.yaxis)
        drawing.legend(axes)

    caption = "A projection for the strata that would gain most, if the growth so far is confirmed or goes on."
    x_label = "Plots revisited in the stratum"
    return drawing.draw("What revisits would unlock", caption, x_label, "Further claimable tCO2e", paint, height)
