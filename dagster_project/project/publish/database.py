"""Copies the marts into a file that any DuckDB 1.0 driver opens."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from dagster_project.project.catalog import MART_SCHEMA, Catalog, Relation
from dagster_project.project.sql import identifier, literal, qualified

ATTACHED_AS = "warehouse"


@contextmanager
def new_database(working: DuckDBPyConnection, path: Path) -> Iterator[None]:
    """Keeps the file, which may hold an earlier result, attached while the block runs."""
    working.execute(f"attach {literal(path)} as {ATTACHED_AS} (storage_version 'v1.0.0')")
    try:
        working.execute(f"create schema if not exists {qualified(ATTACHED_AS, MART_SCHEMA)}")
        yield
        working.execute(f"checkpoint {ATTACHED_AS}")
    except BaseException:
        working.close()  # a failed write can leave the connection unable to detach
        raise
    working.execute(f"detach {ATTACHED_AS}")


def copy_marts(working: DuckDBPyConnection, catalog: Catalog, marts: Iterable[Relation]) -> None:
    """Write each mart as a table of the new file, in the order of its grain, with its descriptions as comments.

    Of the tables that the file has already, it keeps those that are marts and are not among `marts`.
    """
    marts = list(marts)
    kept = {mart.table for mart in catalog.marts} - {mart.table for mart in marts}
    for (table,) in working.execute(
        "select table_name from duckdb_tables() where database_name = ? and schema_name = ?", [ATTACHED_AS, MART_SCHEMA]
    ).fetchall():
        if table not in kept:
            working.execute(f"drop table {qualified(ATTACHED_AS, MART_SCHEMA, table)}")
    working.execute(f"checkpoint {ATTACHED_AS}")  # frees their room for the new ones
    working.begin()  # each commit waits for the disk
    for mart in marts:
        source = qualified(mart.schema, mart.table)
        target = f"{ATTACHED_AS}.{source}"
        order = ", ".join(map(identifier, catalog.grain(mart)))
        must_sort = order and not is_in_order(working, source, order)
        working.execute(f"create table {target} as from {source} {f'order by {order}' if must_sort else ''}")
        present = working.sql(f"from {source}").columns
        comment_on(working, target, mart.description, {name: mart.comments.get(name, "") for name in present})
    working.commit()


def comment_on(connection: DuckDBPyConnection, table: str, description: str, columns: Mapping[str, str]) -> None:
    comments = {f"column {table}.{identifier(name)}": text for name, text in columns.items() if text}
    comments[f"table {table}"] = description
    connection.execute("".join(f"comment on {on} is {literal(text)};" for on, text in comments.items()))


def is_in_order(connection: DuckDBPyConnection, table: str, columns: str) -> bool:
    """Much cheaper than a sort, which spills on a large table. It stops at the first row that may be out of place."""
    keys = f"select row({columns}) as this from {table}"
    pairs = f"select this, lag(this) over () as previous, row_number() over () as n from ({keys})"
    return not connection.execute(f"from ({pairs}) where n > 1 and (previous < this) is not true limit 1").fetchall()
