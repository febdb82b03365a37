"""Copies the tables for BI tools into the published file, with the keys from which those tools find their joins."""

from duckdb import DuckDBPyConnection

from dagster_project.project.catalog import Catalog, Relation
from dagster_project.project.publish.database import ATTACHED_AS, comment_on
from dagster_project.project.sql import identifier, qualified

# DuckDB builds an index in memory for each key, and the indexes are several times the size of their tables.
MOST_KEYED_ROWS = 500_000


def copy_star(working: DuckDBPyConnection, catalog: Catalog) -> None:
    """Replaces them all, since a table cannot be dropped while another refers to it."""
    sources = [qualified(table.schema, table.table) for table in catalog.star]
    for source in reversed(sources):
        working.execute(f"drop table if exists {ATTACHED_AS}.{source}")
    is_keyed = not any(working.execute(f"from {each} limit 1 offset {MOST_KEYED_ROWS}").fetchall() for each in sources)
    with working.cursor() as published:
        [(home,)] = working.execute("select current_database()").fetchall()
        published.execute(f"use {ATTACHED_AS}")  # a foreign key names its table without a database
        published.begin()
        for table, source in zip(catalog.star, sources, strict=True):
            parts = [f"{identifier(name)} {type_}" for name, type_ in table.types.items()]
            parts += _keys(catalog, table) if is_keyed else []
            published.execute(f"create table {source} ({', '.join(parts)})")
            published.execute(f"insert into {source} from {identifier(home)}.{source}")
            joins = {name: f" Joins {other.table}." for name, other in catalog.references(table).items()}
            comments = {name: text + joins.get(name, "") for name, text in table.comments.items()}
            comment_on(published, source, table.description, comments)
        published.commit()


def _keys(catalog: Catalog, table: Relation) -> list[str]:
    return [f"primary key ({', '.join(map(identifier, catalog.grain(table)))})"] + [
        f"foreign key ({identifier(column)}) references {identifier(other.table)}"
        for column, other in catalog.references(table).items()
    ]
