select
    vintage,
    cast(sum(if(kind = 'credit', tco2e, 0)) as decimal(18, 3)) as credited_tco2e,
    cast(sum(if(kind = 'reversal', -tco2e, 0)) as decimal(18, 3)) as reversed_tco2e,
    cast(sum(tco2e) as decimal(18, 3)) as balance_tco2e,
    cast(sum(buffer_tco2e) as decimal(18, 3)) as buffer_balance_tco2e
from {{ ref('ledger') }}
group by vintage
