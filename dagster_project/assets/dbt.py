"""The dbt models as Dagster assets, and their data tests as asset checks.

There are two dbt invocations: one for all that the Python assets read, one for all that reads them.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, dbt_assets

from dagster_project.assets.common import SESSION, asset_key, group_of, reporting
from dagster_project.assets.lineage import column_lineage
from dagster_project.assets.metadata import table_metadata
from dagster_project.dbt_build import NodeResult, build, raise_for_failures
from dagster_project.project.catalog import Catalog, Relation
from dagster_project.project.dbt_workspace import user_cache
from dagster_project.session import Session

_UNIQUE_ID = "dagster_dbt/unique_id"


class _Translator(DagsterDbtTranslator):
    def get_asset_key(self, dbt_resource_props: Mapping[str, Any]) -> dg.AssetKey:
        return asset_key(Relation(dict(dbt_resource_props)).name)

    def get_group_name(self, dbt_resource_props: Mapping[str, Any]) -> str:
        return group_of(Relation(dict(dbt_resource_props)))


def dbt_phases(catalog: Catalog) -> list[dg.AssetsDefinition]:
    nodes = {node for node, relation in catalog.by_id.items() if not relation.is_source} | set(catalog.tests)
    translator = _Translator()
    return [
        _phase("dbt_before_python", nodes - catalog.after_ml, catalog, translator, exclude="source:ml+"),
        _phase("dbt_after_python", nodes & catalog.after_ml, catalog, translator, select="source:ml+"),
    ]


def _phase(
    name: str, nodes: set[str], catalog: Catalog, translator: _Translator, **selection: Any
) -> dg.AssetsDefinition:
    @dbt_assets(
        manifest=catalog.manifest,
        name=name,
        dagster_dbt_translator=translator,
        required_resource_keys={SESSION},
        **selection,
    )
    def phase(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult | dg.AssetCheckResult]:
        keys = {catalog.by_name[".".join(key.path)].unique_id: key for key in context.selected_asset_keys}
        specs = {spec.metadata[_UNIQUE_ID]: spec.key for spec in context.assets_def.check_specs}
        checks = {test: key for test, key in specs.items() if key in context.selected_asset_check_keys}
        # A test that belongs to no single model is no asset check, but a full run must pass it too.
        selected = {*keys, *checks} if context.is_subset else nodes
        with reporting(context) as session:
            results = build(session, selected)
            for node, result in results.items():
                if node in keys and result.is_sound:
                    yield dg.MaterializeResult(asset_key=keys[node], metadata=_metadata(session, node, result))
            for node, result in results.items():
                if node in checks and result.status != "skipped":
                    yield _check_result(checks[node], result)
            raise_for_failures(catalog, results)

    return phase


def _metadata(session: Session, node: str, result: NodeResult) -> dict[str, Any]:
    model = session.catalog.by_id[node]
    metadata = table_metadata(session.warehouse, model) | {"seconds": result.seconds}
    if result.sql and (lineage := column_lineage(model, result.sql, session.catalog, user_cache(session.folder))):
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
