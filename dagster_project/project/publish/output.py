"""Publishes a finished run, and recognises one that is still current."""

import shutil
from datetime import UTC, datetime

from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import code_digest, require_inputs
from dagster_project.project.publish.record import FORMAT_VERSION, Record, installed_versions
from dagster_project.project.publish.swap import swap_in
from dagster_project.session import Session
from ingest.digests import Digests, file_digest
from ingest.settings import SETTINGS_FILE

USED_SETTINGS_FILE = "settings_used.toml"


def publish(session: Session) -> None:
    from dagster_project.project.publish.draft import write_draft

    folder, catalog = session.folder, session.catalog
    if {*catalog.by_id, *catalog.tests} - session.built:
        raise RunError("Only a run that built and checked every table can publish. Launch the `everything` job.")
    draft = folder.next_output
    (draft / "exports").mkdir(parents=True)
    try:
        write_draft(session, draft)
        for step_files in sorted(folder.files.glob("*")):
            shutil.copytree(step_files, draft / "exports", dirs_exist_ok=True)
        shutil.copyfile(folder.root / SETTINGS_FILE, draft / USED_SETTINGS_FILE)
        files = sorted(path for path in draft.rglob("*") if path.is_file())
        Record(
            format_version=FORMAT_VERSION,
            published_at=datetime.now(UTC).isoformat(timespec="seconds"),
            code=code_digest(),
            versions=installed_versions(),
            settings=session.settings_rows,
            inputs=session.inputs,
            grains={mart.table: catalog.grain(mart) for mart in catalog.marts},
            files={path.relative_to(draft).as_posix(): file_digest(path) for path in files},
        ).write(draft)
        require_inputs(folder, session.settings, session.inputs, "during the run. Run again once files are at rest.")
        previous = _last_record(folder)
        swap_in(folder, previous.files if previous else None)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def is_current(folder: ProjectFolder, inputs: dict[str, str]) -> bool:
    """Whether `output/` is intact and was made from these inputs by this code."""
    record = _last_record(folder)
    if not record or (record.inputs, record.code, record.versions) != (inputs, code_digest(), installed_versions()):
        return False
    with Digests(folder.cache) as digests:
        return not record.altered_files(folder.output, digests.of)


def _last_record(folder: ProjectFolder) -> Record | None:
    try:
        return Record.read(folder.output)
    except RunError:
        return None
