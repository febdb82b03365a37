"""The ledger's codes in the words of the terminal and the report."""

from decimal import Decimal

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.wording import amount, sentence

_NEXT = "select kind, cast(abs(sum(tco2e)) as double) from ledger_next_claim group by kind"
_CAUSES = {
    "restored": "Restored after a reversal",
    "new_survey": "A later survey shows less",
    "refit": "Refitted model or new predictions",
    "correction": "Corrected field data",
    "new_plots": "More or fewer plots",
    "settings": "Changed settings",
    "other_farms": "Changes on other farms",
    "boundary": "Redrawn boundary or new size",
    "left": "Left the programme",
    "deleted": "Deleted from the areas",
    "no_prediction": "No imagery for the last year",
    "no_start_prediction": "No imagery for an earlier year",
    "overlap": "Land in two farms",
    "loss_elsewhere": "Loss in another stratum",
    "no_uncertainty": "Too few validation plots",
    "new_id": "Same land under a new id",
}


def cause_label(cause: str) -> str:
    return _CAUSES.get(cause) or sentence(cause)


def shortfall(covered: Decimal, to_make_good: Decimal) -> str | None:
    if not covered + to_make_good:
        return None
    rest = f"and later growth must make good {amount(float(to_make_good))}" if to_make_good else "which is all of it"
    return (
        f"The balance is {amount(float(covered + to_make_good))} tCO2e below its peak. "
        f"The buffer covers {amount(float(covered))}, {rest}."
    )


def next_claim(marts: Marts) -> str:
    """What a claim on this result would do to a ledger that has begun."""
    if not marts.count("stratum_claims"):
        return "This result has no claimable figure, so no claim can be made from it."
    if not (totals := dict(marts.connection.execute(_NEXT).fetchall())):
        return "The next claim would add nothing."
    verbs = {"credit": "add", "reversal": "reverse", "transfer_in": "move"}
    parts = [f"{verb} {amount(totals[kind])} tCO2e" for kind, verb in verbs.items() if kind in totals]
    return f"The next claim would {' and '.join(parts) or 'change only the buffer'}."
