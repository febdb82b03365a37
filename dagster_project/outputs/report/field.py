"""PT006: from measured plants to plot biomass."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dagster_project.outputs.headlines import acceptance, plot_counts
from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks, drawing
from dagster_project.outputs.report.blocks import Chart, Section, Table, bar, number, percent, prose, table, text, words
from dagster_project.outputs.wording import DENSITY_LEVELS, sentence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HISTOGRAM_BINS = 24
_LEADING_SPECIES = 12
# How a plant's size was obtained -> its marker and colour
_SIZES = {
    "As measured": ("o", drawing.GREEN),
    "Height filled in": (".", drawing.BLUE),
    "Height corrected": ("D", drawing.RED),
    "DBH estimated": ("s", drawing.AMBER),
}


def section(marts: Marts) -> Section | None:
    if not marts.count("plots"):
        return None
    lead = (
        f"{acceptance(plot_counts(marts))}. A plot's biomass is that of its accepted subplots over their area (Eq 10)."
    )
    if marts.has_column("plots", "design") and marts.value("select bool_or(design != 'fixed_area') from plots"):
        lead += " In nested, prism and trees_per_ha plots, each plant is multiplied by the number that it stands for."
    return blocks.section_of(
        "field",
        "Field data (Plan Vivo PT006)",
        lead,
        [
            _plots(marts),
            blocks.charts(_height_against_diameter(marts), _biomass_histogram(marts)),
            _equations(marts),
            _shrub_equation(marts),
            _species(marts),
            _wood_density(marts),
            _measurement_error(marts),
        ],
    )


def _plots(marts: Marts) -> Table | None:
    return table(
        marts,
        "Plots",
        "plots",
        """
        select
            stratum, survey, count(*) as plots, count(agb_t_ha) as accepted, nullif(sum(plant_count), 0) as plants,
            min(agb_t_ha) as lowest, avg(agb_t_ha) as mean, max(agb_t_ha) as highest,
            sum(imputed_agb_share * agb_kg) / nullif(sum(agb_kg), 0) as imputed
        from plots group by all order by stratum, survey
        """,
        [
            text("stratum", "Stratum"),
            text("survey", "Survey"),
            number("plots", "Plots"),
            number("accepted", "Accepted"),
            number("plants", "Plants counted"),
            number("lowest", "Lowest (t/ha)", 1),
            number("mean", "Mean (t/ha)", 1),
            number("highest", "Highest (t/ha)", 1),
            percent("imputed", "Biomass from estimated sizes"),
        ],
        "The mean describes the plots. It is not an estimate for the stratum.",
    )


def _height_against_diameter(marts: Marts) -> Chart | None:
    """Each kind is sampled by itself, so that a few corrections are not lost among many measurements."""
    if not marts.count("plants"):
        return None
    sized = """
        select
            case
                when dbh_method != 'measured' then 'DBH estimated'
                when height_method = 'measured' then 'As measured'
                when recorded_height_m > 0 then 'Height corrected'
                else 'Height filled in'
            end as kind,
            dbh_cm, height_m, hash(survey, plot_id, subplot_id, plant_id) as draw
        from plants where is_counted and not is_group and dbh_cm > 0 and height_m > 0
    """
    kinds = marts.rows(
        f"""
        select kind, count(*) as plants, min_by([dbh_cm, height_m], draw, {drawing.MAX_POINTS}) as points
        from ({sized}) group by kind
        """
    )
    if not kinds:
        return None
    kinds.sort(key=lambda row: list(_SIZES).index(row.kind))

    def paint(axes: Axes) -> None:
        for row in kinds:
            marker, colour = _SIZES[row.kind]
            axes.plot(
                *zip(*sorted(row.points), strict=True),
                marker,
                color=colour,
                ms=4 if row.plants < 300 or marker == "." else 2.5,
                alpha=0.35 if row.kind == "As measured" and row.plants >= 300 else 0.85,
                label=f"{row.kind} ({row.plants:,})",
                rasterized=row.plants > 50,
            )
        axes.set(xlim=(0, None), ylim=(0, None))
        drawing.legend(axes)

    caption = (
        "Counted plants with the sizes that were used; groups are not drawn. The recorded sizes stay in marts.plants."
    )
    if any(row.plants > drawing.MAX_POINTS for row in kinds):
        caption += f" At most {drawing.MAX_POINTS:,} of each kind are shown."
    return drawing.draw("Height against diameter", caption, "DBH (cm)", "Height (m)", paint)


def _biomass_histogram(marts: Marts) -> Chart | None:
    values = [row.agb_t_ha for row in marts.rows("select agb_t_ha from plots where agb_t_ha is not null")]
    if len(values) < 10:
        return None

    def paint(axes: Axes) -> None:
        axes.hist(values, _HISTOGRAM_BINS, range=(0, max(values) or 1), color=drawing.GREEN, edgecolor="white")
        axes.locator_params(axis="y", integer=True)

    return drawing.draw(
        "Biomass of the plots", "Accepted plots, once for each survey.", "Aboveground biomass (t/ha)", "Plots", paint
    )


def _equations(marts: Marts) -> Table | None:
    return table(
        marts,
        "Allometric equations used",
        "equations",
        """
        select *, agb_kg / nullif(sum(agb_kg) over (), 0) as share from equations
        where plant_count > 0 order by agb_kg desc, equation_id
        """,
        [
            text("equation_id", "Equation"),
            prose("expression", "Expression"),
            text("unit", "Unit"),
            prose("source", "Source"),
            number("plant_count", "Plants"),
            percent("share", "Share of biomass"),
        ],
    )


def _shrub_equation(marts: Marts) -> Table | None:
    if not marts.value("select count(*) from plots where abs(eq6_alternative_agb_t_ha - agb_t_ha) > 1e-9"):
        return None
    return table(
        marts,
        "What the other reading of Eq 6 would change",
        "plots",
        """
        select
            stratum, count(*) as plots, avg(agb_t_ha) as used,
            avg(eq6_alternative_agb_t_ha) as other, other / nullif(used, 0) - 1 as difference,
            arg_max(change, abs(change)) as largest
        from (select *, eq6_alternative_agb_t_ha / nullif(agb_t_ha, 0) - 1 as change from plots where is_accepted)
        group by stratum order by stratum
        """,
        [
            text("stratum", "Stratum"),
            number("plots", "Plots"),
            number("used", "Mean as reported (t/ha)", 2),
            number("other", "With the other reading (t/ha)", 2),
            percent("difference", "Difference"),
            percent("largest", "Largest in one plot"),
        ],
        "PT006 prints the shrub equation with the constant -2.575. Second-hand copies of its source have -2.757, which "
        "gives a shrub 17% less. The effect on tCO2e is known only from a run with the other equation.",
    )


def _species(marts: Marts) -> Table | None:
    return table(
        marts,
        "Species with the most biomass",
        "species",
        """
        select *, agb_kg / nullif(sum(agb_kg) over (), 0) as share from species
        where plant_count > 0 order by agb_kg desc, scientific_name
        """,
        [
            text("scientific_name", "Species"),
            words("habit", "Habit"),
            number("plant_count", "Plants"),
            number("wood_density_g_cm3", "Wood density (g/cm³)", 2),
            bar(percent("share", "Share of biomass")),
        ],
        limit=_LEADING_SPECIES,
    )


def _wood_density(marts: Marts) -> Table | None:
    return table(
        marts,
        "Where the wood densities came from",
        "plants",
        """
        select
            wood_density_level as level,
            sum(plant_count) as plants, sum(agb_kg) / nullif(sum(sum(agb_kg)) over (), 0) as share
        from plants semi join (from subplots where is_accepted) using (survey, plot_id, subplot_id)
        where is_counted
            and equation_id in (select equation_id from equations where regexp_matches(expression, 'rho|ρ', 'i'))
        group by wood_density_level order by share desc, level
        """,
        [
            blocks.Column("level", "Value", lambda level: sentence(DENSITY_LEVELS[level]), "text"),
            number("plants", "Plants"),
            bar(percent("share", "Share of their biomass")),
        ],
        "Only plants whose equation takes a density are included.",
    )


def _measurement_error(marts: Marts) -> Table | None:
    return table(
        marts,
        "Error of the plots' mean biomass, in t/ha",
        "stratum_errors",
        "from stratum_errors order by stratum, survey",
        [
            text("stratum", "Stratum"),
            text("survey", "Survey"),
            number("n_plots", "Plots"),
            number("agb_t_ha", "Mean", 1),
            number("sd_t_ha", "SD", 2),
            number("lower_t_ha", "90% low", 1),
            number("upper_t_ha", "90% high", 1),
            number("sampling_se_t_ha", "Sampling error (SE)", 2),
        ],
        "A Monte Carlo simulation of the errors in measurements, wood densities and equations. It is given for "
        "information, and changes no deduction.",
    )
