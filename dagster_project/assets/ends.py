"""The two ends of the graph: the project's files and raw tables, and the published output."""

from collections.abc import Sequence
from dataclasses import asdict

import dagster as dg
import pyarrow as pa

from dagster_project.assets.common import SESSION, asset_key, reporting
from dagster_project.assets.python import python_asset
from dagster_project.project.catalog import Catalog
from dagster_project.project.input_tables import findings_table, input_tables
from dagster_project.project.publish.output import publish
from dagster_project.session import Session
from dagster_project.step import Outcome, Step
from ingest.findings import catalogue
from ingest.schema import TABLES

FILES = dg.AssetSpec(
    ["project", "files"],
    description="The project folder: treeledger.toml, areas, field sheets, reference tables and rasters.",
    group_name="inputs",
    kinds={"file"},
)
OUTPUT = dg.AssetKey(["output", "warehouse"])


def input_asset(catalog: Catalog) -> dg.AssetsDefinition:
    writes = [f"raw.{name}" for name in (*TABLES, "settings", "input_files", "input_findings", "finding_codes")]
    description = "Read from the project folder into a new working database, keeping each row's file and number."
    return python_asset("read_inputs", description, "inputs", [FILES.key], writes, catalog, _read_inputs)


def notes_asset(steps: Sequence[Step], catalog: Catalog) -> dg.AssetsDefinition:
    """Collects what every step had to say, so that dbt has one source for it."""
    reads = [asset_key(step.writes[0]) for step in steps] or [asset_key("raw.settings")]
    writes = ["ml.step_findings", "ml.step_stages"]
    return python_asset("collect_notes", "Collected from the Python assets.", "audit", reads, writes, catalog, _notes)


def output_asset(catalog: Catalog) -> dg.AssetsDefinition:
    @dg.asset(
        key=OUTPUT,
        deps=[asset_key(mart.name) for mart in catalog.marts],
        description="The published warehouse, report and exports. Replaced whole once the blocking checks pass.",
        group_name="publish",
        kinds={"duckdb"},
        required_resource_keys={SESSION},
    )
    def output(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
        with reporting(context) as session:
            publish(session)
        warehouse = session.folder.warehouse
        return dg.MaterializeResult(
            metadata={
                "path": dg.MetadataValue.path(warehouse),
                "marts": len(catalog.marts),
                "size (MB)": round(warehouse.stat().st_size / 1e6, 1),
            }
        )

    return output


def _read_inputs(session: Session) -> Outcome:
    digests = session.inputs
    session.progress("Read inputs", 0, 1)  # hashing has put up its own label
    inputs = session.read_ahead.take(session.settings) or input_tables(session.folder.root, session.settings)
    session.start_afresh()
    tables = {f"raw.{name}": table for name, table in inputs.items()}
    tables["raw.settings"] = pa.table(
        {"key": list(session.settings_rows), "value": list(session.settings_rows.values())}
    )
    tables["raw.input_files"] = pa.table({"file": list(digests), "sha256": list(digests.values())})
    tables["raw.finding_codes"] = pa.Table.from_pylist([asdict(kind) for kind in catalogue().values()])
    return Outcome(tables)


def _notes(session: Session) -> Outcome:
    stages = pa.Table.from_pylist([stage._asdict() for stage in session.stages])
    return Outcome({"ml.step_findings": findings_table(session.findings), "ml.step_stages": stages})
