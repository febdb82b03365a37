"""The ledger's files as tables, and what the next claim would add to them."""

import dagster as dg
import pyarrow as pa

from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, table_specs, unless_fresh
from dagster_project.project.input_files import LEDGER_FILES
from dagster_project.project.ledger.claims import Claim, read_ledger
from dagster_project.project.ledger.planning import ledger_rows, plan_next
from dagster_project.project.ledger.rows import ENTRIES, PAYABLES

_RESULT = [
    *("marts.areas", "marts.plots", "ml.area_claims", "ml.stratum_claims"),
    *("ml.area_predictions", "ml.model_validation"),
]
_TOTALS = (
    "claimable_tco2e",
    "unchecked_tco2e",
    "remembered_tco2e",
    "balance_tco2e",
    "buffer_balance_tco2e",
    "payable_tco2e",
)


@dg.multi_asset(
    specs=table_specs(
        "inputs", reads=[LEDGER_FILES], writes=["raw.ledger_claims", "raw.ledger_entries", "raw.ledger_payables"]
    )
)
@unless_fresh
def load_ledger(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Read from ledger/, once every digest is confirmed."""
    run, claims = Run(context, project), read_ledger(project.folder)
    if not claims:
        return run.store()
    tables = {f"raw.ledger_{rows.name}": ledger_rows(claims, rows) for rows in (ENTRIES, PAYABLES)}
    return run.store({"raw.ledger_claims": pa.Table.from_pylist(list(map(_claim_row, claims))), **tables})


@dg.multi_asset(
    specs=table_specs(
        "ledger", reads=[*_RESULT, LEDGER_FILES, "settings.carbon", "settings.claims"], writes=["ml.ledger_next_claim"]
    )
)
@unless_fresh
def preview_claim(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """What `treeledger claim --dry-run` would show, once the project has a ledger."""
    run, claims = Run(context, project), read_ledger(project.folder)
    if not claims or not project.warehouse.row_count("ml.stratum_claims"):
        return run.store()
    with project.warehouse.duckdb.cursor() as db:
        for name in _RESULT:
            db.execute(f"create temp view {name.split('.')[1]} as from {name}")
        plan = plan_next(db, claims, project.snapshot.settings_rows, run.progress)
    return run.store({"ml.ledger_next_claim": pa.Table.from_pylist([line._asdict() for line in plan.lines])})


def _claim_row(claim: Claim) -> dict[str, object]:
    terms = claim.fields["payments"] or {}
    return {
        "claim_number": claim.number,
        "claim": claim.name,
        "claimed_on": claim.fields["claimed_at"][:10],
        "entry_count": claim.fields["files"][ENTRIES.file]["entries"],
        **{key: claim.fields.get(key) for key in _TOTALS},
        **{key: terms.get(key) for key in ("price_per_tco2e", "currency", "farmer_share")},
        "sha256": claim.digest,
    }
