"""The Dagster definitions of one project: its assets and the job that builds them."""

import dagster as dg

from dagster_project.assets.common import SESSION
from dagster_project.assets.dbt import dbt_phases
from dagster_project.assets.ends import FILES, input_asset, notes_asset, output_asset
from dagster_project.assets.python import declared_steps, step_asset
from dagster_project.project.catalog import Catalog

EVERYTHING = "everything"


def build_definitions(catalog: Catalog, session: dg.ResourceDefinition) -> dg.Definitions:
    """All that a full run needs."""
    steps = declared_steps()
    return dg.Definitions(
        assets=[
            FILES,
            input_asset(catalog),
            *dbt_phases(catalog),
            *(step_asset(step, catalog) for step in steps),
            notes_asset(steps, catalog),
            output_asset(catalog),
        ],
        jobs=[dg.define_asset_job(EVERYTHING, description="Build, check and publish the whole project.")],
        resources={SESSION: session},
        executor=dg.in_process_executor,  # the steps share one lock, one database and one set of imports
    )
