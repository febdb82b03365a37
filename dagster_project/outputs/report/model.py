"""The biomass model behind PU008, and how well it predicts plots that it never saw."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.report import blocks, drawing
from dagster_project.outputs.report.blocks import Chart, Section, names, number, percent, table, text, words, yes_no
from dagster_project.outputs.wording import counted, one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def section(marts: Marts) -> Section | None:
    if not marts.count("model_validation"):
        return None
    is_external = marts.value("select bool_or(model_id = 'external') from model_validation")
    lead = (
        "The model was run outside treeledger, which cannot confirm that these plots had no part in fitting it."
        if is_external
        else "Each stratum has its own model. Its validation plots had no part in fitting, tuning or choosing it."
    )
    uncertainty = table(
        marts,
        "Accuracy and uncertainty (PU008 Eq 2 to 5), in t/ha",
        "stratum_uncertainty",
        "from stratum_uncertainty order by stratum",
        [
            text("stratum", "Stratum"),
            number("n_validation", "Plots"),
            number("mean_measured_t_ha", "Mean measured", 1),
            number("rmse_t_ha", "RMSE", 1),
            number("r2", "R²", 2),
            number("sem_t_ha", "SEM", 2),
            number("ci_t_ha", "CI", 2),
            percent("stock_uncertainty", "u"),
            number("bias_t_ha", "Bias", 2),
            yes_no("is_bias_significant", "Bias is significant"),
            number("prediction_half_width_t_ha", "± for one area", 1),
        ],
        "Bias is the mean of measured less predicted, so it is negative when the model reads high. The uncertainty u "
        "describes the mean of a stratum; the last column is the 90% interval for a single area of average biomass.",
    )
    models = table(
        marts,
        "Models",
        "models",
        "from models where standard = 'PU008' order by model_id",
        [
            text("stratum", "Stratum"),
            words("kind", "Kind"),
            names("predictors", "Predictors"),
            number("n_calibration", "Calibration plots"),
            number("cv_rmse_t_ha", "Cross-validated RMSE (t/ha)", 1),
            number("blocked_cv_rmse_t_ha", "In spatial blocks (t/ha)", 1),
        ],
    )
    predictions = table(
        marts,
        "Predicted aboveground biomass of the project areas",
        "area_predictions",
        """
        select
            stratum, cast(year as varchar) as year, count(*) as areas,
            case when count(agb_t) = count(*) then sum(agb_t) end as agb_t,
            min(agb_t_ha) as lowest, median(agb_t_ha) as middle, max(agb_t_ha) as highest,
            sum(is_outside_range::integer) as outside
        from area_predictions anti join (from areas where role = 'control') using (area_id)
        group by all order by stratum, year
        """,
        [
            text("stratum", "Stratum"),
            text("year", "Year"),
            number("areas", "Areas"),
            number("agb_t", "Total (t)"),
            number("lowest", "Lowest (t/ha)", 1),
            number("middle", "Median (t/ha)", 1),
            number("highest", "Highest (t/ha)", 1),
            number("outside", "Outside the calibrated range"),
        ],
    )
    sample = marts.rows(
        f"""
        from (from model_validation order by hash(plot_id), stratum limit {drawing.MAX_POINTS})
        order by stratum, plot_id
        """
    )
    charts = blocks.charts(_predicted_against_measured(sample, marts.count("model_validation")), _residuals(sample))
    return blocks.section_of("model", "Biomass model", lead, [charts, uncertainty, models, predictions])


def _predicted_against_measured(rows: list[Row], total: int) -> Chart:
    def paint(axes: Axes) -> None:
        values = [value for row in rows for value in (row.measured_t_ha, row.predicted_t_ha)]
        limits = (min(0, *values), 1.05 * max(values) or 1)
        axes.plot(limits, limits, color=drawing.GREY, lw=1)
        _points(axes, rows, "measured_t_ha", "predicted_t_ha")
        axes.set(xlim=limits, ylim=limits)

    shown = "" if total == len(rows) else f"A sample of {len(rows):,} of "
    caption = f"{shown}{counted(total, 'validation plot')}. Above the line, the model reads high."
    return drawing.draw("Predicted against measured", caption, "Measured (t/ha)", "Predicted (t/ha)", paint)


def _residuals(rows: list[Row]) -> Chart:
    def paint(axes: Axes) -> None:
        axes.axhline(0, color=drawing.GREY, lw=1)
        _points(axes, rows, "predicted_t_ha", "residual_t_ha")

    caption = "The residuals of PU008 Eq 5. Their spread sets u; a drift away from zero is bias, which u leaves out."
    return drawing.draw("Residuals", caption, "Predicted (t/ha)", "Measured less predicted (t/ha)", paint)


def _points(axes: Axes, rows: list[Row], x: str, y: str) -> None:
    """One series for each stratum, while they can be told apart."""
    is_few = 1 < len({row.stratum for row in rows}) <= len(drawing.SERIES)
    for index, (stratum, group) in enumerate(groupby(rows, key=lambda row: row.stratum if is_few else None)):
        axes.plot(
            *zip(*((getattr(row, x), getattr(row, y)) for row in group), strict=True),
            drawing.MARKERS[index],
            ms=5 if len(rows) < 300 else 3,
            alpha=0.8,
            color=drawing.SERIES[index],
            label=one_line(stratum, drawing.MAX_LABEL_CHARACTERS) if is_few else None,
            rasterized=len(rows) > 300,
        )
    if is_few:
        drawing.legend(axes)
