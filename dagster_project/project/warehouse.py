"""The private working database, as Python assets see it."""

from collections.abc import Iterable
from typing import Any

import ibis
import pyarrow as pa

from dagster_project.project.catalog import Relation
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.memory import release_freed_memory
from dagster_project.project.sql import identifier, qualified


class Warehouse:
    """An Ibis connection that writes tables exactly as dbt declares them."""

    def __init__(self, folder: ProjectFolder, database_settings: dict[str, str]) -> None:
        release_freed_memory()
        self.ibis = ibis.duckdb.connect(folder.database)
        self.duckdb = self.ibis.con
        for name, value in database_settings.items():
            self.duckdb.execute(f"set {name} = '{value}'")

    def close(self) -> None:
        self.ibis.disconnect()
        release_freed_memory()

    def read(self, relation: Relation) -> ibis.Table:
        return self.ibis.table(relation.table, database=relation.schema)

    def row_count(self, relation: Relation) -> int:
        return self.duckdb.execute(f"select count(*) from {qualified(relation.schema, relation.table)}").fetchall()[0][
            0
        ]

    def is_empty(self, relation: Relation) -> bool:
        return not self.duckdb.execute(f"select 1 from {qualified(relation.schema, relation.table)} limit 1").fetchall()

    def write_empty(self, relations: Iterable[Relation]) -> None:
        """Replace each table with one that has no rows. One commit does for all, since each waits for the disk."""
        self.duckdb.begin()
        try:
            for relation in relations:
                self.write(relation)
        except BaseException:
            self.duckdb.rollback()
            raise
        self.duckdb.commit()

    def write(self, relation: Relation, rows: Any = None) -> None:
        """Replace the table with `rows`: an Ibis expression, a DataFrame, Arrow data, or None for no rows."""
        target = qualified(relation.schema, relation.table)
        columns = ", ".join(f"{identifier(name)} {type_}" for name, type_ in relation.types.items())
        self.duckdb.execute(f"create schema if not exists {identifier(relation.schema)}")
        is_view = "select 1 from duckdb_views() where schema_name = ? and view_name = ?"
        if (
            relation.node["config"].get("materialized") == "view"
            and self.duckdb.execute(is_view, [relation.schema, relation.table]).fetchall()
        ):
            self.duckdb.execute(f"drop view {target}")
        self.duckdb.execute(f"create or replace table {target} ({columns})")
        if rows is None:
            return
        if isinstance(rows, ibis.Table):
            self.ibis.insert(relation.table, self._conform(rows, relation), database=relation.schema)
            return
        if not isinstance(rows, pa.Table | pa.RecordBatchReader):
            rows = pa.Table.from_pandas(rows, preserve_index=False)  # NaN becomes NULL
        if rows.schema.names:
            self.duckdb.register("incoming", rows)
            try:
                self.duckdb.execute(f"insert into {target} by name select * from incoming")
            finally:
                self.duckdb.unregister("incoming")

    def _conform(self, rows: ibis.Table, relation: Relation) -> ibis.Table:
        if undeclared := set(rows.columns) - set(relation.types):
            raise ValueError(f"{relation.name} does not declare {sorted(undeclared)}")
        schema = self.read(relation).schema()
        return rows.select(
            [(rows[name] if name in rows.columns else ibis.null()).cast(schema[name]).name(name) for name in schema]
        )
