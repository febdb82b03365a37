"""Which tables of the working database are fresh.

Each table's comment holds its data version, which is a digest of its rows, and the fingerprint of what it was made
from. The comment goes when the table does, so one that a killed run left behind, or that plain dbt rebuilt, is stale.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from dagster_project.project.sql import literal, qualified

_STAMP = "treeledger"


class Recipe(NamedTuple):
    """What a table is made from: a code version, and the names of tables and of observed inputs."""

    code: str
    inputs: tuple[str, ...]


def digest(*values: Any) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()[:24]


class Versions:
    """`observed` gives the version of an input that is no table, such as a section of the settings, else None."""

    def __init__(self, database: DuckDBPyConnection, observed: Callable[[str], str | None]) -> None:
        self._database, self._observed = database, observed
        database.execute("create table if not exists memory (name varchar primary key, value varchar)")
        self._memory = dict(database.execute("from memory").fetchall())
        comments = database.execute(
            "select schema_name || '.' || table_name, comment from duckdb_tables() union all "
            "select schema_name || '.' || view_name, comment from duckdb_views()"
        ).fetchall()
        self._stamps = {name: text.split()[1:] for name, text in comments if (text or "").startswith(f"{_STAMP} ")}

    def data(self, name: str) -> str | None:
        """None for a table that is not there, or not known to be whole."""
        return self._observed(name) or self._stamps.get(name, [None])[-1]

    def fingerprint(self, recipe: Recipe) -> str:
        return digest(recipe.code, {name: self.data(name) for name in recipe.inputs})

    def is_fresh(self, name: str, recipe: Recipe) -> bool:
        return name in self._stamps and self._stamps[name][0] == self.fingerprint(recipe)

    def stale(self, recipes: Mapping[str, Recipe]) -> list[str]:
        """The tables that are stale or lie downstream of one that is, parents first."""
        found: dict[str, None] = {}
        for name in TopologicalSorter({name: recipe.inputs for name, recipe in recipes.items()}).static_order():
            recipe = recipes.get(name)
            if recipe and (found.keys() & recipe.inputs or not self.is_fresh(name, recipe)):
                found[name] = None
        return list(found)

    def drop(self, names: Iterable[str]) -> None:
        kinds = "select table_schema || '.' || table_name, table_type from information_schema.tables"
        present = dict(self._database.execute(kinds).fetchall())
        for name in names:
            self._stamps.pop(name, None)
            if kind := present.get(name):
                self._database.execute(f"drop {'view' if kind == 'VIEW' else 'table'} {_quoted(name)}")

    def stamp(self, name: str, recipe: Recipe, is_view: bool = False) -> None:
        """Record a table that was just built. A view changes whenever what it reads does."""
        fingerprint = self.fingerprint(recipe)
        stamp = [fingerprint, fingerprint if is_view else self._content(name)]
        comment = literal(" ".join([_STAMP, *stamp]))
        self._database.execute(f"comment on {'view' if is_view else 'table'} {_quoted(name)} is {comment}")
        self._stamps[name] = stamp

    def recall(self, name: str) -> Any:
        """What was remembered of something that is no table, such as a test's result."""
        return json.loads(self._memory.get(name, "null"))

    def remember(self, values: Mapping[str, Any]) -> None:
        if texts := {name: json.dumps(value) for name, value in values.items()}:
            rows = ", ".join(f"({literal(name)}, {literal(text)})" for name, text in texts.items())
            self._database.execute(f"insert or replace into memory values {rows}")
            self._memory |= texts

    def _content(self, name: str) -> str:
        """The same for the same rows in any order. The second hash mixes in the last column, which the first XORs."""
        table = self._database.sql(f"from {_quoted(name)}")
        rows = table.aggregate("count(*), sum(hash(hash(*columns(*))))").fetchall()
        return digest(table.columns, table.types, rows)


def _quoted(name: str) -> str:
    return qualified(*name.split(".", 1))
