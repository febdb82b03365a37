select
    area_id,
    farmer_id,
    stratum,
    evidence,
    checked_from_year,
    checked_to_year,
    area_ha,
    eligible_ha,
    net_tco2e,
    share,
    claimable_tco2e,
    buffer_tco2e,
    withheld_reason,
    felling_tco2e
from {{ source('ml', 'area_claims') }}
