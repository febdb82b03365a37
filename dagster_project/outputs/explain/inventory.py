"""The part that a plot or plant has in the inventory stocks (CP-AB)."""

from dagster_project.outputs.explain.designs import is_expanded
from dagster_project.outputs.explain.page import Page
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import counted, significant

_OF_PLOT = "survey = ? and plot_id = ?"


def explain_plot_stock(page: Page, marts: Marts, plot: Row) -> None:
    stock = marts.first(f"from plot_stocks where {_OF_PLOT}", plot.survey, plot.plot_id)
    if not stock or stock.stock_tco2e_ha is None:
        return
    page.heading("Inventory stock (CP-AB)")
    trees = "the supplied biomass" if stock.tree_count is None else counted(stock.tree_count, "tree")
    terms = {"carbon_t": stock.carbon_t, "size_ha": stock.area_ha}
    if is_expanded(plot):
        page.say("Each tree counts by its tree_weight in marts.census_trees, which scales it to size_ha.")
    if getattr(stock, "is_area_nominal", False):
        page.say("The plot has no size of its own, so size_ha is only its weight among the plots.")
    if stock.area_ha:
        page.equation(
            f"From {trees}", "stock", "carbon_t * 44 / 12 / size_ha", stock.stock_tco2e_ha, "tCO2e/ha", **terms
        )
    else:
        page.say(f"{significant(stock.stock_tco2e_ha)} tCO2e/ha, from {trees}.")
    for change in marts.rows(f"from plot_stock_changes where {_OF_PLOT}", plot.survey, plot.plot_id):
        source = f"Since survey {change.start_survey}; marts.stem_changes has each tree's part"
        terms = {"gain": change.gain_tco2e_yr, "loss": change.loss_tco2e_yr}
        page.equation(source, "net", "gain - loss", change.net_tco2e_yr, "tCO2e a year", **terms)


def explain_tree_stock(page: Page, marts: Marts, plant: Row) -> None:
    tree = marts.first(
        f"from census_trees where {_OF_PLOT} and subplot_id = ? and plant_id = ? and is_group = ? and is_in_stock",
        *(plant.survey, plant.plot_id, plant.subplot_id, plant.plant_id, plant.is_group),
    )
    if tree and tree.stock_tco2e is not None:
        terms = {"biomass_t": tree.biomass_t, "carbon_fraction": tree.carbon_fraction}
        formula = "biomass_t * carbon_fraction * 44 / 12"
        page.equation("Inventory stock (CP-AB)", "stock", formula, tree.stock_tco2e, "tCO2e", **terms)
        if (weight := getattr(tree, "tree_weight", None)) not in (None, 1):
            page.say(f"It counts {significant(weight)} times in the stock of its plot.")
