"""Runs the stale part of the `everything` job in this process, for the command line."""

import dagster as dg

from dagster_project.defs.automation import EVERYTHING
from dagster_project.defs.definitions import project_definitions
from dagster_project.defs.inputs import OBSERVED
from dagster_project.defs.instance import FROM_COMMAND_LINE, open_instance, unsynced_history
from dagster_project.defs.publish import OUTPUT
from dagster_project.defs.tables import asset_key, name_of, recipe_of
from dagster_project.project.errors import RunError
from dagster_project.project.opened import Project


def execute(project: Project) -> None:
    definitions = project_definitions(project.folder, project)
    with unsynced_history(), open_instance(project.folder) as instance:
        try:
            definitions.resolve_job_def(EVERYTHING).execute_in_process(
                instance=instance,
                asset_selection=stale_assets(definitions, project, instance),
                tags=FROM_COMMAND_LINE,
                run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
            )
            return
        except dg.Failure as failure:
            cause = failure.__cause__ or failure
        except dg.DagsterExecutionInterruptedError:
            cause = RunError("The run was interrupted.")
    raise cause


def stale_assets(definitions: dg.Definitions, project: Project, instance: dg.DagsterInstance) -> list[dg.AssetKey]:
    """What is stale or follows from it, what the history lacks, and the inputs, whose versions the UI compares."""
    specs = {name_of(spec.key): spec for spec in definitions.resolve_all_asset_specs()}
    recipes = {name: recipe_of(spec) for name, spec in specs.items() if name not in OBSERVED}
    stale = {*project.warehouse.versions.stale(recipes), *OBSERVED}
    unrecorded = {spec.key for spec in specs.values()} - set(instance.get_asset_keys())
    selection = dg.AssetSelection.assets(OUTPUT, *unrecorded, *map(asset_key, stale))
    return list(selection.required_multi_asset_neighbors().resolve(definitions.resolve_asset_graph()))
