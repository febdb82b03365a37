with

movements as (
    select
        farmer_id,
        1 as area_count,
        balance_tco2e,
        buffer_balance_tco2e,
        paid_ahead_tco2e,
        0 as payable_tco2e
    from {{ ref('ledger_areas') }}
    union all
    select
        farmer_id,
        0 as area_count,
        0 as balance_tco2e,
        0 as buffer_balance_tco2e,
        0 as paid_ahead_tco2e,
        payable_tco2e
    from {{ source('raw', 'ledger_payables') }}
)

select
    farmer_id,
    cast(sum(area_count) as integer) as area_count,
    cast(sum(balance_tco2e) as decimal(18, 3)) as balance_tco2e,
    cast(sum(buffer_balance_tco2e) as decimal(18, 3)) as buffer_balance_tco2e,
    cast(sum(payable_tco2e) as decimal(18, 3)) as payable_tco2e,
    cast(sum(paid_ahead_tco2e) as decimal(18, 3)) as paid_ahead_tco2e
from movements
group by farmer_id
