"""A project whose lock is held: its settings, the digests of its files, and its working database."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest, prepare_workspace
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import Snapshot, take_snapshot
from dagster_project.project.ledger.append import settle_claim
from dagster_project.project.memory import database_settings
from dagster_project.project.publish.swap import finish_interrupted_swap
from ingest.progress import Progress, unreported
from ingest.rasters.layers.patterns import origin
from ingest.settings.load import settings_file

if TYPE_CHECKING:
    from dagster_project.project.warehouse import Warehouse


class Project:
    """Assets only read it. All that one hands to another goes through the warehouse."""

    def __init__(self, folder: ProjectFolder, snapshot: Snapshot, progress: Progress) -> None:
        self.folder, self.snapshot, self.progress = folder, snapshot, progress
        self.settings = snapshot.settings
        if origin(folder.root):  # a verifier has no access to the programme's cluster
            here = self.settings.extraction.model_copy(update={"scheduler": None})
            self.settings = self.settings.model_copy(update={"extraction": here})

    @cached_property
    def catalog(self) -> Catalog:
        return Catalog(parsed_manifest(self.folder))

    @cached_property
    def dbt_manifest(self) -> Any:
        """The manifest as dbt's own object, with the workspace in which dbt can run it."""
        from dagster_project.project.dbt.runner import runnable_manifest

        prepare_workspace(self.folder, database_settings(self.settings))
        return runnable_manifest(self.catalog.manifest, self.folder.dbt)

    @cached_property
    def warehouse(self) -> Warehouse:
        from dagster_project.project.warehouse import open_warehouse

        return open_warehouse(self.folder, self.snapshot)

    def close(self) -> None:
        if "warehouse" in vars(self):
            self.warehouse.close()
            del self.warehouse


@contextmanager
def open_project(folder: ProjectFolder, progress: Progress = unreported) -> Iterator[Project]:
    settings_file(folder.root)  # leave no lock file in a folder that is not a project
    with folder.lock():
        finish_interrupted_swap(folder)
        settle_claim(folder)
        project = Project(folder, take_snapshot(folder, progress), progress)
        try:
            yield project
        finally:
            project.close()
