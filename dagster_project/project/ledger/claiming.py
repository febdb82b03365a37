"""Makes a claim from the published result, and repeats one from its frozen result."""

import hashlib
import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from dagster_project.project.folder import WAREHOUSE_FILE, ProjectFolder
from dagster_project.project.frozen import (
    CURRENT,
    copy_result,
    find_result,
    intact_record,
    require_name,
    require_unused,
)
from dagster_project.project.input_files import changes, code_digest, take_snapshot
from dagster_project.project.ledger.append import (
    DRAFT,
    claim_fields,
    commit_claim,
    settle_claim,
    write_claim,
    write_files,
)
from dagster_project.project.ledger.claims import Claim, is_ledger_input, read_ledger, written_bytes
from dagster_project.project.ledger.planning import open_result, plan_next
from dagster_project.project.publish.record import RECORD_FILE, Record, installed_versions
from dagster_project.project.publish.swap import finish_interrupted_swap
from ingest.errors import InputError
from ingest.progress import Progress, unreported
from ingest.settings import Settings
from ingest.settings.load import settings_file
from ingest.settings.project import RunSettings
from ml.ledger.plan import Plan


def make_claim(
    folder: ProjectFolder,
    name: str,
    agree: Callable[[Plan, list[Claim], Settings], bool],
    display: Callable[[], AbstractContextManager[Progress]] = lambda: nullcontext(unreported),
) -> Claim | None:
    """Shows `agree` the plan and the earlier claims, and claims if that says yes and there is something to add.

    No `display` of progress is open while `agree` has the terminal.
    """
    require_name(name)
    settings_file(folder.root)
    if folder.ledger.is_file():
        raise InputError("this is a file, and the ledger needs a folder of its name. Rename it.", "ledger")
    with folder.lock():
        finish_interrupted_swap(folder)
        settle_claim(folder)
        with display() as progress:
            snapshot, claims = take_snapshot(folder, progress), read_ledger(folder)
            record = intact_record(find_result(folder, CURRENT), progress)
        _require_fresh(record, snapshot.inputs)
        with open_result(folder, folder.warehouse, snapshot.settings.run) as db:
            if claims and not db.execute("from stratum_claims limit 1").fetchall():
                raise InputError(
                    "The result has no claimable figure at all, so a claim would reverse the whole ledger. "
                    "`treeledger run` says which input is missing."
                )
            with display() as progress:
                plan = plan_next(db, claims, record.settings, progress)
            if not plan.is_empty:
                if name.casefold() in (claim.name.casefold() for claim in claims):
                    raise InputError(f'"{name}" is claimed already, and a claim is never changed. Choose another name.')
                require_unused(folder, name)
            if not agree(plan, claims, snapshot.settings) or plan.is_empty:
                return None
            fields = claim_fields(name, claims, plan, snapshot.settings, result_digest(folder.output))
            try:
                with display() as progress:
                    write_claim(db, fields, folder.ledger / DRAFT, progress)
                    copy_result(folder.output, record, folder.frozen / DRAFT, progress)
                    commit_claim(folder, fields)
            finally:
                settle_claim(folder)
        return read_ledger(folder)[-1]


def result_digest(result: Path) -> str:
    return hashlib.sha256(written_bytes(result / RECORD_FILE)).hexdigest()


def claimed_result(folder: ProjectFolder, claim: Claim) -> Path:
    """The frozen result that `claim` was made from."""
    result = folder.frozen / claim.name
    if not (result / RECORD_FILE).is_file() or result_digest(result) != claim.fields["result"]:
        fault = "this is not" if result.exists() else "the folder is missing. It held"
        raise InputError(f"{fault} the result that was claimed. Restore it from a backup.", f"frozen/{claim.name}")
    return result


def files_that_differ(folder: ProjectFolder, claims: list[Claim], claim: Claim, run: RunSettings) -> list[str]:
    """Those of `claim` that do not come out the same when it is made again from its result. Hold the lock."""
    result, scratch = claimed_result(folder, claim), folder.state / "reclaiming"
    scratch.mkdir(exist_ok=True)
    try:
        with open_result(folder, result / WAREHOUSE_FILE, run) as db:
            plan_next(db, claims[: claim.number - 1], Record.read(result).settings)
            again = write_files(db, claim.fields, scratch)
            return [file for file, written in claim.fields["files"].items() if again[file] != written]
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _require_fresh(record: Record, inputs: dict[str, str]) -> None:
    """What may be claimed does not depend on the ledger, so a later claim leaves the result fresh."""
    remedy = "so the result is stale. Run the project, then claim."
    for name, change in changes(record.inputs, inputs).items():
        if not is_ledger_input(name):
            raise InputError(f"it was {change} after the output was published, {remedy}", name)
    if (record.code, record.versions) != (code_digest(), installed_versions()):
        raise InputError(f"Another version of treeledger or its libraries published the output, {remedy}")
