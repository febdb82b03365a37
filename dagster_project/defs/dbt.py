"""The dbt models as Dagster assets, and their data tests as asset checks."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, dbt_assets

from dagster_project.defs.lineage import column_lineage
from dagster_project.defs.metadata import table_metadata
from dagster_project.defs.resources import OpenProject, plain_failures
from dagster_project.defs.tables import asset_key, group_of, materialized, name_of, recipe_of, require_built
from dagster_project.project.catalog import Catalog, Relation
from dagster_project.project.dbt.build import NodeResult, build, raise_for_failures
from dagster_project.project.dbt.workspace import CUSTOM, user_cache
from dagster_project.project.opened import Project


class _Translator(DagsterDbtTranslator):
    def __init__(self, catalog: Catalog) -> None:
        super().__init__()
        self._catalog = catalog

    def get_asset_key(self, dbt_resource_props: Mapping[str, Any]) -> dg.AssetKey:
        return asset_key(Relation(dict(dbt_resource_props)).name)

    def get_group_name(self, dbt_resource_props: Mapping[str, Any]) -> str:
        """A table's group is its dbt folder, unless its `meta` names another."""
        relation = Relation(dict(dbt_resource_props))
        return group_of(relation.meta.get("graph_group", relation.subject))

    def get_asset_spec(self, manifest: Mapping[str, Any], unique_id: str, project: Any) -> dg.AssetSpec:
        """The code version covers macros too, and a model depends on only those sections of the settings it reads."""
        recipe = self._catalog.recipe(unique_id)
        spec = super().get_asset_spec(manifest, unique_id, project)
        return spec.replace_attributes(code_version=recipe.code, deps=list(map(asset_key, recipe.inputs)))


def dbt_phases(catalog: Catalog, python: Sequence[dg.AssetSpec]) -> list[dg.AssetsDefinition]:
    """As few invocations of dbt as there can be: each builds all that the Python assets so far allow."""
    models = {model.name: model for model in catalog.by_id.values() if not model.is_source}
    inputs = {name_of(spec.key): recipe_of(spec).inputs for spec in python}
    inputs |= {name: catalog.recipe(model.unique_id).inputs for name, model in models.items()}
    phase: dict[str, int] = {}
    for name in TopologicalSorter(inputs).static_order():
        waits = (phase[parent] + (parent in models and name not in models) for parent in inputs.get(name, ()))
        phase[name] = max(waits, default=1)
    # A test of their relationships may read any other table, and no Python asset waits for them.
    phase |= {name: max(phase.values()) for name, model in models.items() if model.subject in ("bi", CUSTOM)}
    translator = _Translator(catalog)
    return [
        _phase(f"dbt_{number}", [model for name, model in models.items() if phase[name] == number], catalog, translator)
        for number in sorted({phase[name] for name in models})
    ]


def _phase(name: str, selected: Sequence[Relation], catalog: Catalog, translator: _Translator) -> dg.AssetsDefinition:
    select = " ".join(f"fqn:{'.'.join(model.node['fqn'])}" for model in selected)

    @dbt_assets(manifest=catalog.manifest, select=select, name=name, dagster_dbt_translator=translator)
    def models(context: dg.AssetExecutionContext, project: OpenProject) -> Iterator[Any]:
        current = project.catalog  # the user may have edited a model since the definitions were loaded
        names = set(map(name_of, context.selected_asset_keys))
        nodes = {current.by_name[name].unique_id for name in names}
        checks = {
            spec.metadata["dagster_dbt/unique_id"]: spec.key
            for spec in context.assets_def.check_specs
            if spec.key in context.selected_asset_check_keys
        }
        tests = {test for test in current.tests if nodes and nodes.issuperset(current.parents(test))} | checks.keys()
        with plain_failures():
            require_built(project, {name for node in nodes | tests for name in current.recipe(node).inputs} - names)
            results = build(project, nodes | tests)
            for node, result in results.items():
                if node in nodes and result.is_sound:
                    model = current.by_id[node]
                    yield materialized(project, model.name, _metadata(project, model, result))
            for node, result in results.items():
                if node in checks and result.status != "skipped":
                    yield _check_result(checks[node], result)
            raise_for_failures(current, results)

    return models


def _metadata(project: Project, model: Relation, result: NodeResult) -> dict[str, Any] | None:
    if result.was_fresh:
        return None
    # Counting a view would run it.
    metadata = {"seconds": result.seconds} | ({} if model.is_view else table_metadata(project.warehouse, model.name))
    if result.sql and (lineage := column_lineage(model, result.sql, project.catalog, user_cache(project.folder))):
        metadata["dagster/column_lineage"] = lineage
    return metadata


def _check_result(key: dg.AssetCheckKey, result: NodeResult) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=key.asset_key,
        check_name=key.name,
        passed=result.status == "pass",
        severity=dg.AssetCheckSeverity.WARN if result.status == "warn" else dg.AssetCheckSeverity.ERROR,
        description=result.message or None,
        metadata={"failing rows": result.failures},
    )
