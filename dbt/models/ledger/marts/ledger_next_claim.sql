select
    kind,
    cause,
    entry_count,
    area_count,
    tco2e,
    buffer_tco2e
from {{ source('ml', 'ledger_next_claim') }}
