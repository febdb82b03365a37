"""Writes the warehouse, exports and report beside the last ones, and swaps them in."""

import shutil
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

from dagster_project.outputs.exports import write_documents, write_flat_files
from dagster_project.outputs.map import render_map
from dagster_project.outputs.marts import attached_marts
from dagster_project.outputs.report import render_report
from dagster_project.project.folder import WAREHOUSE_FILE
from dagster_project.project.input_files import code_digest, require_inputs
from dagster_project.project.opened import Project
from dagster_project.project.publish.database import copy_marts, new_database
from dagster_project.project.publish.record import FORMAT_VERSION, Record, installed_versions, last_record
from dagster_project.project.publish.record import is_current as is_current  # released under this module
from dagster_project.project.publish.swap import swap_in
from dagster_project.project.versions import digest
from ingest.digests import file_digest
from ingest.settings import SETTINGS_FILE

USED_SETTINGS_FILE = "settings_used.toml"


def publish(project: Project) -> set[str]:
    """Call once every table is fresh and checked. Returns the marts that had changed since the last time."""
    folder, catalog, snapshot = project.folder, project.catalog, project.snapshot
    draft = folder.next_output
    (draft / "exports").mkdir(parents=True)
    try:
        last = _LastOutput(project)
        _write_draft(project, last)
        for asset_files in sorted(folder.files.glob("*")):
            shutil.copytree(asset_files, draft / "exports", dirs_exist_ok=True)
        shutil.copyfile(folder.root / SETTINGS_FILE, draft / USED_SETTINGS_FILE)
        names = {path: path.relative_to(draft).as_posix() for path in sorted(draft.rglob("*")) if path.is_file()}
        record = Record(
            format_version=FORMAT_VERSION,
            published_at=datetime.now(UTC).isoformat(timespec="seconds"),
            code=code_digest(),
            versions=installed_versions(),
            settings=snapshot.settings_rows,
            inputs=snapshot.inputs,
            grains={mart.table: catalog.grain(mart) for mart in catalog.marts},
            files={name: file_digest(path) for path, name in names.items()},
        )
        record.write(draft)
        last.become(record.files)
        require_inputs(folder, project.settings, snapshot.inputs, "during the run. Run again once files are at rest.")
        previous = last_record(folder)
        swap_in(folder, previous.files if previous else None)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return last.changed


class _LastOutput:
    """Lends the draft those files of `output/` that are intact, and whose marts have not changed."""

    def __init__(self, project: Project) -> None:
        self._folder, self._versions = project.folder, project.warehouse.versions
        catalog, labels = project.catalog, project.settings.project
        common = [code_digest(), installed_versions(), labels.name, labels.synthetic]
        self._marts = {
            mart.name: digest(
                self._versions.data(mart.name), mart.description, mart.comments, catalog.grain(mart), common
            )
            for mart in catalog.published
        }
        marts, self._files = self._versions.recall("published") or ({}, {})
        self.changed = {mart for mart, version in self._marts.items() if marts.get(mart) != version}

    def lend(self, path: Path, mart: str | None = None) -> bool:
        name = path.relative_to(self._folder.next_output).as_posix()
        if mart in self.changed or name not in self._files or not (self._folder.output / name).is_file():
            return False
        shutil.copyfile(self._folder.output / name, path)
        if file_digest(path) != self._files[name]:
            path.unlink()
        return path.exists()

    def become(self, files: Mapping[str, str]) -> None:
        self._versions.remember({"published": [self._marts, files]})


def _write_draft(project: Project, last: _LastOutput) -> None:
    working, catalog, draft = project.warehouse.duckdb, project.catalog, project.folder.next_output
    project.progress("Writing the warehouse", 0, 1)
    has_marts = len(last.changed) < len(catalog.published) and last.lend(draft / WAREHOUSE_FILE)
    with new_database(working, draft / WAREHOUSE_FILE):
        copy_marts(working, catalog, [mart for mart in catalog.published if mart.name in last.changed or not has_marts])
        with working.cursor() as connection:
            marts = attached_marts(connection)
            project.progress("Writing the exports", 0, 1)
            write_flat_files(marts, draft / "exports", last.lend)
            write_documents(marts, draft / "exports")
            project.progress("Writing the report", 0, 1)
            (draft / "report.html").write_text(render_report(marts), encoding="utf-8")
            project.progress("Writing the map", 0, 1)
            (draft / "map.html").write_text(render_map(marts), encoding="utf-8")
