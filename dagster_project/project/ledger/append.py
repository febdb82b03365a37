"""Adds a claim and its frozen result, both or neither.

Both are written under hidden names. Renaming the claim's folder is the one step that makes the claim. If the process
dies before the frozen result is renamed too, the next command that takes the lock does that.
"""

import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from duckdb import DuckDBPyConnection

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.ledger.claims import (
    CLAIM_FILE,
    FORMAT_VERSION,
    NOT_REGISTRY_CREDITS,
    SEAL_FILE,
    Claim,
    folder_name,
    salt_of,
    written_bytes,
)
from dagster_project.project.ledger.rows import FILES, write_rows
from ingest.digests import file_digest
from ingest.progress import Progress, paced, unreported
from ingest.settings import Settings

if TYPE_CHECKING:
    from ml.ledger.plan import Plan

DRAFT = ".claiming"


def claim_fields(
    name: str, claims: list[Claim], plan: "Plan", settings: Settings, result_sha256: str
) -> dict[str, Any]:
    """All of claim.json but its files. Amounts are text, so that they stay exact."""
    return {
        "format_version": FORMAT_VERSION,
        "note": NOT_REGISTRY_CREDITS,
        "programme": settings.project.name,
        "synthetic": settings.project.synthetic,
        "number": len(claims) + 1,
        "name": name,
        "claimed_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "previous": claims[-1].digest if claims else None,
        "result": result_sha256,
        "claimable_tco2e": repr(plan.claimable_tco2e),
        "unchecked_tco2e": repr(plan.unchecked_tco2e),
        "remembered_tco2e": str(plan.remembered_tco2e),
        "balance_tco2e": str(plan.balance_tco2e),
        "buffer_balance_tco2e": str(plan.buffer_balance_tco2e),
        "payable_tco2e": str(plan.payable_tco2e),
        "payments": settings.payments.model_dump(mode="json") if settings.payments else None,
        "basis": plan.basis,
    }


def write_files(
    db: DuckDBPyConnection, fields: Mapping[str, Any], target: Path, progress: Progress = unreported
) -> dict[str, dict[str, Any]]:
    """Writes the rows that were planned on `db`, and returns the `files` of claim.json."""
    files = paced("Writing the claim", FILES, [1] * len(FILES), progress)
    counts = {rows.file: write_rows(db, rows, target / rows.file, salt_of(fields, rows)) for rows in files}
    return {file: {"entries": count, "sha256": file_digest(target / file)} for file, count in counts.items()}


def write_claim(
    db: DuckDBPyConnection, fields: Mapping[str, Any], target: Path, progress: Progress = unreported
) -> None:
    target.mkdir(parents=True)
    content = json.dumps({**fields, "files": write_files(db, fields, target, progress)}, indent=2, ensure_ascii=False)
    (target / CLAIM_FILE).write_bytes(f"{content}\n".encode())
    (target / SEAL_FILE).write_bytes(f"{file_digest(target / CLAIM_FILE)}  {CLAIM_FILE}\n".encode())


def commit_claim(folder: ProjectFolder, fields: Mapping[str, Any]) -> None:
    """Call once both drafts are whole, and call `settle_claim` afterwards whatever happens."""
    claim, result = folder.ledger / DRAFT, folder.frozen / DRAFT
    shutil.copyfile(claim / CLAIM_FILE, result / CLAIM_FILE)
    for path in (*claim.iterdir(), *result.rglob("*"), claim, result, folder.frozen, folder.root):
        _flush(path)
    claim.rename(folder.ledger / folder_name(fields["number"], fields["name"]))
    _flush(folder.ledger)


def settle_claim(folder: ProjectFolder) -> None:
    """Gives a claim that was made its frozen result, and removes every trace of one that was not. Hold the lock."""
    result = folder.frozen / DRAFT
    if name := _name_if_claimed(folder, result / CLAIM_FILE):
        result.rename(folder.frozen / name)
    for draft in filter(Path.exists, (result, folder.ledger / DRAFT)):
        shutil.rmtree(draft, ignore_errors=True)
        with suppress(OSError):
            draft.parent.rmdir()  # only if it is empty


def _name_if_claimed(folder: ProjectFolder, receipt: Path) -> str | None:
    with suppress(FileNotFoundError, NotADirectoryError, ValueError):
        content = written_bytes(receipt)
        fields = json.loads(content)
        if written_bytes(folder.ledger / folder_name(fields["number"], fields["name"]) / CLAIM_FILE) == content:
            return fields["name"]
    return None


def _flush(path: Path) -> None:
    if os.name == "posix":  # Windows flushes neither a folder nor a file that is read-only
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
