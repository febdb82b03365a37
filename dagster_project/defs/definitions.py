"""The Dagster definitions of one project, which the command line and the UI share."""

import os
from pathlib import Path

import dagster as dg

from dagster_project.defs import carbon, design, fetch, inputs, ledger, model, monitoring, monte_carlo, rasters, vt0005
from dagster_project.defs.automation import EVERYTHING, input_sensor, observing_sensor, regular_schedule
from dagster_project.defs.dbt import dbt_phases
from dagster_project.defs.publish import notes_asset, output_asset
from dagster_project.defs.resources import ProjectResource
from dagster_project.defs.tables import NOTES, group_of, name_of
from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.opened import Project
from ingest.settings.load import load_settings

PROJECT_VARIABLE = "TREELEDGER_PROJECT"
SUBJECTS = (inputs, fetch, rasters, design, model, vt0005, carbon, ledger, monte_carlo, monitoring)


def project_definitions(folder: ProjectFolder, opened: Project | None = None) -> dg.Definitions:
    """The command line has the project open already. In the UI, each run opens it."""
    settings = opened.settings if opened else load_settings(folder.root)
    catalog = opened.catalog if opened else Catalog(parsed_manifest(folder))
    python = [each for each in dg.load_assets_from_modules(SUBJECTS) if isinstance(each, dg.AssetsDefinition)]
    python.append(notes_asset(sorted(name_of(key) for each in python for key in each.keys if key.path[0] == NOTES)))
    assets = [_described(each, catalog) for each in python]
    assets += dbt_phases(catalog, [spec for each in python for spec in each.specs])
    everything = dg.AssetSelection.all() | dg.AssetSelection.assets(inputs.observe_project)
    return dg.Definitions(
        assets=[*assets, output_asset(catalog, [spec for each in assets for spec in each.specs])],
        jobs=[
            dg.define_asset_job(EVERYTHING, everything, description="Rebuild what is stale, check it and publish."),
            _partial_job("design", "design", "Choose sample plots."),
            _partial_job("field_data", "field", "Clean the field data and compute plot biomass."),
            fetch.fetch_job(folder),
        ],
        sensors=[input_sensor(folder), observing_sensor(folder)],
        schedules=[regular_schedule(folder, settings.run.schedule), *fetch.fetch_schedules(settings.fetch)],
        resources={"project": opened or ProjectResource(root=str(folder.root))},
        executor=dg.in_process_executor,  # the assets share one lock, one database and one set of imports
    )


@dg.definitions
def definitions() -> dg.Definitions:
    """What `treeledger ui` loads: the project that TREELEDGER_PROJECT names."""
    return project_definitions(ProjectFolder(Path(os.environ[PROJECT_VARIABLE])))


def _partial_job(name: str, subject: str, purpose: str) -> dg.JobDefinition:
    selection = dg.AssetSelection.groups(group_of(subject)).upstream().required_multi_asset_neighbors().upstream()
    description = f"{purpose} It builds and checks in the working database, and publishes nothing."
    return dg.define_asset_job(name, selection, description=description)  # type: ignore[return-value]


def _described(asset: dg.AssetsDefinition, catalog: Catalog) -> dg.AssetsDefinition:
    """Gives each table of a Python asset the description and columns of its dbt source."""

    def describe(spec: dg.AssetSpec) -> dg.AssetSpec:
        if not (table := catalog.by_name.get(name_of(spec.key))):
            return spec.replace_attributes(description=spec.description or "Its findings, its status and its files.")
        columns = [dg.TableColumn(name, type_, table.comments[name]) for name, type_ in table.types.items()]
        return spec.replace_attributes(
            description="\n\n".join(filter(None, [table.description, asset.op.description]))
        ).merge_attributes(metadata={"dagster/column_schema": dg.TableSchema(columns)})

    return asset.map_asset_specs(describe)
