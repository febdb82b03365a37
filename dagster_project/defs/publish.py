"""The right end of the graph: what the Python assets had to say, and the published output."""

from collections.abc import Sequence

import dagster as dg

from dagster_project.defs.inputs import OBSERVED
from dagster_project.defs.metadata import key_figures
from dagster_project.defs.resources import OpenProject, plain_failures
from dagster_project.defs.tables import (
    PYTHON_VERSION,
    Results,
    Run,
    asset_key,
    group_of,
    name_of,
    recipe_of,
    table_specs,
    unless_fresh,
)
from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.build import build, raise_for_failures
from dagster_project.project.errors import RunError
from dagster_project.project.sql import qualified

OUTPUT = dg.AssetKey(["output", "warehouse"])


def notes_asset(notes: Sequence[str]) -> dg.AssetsDefinition:
    @dg.multi_asset(specs=table_specs("audit", reads=notes, writes=["ml.step_findings", "ml.step_stages"]))
    @unless_fresh
    def collect_notes(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
        """Collected from the Python assets, so that dbt has one source for it."""
        rows = " union all ".join(f"from {qualified(*name.split('.'))}" for name in notes)
        noted = project.warehouse.duckdb.sql(rows)
        findings = noted.filter("stage is null").select("* exclude (stage, status, reason)").to_arrow_table()
        stages = noted.filter("stage is not null").select("stage, status, reason").to_arrow_table()
        return Run(context, project).store({"ml.step_findings": findings, "ml.step_stages": stages})

    return collect_notes


def output_asset(catalog: Catalog, upstream: Sequence[dg.AssetSpec]) -> dg.AssetsDefinition:
    recipes = {name_of(spec.key): recipe_of(spec) for spec in upstream if name_of(spec.key) not in OBSERVED}

    @dg.asset(
        key=OUTPUT,
        deps=[asset_key(mart.name) for mart in catalog.published],
        code_version=PYTHON_VERSION,
        group_name=group_of("output"),
        kinds={"duckdb"},
    )
    def output(project: OpenProject) -> dg.MaterializeResult:
        """The published warehouse, report and exports. Replaced whole once every table is fresh and checked."""
        from dagster_project.outputs.publish import publish

        with plain_failures():
            if project.catalog.manifest["child_map"] != catalog.manifest["child_map"]:
                raise RunError("The project's own models have changed. Reload the definitions, then launch again.")
            if stale := project.warehouse.versions.stale(recipes):
                raise RunError(
                    f"Stale tables are never published, and {len(stale)} are, from {stale[0].replace('.', '/', 1)} on. "
                    "Launch the `everything` job, which rebuilds only those."
                )
            raise_for_failures(catalog, build(project, catalog.tests))  # runs those that have not passed yet
            exported = publish(project)
        warehouse = project.folder.warehouse
        return dg.MaterializeResult(
            metadata={
                **key_figures(project.warehouse, "marts.programme_claim"),
                "path": dg.MetadataValue.path(warehouse),
                "marts": len(catalog.marts),
                "marts exported again": len(exported),
                "size (MB)": round(warehouse.stat().st_size / 1e6, 1),
            }
        )

    return output
