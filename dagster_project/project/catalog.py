"""What the dbt manifest says about each table: its columns, its parents and its tests."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

ML_SCHEMA = "ml"
MART_SCHEMA = "marts"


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

    def parents(self, unique_id: str) -> list[str]:
        return self.nodes[unique_id].get("depends_on", {}).get("nodes", [])

    @cached_property
    def marts(self) -> list[Relation]:
        return [relation for _, relation in sorted(self.by_name.items()) if relation.schema == MART_SCHEMA]

    @cached_property
    def after_ml(self) -> set[str]:
        """The models and tests that must wait for the Python assets."""
        found = {relation.unique_id for relation in self.by_id.values() if relation.schema == ML_SCHEMA}
        while more := {node for node in self.nodes if node not in found and found.intersection(self.parents(node))}:
            found |= more
        return found

    def grain(self, relation: Relation) -> list[str]:
        """The columns that tell its rows apart, from its `grain` test."""
        for test in self.tests.values():
            generic = test.get("test_metadata") or {}
            if generic.get("name") == "grain" and test.get("attached_node") == relation.unique_id:
                return list(generic["kwargs"]["columns"])
        return []
