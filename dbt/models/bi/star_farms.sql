select
    areas.area_id,
    areas.farmer_id,
    areas.stratum,
    areas.area_ha,
    areas.enrolled_on,
    areas.left_on,
    claims.evidence,
    claims.withheld_reason,
    areas.latitude,
    areas.longitude
from {{ ref('areas') }} as areas
left join {{ ref('area_claims') }} as claims on areas.area_id = claims.area_id
where areas.role = 'project'
