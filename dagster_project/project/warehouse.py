"""The private working database, as Python assets see it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import ibis
import pyarrow as pa

from dagster_project.project.catalog import Relation
from dagster_project.project.errors import machine_fault
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import Snapshot
from dagster_project.project.input_tables import settings_table
from dagster_project.project.memory import database_settings, release_freed_memory
from dagster_project.project.sql import identifier, qualified
from dagster_project.project.versions import Versions, digest
from ingest.digests import Digests
from ingest.equations import equation_macro
from ingest.spool import in_turn
from ingest.volume_equations import volume_macro

_BATCH_ROWS = 1 << 17
FILES_OF = "files."
"""With an asset's name after it, stands for the files that this asset wrote."""


class Warehouse:
    """An Ibis connection that writes tables exactly as dbt declares them. `raw.settings` holds the run's settings."""

    def __init__(self, folder: ProjectFolder, snapshot: Snapshot) -> None:
        self._folder, self._snapshot = folder, snapshot
        self.ibis = ibis.duckdb.connect(folder.database)
        self.duckdb = self.ibis.con
        try:
            for name, value in database_settings(snapshot.settings).items():
                self.duckdb.execute(f"set {name} = '{value}'")
            self.versions = Versions(self.duckdb, self._observe)
            self.replace("raw.settings", {"key": "varchar", "value": "varchar"}, settings_table(snapshot.settings_rows))
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.ibis.disconnect()
        release_freed_memory()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Each commit waits for the disk, so many small statements share one."""
        self.duckdb.begin()
        try:
            yield
        except BaseException:
            with suppress(duckdb.Error):
                self.duckdb.rollback()
            raise
        self.duckdb.commit()

    def read(self, relation: Relation) -> ibis.Table:
        return self.ibis.table(relation.table, database=relation.schema)

    def row_count(self, name: str) -> int:
        return self.duckdb.execute(f"select count(*) from {qualified(*name.split('.', 1))}").fetchall()[0][0]

    def is_empty(self, relation: Relation) -> bool:
        return not self.duckdb.execute(f"select 1 from {qualified(relation.schema, relation.table)} limit 1").fetchall()

    def write(self, relation: Relation, rows: Any = None) -> None:
        self.replace(relation.name, relation.types, rows)

    def replace(
        self, name: str, types: Mapping[str, str], rows: Any = None, count: Callable[[int], None] = lambda cells: None
    ) -> None:
        """Replace a table with `rows`: a query, an Ibis expression, a DataFrame, Arrow data, or None for none.

        `count` is told the cells of each batch of a DataFrame or an Arrow table as it is stored.
        """
        schema, table = name.split(".", 1)
        target = qualified(schema, table)
        columns = ", ".join(f"{identifier(column)} {type_}" for column, type_ in types.items())
        self.duckdb.execute(f"create schema if not exists {identifier(schema)}")
        self.duckdb.execute(f"create or replace table {target} ({columns})")
        if rows is None:
            return
        if isinstance(rows, str):
            self.duckdb.execute(f"insert into {target} by name {rows}")
            return
        if isinstance(rows, ibis.Table):
            self.ibis.insert(table, _conform(rows, name, self.ibis.table(table, database=schema)), database=schema)
            return
        if not isinstance(rows, pa.Table | pa.RecordBatchReader):
            rows = pa.Table.from_pandas(rows, preserve_index=False)  # NaN becomes NULL
        if rows.schema.names:
            self.duckdb.register("incoming", _streamed(rows, count) if isinstance(rows, pa.Table) else rows)
            self.duckdb.execute(f"insert into {target} by name select * from incoming")
            self.duckdb.unregister("incoming")

    def define_equations(self, equations: pa.Table, volume_equations: pa.Table) -> None:
        """Makes the user's equations SQL macros. These have no version, so the tables are stale until written."""
        self.versions.drop(["raw.equations", "raw.volume_equations"])
        self.duckdb.execute(equation_macro(equations))
        self.duckdb.execute(volume_macro(volume_equations))

    def _observe(self, name: str) -> str | None:
        if not name.startswith(FILES_OF):
            return self._snapshot.versions.get(name)
        root = self._folder.files / name.removeprefix(FILES_OF)
        if not (files := sorted(filter(Path.is_file, root.rglob("*")))):
            return digest({})
        with Digests(self._folder.cache) as digests:
            return digest({path.relative_to(root).as_posix(): digests.of(path) for path in files})


def open_warehouse(folder: ProjectFolder, snapshot: Snapshot) -> Warehouse:
    """A working database that is damaged, or that another program holds, is given up for a new one."""
    try:
        return Warehouse(folder, snapshot)
    except duckdb.Error as error:
        if machine_fault(error):
            raise
        folder.discard_working_data()
        return Warehouse(folder, snapshot)


def _streamed(rows: pa.Table, count: Callable[[int], None]) -> pa.RecordBatchReader:
    """DuckDB converts a whole dictionary again for each batch, so one that is longer than a batch is decoded first."""
    schema = rows.schema
    for position, column in enumerate(rows.columns):
        if pa.types.is_dictionary(column.type) and any(len(chunk.dictionary) > _BATCH_ROWS for chunk in column.chunks):
            schema = schema.set(position, schema.field(position).with_type(column.type.value_type))

    def batches() -> Iterator[pa.RecordBatch]:
        for batch in in_turn(rows.to_batches(_BATCH_ROWS)):
            yield batch.cast(schema)
            count(len(batch) * len(schema))

    return pa.RecordBatchReader.from_batches(schema, batches())


def _conform(rows: ibis.Table, name: str, target: ibis.Table) -> ibis.Table:
    if undeclared := set(rows.columns) - set(target.columns):
        raise ValueError(f"{name} does not declare {sorted(undeclared)}")
    types = target.schema()
    return rows.select(
        [(rows[column] if column in rows.columns else ibis.null()).cast(types[column]).name(column) for column in types]
    )
