{{ config(meta={'dagster': {'ref': {'name': 'ledger_areas'}}}) }}

-- By farm, by farmer and by vintage, the balances add up to the entries, and what was paid for to the claims.
with

totals as (
    select
        sum(tco2e) as tco2e,
        sum(buffer_tco2e) as buffer_tco2e,
        null as payable_tco2e
    from {{ ref('ledger') }}
    union all
    select
        sum(balance_tco2e) as tco2e,
        sum(buffer_balance_tco2e) as buffer_tco2e,
        sum(paid_for_tco2e) as payable_tco2e
    from {{ ref('ledger_areas') }}
    union all
    select
        sum(balance_tco2e) as tco2e,
        sum(buffer_balance_tco2e) as buffer_tco2e,
        sum(payable_tco2e) as payable_tco2e
    from {{ ref('ledger_farmers') }}
    union all
    select
        sum(balance_tco2e) as tco2e,
        sum(buffer_balance_tco2e) as buffer_tco2e,
        (select sum(claims.payable_tco2e) from {{ ref('ledger_claims') }} as claims) as payable_tco2e
    from {{ ref('ledger_vintages') }}
)

select count(*) as total_count
from totals
having
    count(distinct coalesce(tco2e, 0)) > 1
    or count(distinct coalesce(buffer_tco2e, 0)) > 1
    or count(distinct payable_tco2e) > 1
