"""Runs a project's Dagster job from the command line."""

import importlib
from functools import cache

from dagster_project.garbage import kept_for_good
from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.publish.output import is_current
from dagster_project.session import Progress, Session, open_session

_SLOW_MODULES = ("dagster_project.definitions", "dagster_project.instance", "ibis.backends.duckdb", "ingest.inputs")


def run_project(folder: ProjectFolder, force: bool = False, progress: Progress = lambda *_: None) -> bool:
    """Build, check and publish. Returns False when the published output was current already."""
    with open_session(folder, progress) as session:
        if not force and folder.database.exists() and is_current(folder, session.inputs):
            return False
        session.work_ahead()
        progress("Starting", 0, 1)
        _import_slow_modules()
        _execute(session)
    return True


@cache
def _import_slow_modules() -> None:
    with kept_for_good():
        for name in _SLOW_MODULES:
            importlib.import_module(name)


def _execute(session: Session) -> None:
    import dagster as dg

    from dagster_project.definitions import EVERYTHING, build_definitions
    from dagster_project.instance import FROM_COMMAND_LINE, open_instance

    definitions = build_definitions(session.catalog, dg.ResourceDefinition.hardcoded_resource(session))
    with open_instance(session.folder) as instance:
        result = definitions.resolve_job_def(EVERYTHING).execute_in_process(
            instance=instance,
            raise_on_error=False,
            tags=FROM_COMMAND_LINE,
            run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
        )
    if session.error:
        raise session.error
    if not result.success:
        errors = [event.step_failure_data.error for event in result.get_step_failure_events()]
        raise RunError("\n".join(error.to_string() for error in errors if error) or "The run was interrupted.")
