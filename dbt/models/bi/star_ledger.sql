select
    area_id,
    vintage as year,
    claim,
    sum(tco2e) as claimed_tco2e,
    sum(buffer_tco2e) as claimed_buffer_tco2e
from {{ ref('ledger') }}
group by area_id, vintage, claim
