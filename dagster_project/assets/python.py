"""Turns each step into a Dagster asset whose outputs are dbt sources."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterator, Sequence

import dagster as dg

from dagster_project import steps
from dagster_project.assets.common import SESSION, asset_key, reporting
from dagster_project.assets.metadata import table_metadata
from dagster_project.project.catalog import Catalog, Relation
from dagster_project.project.memory import release_freed_memory
from dagster_project.run_context import Run
from dagster_project.session import Session
from dagster_project.step import Outcome, Step


def declared_steps() -> list[Step]:
    modules = [
        importlib.import_module(f"{steps.__name__}.{found.name}") for found in pkgutil.iter_modules(steps.__path__)
    ]
    found = {value.name: value for module in modules for value in vars(module).values() if isinstance(value, Step)}
    return list(found.values())


def step_asset(step: Step, catalog: Catalog) -> dg.AssetsDefinition:
    def build(session: Session) -> Outcome:
        outcome = step.function(Run(session, step))
        if undeclared := set(outcome.tables) - set(step.writes):
            raise LookupError(f"{step.name} does not declare that it writes {sorted(undeclared)}")
        return outcome

    reads = [asset_key(name) for name in step.reads]
    return python_asset(step.name, inspect.getdoc(step.function), step.group, reads, step.writes, catalog, build)


def python_asset(
    name: str,
    description: str | None,
    group: str,
    reads: Sequence[dg.AssetKey],
    writes: Sequence[str],
    catalog: Catalog,
    build: Callable[[Session], Outcome],
) -> dg.AssetsDefinition:
    relations = [catalog.by_name[table] for table in writes]
    specs = [_spec(relation, group, reads, description) for relation in relations]

    @dg.multi_asset(name=name, description=description, specs=specs, required_resource_keys={SESSION})
    def asset(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult]:
        with reporting(context) as session:
            session.progress(name.replace("_", " ").capitalize(), 0, 1)
            outcome = build(session)
            tables = dict(outcome.tables)
            notes = {"findings": outcome.findings, "stages": outcome.stages}
            del outcome
            release_freed_memory()
            for relation in relations:
                session.warehouse.write(relation, tables.pop(relation.name, None))  # frees each table once stored
                session.built.add(relation.unique_id)
            session.findings += notes["findings"]
            session.stages += notes["stages"]
            for stage in notes["stages"]:
                context.log.info(f"{stage.stage}: {stage.status}. {stage.reason}")
            metadata = {relation.name: table_metadata(session.warehouse, relation) for relation in relations}
        for table, values in metadata.items():
            yield dg.MaterializeResult(asset_key=asset_key(table), metadata=values)

    return asset


def _spec(relation: Relation, group: str, reads: Sequence[dg.AssetKey], how: str | None) -> dg.AssetSpec:
    columns = [dg.TableColumn(name, type_, relation.comments[name]) for name, type_ in relation.types.items()]
    return dg.AssetSpec(
        asset_key(relation.name),
        deps=reads,
        description="\n\n".join(filter(None, [relation.description, how])),
        group_name=group,
        kinds={"python", "duckdb"},
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
    )
