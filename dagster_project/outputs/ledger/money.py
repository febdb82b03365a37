"""From payable tonnes to money, in whole numbers of the smallest coin."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from duckdb import DuckDBPyConnection

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.ledger.claims import Claim
from ingest.errors import InputError
from ingest.settings import Settings
from ingest.settings.payments import PaymentSettings


def terms_of(folder: ProjectFolder, claim: Claim, settings: Settings) -> PaymentSettings | None:
    """Those that the claim recorded. A price is often agreed only later: then those of its first list, or today's."""
    if recorded := claim.fields["payments"]:
        return PaymentSettings(**recorded)
    if not (file := terms_file(folder, claim)).is_file():
        return settings.payments
    try:
        return PaymentSettings.model_validate_json(file.read_bytes())
    except ValueError:
        raise InputError(
            "the file is damaged. Restore it, or delete it to price anew.", f"payments/{file.name}"
        ) from None


def terms_file(folder: ProjectFolder, claim: Claim) -> Path:
    return folder.root / "payments" / f"{claim.name}-{claim.digest[:8]}.json"


def total_amount(tco2e: Decimal, terms: PaymentSettings) -> Decimal:
    """Rounded once, with half a coin going up."""
    return Decimal(_coins(tco2e, terms)).scaleb(-terms.currency_decimals)


def make_amounts(db: DuckDBPyConnection, claim_number: int, terms: PaymentSettings | None) -> None:
    """Makes `amounts` from `past_payables`. A farm without a farmer is paid by its own `area_id`.

    Each amount is rounded down, and the coins that are then missing from the total go to the largest remainders.
    Without terms there are no rows.
    """
    if not terms:
        db.execute("create temp table amounts (farmer_id varchar, area_id varchar, amount decimal(30, 0))")
        return
    db.execute(f"""
        create temp table payees as
        select farmer_id, if(farmer_id is null, area_id, null) as area_id, count(*) as area_count,
            cast(sum(payable_tco2e) as decimal(18, 3)) as tco2e
        from past_payables where claim_number = {claim_number} and payable_tco2e > 0 group by 1, 2
    """)
    total = _coins(db.execute("select coalesce(sum(tco2e), 0) from payees").fetchall()[0][0], terms)
    per_kg, places = _coins_per_tonne(terms) / 1000, terms.currency_decimals
    db.execute(f"""
        create temp table amounts as
        with exact as (
            select *, cast(tco2e * 1000 as hugeint) * {per_kg.numerator} as parts,
                parts // {per_kg.denominator} as coins, parts % {per_kg.denominator} as remainder
            from payees
        ),
        ranked as (select *, row_number() over (order by remainder desc, farmer_id, area_id) as place from exact)
        select farmer_id, area_id, area_count, tco2e,
            cast(coins + if(place <= {total} - (select sum(coins) from exact), 1, 0) as decimal(30, 0))
            * {Decimal(1).scaleb(-places):f} as amount
        from ranked
    """)


def _coins_per_tonne(terms: PaymentSettings) -> Fraction:
    return Fraction(terms.price_per_tco2e) * Fraction(terms.farmer_share) * 10**terms.currency_decimals


def _coins(tco2e: Decimal, terms: PaymentSettings) -> int:
    return int(Fraction(tco2e) * _coins_per_tonne(terms) + Fraction(1, 2))
