with

plant_rows as not materialized (
    select * from {{ ref('stg_plant_rows') }}
),

shared_keys as (
    select {{ plant_key('plant_rows') }} as plant_key
    from plant_rows
    group by all
    having count(*) > 1
)

select
    plant_rows.survey,
    plant_rows.plot_id,
    plant_rows.subplot_id,
    plant_rows.plant_id,
    plant_rows.is_tagged,
    plant_rows.group_id,
    plant_rows.group_size,
    plant_rows.recorded_species,
    plant_rows.recorded_habit,
    plant_rows.status,
    plant_rows.recorded_dbh_cm,
    plant_rows.recorded_circumference_cm,
    plant_rows.recorded_d10_cm,
    plant_rows.recorded_height_m,
    plant_rows.recorded_wood_density_g_cm3,
    plant_rows.stem_dbh_cm,
    plant_rows.stem_d10_cm,
    plant_rows.recorded_n_stems,
    plant_rows.planting_year,
    plant_rows.latitude,
    plant_rows.longitude,
    plant_rows.pruning_height_m,
    plant_rows.coppice_height_m,
    plant_rows.merchantable_height_m,
    plant_rows.cover_percent,
    plant_rows.volume_m3,
    plant_rows.recorded_trees_per_ha,
    plant_rows.stem_number,
    plant_rows.source_file,
    plant_rows.source_sheet,
    plant_rows.source_row
from plant_rows
semi join shared_keys on {{ plant_key('plant_rows') }} = shared_keys.plant_key
