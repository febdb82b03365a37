select
    stratum,
    step,
    reason,
    tco2e,
    explanation
from {{ source('ml', 'withheld_carbon') }}
order by stratum, step
