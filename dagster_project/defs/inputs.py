"""The left end of the graph: the project's files and settings, and the raw tables read from them."""

import warnings
from collections.abc import Iterator

import dagster as dg
import pyarrow as pa

from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, asset_key, name_of, table_specs, unless_fresh
from dagster_project.project.input_files import ALL_FILES, ALL_SETTINGS, LEDGER_FILES, RASTER_FILES, TABLE_FILES
from dagster_project.project.input_tables import codes_table, input_tables
from ingest.schema import TABLES
from ingest.settings import Settings
from ingest.workers import Work

OBSERVED = {
    ALL_FILES: "Every file of the project that a run may read.",
    TABLE_FILES: "Areas, field sheets, survey exports and reference tables.",
    RASTER_FILES: "Rasters and scenes, with their metadata.",
    LEDGER_FILES: "The claims in ledger/.",
    ALL_SETTINGS: "All of treeledger.toml, as the table in which SQL looks its settings up.",
    **{
        f"settings.{name}": f"[{name}] in treeledger.toml."
        for name in Settings.model_fields
        if name not in ("map", "run")
    },
}


warnings.filterwarnings("ignore", ".*multi_observable_source_asset", dg.BetaWarning)


@dg.multi_observable_source_asset(
    specs=[
        dg.AssetSpec(asset_key(name), description=description, group_name="inputs", kinds={"file"}, skippable=True)
        for name, description in OBSERVED.items()
    ],
    can_subset=True,
)
def observe_project(context: dg.AssetExecutionContext, project: OpenProject) -> Iterator[dg.ObserveResult]:
    for key in context.selected_asset_keys:
        yield dg.ObserveResult(asset_key=key, data_version=dg.DataVersion(project.snapshot.versions[name_of(key)]))


@dg.multi_asset(
    specs=table_specs(
        "inputs",
        reads=[
            TABLE_FILES,
            "settings.reading",
            "settings.geometry",
            "settings.field",
            "settings.wood_density",
            "settings.census",
            "settings.fetch",
        ],
        writes=[f"raw.{name}" for name in (*TABLES, "input_findings")],
    )
)
@unless_fresh
def read_inputs(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Read from the project folder, keeping each row's file and number."""
    run = Run(context, project)
    tables = input_tables(run.project, run.settings, Work(run.map, run.progress))
    project.warehouse.define_equations(tables["equations"], tables["volume_equations"])
    return run.store({f"raw.{name}": table for name, table in tables.items()})


@dg.multi_asset(specs=table_specs("inputs", reads=[ALL_FILES], writes=["raw.input_files", "raw.finding_codes"]))
@unless_fresh
def list_inputs(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Listed for the audit trail."""
    digests = project.snapshot.inputs
    return Run(context, project).store(
        {
            "raw.input_files": pa.table({"file": list(digests), "sha256": list(digests.values())}),
            "raw.finding_codes": codes_table(),
        }
    )
