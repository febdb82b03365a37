with

diameters as (
    select
        table_id,
        dbh_cm,
        list_sort(list(distinct struct_pack(height_m := coalesce(merchantable_height_m, height_m), volume_m3)))
            as volumes
    from {{ source('raw', 'yield_tables') }}
    group by table_id, dbh_cm
)

select
    table_id,
    dbh_cm,
    volumes,
    lead(dbh_cm) over rising as next_dbh_cm,
    lead(volumes) over rising as next_volumes
from diameters
window rising as (partition by table_id order by dbh_cm)
