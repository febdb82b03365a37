"""What a statement says of each farmer, from the ledger up to one claim and from that claim's result.

Carbon is in whole kilograms, which every reader can tell from thousands whatever their decimal mark.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import some
from dagster_project.project.ledger.claims import Claim
from dagster_project.project.sql import literal
from ingest.errors import InputError

# Farms without a farmer are their own payees, under `payee_area_id`.
_PARTS = """
with
latest as (
    select area_id, farmer_id, claim_number from past_land
    qualify claim_number = max(claim_number) over (partition by area_id)
),
chosen as materialized (from latest where {wanted}),
farms as (
    select area_id, farmer_id, area_ha, status, geometry from past_land semi join chosen using (area_id, claim_number)
),
entries as (from past_entries where {wanted}),
held as (select area_id, sum(tco2e) * 1000 as kg, sum(buffer_tco2e) * 1000 as buffer_kg from entries group by all),
paid as (
    select area_id, sum(payable_tco2e + carried_tco2e) * 1000 as paid_kg,
        sum(payable_tco2e) filter (claim_number = $claim) * 1000 as payable_kg
    from past_payables semi join chosen using (area_id) group by all
),
seen as (
    select area_id, fsum(gross_tco2e) * 1000 as seen_kg,
        fsum(gross_tco2e) filter (start_year >= checked_to_year or end_year <= checked_from_year) * 1000 as waiting_kg
    from area_benefits inner join area_claims using (area_id) semi join chosen using (area_id) group by all
),
parts as (
    select 'farm' as part, area_id, farms.farmer_id, farms.area_ha, farms.geometry,
        if(status = 'gone', 'deleted', withheld_reason) as reason, evidence, strata.shared_by,
        claims.eligible_ha * (claims.checked_to_year - claims.checked_from_year) as ha_years,
        coalesce(kg, 0) as kg, coalesce(buffer_kg, 0) as buffer_kg, coalesce(paid_kg, 0) as paid_kg,
        coalesce(payable_kg, 0) as payable_kg, coalesce(seen_kg, 0) as seen_kg, coalesce(waiting_kg, 0) as waiting_kg
    from farms
    left join area_claims as claims using (area_id)
    left join (select stratum, shared_by from stratum_claims) as strata using (stratum)
    left join held using (area_id)
    left join paid using (area_id)
    left join seen using (area_id)
    where status = 'listed' or paid.paid_kg > 0
    union all by name
    select 'year' as part, if(farmer_id is null, area_id, null) as area_id, farmer_id, vintage, sum(tco2e) * 1000 as kg
    from entries group by all having kg > 0
    union all by name
    select 'change' as part, if(farmer_id is null, area_id, null) as area_id, farmer_id,
        if(kind like 'transfer%', 'transfer', cause) as reason, sum(tco2e) * 1000 as kg
    from entries where claim_number = $claim group by all having kg != 0
    union all by name
    select 'amount' as part, area_id, farmer_id, amount from amounts where {wanted}
)
select parts.*, name, language, if(farmer_id is null, area_id, null) as payee_area_id
from parts left join names using (farmer_id)
order by farmer_id, payee_area_id, vintage, abs(kg) desc, area_id, reason
"""


@dataclass(frozen=True)
class Account:
    """`payee` is a farmer_id, or the area_id of a farm that has none. `amount` is 0 where no price is known."""

    payee: str
    is_farmer: bool
    name: str | None
    language: str | None
    farms: list[Row]
    years: list[Row]
    changes: list[Row]
    amount: Decimal

    def total(self, column: str) -> int:
        return round(sum(getattr(farm, column) for farm in self.farms))


def accounts(marts: Marts, claim: Claim, wanted: Sequence[str]) -> Iterator[Account]:
    """Of everybody, unless `wanted` names some. The connection must offer the ledger, `names` and `amounts`."""
    is_wanted = f"coalesce(farmer_id, area_id) in ({', '.join(map(literal, wanted))})" if wanted else "true"
    result = marts.connection.execute(_PARTS.format(wanted=is_wanted), {"claim": claim.number})
    columns, unknown = [column[0] for column in result.description], set(wanted)
    rows = (Row(**dict(zip(columns, values, strict=True))) for values in iter(result.fetchone, None))
    for (farmer_id, area_id), group in groupby(rows, lambda row: (row.farmer_id, row.payee_area_id)):
        own = list(group)
        farms, years, changes, amounts = (
            [row for row in own if row.part == part] for part in ("farm", "year", "change", "amount")
        )
        unknown.discard(payee := farmer_id or area_id)
        amount = sum((row.amount for row in amounts), Decimal(0))
        yield Account(payee, bool(farmer_id), own[0].name, own[0].language, farms, years, changes, amount)
    if unknown:
        raise InputError(
            f"The claim {claim.name} has no farmer {some(sorted(unknown))}. Give a farmer_id of the areas."
        )
