"""Nested, prism and trees_per_ha plots, in which each plant stands for its own number per hectare."""

from dagster_project.outputs.explain.page import Page
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import counted, significant

_MAX_TERMS = 6
_RULES = {
    "nested": "A nested plot: each plant stands for 10000 / the m2 of its size class.",
    "prism": "A prism plot: each tallied tree stands for the basal area factor / its own basal area.",
    "trees_per_ha": "Each plant stands for its recorded trees_per_ha.",
}


def is_expanded(place: Row) -> bool:
    """Whether Eq 9 and 10 do not hold for a plot or subplot. Older results have only plots of a fixed area."""
    return getattr(place, "design", None) in _RULES


def explain_expanded_plot(page: Page, marts: Marts, plot: Row) -> None:
    page.say(_RULES[plot.design])
    classes = marts.rows(
        """
        select trees_per_ha, sum(plant_count) as plants, sum(agb_kg order by agb_kg) as kg from plants
        where survey = ? and plot_id = ? and is_counted and trees_per_ha is not null group by 1 order by 1
        """,
        plot.survey,
        plot.plot_id,
    )
    if not 0 < len(classes) <= _MAX_TERMS:
        page.table(["plants", "kg", "per ha"], [(row.plants, row.kg, row.trees_per_ha) for row in classes], 0, "plants")
        page.say(f"AGB = the sum of kg * per_ha / 1000 = {significant(plot.agb_t_ha)} t/ha.")
        return
    terms: dict[str, float] = {}
    for n, row in enumerate(classes, 1):
        terms |= {f"kg{n}": row.kg, f"per_ha{n}": row.trees_per_ha}
    products = " + ".join(f"kg{n} * per_ha{n}" for n in range(1, len(classes) + 1))
    source = f"Over {counted(plot.plant_count, 'plant')}, grouped by their number per ha"
    page.equation(source, "AGB", f"({products}) / 1000", plot.agb_t_ha, "t/ha", **terms)


def explain_expansion(page: Page, marts: Marts, plant: Row) -> None:
    """From a counted plant in an accepted subplot to its part of the plot's t/ha."""
    key = (plant.survey, plant.plot_id)
    plot = marts.one("from plots where survey = ? and plot_id = ?", *key)
    # A prism plot may have fixed areas for its smaller trees. The prism serves the largest class.
    prism = marts.one(
        """
        select coalesce(min_dbh_cm, 0) as from_dbh_cm, count(*) as points from subplots
        where survey = ? and plot_id = ? group by 1 order by 1 desc limit 1
        """,
        *key,
    )
    dbh_cm = plant.mean_stem_dbh_cm or plant.dbh_cm
    if plant.recorded_trees_per_ha:
        page.say(f"It stands for {significant(plant.trees_per_ha)} plants per ha, from its recorded trees_per_ha.")
    elif plot.design == "prism" and dbh_cm and dbh_cm >= prism.from_dbh_cm:
        terms = {"factor": plot.basal_area_factor, "points": prism.points, "dbh": dbh_cm}
        formula = "factor / points / (pi / 4 * (dbh / 100)^2)"
        page.equation("Trees that it stands for in a prism plot", "per_ha", formula, plant.trees_per_ha, **terms)
    else:
        page.say(f"It stands for {significant(plant.trees_per_ha)} plants per ha: 10000 / the m2 of its size class.")
    page.say(f"Plot {plot.plot_id} holds {significant(plot.agb_t_ha)} t/ha, the sum of its plants' kg * per_ha / 1000.")
