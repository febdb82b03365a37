"""A plot or subplot: from its plants to t/ha (PT006 Eq 1, 9 and 10)."""

from dagster_project.outputs.explain.claim import explain_plot_check
from dagster_project.outputs.explain.corrections import list_corrections
from dagster_project.outputs.explain.designs import explain_expanded_plot, is_expanded
from dagster_project.outputs.explain.inventory import explain_plot_stock
from dagster_project.outputs.explain.page import MAX_LISTED, Page, list_findings, source_of
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import counted, percent, significant

_OF_PLOT = "survey = ? and plot_id = ?"
_ABOUT_PLOT = "coalesce(survey = ?, true) and plot_id = ?"


def explain_plot(page: Page, marts: Marts, subject: Row) -> None:
    key = (subject.survey, subject.plot_id)
    plot = marts.one(f"from plots where {_OF_PLOT}", *key)
    details = {
        "Stratum": plot.stratum,
        "area": plot.area_id,
        "measured on": plot.survey_date,
        "collector": plot.collector,
    }
    page.say(", ".join(f"{name} {value}" for name, value in details.items() if value) + f". From {source_of(plot)}.")
    list_corrections(page, marts, _ABOUT_PLOT, *key)
    subplots = marts.rows(f"from subplots where {_OF_PLOT} order by try_cast(subplot_id as integer), subplot_id", *key)
    if plot.agb_source == "supplied":
        page.say(f"Its biomass was measured elsewhere and supplied as {significant(plot.agb_t_ha)} t/ha.")
    elif len(subplots) == 1 and subplots[0].is_whole_plot:
        _plants(page, marts, subplots[0])
    elif subplots:
        page.heading("Subplots" if is_expanded(plot) else "Subplots (PT006 Eq 1 and 9)")
        rows = [
            (
                f"{row.plot_id}/{row.subplot_id}",
                row.area_m2,
                getattr(row, "min_dbh_cm", None),
                row.plant_count,
                row.agb_kg,
                None if is_expanded(plot) else row.agb_t_ha,
                source_of(row),
                row.rejection_reason,
            )
            for row in subplots
        ]
        header = ["subplot", "m2", "from DBH cm", "plants", "kg", "t/ha", "source", "rejected"]
        page.table(header, rows, rest="subplots")
        page.say("Explain a subplot to see its plants.")
    if not plot.is_accepted:
        page.heading(f"The plot is rejected: {plot.rejection_reason}")
    elif plot.agb_source != "supplied":
        page.heading("Biomass of the plot")
        if is_expanded(plot):
            explain_expanded_plot(page, marts, plot)
        else:
            source = f"PT006 Eq 10, over {plot.accepted_subplot_count} of {counted(plot.subplot_count, 'subplot')}"
            terms = {"kg": plot.agb_kg, "m2": plot.area_m2}
            page.equation(source, "AGB", "(kg / 1000) / (m2 / 10000)", plot.agb_t_ha, "t/ha", **terms)
        if plot.imputed_agb_share:
            page.say(f"{percent(plot.imputed_agb_share)} of it rests on an estimated height or diameter.")
        if significant(plot.eq6_alternative_agb_t_ha) != significant(plot.agb_t_ha):
            page.say(f"With the other reading of Eq 6 it would be {significant(plot.eq6_alternative_agb_t_ha)} t/ha.")
        if error := marts.first(f"from plot_errors where {_OF_PLOT}", *key):
            interval = f"{significant(error.lower_t_ha, 4)} to {significant(error.upper_t_ha, 4)}"
            page.say(f"Errors of measurement, wood density and equations give a 90% interval of {interval} t/ha.")
    explain_plot_stock(page, marts, plot)
    if uses := marts.rows(f"from model_plots where {_OF_PLOT} order by model_id", *key):
        page.heading("Its part in the models, in t/ha")
        figures = [(use.model_id, use.role, use.measured_t_ha, use.predicted_t_ha) for use in uses]
        page.table(["model", "role", "measured", "predicted"], figures)
    explain_plot_check(page, marts, plot)
    list_findings(page, marts, _ABOUT_PLOT, *key)


def explain_subplot(page: Page, marts: Marts, subject: Row) -> None:
    key = (subject.survey, subject.plot_id, subject.subplot_id)
    subplot = marts.one(f"from subplots where {_OF_PLOT} and subplot_id = ?", *key)
    size = "No known size" if subplot.area_m2 is None else f"{significant(subplot.area_m2)} m2"
    page.say(f"{size}. From {source_of(subplot)}.")
    list_corrections(page, marts, f"{_ABOUT_PLOT} and subplot_id = ?", *key)
    _plants(page, marts, subplot)
    if is_expanded(subplot):
        outcome = "adds its kg * per ha / 1000 to the plot's t/ha" if subplot.is_accepted else "is in no figure"
        fault = f"The subplot is rejected ({subplot.rejection_reason}), and with it the plot. "
        page.say(f"{'' if subplot.is_accepted else fault}Each plant {outcome}.")
    elif subplot.is_accepted:
        formula = "(kg / 1000) * (10000 / m2)"
        page.equation("PT006 Eq 9", "AGB", formula, subplot.agb_t_ha, "t/ha", kg=subplot.agb_kg, m2=subplot.area_m2)
    else:
        page.heading(
            f"The subplot is rejected, and adds neither biomass nor area to its plot: {subplot.rejection_reason}"
        )
    list_findings(page, marts, f"{_ABOUT_PLOT} and subplot_id = ?", *key)


def _plants(page: Page, marts: Marts, subplot: Row) -> None:
    plants = marts.rows(
        f"""
        select *, count(*) over () as total from plants where {_OF_PLOT} and subplot_id = ?
        order by agb_kg desc, plant_id, is_group limit {MAX_LISTED}
        """,
        subplot.survey,
        subplot.plot_id,
        subplot.subplot_id,
    )
    prefix = subplot.plot_id if subplot.is_whole_plot else f"{subplot.plot_id}/{subplot.subplot_id}"
    page.heading("Plants, heaviest first" if plants else "No plants were recorded")
    rows = [
        (
            f"{prefix}/{p.plant_id}",
            p.scientific_name,
            p.plant_count,
            p.equation_id,
            p.agb_kg,
            p.trees_per_ha if is_expanded(subplot) else None,
            source_of(p),
            p.exclusion_reason,
        )
        for p in plants
    ]
    if plants:
        header = ["plant", "species", "count", "equation", "kg", "per ha", "source", "not counted"]
        page.table(header, rows, plants[0].total, "plants")
    if subplot.is_accepted and not is_expanded(subplot):
        plant_count = counted(subplot.plant_count, "counted plant")
        page.say(f"PT006 Eq 1: the sum over {plant_count} is {significant(subplot.agb_kg)} kg.")
