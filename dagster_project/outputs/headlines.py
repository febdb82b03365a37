"""The main figure of each standard that ran, for the terminal summary and the report's first screen."""

from dataclasses import dataclass

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import MISSING, amount, counted, number, percent, spread
from dagster_project.project.sql import literal

# Each planted area at its latest visit that gave a stock, or else at its latest.
LATEST_PLANTINGS = """
    select stocks.*, cumulative_net_removals_tco2e
    from planting_stocks as stocks
    left join planting_removals as removals on stocks.area_id = removals.area_id and survey_date = end_date
    qualify row_number() over (partition by stocks.area_id order by stock_tco2e is null, survey_date desc) = 1
"""


@dataclass(frozen=True)
class Headline:
    standard: str
    subject: str
    figure: str
    unit: str
    detail: str


def programme_total(marts: Marts) -> Row | None:
    """The PU008 total, with the years that its periods span."""
    if not marts.count("programme_totals"):
        return None
    return marts.first(
        """
        select * replace (
            (select min(start_year) from programme_totals) as start_year,
            (select max(end_year) from programme_totals) as end_year
        )
        from programme_totals where level = 'programme'
        """
    )


def control_count(marts: Marts) -> int:
    """Areas that lie outside the programme, and are in no total."""
    return marts.value("select count(*) from areas where role = 'control'") if marts.has_column("areas", "role") else 0


def finding_counts(marts: Marts) -> Row:
    return marts.one(
        """
        select
            count(*) filter (severity = 'error') as errors,
            count(*) filter (severity = 'warning') as warnings,
            count(*) filter (severity = 'info') as notes
        from findings
        """
    )


def plot_counts(marts: Marts) -> Row:
    """A plot counts once for each survey that visited it."""
    return marts.one(
        """
        select
            count(*) as visits, count(agb_t_ha) as accepted, count(distinct plot_id) as plots,
            min(agb_t_ha) as lowest_t_ha, median(agb_t_ha) as median_t_ha, max(agb_t_ha) as highest_t_ha,
            (select count(*) from subplots) as subplots,
            (select count(*) from subplots where is_accepted) as accepted_subplots
        from plots
        """
    )


def design_counts(marts: Marts) -> Row:
    return marts.one(
        """
        select count(*) filter (status = 'selected') as to_measure, count(*) filter (status = 'measured') as measured
        from sample_plots
        """
    )


def acceptance(plots: Row) -> str:
    """`plot_counts` in words."""
    text = f"{plots.accepted:,} of {counted(plots.visits, 'plot' if plots.visits == plots.plots else 'plot visit')}"
    if plots.subplots > plots.visits:
        text += f" and {plots.accepted_subplots:,} of {plots.subplots:,} subplots"
    return f"{text} accepted"


def other_standards(marts: Marts) -> list[Headline]:
    """The estimates that stand beside PU008."""
    makers = {"whole_area_estimate": _remote_sensing, "stratum_stocks": _inventory, "planting_stocks": _plantings}
    return [headline for mart, make in makers.items() if marts.count(mart) and (headline := make(marts))]


def _remote_sensing(marts: Marts) -> Headline:
    whole = marts.one("from whole_area_estimate")
    confidence = percent(float(marts.settings["vt0005.confidence"]), 0)
    detail = f"± {percent(whole.uncertainty)} at {confidence} confidence"
    if whole.area_ha:
        detail += f", over {amount(whole.area_ha)} ha"
    if whole.discount_share:
        detail += f"; {number(whole.discounted_mean_t_ha, 1)} t/ha after the discount"
    return Headline("VT0005", "Mean biomass", number(whole.mean_t_ha, 1), "t/ha", detail)


def _inventory(marts: Marts) -> Headline | None:
    """The latest survey: the project's figures where it has them, and else their range over the strata."""
    survey = marts.first(
        """
        select survey, sum(plot_count) as plots from stratum_stocks where stock_tco2e_ha is not null
        group by survey order by max(survey_date) desc, survey desc
        """
    )
    if not survey:
        return None

    def figure(column: str, by_stratum: str, decimals: int) -> str | None:
        for mart in ("project_stocks", by_stratum):
            rows = f"from {mart} where survey = {literal(survey.survey)}"
            row = marts.one(f"select min({column}) as low, max({column}) as high {rows}")
            if row.low is not None:
                return spread(number(row.low, decimals), number(row.high, decimals))
        return None

    stock = figure("stock_tco2e_ha", "stratum_stocks", 1) or MISSING
    detail = f"{counted(survey.plots, 'plot')} in survey {survey.survey}"
    if change := figure("net_tco2e_ha_yr", "stratum_stock_changes", 2):
        detail += f"; net change {change} tCO2e/ha a year"
    return Headline(
        "CP-AB", "Inventory stock by stratum" if " to " in stock else "Inventory stock", stock, "tCO2e/ha", detail
    )


def _plantings(marts: Marts) -> Headline:
    latest = marts.one(
        f"""
        select
            count(*) as areas, count(stock_tco2e) as with_stock, sum(stock_tco2e order by area_id) as stock_tco2e,
            sum(cumulative_net_removals_tco2e order by area_id) as removals_tco2e,
            min(survival_rate) as low, max(survival_rate) as high
        from ({LATEST_PLANTINGS})
        """
    )
    areas = counted(latest.areas, "area")
    details = [areas if latest.with_stock == latest.areas else f"{latest.with_stock:,} of {areas}"]
    if latest.removals_tco2e is not None:
        details.append(f"net removals {amount(latest.removals_tco2e)} tCO2e")
    if latest.low is not None:
        details.append(f"survival {spread(percent(latest.low, 0), percent(latest.high, 0))}")
    return Headline("aOCP", "Planting stock", amount(latest.stock_tco2e), "tCO2e", "; ".join(details))
