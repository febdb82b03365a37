"""What may be claimed, in the words that the terminal summary and the report's first screen share."""

from dataclasses import dataclass

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import EVIDENCE, amount, signed, some, spread, withheld_label

_NAMED_REASONS = 3


@dataclass(frozen=True)
class Claim:
    """`unit` and `basis` follow the figure. `withheld` leads from PU008's net to the claim."""

    totals: Row
    unit: str
    basis: str
    remarks: list[str]
    withheld: list[tuple[str, float]]


def programme_claim(marts: Marts) -> Claim | None:
    if not marts.count("programme_claim"):
        return None
    totals, strata = marts.one("from programme_claim"), marts.rows("from stratum_claims order by stratum")
    remarks = [_interval(totals), _sharing(strata), _pending(totals, strata)]
    return Claim(totals, _unit(totals), _basis(marts, totals), list(filter(None, remarks)), _withheld(marts))


def _unit(totals: Row) -> str:
    if not totals.unchecked_tco2e:
        return "tCO2e"
    is_all = amount(totals.unchecked_tco2e) == amount(totals.claimable_tco2e)
    return "tCO2e, unchecked" if is_all else f"tCO2e, of which {amount(totals.unchecked_tco2e)} unchecked"


def _basis(marts: Marts, totals: Row) -> str:
    if not totals.checked_stratum_count:
        return "no plots or control areas check the predicted change"
    # A plot that serves several periods of a stratum counts once.
    kinds = marts.rows(
        """
        select evidence, sum(n) as n from (select evidence, max(n) as n from change_checks group by stratum, evidence)
        group by evidence order by n desc, evidence
        """
    )
    text = f"{totals.checked_from_year} to {totals.checked_to_year}, checked by "
    text += " and ".join(f"{kind.n:,} {EVIDENCE[kind.evidence]}" for kind in kinds)
    if totals.checked_stratum_count < totals.stratum_count:
        text += f" in {totals.checked_stratum_count:,} of {totals.stratum_count:,} strata"
    return text


def _interval(totals: Row) -> str | None:
    if totals.estimated_tco2e is None:
        return None
    return (
        f"The evidence shows {signed(totals.estimated_tco2e)} tCO2e (90% interval {signed(totals.lower_tco2e)} to "
        f"{signed(totals.upper_tco2e)}), and the imagery {signed(totals.predicted_tco2e)}."
    )


def _sharing(strata: list[Row]) -> str | None:
    if not (names := [row.stratum for row in strata if row.shared_by == "hectares"]):
        return None
    where = f" in {some(names)}" if len(names) < len(strata) else ""
    return f"The claim is shared by hectares{where}, since nothing shows which farms grew."


def _pending(totals: Row, strata: list[Row]) -> str | None:
    waiting = [row for row in strata if row.checked_to_year and row.checked_to_year < row.last_year]
    if not waiting:
        return None
    years = spread(str(min(row.checked_to_year for row in waiting) + 1), str(max(row.last_year for row in waiting)))
    where = f" in {some([row.stratum for row in waiting])}" if len(waiting) < len(strata) else ""
    return f"Pending until the next survey{where}: {years}, with {amount(totals.pending_tco2e)} tCO2e of PU008's net."


def _withheld(marts: Marts) -> list[tuple[str, float]]:
    """The largest reasons in the order in which they are taken, and the rest as one."""
    reasons = marts.rows(
        """
        select reason, sum(tco2e order by stratum) as total from withheld_carbon
        group by reason having abs(total) >= 0.05 order by min(step)
        """
    )
    rest = sorted(reasons, key=lambda row: -abs(row.total))[_NAMED_REASONS:]
    rest = rest if len(rest) > 1 else []
    named = [(withheld_label(row.reason, row.total), row.total) for row in reasons if row not in rest]
    return named + [("Other reasons", sum(row.total for row in rest))] * bool(rest)
