with

declared as (
    select * from {{ source('raw', 'strata') }}
),

area_totals as (
    select
        stratum,
        count(*) as area_count,
        case when count(area_ha) = count(*) then sum(area_ha) end as area_ha,
        avg(latitude) as latitude,
        avg(longitude) as longitude
    from {{ ref('areas') }}
    where role is distinct from 'control'
    group by stratum
)

select
    coalesce(declared.stratum, area_totals.stratum) as stratum,
    coalesce(declared.area_ha, area_totals.area_ha) as area_ha,
    cast(coalesce(area_totals.area_count, 0) as integer) as area_count,
    area_totals.area_ha as project_area_ha,
    declared.geometry,
    coalesce(declared.latitude, area_totals.latitude) as latitude,
    coalesce(declared.longitude, area_totals.longitude) as longitude
from declared
full outer join area_totals on declared.stratum = area_totals.stratum
