"""The error of field biomass, which no standard here asks for and which changes no other figure."""

import dagster as dg

from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, table_specs, unless_fresh

MIN_DRAWS = 100


@dg.multi_asset(
    specs=table_specs(
        "carbon",
        reads=[
            "marts.plots",
            "marts.subplots",
            "marts.plants",
            "intermediate.int_equations",
            "settings.project",
            "settings.monte_carlo",
        ],
        writes=["ml.plot_errors", "ml.stratum_errors", "notes.propagate_errors"],
    )
)
@unless_fresh
def propagate_errors(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Monte Carlo error of plot and stratum biomass, with the errors that trees share drawn once."""
    run = Run(context, project)
    settings = run.settings.monte_carlo
    if settings.draws < MIN_DRAWS:
        return run.skip("monte_carlo", f"needs [monte_carlo] draws of at least {MIN_DRAWS}")
    plots = run.read("marts.plots")
    plots = plots.filter(plots.agb_source == "plants", plots.agb_t_ha.notnull())
    if not plots.count().execute():
        return run.skip("monte_carlo", "needs accepted plots with plant measurements")
    from ml.monte_carlo.simulation import simulate

    subplots, plants = run.read("marts.subplots"), run.read("marts.plants")
    counted = (
        plants.filter(plants.is_counted)
        .semi_join(subplots.filter(subplots.is_accepted), ["survey", "plot_id", "subplot_id"])
        .inner_join(run.read("intermediate.int_equations").select("equation_id", "needs_wood_density"), "equation_id")
    )
    plot_errors, stratum_errors = simulate(plots, counted, seed=run.settings.project.seed, **settings.model_dump())
    stage = Stage("monte_carlo", "done", f"{settings.draws:,} draws for {len(plot_errors):,} plots")
    return run.store({"ml.plot_errors": plot_errors, "ml.stratum_errors": stratum_errors}, stages=[stage])
