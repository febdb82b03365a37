select
    area_id,
    eligible_ha,
    claimable_tco2e,
    if(evidence = 'unchecked', claimable_tco2e, 0) as unchecked_tco2e,
    buffer_tco2e,
    net_tco2e - claimable_tco2e as withheld_tco2e
from {{ ref('area_claims') }}
