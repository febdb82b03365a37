"""Writes the warehouse, exports and report beside the last ones, and swaps them in."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import compress
from pathlib import Path

from dagster_project.outputs.exports import exports
from dagster_project.outputs.exports.files import OutputFile, write_files
from dagster_project.outputs.map import render_map
from dagster_project.outputs.marts import Marts, attached_marts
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
from ingest.progress import paced
from ingest.settings import SETTINGS_FILE
from ingest.settings.project import OutputKind
from ingest.threads import map_on_threads

USED_SETTINGS_FILE = "settings_used.toml"
_EFFORT_OF_A_FARM = 20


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
        record = Record(
            format_version=FORMAT_VERSION,
            published_at=datetime.now(UTC).isoformat(timespec="seconds"),
            code=code_digest(),
            versions=installed_versions(),
            settings=snapshot.settings_rows,
            inputs=snapshot.inputs,
            grains={mart.table: catalog.grain(mart) for mart in catalog.marts},
            files=_digests(project, last.lent),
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
        published: list[dict[str, str]] = self._versions.recall("published") or [{}, {}]
        marts, self._files = published
        self._made_from: dict[str, str] = self._versions.recall("published from") or {}
        self.changed: set[str] = {mart for mart, version in self._marts.items() if marts.get(mart) != version}
        self.lent: dict[str, str] = {}

    def lend_warehouse(self) -> bool:
        """A copy, since it will be changed."""
        if is_intact := self._is_intact(WAREHOUSE_FILE):
            shutil.copyfile(self._folder.warehouse, self._folder.next_output / WAREHOUSE_FILE)
        return is_intact

    def lend(self, files: Sequence[OutputFile]) -> list[OutputFile]:
        """Those of the files that must be written anew."""
        before, versions = self._made_from, self._marts
        self._made_from = {
            file.name: digest({mart: versions.get(mart) for mart in file.sources})
            for file in files
            if versions.keys() & file.sources
        }
        unchanged = [name for name, version in self._made_from.items() if before.get(name) == version]
        for name in compress(unchanged, map_on_threads(self._is_intact, unchanged)):
            _link(self._folder.output / name, self._folder.next_output / name)
            self.lent[name] = self._files[name]
        return [file for file in files if file.name not in self.lent]

    def become(self, files: Mapping[str, str]) -> None:
        self._versions.remember({"published": [self._marts, files], "published from": self._made_from})

    def _is_intact(self, name: str) -> bool:
        path = self._folder.output / name
        return name in self._files and path.is_file() and file_digest(path) == self._files[name]


def _link(source: Path, target: Path) -> None:
    """The old output is about to go, so its file can simply get a second name, where the file system allows."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source.resolve())
    except OSError:
        shutil.copyfile(source, target)


def _write_draft(project: Project, last: _LastOutput) -> None:
    working, catalog, draft = project.warehouse.duckdb, project.catalog, project.folder.next_output
    progress = partial(project.progress, "Writing the warehouse")
    progress(0, 1)
    has_marts = len(last.changed) < len(catalog.published) and last.lend_warehouse()
    with new_database(working, draft / WAREHOUSE_FILE):
        due = [mart for mart in catalog.published if mart.name in last.changed or not has_marts]
        copy_marts(working, catalog, due, progress)
        with working.cursor() as connection:
            marts = attached_marts(connection)
            files = [*(replace(file, name=f"exports/{file.name}") for file in exports(marts)), *_pages(marts)]
            wanted = [file for file in files if file.kind not in project.settings.run.skip_outputs]
            write_files(marts, last.lend(wanted), draft, partial(project.progress, "Writing the exports and pages"))


def _pages(marts: Marts) -> list[OutputFile]:
    def page(kind: OutputKind, render: Callable[[Marts], str]) -> OutputFile:
        def write(marts: Marts, path: Path) -> None:
            path.write_text(render(marts), encoding="utf-8")

        return OutputFile(kind, f"{kind}.html", write, effort=_EFFORT_OF_A_FARM * marts.count("areas"))

    return [page("report", render_report), page("map", render_map)]


def _digests(project: Project, known: Mapping[str, str]) -> dict[str, str]:
    """Of every file in the draft."""
    draft = project.folder.next_output
    names = [path.relative_to(draft).as_posix() for path in sorted(draft.rglob("*")) if path.is_file()]
    sizes = [0 if name in known else (draft / name).stat().st_size for name in names]
    hashed = map_on_threads(lambda name: known.get(name) or file_digest(draft / name), names)
    return dict(zip(names, paced("Hashing the output", hashed, sizes, project.progress), strict=True))
