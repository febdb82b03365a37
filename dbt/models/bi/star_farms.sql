with

listed as (
    select * from {{ ref('areas') }}
    where role = 'project'
),

-- The ledger remembers a farm that was deleted.
unlisted as (
    select
        claimed.area_id,
        claimed.farmer_id
    from {{ ref('ledger_areas') }} as claimed
    anti join listed on claimed.area_id = listed.area_id
)

select
    listed.area_id,
    listed.farmer_id,
    true as is_listed,
    listed.stratum,
    listed.area_ha,
    listed.enrolled_on,
    listed.left_on,
    claims.evidence,
    claims.withheld_reason,
    listed.latitude,
    listed.longitude
from listed
left join {{ ref('area_claims') }} as claims on listed.area_id = claims.area_id
union all by name
select
    area_id,
    farmer_id,
    false as is_listed
from unlisted
