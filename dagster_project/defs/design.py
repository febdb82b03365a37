"""Sample designs: PT006 5.1, VT0005 5.1.2 and the inventory plots of aOCP."""

from collections.abc import Sequence
from typing import Any

import dagster as dg
import pandas as pd

from dagster_project.defs.imagery import IMAGERY, open_catalogue
from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, table_specs, unless_fresh

_NEEDS_AREAS = "needs areas with boundaries"


@dg.multi_asset(
    specs=table_specs(
        "design",
        reads=[
            "marts.areas",
            "marts.plots",
            "raw.layers",
            "settings.project",
            "settings.sampling",
            *IMAGERY,
        ],
        writes=[
            "ml.sample_layers",
            "ml.sample_candidates",
            "ml.sample_candidate_areas",
            "ml.sample_bins",
            "ml.sample_reductions",
            "ml.sample_balance",
            "ml.pt006_plots",
            "notes.design_sample_plots",
        ],
    )
)
@unless_fresh
def design_sample_plots(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Merges areas into candidates, bins their pixels, selects plots and writes the field pack (PT006 5.1)."""
    run = Run(context, project)
    if run.settings.sampling.plots_per_stratum is None:
        return run.skip("sample_design", "needs [sampling] plots_per_stratum")
    if (areas := _areas(run)) is None:
        return run.skip("sample_design", _NEEDS_AREAS)

    from dagster_project.outputs.field_pack.write import write_field_pack
    from dagster_project.project.sampling import design_sample, with_wkt

    plots = run.read("marts.plots").select("plot_id", "survey", "year", "area_id", "longitude", "latitude", "geometry")
    design = design_sample(
        run.project, run.settings, areas, plots.to_pandas(), progress=run.progress, catalogue=open_catalogue(run)
    )
    write_field_pack(design.pack, run.files_dir() / "field_pack", run.settings.project)
    candidates = design.candidates
    reason = (
        f"{candidates['is_selected'].sum():,} of {len(candidates):,} candidates selected, "
        f"{candidates['is_measured'].sum():,} of them measured; {candidates['reserve_rank'].count():,} reserves"
    )
    if design.bins.empty:
        reason += "; by location alone, since categories need [[rasters]] or [[scenes]]"
    return run.store(
        tables={
            "ml.sample_layers": design.layers,
            "ml.sample_candidates": with_wkt(candidates),
            "ml.sample_candidate_areas": design.members.drop(columns="geometry"),
            "ml.sample_bins": design.bins,
            "ml.sample_reductions": design.reductions,
            "ml.sample_balance": design.balance,
            "ml.pt006_plots": with_wkt(design.pack.plots),
        },
        findings=design.notes,
        stages=[_stage("sample_design", reason, design.notes, partial_on={"design_too_few_candidates"})],
    )


@dg.multi_asset(
    specs=table_specs(
        "design",
        reads=["marts.areas", "marts.strata", "raw.pilot_pixels", "settings.project", "settings.sampling"],
        writes=[
            "ml.sample_unit_counts",
            "ml.sample_semivariogram",
            "ml.sample_units",
            "ml.sample_unit_plots",
            "notes.design_sampling_units",
        ],
    )
)
@unless_fresh
def design_sampling_units(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Sizes and places remote-sensing sampling units, and the plots inside them (VT0005 5.1.2)."""
    run = Run(context, project)
    if (settings := run.settings.sampling.vt0005) is None:
        return run.skip("vt0005_design", "needs [sampling.vt0005]")

    from dagster_project.outputs.field_pack.write import write_field_pack, write_sampling_units
    from dagster_project.project.sampling import with_shapes, with_wkt
    from ml.design.vt0005 import UnitRequest, design_units
    from ml.findings import found

    areas, strata = (
        table.select("stratum", "geometry").to_pandas() for table in (run.project_areas(), run.read("marts.strata"))
    )
    # A stratum's own shape outranks the shapes of its areas.
    shapes = {
        stratum: rows["geometry"].to_numpy()
        for table in (areas, strata)
        for stratum, rows in with_shapes(table.dropna()).groupby("stratum")
    }
    if not shapes:
        return run.skip("vt0005_design", "needs strata or areas with boundaries")
    pilot = run.read("raw.pilot_pixels").select("stratum", "longitude", "latitude", "agb_t_ha").to_pandas()
    request = UnitRequest(**settings.model_dump(), seed=run.settings.project.seed)
    design = design_units(shapes, pilot.fillna({"stratum": "all"}), request)
    folder = run.files_dir() / "field_pack" / "vt0005"
    write_field_pack(design.pack, folder, run.settings.project)
    write_sampling_units(design.units, folder)
    message = "The stratum has no boundary, so it has no sampling units."
    notes = design.notes + [
        found("design_stratum_without_shape", message, stratum=stratum)
        for stratum in sorted(set(strata["stratum"]) - set(shapes))
    ]
    reason = f"{len(design.units):,} sampling units with {len(design.pack.plots):,} plots"
    short = {"design_units_do_not_fit", "design_plots_do_not_fit", "design_stratum_without_shape"}
    return run.store(
        tables={
            "ml.sample_unit_counts": design.counts,
            "ml.sample_semivariogram": design.lags,
            "ml.sample_units": with_wkt(design.units),
            "ml.sample_unit_plots": with_wkt(design.pack.plots),
        },
        findings=notes,
        stages=[_stage("vt0005_design", reason, notes, partial_on=short)],
    )


@dg.multi_asset(
    specs=table_specs(
        "design",
        reads=["marts.areas", "raw.layers", "settings.project", "settings.sampling", *IMAGERY],
        writes=["ml.sample_land_cover", "ml.aocp_plots", "notes.design_inventory_plots"],
    )
)
@unless_fresh
def design_inventory_plots(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Places plots over a quarter of the project area, in proportion to land cover (aOCP)."""
    run = Run(context, project)
    if run.settings.sampling.aocp is None:
        return run.skip("aocp_design", "needs [sampling.aocp]")
    if (areas := _areas(run)) is None:
        return run.skip("aocp_design", _NEEDS_AREAS)

    from dagster_project.outputs.field_pack.write import write_field_pack
    from dagster_project.project.sampling import design_aocp_inventory, with_wkt

    if (design := design_aocp_inventory(run.project, run.settings, areas, catalogue=open_catalogue(run))) is None:
        return run.skip("aocp_design", "needs a layer named land_cover, or one so declared in [sampling] parameters")
    write_field_pack(design.pack, run.files_dir() / "field_pack" / "aocp", run.settings.project)
    reason = f"{len(design.pack.plots):,} plots in {len(design.classes):,} classes of land cover"
    return run.store(
        tables={"ml.sample_land_cover": design.classes, "ml.aocp_plots": with_wkt(design.pack.plots)},
        findings=design.notes,
        stages=[_stage("aocp_design", reason, design.notes, {"design_land_cover_short", "design_inventory_short"})],
    )


def _areas(run: Run) -> pd.DataFrame | None:
    areas = run.project_areas().select("area_id", "stratum", "area_ha", "geometry").to_pandas()
    return areas if areas["geometry"].notna().any() else None


def _stage(stage: str, reason: str, notes: Sequence[Any], partial_on: set[str]) -> Stage:
    if any(note["code"] in partial_on for note in notes):
        return Stage(stage, "partial", f"{reason}; fewer than required, see the findings")
    return Stage(stage, "done", reason)
