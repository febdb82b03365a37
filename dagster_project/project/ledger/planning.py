"""Brings a result and the ledger together on one connection."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
from duckdb import DuckDBPyConnection

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.ledger.claims import Claim
from dagster_project.project.ledger.rows import FILES, Rows, select_rows
from dagster_project.project.memory import database_limits
from dagster_project.project.publish.database import ATTACHED_AS
from dagster_project.project.sql import literal
from ingest.progress import Progress, unreported
from ingest.settings.project import RunSettings

if TYPE_CHECKING:
    from ml.ledger.plan import Plan

_DECIDING = ("carbon.", "claims.")
_ONLY_ADVICE = ("carbon.extra_validation_plots", "claims.revisits")


@contextmanager
def open_result(folder: ProjectFolder, warehouse: Path, run: RunSettings) -> Iterator[DuckDBPyConnection]:
    """The marts by their plain names. Call it under the lock: it spills beside the working database, not into /tmp."""
    spill = folder.state / "ledger.tmp"
    # DuckDB fills whatever it is given, and a claim should fit wherever the run did.
    run = run.model_copy(update={"memory_limit_mb": max(run.memory_limit_mb * 2 // 3, min(run.memory_limit_mb, 500))})
    try:
        with duckdb.connect(config={**database_limits(run), "temp_directory": str(spill)}) as db:
            db.execute(f"attach {literal(warehouse)} as {ATTACHED_AS} (read_only); use {ATTACHED_AS}.marts")
            db.execute("set enable_progress_bar = false")
            yield db
    finally:
        shutil.rmtree(spill, ignore_errors=True)


def ledger_rows(claims: list[Claim], rows: Rows) -> str:
    return select_rows(rows, [claim.paths[rows.name] for claim in claims])


def offer_ledger(db: DuckDBPyConnection, claims: list[Claim]) -> None:
    """As the views `past_entries`, `past_payables` and `past_land`."""
    for rows in FILES:
        db.execute(f"create temp view past_{rows.name} as {ledger_rows(claims, rows)}")


def plan_next(
    db: DuckDBPyConnection, claims: list[Claim], settings: Mapping[str, str], progress: Progress = unreported
) -> "Plan":
    """The claim that would follow `claims`. `settings` are the result's, flattened."""
    from ml.ledger.plan import plan_claim

    offer_ledger(db, claims)
    deciding = {key: text for key, text in settings.items() if key.startswith(_DECIDING) and key not in _ONLY_ADVICE}
    return plan_claim(
        db, deciding, claims[-1].fields["basis"] if claims else {}, partial(progress, "Planning the claim")
    )
