"""How a Python asset declares, reads and stores its tables."""

import functools
import math
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple, cast

import dagster as dg
import ibis
import pandas as pd
import pyarrow as pa

from dagster_project.defs.metadata import table_metadata
from dagster_project.defs.resources import plain_failures
from dagster_project.project.dbt.workspace import CUSTOM
from dagster_project.project.errors import RunError
from dagster_project.project.input_files import code_digest
from dagster_project.project.input_tables import findings_table
from dagster_project.project.memory import release_freed_memory
from dagster_project.project.opened import Project
from dagster_project.project.publish.record import installed_versions
from dagster_project.project.versions import Recipe, digest
from dagster_project.project.warehouse import FILES_OF
from ingest.settings import Settings
from ingest.workers import Map, map_on_workers

Results = Iterator[dg.MaterializeResult]
Status = Literal["done", "partial", "skipped"]
NOTES = "notes"
PYTHON_VERSION = digest(code_digest(), installed_versions())

# Nearly every subject reads every earlier one, so the UI shows them inside a few stages that read left to right.
_STAGES = {
    "measure": ("rasters", "land", "field"),
    "estimate": ("design", "model", "carbon", "claims", "ledger", "census", "planting"),
    "publish": ("audit", "bi", CUSTOM, "output"),
}


class Stage(NamedTuple):
    """A row of `marts.stages`. The reason says what the stage did, or what it needs."""

    stage: str
    status: Status
    reason: str


def asset_key(name: str) -> dg.AssetKey:
    """The key of the table `schema.table`."""
    return dg.AssetKey(name.split(".", 1))


def name_of(key: dg.AssetKey) -> str:
    return ".".join(key.path)


def group_of(subject: str) -> str:
    return next((f"{stage}/{subject}" for stage, subjects in _STAGES.items() if subject in subjects), subject)


def table_specs(subject: str, reads: Sequence[str], writes: Sequence[str]) -> list[dg.AssetSpec]:
    """An asset reads tables, `settings.SECTION`, `project.tables` or `project.rasters`.

    It writes dbt sources, and may write `notes.ITS_NAME` to hold its findings and stages and to stand for its files.
    """
    deps, group = [asset_key(name) for name in dict.fromkeys(reads)], group_of(subject)
    return [
        dg.AssetSpec(asset_key(name), deps=deps, group_name=group, code_version=PYTHON_VERSION, kinds={"python"})
        for name in writes
    ]


def recipe_of(spec: dg.AssetSpec) -> Recipe:
    schema, table = spec.key.path
    own_files = [FILES_OF + table] * (schema == NOTES)
    return Recipe(spec.code_version or "", (*(name_of(dep.asset_key) for dep in spec.deps), *own_files))


def materialized(project: Project, name: str, metadata: Mapping[str, Any] | None) -> dg.MaterializeResult:
    """Tells Dagster a table's data version. `metadata` is None for one that was fresh, and so was not built."""
    return dg.MaterializeResult(
        asset_key=asset_key(name),
        data_version=dg.DataVersion(project.warehouse.versions.data(name) or ""),
        metadata={"rebuilt": metadata is not None, **(metadata or {})},
    )


def require_built(project: Project, names: set[str]) -> None:
    if missing := sorted(name for name in names if not project.warehouse.versions.data(name)):
        listed = ", ".join(name.replace(".", "/", 1) for name in missing[:5]) + ", ..." * (len(missing) > 5)
        raise RunError(f"Not built yet: {listed}. Materialize the upstream assets too, or launch the `everything` job.")


def _label(asset: str) -> str:
    return asset.replace("_", " ").capitalize()


def unless_fresh(function: Callable[..., Results]) -> Callable[..., Results]:
    """Spares an asset its work when its upstream assets were rebuilt, but came out the same."""

    @functools.wraps(function)
    def asset(context: dg.AssetExecutionContext, project: Project) -> Results:
        recipes = {name_of(spec.key): recipe_of(spec) for spec in context.assets_def.specs}
        with plain_failures():
            if not project.warehouse.versions.stale(recipes):
                yield from (materialized(project, name, None) for name in recipes)
                return
            require_built(project, {name for recipe in recipes.values() for name in recipe.inputs})
            project.progress(_label(function.__name__), 0, 1)
            yield from function(context, project)

    return asset


class Run:
    """One asset's view of the project. It sees only the tables and settings that it declares, so staleness is true."""

    def __init__(self, context: dg.AssetExecutionContext, project: Project) -> None:
        self._context, self._project = context, project
        self._recipes = {name_of(spec.key): recipe_of(spec) for spec in context.assets_def.specs}
        self._reads = {name for recipe in self._recipes.values() for name in recipe.inputs}
        self._name = context.op_def.name
        self._files = project.folder.files / self._name
        shutil.rmtree(self._files, ignore_errors=True)
        sections = {name: section for name, section in project.settings if f"settings.{name}" in self._reads}
        self.settings = cast(Settings, SimpleNamespace(**sections))
        self.project, self.cache_dir, self.progress = project.folder.root, project.folder.cache, project.progress
        self.cache_dir.mkdir(exist_ok=True)
        # Where work is done changes no figure, so an asset need not declare these settings.
        self.map: Map = functools.partial(map_on_workers, settings=project.settings.extraction)

    def read(self, name: str) -> ibis.Table:
        if name not in self._reads:
            raise LookupError(f"{self._name} does not declare that it reads {name}")
        return self._project.warehouse.read(self._project.catalog.by_name[name])

    def project_areas(self) -> ibis.Table:
        """`marts.areas` without the control areas, which are never sampled, credited or summed."""
        return self.read("marts.areas").filter(ibis._.role != "control")

    def files_dir(self) -> Path:
        """A folder whose contents are published under `output/exports/`."""
        self._files.mkdir(parents=True, exist_ok=True)
        return self._files

    def skip(self, stage: str, needs: str) -> Results:
        return self.store(stages=[Stage(stage, "skipped", needs)])

    def store(
        self, tables: Mapping[str, Any] | None = None, findings: Sequence[Any] = (), stages: Sequence[Stage] = ()
    ) -> Results:
        """Replace all the asset's tables: each with a DataFrame, Arrow data or an Ibis expression, else with no rows.

        Rows are cast to the columns of their dbt source, and a column left out is NULL. This is a generator, so the
        asset's own variables are gone by the time it runs, and each table is freed once it is stored.
        """
        warehouse, catalog = self._project.warehouse, self._project.catalog
        tables, notes = dict(tables or {}), f"{NOTES}.{self._name}"
        if findings or stages:
            rows = [findings_table(findings), pa.Table.from_pylist([stage._asdict() for stage in stages])]
            tables[notes] = pa.concat_tables(rows, promote_options="default")
        if undeclared := tables.keys() - self._recipes.keys():
            raise LookupError(f"{self._name} does not declare that it writes {sorted(undeclared)}")
        for stage in stages:
            self._context.log.info(f"{stage.stage}: {stage.status}. {stage.reason}")
        note_types = catalog.by_name["ml.step_findings"].types | catalog.by_name["ml.step_stages"].types
        release_freed_memory()
        done, total = (
            0,
            sum(math.prod(rows.shape) for rows in tables.values() if isinstance(rows, pa.Table | pd.DataFrame)),
        )

        def count(cells: int) -> None:
            nonlocal done
            self.progress(f"{_label(self._name)}, storing", done := done + cells, total)

        with warehouse.transaction():
            for name, recipe in self._recipes.items():
                types = note_types if name == notes else catalog.by_name[name].types
                warehouse.replace(name, types, tables.pop(name, None), count)
                warehouse.versions.stamp(name, recipe)
        for name in self._recipes:
            yield materialized(self._project, name, table_metadata(warehouse, name))
