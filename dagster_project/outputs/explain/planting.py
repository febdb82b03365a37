"""A planted area: from counts and growth tables to net removals (aOCP)."""

from dagster_project.outputs.explain.page import Page, source_of
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import significant
from ingest.errors import locate

_OTHER_POOLS = {"non_woody": "non_woody_t", "dead_wood": "dead_wood_t", "litter": "litter_t"}
_WOODY_SOURCES = {
    "plots": "the area's field plots (marts.planting_inventories)",
    "model": "the area's predicted biomass (marts.area_predictions)",
}


def explain_plantings(page: Page, marts: Marts, area_id: str) -> None:
    for stock in marts.rows("from planting_stocks where area_id = ? order by survey_date", area_id):
        page.heading(f"Planting on {stock.survey_date}, at {significant(stock.age_years, 3)} years (aOCP)")
        _cohorts(page, marts, stock)
        if stock.survival_rate is not None:
            counts = {"alive": stock.alive_count, "planted": stock.planted_count}
            page.equation("Survival", "rate", "alive / planted", stock.survival_rate, **counts)
        if stock.stock_tco2e is None:
            page.say("This visit has no stock; the findings say why.")
            continue
        _stock(page, stock)
        period = marts.one("from planting_removals where area_id = ? and end_date = ?", area_id, stock.survey_date)
        terms = {"stock_change": period.stock_change_tco2e, "baseline": period.baseline_tco2e}
        source = f"Net removals since {period.start_date}"
        page.equation(source, "net", "stock_change - baseline", period.net_removals_tco2e, "tCO2e", **terms)


def _cohorts(page: Page, marts: Marts, stock: Row) -> None:
    cohorts = marts.rows(
        "from planting_cohorts where area_id = ? and survey_date = ? order by species, planting_date",
        stock.area_id,
        stock.survey_date,
    )
    rows = [
        (
            *(row.species, row.planting_date, row.planted_count, row.alive_count, row.plant_biomass_kg, row.biomass_kg),
            *(source_of(row), locate(row.growth_source_file, row=row.growth_source_row)),
        )
        for row in cohorts
    ]
    header = ["species", "planted on", "planted", "alive", "kg each", "kg", "source", "growth table"]
    page.table(header, rows, rest="planting_cohorts")


def _stock(page: Page, stock: Row) -> None:
    if stock.method in _WOODY_SOURCES:
        page.say(f"Woody biomass comes from {_WOODY_SOURCES[stock.method]}.")
    pools = {"woody": stock.aboveground_woody_t, "roots": stock.belowground_t}
    pools |= {name: getattr(stock, key) for name, key in _OTHER_POOLS.items() if getattr(stock, key) is not None}
    page.equation("Dry biomass", "biomass", " + ".join(pools), stock.biomass_t, "t", **pools)
    page.equation("aOCP Table 6", "stock", "biomass * 0.5 * 3.67", stock.stock_tco2e, "tCO2e", biomass=stock.biomass_t)
    if stock.preexisting_tco2e:
        page.say(f"{significant(stock.preexisting_tco2e)} tCO2e of it was there before planting, and is not a removal.")
