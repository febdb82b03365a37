"""Builds a set of dbt models and tests in the working database."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from dagster_project.idle import idle_nodes
from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt_runner import invoke
from dagster_project.project.dbt_workspace import CUSTOM, as_user_sees
from dagster_project.project.errors import RunError
from dagster_project.session import Session
from ingest.errors import InputError


@dataclass(frozen=True)
class NodeResult:
    """How a model or test ended, in dbt's words."""

    status: str
    message: str = ""
    failures: int = 0
    seconds: float = 0.0
    sql: str | None = None

    @property
    def is_sound(self) -> bool:
        return self.status in ("success", "pass", "warn")


def build(session: Session, selected: Collection[str]) -> dict[str, NodeResult]:
    """The result of each selected node, parents first."""
    catalog = session.catalog
    idle = idle_nodes(session, selected)
    session.warehouse.write_empty(catalog.by_id[node] for node in idle if node in catalog.by_id)
    results = {
        node: NodeResult("success" if node in catalog.by_id else "pass", "The stage has no input.") for node in idle
    }
    if busy := set(selected) - idle:
        results |= _invoke_build(session, busy)
    session.built.update(node for node, result in results.items() if result.is_sound)
    order = TopologicalSorter({node: catalog.parents(node) for node in catalog.nodes}).static_order()
    return {node: results[node] for node in order if node in results}


def raise_for_failures(catalog: Catalog, results: Mapping[str, NodeResult]) -> None:
    """Stop the run at a broken model or a failed test. One of the user's own is their input's fault."""
    failed = {node: result for node, result in results.items() if result.status in ("error", "fail")}
    if not failed:
        return
    lines = [
        f"{catalog.nodes[node]['original_file_path']}: {catalog.nodes[node]['name']} failed. {result.message}"
        for node, result in failed.items()
    ]
    if all(CUSTOM in catalog.nodes[node]["fqn"] for node in failed):
        raise InputError(as_user_sees("\n".join(lines)))
    raise RunError("\n".join([*lines, "`treeledger dbt DIR build` repeats the failure on the working database."]))


def _invoke_build(session: Session, nodes: set[str]) -> dict[str, NodeResult]:
    started = 0

    def on_event(event: Any) -> None:
        nonlocal started
        if event.info.name == "NodeStart":
            session.progress(f"dbt: {event.data.node_info.node_name[:40]}", started, len(nodes))
            started += 1

    names = sorted(f"fqn:{'.'.join(session.catalog.nodes[node]['fqn'])}" for node in nodes)
    arguments = ["build", "--indirect-selection=empty", "--exclude-resource-type=unit_test", "--select", *names]
    manifest = session.dbt_manifest
    session.close()
    outcome = invoke(arguments, session.folder.dbt, manifest, on_event)
    if outcome.exception:
        raise outcome.exception
    return {
        result.node.unique_id: NodeResult(
            str(result.status),
            result.message or "",
            result.failures or 0,
            round(result.execution_time, 3),
            getattr(result.node, "compiled_code", None),
        )
        for result in outcome.result
    }
