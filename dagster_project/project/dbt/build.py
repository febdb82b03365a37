"""Brings dbt's models and tests up to date in the working database."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.idle import idle_nodes
from dagster_project.project.dbt.runner import invoke
from dagster_project.project.dbt.workspace import CUSTOM, as_user_sees
from dagster_project.project.errors import RunError
from dagster_project.project.opened import Project
from ingest.errors import InputError


@dataclass(frozen=True)
class NodeResult:
    """How a model or test ended, in dbt's words."""

    status: str
    message: str = ""
    failures: int = 0
    seconds: float = 0.0
    sql: str | None = None
    was_fresh: bool = False

    @property
    def is_sound(self) -> bool:
        return self.status in ("success", "pass", "warn")


def build(project: Project, selected: Collection[str]) -> dict[str, NodeResult]:
    """The result of each selected model and test, parents first. Those that are fresh do not run."""
    catalog, warehouse = project.catalog, project.warehouse
    versions = warehouse.versions
    models = {catalog.by_id[node].name: node for node in selected if node in catalog.by_id}
    stale = versions.stale({name: catalog.recipe(node) for name, node in models.items()})
    with warehouse.transaction():
        versions.drop(stale)
    results = {node: NodeResult("success", was_fresh=True) for name, node in models.items() if name not in stale}
    results |= {test: result for test in catalog.tests.keys() & selected if (result := passed_before(project, test))}
    due = set(selected) - results.keys()
    idle = idle_nodes(catalog, due, project.snapshot.settings_rows, warehouse.is_empty)
    with warehouse.transaction():
        for node in idle & catalog.by_id.keys():
            warehouse.write(catalog.by_id[node])
    results |= {node: NodeResult("success" if node in catalog.by_id else "pass") for node in idle}
    if due - idle:
        results |= _invoke_build(project, due - idle)
    done = [node for node in catalog.in_order if node in due and node in results and results[node].is_sound]
    with warehouse.transaction():
        for node in filter(catalog.by_id.__contains__, done):
            model = catalog.by_id[node]
            versions.stamp(model.name, catalog.recipe(node), model.is_view and node not in idle)
        tests = {node: results[node] for node in done if node in catalog.tests}
        versions.remember(
            {
                test: [versions.fingerprint(catalog.recipe(test)), result.status, result.message, result.failures]
                for test, result in tests.items()
            }
        )
    return {node: results[node] for node in catalog.in_order if node in results}


def passed_before(project: Project, test: str) -> NodeResult | None:
    """The result of a test that has passed, as it is written now, on the rows that are there now."""
    versions = project.warehouse.versions
    fingerprint, status, message, failures = versions.recall(test) or [None] * 4
    is_fresh = fingerprint == versions.fingerprint(project.catalog.recipe(test))
    return NodeResult(status, message, failures, was_fresh=True) if is_fresh else None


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


def _invoke_build(project: Project, nodes: set[str]) -> dict[str, NodeResult]:
    started = 0

    def on_event(event: Any) -> None:
        nonlocal started
        if event.info.name == "NodeStart":
            project.progress(f"dbt: {event.data.node_info.node_name[:40]}", started, len(nodes))
            started += 1

    names = sorted(f"fqn:{'.'.join(project.catalog.nodes[node]['fqn'])}" for node in nodes)
    arguments = ["build", "--indirect-selection=empty", "--exclude-resource-type=unit_test", "--select", *names]
    outcome = invoke(arguments, project.folder.dbt, project.dbt_manifest, on_event)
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
