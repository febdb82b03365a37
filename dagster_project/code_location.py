"""What `treeledger ui` loads: the definitions of the project that TREELEDGER_PROJECT names."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import dagster as dg

from dagster_project.automation import input_sensor, regular_schedule
from dagster_project.definitions import build_definitions
from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt_workspace import parsed_manifest
from dagster_project.project.errors import INPUT_ERRORS, RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.session import Session, open_session
from ingest.settings.load import load_settings

PROJECT_VARIABLE = "TREELEDGER_PROJECT"


def project_definitions(folder: ProjectFolder) -> dg.Definitions:
    @dg.resource(description="Holds the project's lock and its working database for one run.")
    def session() -> Iterator[Session]:
        with ExitStack() as stack:
            try:
                opened = stack.enter_context(open_session(folder))
            except (*INPUT_ERRORS, RunError) as error:
                raise dg.Failure(str(error)) from None
            yield opened

    schedule = regular_schedule(folder, load_settings(folder.root).run.schedule)
    for_operators = dg.Definitions(
        jobs=[
            _partial_job("design", "design", "Choose sample plots."),
            _partial_job("field_data", "field", "Clean the field data and compute plot biomass."),
        ],
        sensors=[input_sensor(folder)],
        schedules=[schedule],
    )
    return dg.Definitions.merge(build_definitions(Catalog(parsed_manifest(folder)), session), for_operators)


def _partial_job(name: str, group: str, purpose: str) -> Any:
    selection = dg.AssetSelection.groups(group).upstream().required_multi_asset_neighbors().upstream()
    description = f"{purpose} It builds and checks in the working database, and publishes nothing."
    return dg.define_asset_job(name, selection, description=description)


@dg.definitions
def definitions() -> dg.Definitions:
    return project_definitions(ProjectFolder(Path(os.environ[PROJECT_VARIABLE])))
