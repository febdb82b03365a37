select
    survey,
    plot_id,
    coalesce(subplot_id, plot_id) as subplot_id,
    coalesce(plant_id, concat_ws(':', source_file, source_sheet, source_row)) as plant_id,
    -- Ingest numbers the entries of a survey export, which is no tag.
    not starts_with(coalesce(plant_id, 'entry:'), 'entry:') as is_tagged,
    group_id,
    if(group_size > 0, group_size, null) as group_size,
    coalesce(species, '') as recorded_species,
    habit as recorded_habit,
    coalesce(status, 'alive') as status,
    dbh_cm as recorded_dbh_cm,
    circumference_cm as recorded_circumference_cm,
    d10_cm as recorded_d10_cm,
    height_m as recorded_height_m,
    wood_density_g_cm3 as recorded_wood_density_g_cm3,
    -- A zero means that the value is missing. PT006 8.2: diameter is circumference over pi.
    case
        when dbh_cm > 0 then dbh_cm
        when circumference_cm > 0 then circumference_cm / pi()
    end as stem_dbh_cm,
    if(d10_cm > 0, d10_cm, null) as stem_d10_cm,
    if(n_stems > 0, n_stems, null) as recorded_n_stems,
    planting_year,
    latitude,
    longitude,
    pruning_height_m,
    coppice_height_m,
    merchantable_height_m,
    cover_percent,
    volume_m3,
    if(trees_per_ha > 0, trees_per_ha, null) as recorded_trees_per_ha,
    stem_number,
    source_file,
    source_sheet,
    source_row
from {{ source('raw', 'plants') }}
