"""What the dbt manifest says about each table: its columns, its parents and its tests."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from graphlib import TopologicalSorter
from importlib.metadata import version
from pathlib import PurePath
from typing import Any

from dagster_project.project.dbt.workspace import CUSTOM
from dagster_project.project.versions import Recipe, digest
from ingest.settings import Settings

MART_SCHEMA, STAR_SCHEMA = "marts", "main"
_ALL_SETTINGS, _SETTING = "raw.settings", "macro.treeledger.setting"
_DECLARATION = ("raw_code", "checksum", "config", "columns", "test_metadata")


@dataclass(frozen=True)
class Relation:
    """A source, seed or model."""

    node: dict[str, Any]

    @property
    def unique_id(self) -> str:
        return self.node["unique_id"]

    @property
    def schema(self) -> str:
        return self.node["schema"]

    @property
    def table(self) -> str:
        return self.node.get("alias") or self.node["name"]

    @property
    def name(self) -> str:
        return f"{self.schema}.{self.table}"

    @property
    def description(self) -> str:
        return self.node["description"].strip()

    @property
    def is_source(self) -> bool:
        return self.node["resource_type"] == "source"

    @property
    def is_view(self) -> bool:
        return self.node["config"].get("materialized") == "view"

    @property
    def subject(self) -> str:
        """The folder under `models/`; seeds belong to the field stage."""
        parts = PurePath(self.node["original_file_path"]).parts
        return parts[1] if parts[0] == "models" else "field"

    @property
    def types(self) -> dict[str, str]:
        return {name: column.get("data_type") for name, column in self.node["columns"].items()}

    @property
    def comments(self) -> dict[str, str]:
        return {name: column["description"].strip() for name, column in self.node["columns"].items()}

    @property
    def meta(self) -> dict[str, Any]:
        return self.node["config"].get("meta") or {}


class Catalog:
    """An index over a parsed manifest."""

    def __init__(self, manifest: dict[str, Any]) -> None:
        self.manifest = manifest
        self.nodes: dict[str, dict[str, Any]] = manifest["nodes"] | manifest["sources"]
        self.tests = {unique_id: node for unique_id, node in self.nodes.items() if node["resource_type"] == "test"}
        self.by_id = {
            unique_id: Relation(node)
            for unique_id, node in self.nodes.items()
            if node["resource_type"] in ("source", "seed", "model")
            and node["config"].get("materialized") != "ephemeral"
        }
        self.by_name = {relation.name: relation for relation in self.by_id.values()}
        self._recipes: dict[str, Recipe] = {}

    def parents(self, unique_id: str) -> list[str]:
        """The tables that it reads, through any ephemeral models."""
        nodes = (self.nodes[each] for each in (unique_id, *self._ephemeral_ancestors(unique_id)))
        return [
            parent for node in nodes for parent in node.get("depends_on", {}).get("nodes", []) if parent in self.by_id
        ]

    @cached_property
    def marts(self) -> list[Relation]:
        return [relation for _, relation in sorted(self.by_name.items()) if relation.schema == MART_SCHEMA]

    @cached_property
    def star(self) -> list[Relation]:
        """The tables for BI tools."""
        return [relation for _, relation in sorted(self.by_name.items()) if relation.schema == STAR_SCHEMA]

    @property
    def published(self) -> list[Relation]:
        return [*self.marts, *self.star]

    @cached_property
    def in_order(self) -> list[str]:
        """Every node, parents first."""
        return list(TopologicalSorter({node: self.parents(node) for node in self.nodes}).static_order())

    def recipe(self, unique_id: str) -> Recipe:
        """A model's or test's SQL, macros and declaration, and the tables and sections of the settings it reads."""
        if unique_id not in self._recipes:
            nodes = [self.nodes[each] for each in (unique_id, *self._ephemeral_ancestors(unique_id))]
            macros = {name: self.manifest["macros"][name]["macro_sql"] for name in sorted(self._macros(nodes))}
            inputs = {self.by_id[parent].name for parent in self.parents(unique_id)}
            texts = [node.get("raw_code", "") + str(node.get("test_metadata")) for node in nodes]
            if sections := _sections("".join([*texts, *(sql for name, sql in macros.items() if name != _SETTING)])):
                inputs = inputs - {_ALL_SETTINGS} | sections
            declared = [[node.get(field) for field in _DECLARATION] for node in nodes]
            self._recipes[unique_id] = Recipe(digest(declared, macros, _engines()), tuple(sorted(inputs)))
        return self._recipes[unique_id]

    def _ephemeral_ancestors(self, unique_id: str) -> list[str]:
        direct = self.nodes[unique_id].get("depends_on", {}).get("nodes", [])
        return [each for node in direct if node not in self.by_id for each in (node, *self._ephemeral_ancestors(node))]

    def _macros(self, nodes: list[dict[str, Any]]) -> set[str]:
        """dbt misses a call under `if execute`, so each of the user's own models counts all their macros as called."""
        macros = self.manifest["macros"]
        called = {name for node in nodes for name in node.get("depends_on", {}).get("macros", [])}
        if CUSTOM in nodes[0]["fqn"]:
            called |= {name for name, macro in macros.items() if CUSTOM in PurePath(macro["path"]).parts}
        while more := {each for name in called for each in macros[name]["depends_on"]["macros"]} - called:
            called |= more
        return called

    def grain(self, relation: Relation) -> list[str]:
        """The columns that tell its rows apart, from its `grain` test."""
        return next((list(arguments["columns"]) for _, arguments in self._tests_of(relation, "grain")), [])

    def references(self, relation: Relation) -> dict[str, Relation]:
        """The table to which each of its columns refers, from its `relationships` tests."""
        return {
            arguments["column_name"]: self.by_id[parent]
            for test, arguments in self._tests_of(relation, "relationships")
            for parent in self.parents(test)
            if parent != relation.unique_id
        }

    def _tests_of(self, relation: Relation, name: str) -> list[tuple[str, dict[str, Any]]]:
        return [
            (unique_id, test["test_metadata"]["kwargs"])
            for unique_id, test in self.tests.items()
            if test.get("attached_node") == relation.unique_id and (test.get("test_metadata") or {}).get("name") == name
        ]


def _sections(code: str) -> set[str]:
    """The sections that the `setting` macro is asked for, or none where the code may read any other setting."""
    sections = re.findall(r"\bsetting\s*\(\s*(?:['\"](\w+)\.)?", code)
    reads_the_table = re.search(r"source\s*\([^)]*settings", code)
    is_known = Settings.model_fields.keys() - {"map", "run"} >= set(sections)
    return {f"settings.{section}" for section in sections} if is_known and not reads_the_table else set()


@cache
def _engines() -> list[str]:
    return [version(name) for name in ("dbt-core", "dbt-duckdb", "duckdb")]
