"""Frozen results: read-only copies of `output/` under `frozen/NAME`."""

import re
import shutil
import stat
from pathlib import Path

from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import require_inputs
from dagster_project.project.ledger.append import settle_claim
from dagster_project.project.publish.record import RECORD_FILE, Record
from ingest.errors import InputError
from ingest.progress import Progress, paced, unreported
from ingest.settings.load import load_settings

CURRENT = "current"
_NAME = re.compile(r"\w[\w.-]{0,79}")


def find_result(folder: ProjectFolder, name: str) -> Path:
    """The folder of the frozen result `name`, or of the published output for `current`."""
    if name == CURRENT:
        if not folder.warehouse.exists():
            raise InputError(f"{folder.root} has no published output yet. Run `treeledger run` on it first.")
        return folder.output
    names = sorted(path.name for path in folder.frozen.glob("[!.]*") if path.is_dir())
    if name not in names:
        raise InputError(f'There is no frozen result "{name}". Choose from: {", ".join([*names, CURRENT])}.')
    return folder.frozen / name


def intact_record(result: Path, progress: Progress = unreported) -> Record:
    """The record of a result whose files are all as they were published."""
    record = Record.read(result)
    if altered := record.altered_files(result, progress=progress):
        raise RunError(f"{result} is no longer as it was published. Changed or missing: {', '.join(altered)}.")
    return record


def freeze(folder: ProjectFolder, name: str, progress: Progress = unreported) -> Path:
    """Keep the published output under `name`, which can be used only once."""
    require_name(name)
    settings = load_settings(folder.root)
    with folder.lock():
        settle_claim(folder)
        require_unused(folder, name)
        record = intact_record(find_result(folder, CURRENT), progress)
        require_inputs(folder, settings, record.inputs, "after the output was published. Run the project, then freeze.")
        draft = folder.state / "freezing"
        shutil.rmtree(draft, ignore_errors=True)
        copy_result(folder.output, record, draft, progress)
        folder.frozen.mkdir(exist_ok=True)
        return draft.rename(folder.frozen / name)


def require_name(name: str) -> None:
    if name == CURRENT or not _NAME.fullmatch(name):
        raise InputError(f'"{name}" cannot name a result. Use letters, digits, "-", "_" and ".", such as 2025-audit.')


def require_unused(folder: ProjectFolder, name: str) -> None:
    if (folder.frozen / name).exists():
        raise InputError(f'"{name}" is already frozen, and a frozen result is never replaced. Choose another name.')


def copy_result(result: Path, record: Record, target: Path, progress: Progress = unreported) -> None:
    """Only the files that the run published, and read-only."""
    files = [*record.files, RECORD_FILE]
    for file in paced("Freezing the result", files, [(result / file).stat().st_size for file in files], progress):
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(result / file, target / file)
        (target / file).chmod(stat.S_IRUSR | stat.S_IRGRP | stat.S_IROTH)
