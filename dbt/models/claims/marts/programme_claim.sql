-- The strata are sampled apart, so the half-widths of their intervals add in squares.
select
    cast(count(*) as integer) as stratum_count,
    cast(count(strata.checked_to_year) as integer) as checked_stratum_count,
    min(strata.checked_from_year) as checked_from_year,
    max(strata.checked_to_year) as checked_to_year,
    cast(sum(strata.area_count) as integer) as area_count,
    fsum(strata.area_ha) as area_ha,
    fsum(strata.eligible_ha) as eligible_ha,
    fsum(strata.unpredicted_ha) as unpredicted_ha,
    fsum(strata.unpredicted_ha) / nullif(fsum(strata.area_ha), 0) as unpredicted_share,
    fsum(strata.felled_ha) as felled_ha,
    fsum(strata.net_tco2e) as net_tco2e,
    fsum(strata.predicted_tco2e) as predicted_tco2e,
    fsum(strata.estimated_tco2e) as estimated_tco2e,
    fsum(strata.estimated_tco2e) - sqrt(fsum(pow(strata.estimated_tco2e - strata.lower_tco2e, 2))) as lower_tco2e,
    fsum(strata.estimated_tco2e) + sqrt(fsum(pow(strata.upper_tco2e - strata.estimated_tco2e, 2))) as upper_tco2e,
    fsum(strata.pending_tco2e) as pending_tco2e,
    fsum(strata.loss_tco2e) as loss_tco2e,
    fsum(strata.set_off_tco2e) as set_off_tco2e,
    fsum(strata.claimable_tco2e - strata.set_off_tco2e) as claimable_tco2e,
    fsum(if(strata.evidence = 'unchecked', strata.claimable_tco2e - strata.set_off_tco2e, 0)) as unchecked_tco2e,
    fsum(strata.buffer_tco2e) as buffer_tco2e
from {{ ref('stratum_claims') }} as strata
having count(*) > 0
