"""The resource that every asset uses."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import dagster as dg
from pydantic import Field

from dagster_project.project.errors import INPUT_ERRORS, RunError, machine_fault
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.opened import Project, open_project

OpenProject = dg.ResourceParam[Project]


class ProjectResource(dg.ConfigurableResource):
    """Holds a project's lock, its settings and its working database for one run."""

    root: str = Field(description="The project folder.")
    force: bool = Field(default=False, description="Start from an empty working database, as `run --force` does.")

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Any]:
        with ExitStack() as stack:
            with plain_failures():
                project = stack.enter_context(open_project(ProjectFolder(Path(self.root))))
            if self.force:
                project.folder.discard_working_data()
            yield project


@contextmanager
def plain_failures() -> Iterator[None]:
    """Makes a known cause of failure the message that the UI shows."""
    try:
        yield
    except Exception as error:
        cause = machine_fault(error) or error
        if isinstance(cause, (*INPUT_ERRORS, RunError)):
            raise dg.Failure(str(cause), allow_retries=False) from cause
        raise
