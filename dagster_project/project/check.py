"""`treeledger check`: the findings on the field data, from the SQL of a run, but with no Dagster, dbt or output.

dbt compiles that SQL once for each installation. It then runs in a database that is thrown away.
"""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.idle import idle_nodes
from dagster_project.project.dbt.workspace import PACKAGED_PROJECT, compiled_manifest
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_tables import codes_table, input_tables, settings_table
from dagster_project.project.memory import database_settings
from dagster_project.project.sql import identifier, literal, qualified
from ingest.equations import equation_macro
from ingest.findings import Finding
from ingest.progress import unreported
from ingest.settings import Settings
from ingest.settings.load import flatten, load_settings
from ingest.volume_equations import volume_macro

_CHECKS = ("int_field_findings", "int_census_findings", "int_planting_findings")


@dataclass(frozen=True)
class Checked:
    """How many rows of each table came from files, and the findings in the order of those files."""

    rows_read: dict[str, int]
    findings: list[Finding]


def check_project(folder: ProjectFolder) -> Checked:
    settings = load_settings(folder.root)
    tables = input_tables(folder.root, settings)
    counts = {name: len(rows) - rows["source_file"].null_count for name, rows in tables.items()}
    del counts["input_findings"]
    catalog = Catalog(compiled_manifest(folder, [*(f"+{name}" for name in _CHECKS), "findings"]))
    with (
        tempfile.TemporaryDirectory(prefix="treeledger-") as scratch,
        duckdb.connect(config={**database_settings(settings), "temp_directory": scratch}) as database,
    ):
        tables |= _climate_statistics(folder, settings, tables, Path(scratch))
        tables |= {"settings": settings_table(flatten(settings)), "finding_codes": codes_table()}
        database.execute("set enable_progress_bar = false; attach ':memory:' as working; use working")
        _build(database, catalog, {f"raw.{name}": rows for name, rows in tables.items()}, flatten(settings))
        columns = "* exclude (collector, remedy)"
        found = database.sql(f"select {columns} from marts.findings order by source_file, source_sheet, source_row")
        return Checked(counts, [Finding(**row) for row in found.to_arrow_table().to_pylist()])


def _build(
    database: duckdb.DuckDBPyConnection, catalog: Catalog, raw: Mapping[str, Any], settings: Mapping[str, str]
) -> None:
    """Builds the compiled models. Any other table that they read is there, and empty."""
    models = {node for node in catalog.by_id if catalog.nodes[node].get("compiled_code")}
    read = {parent for node in models for parent in catalog.parents(node)}
    seeds = {node for node in read if catalog.nodes[node]["resource_type"] == "seed"}
    filled = {catalog.by_id[node].name for node in seeds} | {name for name, rows in raw.items() if len(rows)}
    idle = idle_nodes(catalog, models, settings, lambda table: table.name not in filled)
    for schema in {table.schema for table in catalog.by_id.values()}:
        database.execute(f"create schema if not exists {identifier(schema)}")
    database.execute(equation_macro(raw["raw.equations"]))
    database.execute(volume_macro(raw["raw.volume_equations"]))
    for node in filter((models | read).__contains__, catalog.in_order):
        table = catalog.by_id[node]
        target = qualified(table.schema, table.table)
        if node in models - idle:
            kind = "view" if table.is_view else "table"
            database.execute(f"create {kind} {target} as {table.node['compiled_code']}")
            continue
        columns = ", ".join(f"{identifier(name)} {type_}" for name, type_ in table.types.items())
        database.execute(f"create table {target} ({columns})")
        if node in seeds:
            database.execute(
                f"copy {target} from {literal(PACKAGED_PROJECT / table.node['original_file_path'])} (header)"
            )
        elif table.name in filled:
            database.register("incoming", raw[table.name])
            database.execute(f"insert into {target} by name from incoming")


def _climate_statistics(
    folder: ProjectFolder, settings: Settings, tables: Mapping[str, pa.Table], cache: Path
) -> dict[str, pa.Table]:
    """The only rasters that field biomass depends on are those that give E."""
    if not (rasters := [raster for raster in settings.rasters if raster.name in settings.field.climate_layers]):
        return {}
    from ingest.rasters.catalogue import load_catalogue
    from ingest.rasters.raw_tables import raster_tables
    from ingest.rasters.zonal.zone_table import zone_table

    extraction = settings.extraction.model_copy(update={"stratum_layer": None, "scheduler": None})
    climate = settings.model_copy(update={"rasters": rasters, "scenes": [], "extraction": extraction})
    zones = zone_table(tables["plots"], tables["areas"])
    found, _ = raster_tables(load_catalogue(folder.root, climate, cache), zones, cache, extraction, unreported)
    return {name: pa.table(rows) for name, rows in found.items()}
