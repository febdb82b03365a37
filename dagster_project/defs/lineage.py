"""Column lineage of dbt models, traced through their compiled SQL."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

import dagster as dg
import sqlglot
from sqlglot import exp
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import Scope, build_scope

from dagster_project.defs.tables import asset_key
from dagster_project.project.catalog import Catalog, Relation

Origins = set[tuple[str, str]]


def column_lineage(model: Relation, sql: str, catalog: Catalog, cache: Path) -> dg.TableColumnLineage | None:
    """None where sqlglot cannot follow the SQL. Tracing is slow, so its result is kept under the SQL's digest."""
    parents = [catalog.by_id[parent] for parent in catalog.parents(model.unique_id) if parent in catalog.by_id]
    tables = {parent.name: list(parent.types) for parent in parents}
    file = cache / "lineage" / f"{hashlib.sha256(json.dumps([sql, tables]).encode()).hexdigest()[:24]}.json"
    try:
        origins = json.loads(file.read_bytes())
    except (OSError, ValueError):
        origins = trace(sql, tables)
        with suppress(OSError):
            file.parent.mkdir(exist_ok=True)
            file.write_text(json.dumps(origins), encoding="utf-8")
    dependencies = {
        column: [dg.TableColumnDep(asset_key(table), name) for table, name in found]
        for column, found in origins.items()
    }
    return dg.TableColumnLineage(dependencies) if dependencies else None


def trace(sql: str, tables: dict[str, list[str]]) -> dict[str, list[tuple[str, str]]]:
    """For each column of the query, the (`schema.table`, column) pairs that its value is made from."""
    schema: dict[str, dict] = {}
    for name, columns in tables.items():
        database, table = name.split(".", 1)
        schema.setdefault(database, {})[table] = dict.fromkeys(columns, "unknown")
    try:
        query = sqlglot.parse_one(sql, dialect="duckdb")
        for table_node in query.find_all(exp.Table):
            table_node.set("catalog", None)
        root = build_scope(qualify(query, dialect="duckdb", schema=schema, validate_qualify_columns=False))
    except sqlglot.errors.SqlglotError:
        return {}
    return {column: sorted(found) for column, found in _outputs(root, {}).items()} if root else {}


def _outputs(scope: Scope, known: dict[int, dict[str, Origins]]) -> dict[str, Origins]:
    """Each scope is traced once. sqlglot's own `lineage` walks every path anew, which long chains of CTEs forbid."""
    if id(scope) in known:
        return known[id(scope)]
    outputs = known[id(scope)] = {}
    if scope.union_scopes:
        first, second = (_outputs(side, known) for side in scope.union_scopes)
        renamed = second if scope.expression.args.get("by_name") else dict(zip(first, second.values(), strict=False))
        outputs |= {name: first.get(name, set()) | renamed.get(name, set()) for name in first | renamed}
        return outputs
    subqueries = {id(inner.expression): inner for inner in scope.subquery_scopes}
    for selected in getattr(scope.expression, "selects", []):
        origins = outputs[selected.alias_or_name] = set()
        for node in selected.walk(prune=lambda node: id(node) in subqueries):
            if id(node) in subqueries:
                origins.update(*_outputs(subqueries[id(node)], known).values())
            elif isinstance(node, exp.Column):
                source = scope.sources.get(node.table)
                if isinstance(source, Scope):
                    origins |= _outputs(source, known).get(node.name, set())
                elif isinstance(source, exp.Table) and source.db:
                    origins.add((f"{source.db}.{source.name}", node.name))
    return outputs
