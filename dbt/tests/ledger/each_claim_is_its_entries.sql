{{ config(meta={'dagster': {'ref': {'name': 'ledger_claims'}}}) }}

-- The entries up to each claim add up to the balances that it states, and its transfers to nothing.
with

entries as (
    select
        claim_number,
        count(*) as entry_count,
        sum(tco2e) as tco2e,
        sum(buffer_tco2e) as buffer_tco2e
    from {{ ref('ledger') }}
    group by claim_number
)

select claims.claim
from {{ ref('ledger_claims') }} as claims
left join entries on claims.claim_number = entries.claim_number
window so_far as (order by claims.claim_number)
qualify (
    coalesce(entries.entry_count, 0) = claims.entry_count
    and coalesce(entries.tco2e, 0) = claims.credited_tco2e - claims.reversed_tco2e
    and coalesce(sum(entries.tco2e) over so_far, 0) = claims.balance_tco2e
    and coalesce(sum(entries.buffer_tco2e) over so_far, 0) = claims.buffer_balance_tco2e
) is not true
