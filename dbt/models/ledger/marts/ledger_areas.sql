-- A farm's farmer is that of its last claim. Within a claim, only carbon that leaves the farm names an earlier farmer.
with

movements as (
    select
        area_id,
        farmer_id,
        2 * claim_number + if(kind = 'transfer_out', 0, 1) as recency,
        if(kind = 'credit', tco2e, 0) as credited_tco2e,
        if(kind = 'reversal', -tco2e, 0) as reversed_tco2e,
        tco2e,
        buffer_tco2e,
        0 as paid_for_tco2e
    from {{ ref('ledger') }}
    union all
    select
        area_id,
        farmer_id,
        2 * claim_number + 1 as recency,
        0 as credited_tco2e,
        0 as reversed_tco2e,
        0 as tco2e,
        0 as buffer_tco2e,
        payable_tco2e + carried_tco2e as paid_for_tco2e
    from {{ source('raw', 'ledger_payables') }}
),

by_farmer as (
    select
        area_id,
        farmer_id,
        max(recency) as recency,
        sum(credited_tco2e) as credited_tco2e,
        sum(reversed_tco2e) as reversed_tco2e,
        sum(tco2e) as tco2e,
        sum(buffer_tco2e) as buffer_tco2e,
        sum(paid_for_tco2e) as paid_for_tco2e
    from movements
    group by area_id, farmer_id
)

select
    area_id,
    farmer_id,
    cast(sum(credited_tco2e) over farm as decimal(18, 3)) as credited_tco2e,
    cast(sum(reversed_tco2e) over farm as decimal(18, 3)) as reversed_tco2e,
    cast(sum(tco2e - credited_tco2e + reversed_tco2e) over farm as decimal(18, 3)) as transferred_tco2e,
    cast(sum(tco2e) over farm as decimal(18, 3)) as balance_tco2e,
    cast(sum(buffer_tco2e) over farm as decimal(18, 3)) as buffer_balance_tco2e,
    cast(sum(paid_for_tco2e) over farm as decimal(18, 3)) as paid_for_tco2e,
    cast(sum(paid_for_tco2e - tco2e) over farm as decimal(18, 3)) as paid_ahead_tco2e
from by_farmer
window farm as (partition by area_id)
qualify recency = max(recency) over farm
