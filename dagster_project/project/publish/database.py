"""Copies the marts into a file that any DuckDB 1.0 driver opens."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from dagster_project.project.catalog import MART_SCHEMA, STAR_SCHEMA, Catalog, Relation
from dagster_project.project.sql import identifier, literal, qualified

ATTACHED_AS = "warehouse"
MOST_SORTED_ROWS = 1_048_575
"""A longer mart is not sorted. No spreadsheet opens it, and sorting it would spill to disk."""
_MOST_ORDERED_COLUMNS = 30
"""To keep its rows in order, DuckDB would leave cores idle while it copies a long mart that is wider than this."""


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


def copy_marts(
    working: DuckDBPyConnection,
    catalog: Catalog,
    marts: Iterable[Relation],
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    """Write each mart as a table of the new file, in the order of its grain, with its descriptions as comments.

    Of the tables that the file has already, it keeps those that are marts and are not among `marts`.
    """
    marts = list(marts)
    kept = {mart.name for mart in catalog.published} - {mart.name for mart in marts}
    tables = "select schema_name, table_name from duckdb_tables() where database_name = ?"
    for schema, table in working.execute(tables, [ATTACHED_AS]).fetchall():
        if f"{schema}.{table}" not in kept:
            working.execute(f"drop table {qualified(ATTACHED_AS, schema, table)}")
    working.execute(f"checkpoint {ATTACHED_AS}")  # frees their room for the new ones
    working.begin()  # each commit waits for the disk
    sources = [qualified(mart.schema, mart.table) for mart in marts]
    shapes = [working.sql(f"from {source}").shape for source in sources]
    cells = list(map(math.prod, shapes))
    for number, (mart, source) in enumerate(zip(marts, sources, strict=True)):
        progress(sum(cells[:number]), sum(cells))
        target = f"{ATTACHED_AS}.{source}"
        order = ", ".join(map(identifier, catalog.grain(mart)))
        is_short, is_narrow = shapes[number][0] <= MOST_SORTED_ROWS, shapes[number][1] <= _MOST_ORDERED_COLUMNS
        must_sort = order and is_short and not is_in_order(working, source, order)
        working.execute(f"set preserve_insertion_order = {is_short or is_narrow}")
        working.execute(f"create table {target} as from {source} {f'order by {order}' if must_sort else ''}")
        working.execute("reset preserve_insertion_order")
        present = working.sql(f"from {source}").columns
        joins = {name: f" Joins {other.table}." for name, other in catalog.references(mart).items()}
        comments = {name: mart.comments.get(name, "") + joins.get(name, "") for name in present}
        _comment(working, target, mart.description, comments)
    _write_relations(working, catalog)
    working.commit()


def _write_relations(working: DuckDBPyConnection, catalog: Catalog) -> None:
    """Stands in for foreign keys: DuckDB 1.0 refuses a file in which a later version has made any key."""
    target = qualified(ATTACHED_AS, STAR_SCHEMA, "relations")
    columns = {
        "fact": "A table of amounts.",
        "fact_column": "Its column to join on.",
        "dimension": "The table that describes those rows, with one row for each value of that column.",
        "dimension_column": "The key of that table.",
    }
    rows = [
        (fact.table, column, dimension.table, *catalog.grain(dimension))
        for fact in catalog.star
        for column, dimension in catalog.references(fact).items()
    ]
    working.execute(f"create table {target} ({', '.join(f'{name} varchar' for name in columns)})")
    working.executemany(f"insert into {target} values (?, ?, ?, ?)", sorted(rows))
    _comment(working, target, "How the tables of this schema join, one row per many-to-one relation.", columns)


def _comment(connection: DuckDBPyConnection, table: str, description: str, columns: Mapping[str, str]) -> None:
    comments = {f"column {table}.{identifier(name)}": text for name, text in columns.items() if text}
    comments[f"table {table}"] = description
    connection.execute("".join(f"comment on {on} is {literal(text)};" for on, text in comments.items()))


def is_in_order(connection: DuckDBPyConnection, table: str, columns: str) -> bool:
    """Much cheaper than a sort, which spills on a large table. It stops at the first row that may be out of place."""
    keys = f"select row({columns}) as this from {table}"
    pairs = f"select this, lag(this) over () as previous, row_number() over () as n from ({keys})"
    return not connection.execute(f"from ({pairs}) where n > 1 and (previous < this) is not true limit 1").fetchall()
