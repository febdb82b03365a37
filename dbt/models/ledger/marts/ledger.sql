select
    claims.claim,
    entries.area_id,
    entries.farmer_id,
    entries.vintage,
    entries.kind,
    entries.tco2e,
    entries.buffer_tco2e,
    entries.cause,
    entries.other_area_id,
    entries.claim_number,
    entries.entry
from {{ source('raw', 'ledger_entries') }} as entries
inner join {{ source('raw', 'ledger_claims') }} as claims on entries.claim_number = claims.claim_number
