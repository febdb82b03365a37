"""`treeledger run`, without its printing."""

from dagster_project.project.errors import is_damaged_database
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.opened import open_project
from dagster_project.project.publish.record import is_current
from ingest.progress import Progress, unreported


def run_project(folder: ProjectFolder, force: bool = False, progress: Progress = unreported) -> bool:
    """Rebuild what is stale, or with `force` everything; check and publish. False when the output was current."""
    with open_project(folder, progress) as project:
        if not force and folder.database.exists() and is_current(folder, project.snapshot.inputs):
            return False
        progress("Starting", 0, 1)
        from dagster_project.defs.execute import execute

        if not force:
            try:
                execute(project)
                return True
            except Exception as error:
                if not is_damaged_database(error):
                    raise
        project.close()
        folder.discard_working_data()
        execute(project)
    return True
