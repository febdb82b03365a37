select
    areas.area_id,
    coalesce(areas.stratum, from_layer.stratum, 'all') as stratum,
    areas.area_ha,
    areas.geometry,
    areas.latitude,
    areas.longitude,
    areas.source_file,
    areas.source_sheet,
    areas.source_row,
    coalesce(areas.role, 'project') as role,
    areas.farmer_id,
    areas.enrolled_on,
    areas.left_on,
    coalesce(areas.shared_ha, 0) as shared_ha
from {{ source('raw', 'areas') }} as areas
left join {{ source('raw', 'area_strata') }} as from_layer on areas.area_id = from_layer.area_id
