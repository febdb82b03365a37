-- The highest balance so far may all have been sold. What the balance falls short of it, the buffer covers while it
-- lasts, and later growth must make good the rest.
with

entries as (
    select
        claim_number,
        sum(if(kind = 'credit', tco2e, 0)) as credited_tco2e,
        sum(if(kind = 'reversal', -tco2e, 0)) as reversed_tco2e,
        sum(if(kind = 'transfer_in', tco2e, 0)) as moved_tco2e
    from {{ ref('ledger') }}
    group by claim_number
),

peaks as (
    select
        *,
        coalesce(max(balance_tco2e) over earlier, 0) as earlier_peak_tco2e
    from {{ source('raw', 'ledger_claims') }}
    window earlier as (order by claim_number rows between unbounded preceding and 1 preceding)
),

claims as (
    select
        *,
        greatest(balance_tco2e - earlier_peak_tco2e, 0) as new_tco2e,
        greatest(earlier_peak_tco2e - balance_tco2e, 0) as shortfall_tco2e
    from peaks
)

select
    claims.claim_number,
    claims.claim,
    claims.claimed_on,
    claims.entry_count,
    cast(coalesce(entries.credited_tco2e, 0) as decimal(18, 3)) as credited_tco2e,
    cast(coalesce(entries.reversed_tco2e, 0) as decimal(18, 3)) as reversed_tco2e,
    cast(coalesce(entries.moved_tco2e, 0) as decimal(18, 3)) as moved_tco2e,
    claims.balance_tco2e,
    claims.claimable_tco2e,
    claims.unchecked_tco2e,
    claims.remembered_tco2e,
    cast(claims.new_tco2e as decimal(18, 3)) as new_tco2e,
    claims.buffer_balance_tco2e,
    cast(least(claims.shortfall_tco2e, claims.buffer_balance_tco2e) as decimal(18, 3)) as buffer_covers_tco2e,
    cast(greatest(claims.shortfall_tco2e - claims.buffer_balance_tco2e, 0) as decimal(18, 3)) as to_make_good_tco2e,
    claims.payable_tco2e,
    claims.price_per_tco2e,
    claims.currency,
    claims.farmer_share,
    claims.sha256
from claims
left join entries on claims.claim_number = entries.claim_number
