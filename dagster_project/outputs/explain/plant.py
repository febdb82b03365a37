"""A plant or group: from the rows that were recorded to kg (PT006 Eq 6 to 8)."""

from dagster_project.outputs.explain.corrections import list_corrections
from dagster_project.outputs.explain.designs import explain_expansion, is_expanded
from dagster_project.outputs.explain.inventory import explain_tree_stock
from dagster_project.outputs.explain.page import Page, list_findings, source_of
from dagster_project.outputs.explain.sizes import explain_sizes
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import DENSITY_LEVELS, significant

_RECORDED = {
    "recorded_dbh_cm": "DBH cm",
    "recorded_circumference_cm": "circumference cm",
    "recorded_d10_cm": "D10 cm",
    "recorded_height_m": "height m",
    "recorded_wood_density_g_cm3": "density g/cm3",
}
_DEFAULT_EQUATIONS = {"pt006_eq6": "PT006 Eq 6", "pt006_eq7": "PT006 Eq 7"}
_RANGE_ACTIONS = {
    "capped": "this equation's range, so its limit is used",
    "extrapolated": "this equation's range, which is extrapolated",
    "next": "the range of the preferred equation, so the next one is used",
}
_IN_SUBPLOT = "survey = ? and plot_id = ? and subplot_id = ?"


def explain_plant(page: Page, marts: Marts, subject: Row) -> None:
    key = (subject.survey, subject.plot_id, subject.subplot_id)
    is_group = subject.kind == "group"
    plant = marts.one(
        f"from plants where {_IN_SUBPLOT} and plant_id = ? and is_group = ?", *key, subject.plant_id, is_group
    )
    records = _records(marts, plant)
    places = [
        "|".join(str(part) for part in (row.source_file, row.source_sheet, row.source_row) if part) for row in records
    ]
    _as_recorded(page, plant, records)
    list_corrections(
        page,
        marts,
        """
        table_name = 'plants' and coalesce(survey = $1, true) and plot_id = $2 and (
            list_contains($5, concat_ws('|', target_file, target_sheet, target_row))
            or plant_id = $4 and coalesce(subplot_id = $3, true)
        )
        """,
        *(*key, plant.plant_id, places),
    )
    if plant.is_counted:
        explain_sizes(page, marts, plant)
        _biomass(page, marts, plant)
        explain_tree_stock(page, marts, plant)
    else:
        page.heading(f"Not counted: {plant.exclusion_reason.replace('_', ' ')}")
        page.say("It has no usable biomass, so its subplot is rejected." if plant.rejects_subplot else "It adds 0 kg.")
    _destination(page, marts, plant, marts.first(f"from subplots where {_IN_SUBPLOT}", *key))
    list_findings(
        page,
        marts,
        f"""
        {_IN_SUBPLOT} and plant_id = ? and source_row is null
        or list_contains(?, concat_ws('|', source_file, source_sheet, source_row))
            and (plant_id is not null or plot_id is null)
        """,
        *key,
        plant.plant_id,
        places,
    )


def _records(marts: Marts, plant: Row) -> list[Row]:
    """Its rows in the field sheets. marts.stems holds those of plants and samples that have several."""
    key = (plant.survey, plant.plot_id, plant.subplot_id, plant.plant_id)
    if plant.is_group:
        rows = f"from stems where {_IN_SUBPLOT} and group_id = ? union all by name "
        rows += f"from group_samples where {_IN_SUBPLOT} and group_id = ? and row_count = 1"
        return marts.rows(f"from ({rows}) order by source_file, source_sheet, source_row, stem_number", *key, *key)
    stems = f"from stems where {_IN_SUBPLOT} and plant_id = ? and group_id is null"
    return marts.rows(f"{stems} order by source_file, source_sheet, source_row, stem_number", *key) or [plant]


def _as_recorded(page: Page, plant: Row, records: list[Row]) -> None:
    page.heading("As recorded")
    has_dead = any(row.status == "dead" for row in records)
    rows = [
        (
            source_of(row),
            row.recorded_species,
            *(getattr(row, key) for key in _RECORDED),
            row.status if has_dead else None,
        )
        for row in records
    ]
    page.table(["source", "species", *_RECORDED.values(), "status"], rows, rest="stems and marts.group_samples")
    page.say(f"The name is read as {plant.scientific_name}, with the habit {plant.habit}.")


def _biomass(page: Page, marts: Marts, plant: Row) -> None:
    page.heading("Biomass")
    equation = marts.one("from equations where equation_id = ?", plant.equation_id)
    formula = equation.expression.lower().replace("ρ", "rho").strip("= ")
    if "rho" in formula:
        level = DENSITY_LEVELS[plant.wood_density_level]
        page.say(f"Wood density rho = {significant(plant.wood_density_g_cm3)} g/cm3, {level} (PT006 5.3.4).")
    if plant.range_action:
        page.say(f"The plant is outside {_RANGE_ACTIONS[plant.range_action]} (PT006 5.3.3).")
    origin = "; ".join(filter(None, [equation.source, source_of(equation)]))
    page.equation(
        _DEFAULT_EQUATIONS.get(equation.equation_id, f"{equation.equation_id} ({origin})"),
        "one_plant" if plant.is_group else "AGB",
        formula if equation.unit == "kg" else f"1000 * ({formula})",
        plant.plant_agb_kg,
        "kg",
        dbh=plant.equation_dbh_cm,
        d10=plant.equation_d10_cm,
        h=plant.equation_height_m,
        rho=plant.wood_density_g_cm3,
    )
    if plant.is_group:
        terms = {"one_plant": plant.plant_agb_kg, "plants": plant.plant_count}
        page.equation("PT006 Eq 8", "AGB", "one_plant * plants", plant.agb_kg, "kg", **terms)


def _destination(page: Page, marts: Marts, plant: Row, subplot: Row | None) -> None:
    page.heading("Where it goes")
    if not subplot:
        page.say("Its plot or subplot is not among those surveyed, so it is in no figure.")
        return
    name = f"Plot {subplot.plot_id}" if subplot.is_whole_plot else f"Subplot {subplot.plot_id}/{subplot.subplot_id}"
    if subplot.is_accepted and is_expanded(subplot):
        if plant.is_counted:
            explain_expansion(page, marts, plant)
        else:
            page.say(f"{name} is accepted without it.")
    elif subplot.is_accepted:
        figures = f"{significant(subplot.agb_kg)} kg (PT006 Eq 1), or {significant(subplot.agb_t_ha)} t/ha (Eq 9)"
        page.say(f"{name} is accepted, and holds {figures}.")
    else:
        page.say(f"{name} is rejected ({subplot.rejection_reason}), so none of its plants is in any figure.")
