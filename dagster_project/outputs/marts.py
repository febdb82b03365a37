"""Read-only access to a published warehouse, for everything that presents it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import duckdb

from dagster_project.project.catalog import MART_SCHEMA, STAR_SCHEMA
from dagster_project.project.publish.database import ATTACHED_AS
from dagster_project.project.sql import identifier, literal
from ingest.errors import InputError

Row = SimpleNamespace
_MEMORY_LIMIT = "600MB"
_IN_SCHEMA = f"database_name = '{ATTACHED_AS}' and schema_name = ?"


@dataclass(frozen=True)
class MartColumn:
    name: str
    type: str
    comment: str


class Marts:
    """A connection on which the marts need no schema name."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self._counts: dict[str, int] = {}

    def rows(self, sql: str, *parameters: object) -> list[Row]:
        result = self.connection.execute(sql, parameters)
        names = [column[0] for column in result.description]
        return [Row(**dict(zip(names, values, strict=True))) for values in result.fetchall()]

    def first(self, sql: str, *parameters: object) -> Row | None:
        return next(iter(self.rows(sql, *parameters)), None)

    def one(self, sql: str, *parameters: object) -> Row:
        [row] = self.rows(sql, *parameters)
        return row

    def value(self, sql: str, *parameters: object) -> Any:
        [value] = vars(self.one(sql, *parameters)).values()
        return value

    def count(self, mart: str) -> int:
        """Rows in a mart: none when its stage did not run, or in a result of a release that did not have it."""
        if mart not in self._counts:
            is_present = mart in self.descriptions
            self._counts[mart] = self.value(f"select count(*) from {identifier(mart)}") if is_present else 0
        return self._counts[mart]

    def has_column(self, mart: str, name: str) -> bool:
        """False in a result of a release that did not have it."""
        return any(column.name == name for column in self.columns.get(mart, ()))

    @cached_property
    def descriptions(self) -> dict[str, str]:
        """Every mart, the user's own included, with its comment."""
        return self._tables(MART_SCHEMA)

    @cached_property
    def star(self) -> dict[str, str]:
        """The tables for BI tools, with their comments."""
        return self._tables(STAR_SCHEMA)

    def _tables(self, schema: str) -> dict[str, str]:
        tables = self.rows(f"select table_name, comment from duckdb_tables() where {_IN_SCHEMA} order by 1", schema)
        return {table.table_name: table.comment or "" for table in tables}

    @cached_property
    def columns(self) -> dict[str, list[MartColumn]]:
        columns: dict[str, list[MartColumn]] = {}
        for row in self.rows(f"from duckdb_columns() where {_IN_SCHEMA} order by column_index", MART_SCHEMA):
            columns.setdefault(row.table_name, []).append(MartColumn(row.column_name, row.data_type, row.comment or ""))
        return columns

    @cached_property
    def settings(self) -> dict[str, str]:
        return {row.key: row.value for row in self.rows("from settings order by key")}

    @property
    def project_name(self) -> str:
        return self.settings["project.name"]

    @property
    def is_synthetic(self) -> bool:
        return self.settings["project.synthetic"] == "true"


@contextmanager
def open_marts(warehouse: Path) -> Iterator[Marts]:
    if not warehouse.is_file():
        raise InputError("there is no published warehouse. Run `treeledger run` first.", str(warehouse))
    # Attaching, unlike connecting, always opens the file that is there now, whatever else this process has open.
    with (
        tempfile.TemporaryDirectory(prefix="treeledger-") as spill,
        duckdb.connect(config={"memory_limit": _MEMORY_LIMIT, "temp_directory": spill, "threads": 2}) as connection,
    ):
        connection.execute(f"attach {literal(warehouse)} as {ATTACHED_AS} (read_only)")
        yield attached_marts(connection)


def attached_marts(connection: duckdb.DuckDBPyConnection) -> Marts:
    """The marts of the warehouse that `connection` has attached, which it reads by default from now on."""
    connection.execute(f"set enable_progress_bar = false; use {ATTACHED_AS}.marts")
    return Marts(connection)
