{{ config(materialized='view') }}

-- PT006 5.3.2 up to the thresholds: one diameter for each plant, its habit, and which of its values are valid.
with

plant_rows as (
    select * from {{ ref('stg_plant_rows') }}
),

multi_stem_plants as not materialized (
    select * from {{ ref('int_multi_stem_plants') }}
),

names as (
    select * from {{ ref('int_names') }}
),

-- Most plants have one row, and need no grouping.
plants as (
    select
        plant_rows.* exclude (stem_dbh_cm, stem_d10_cm, stem_number), -- noqa: RF02
        plant_rows.stem_dbh_cm as mean_stem_dbh_cm,
        plant_rows.stem_dbh_cm as largest_stem_dbh_cm,
        plant_rows.stem_d10_cm as mean_stem_d10_cm,
        cast(plant_rows.stem_dbh_cm is not null as integer) as dbh_count,
        cast(plant_rows.stem_d10_cm is not null as integer) as d10_count,
        0 as dead_stem_count,
        1 as row_count
    from plant_rows
    anti join multi_stem_plants on {{ plant_key('plant_rows') }} = {{ plant_key('multi_stem_plants') }}
    union all by name
    select * exclude (doubt) from multi_stem_plants
),

counted_stems as (
    select
        plants.*,
        names.species_key,
        names.max_dbh_cm,
        names.max_height_m,
        coalesce(
            plants.recorded_habit,
            names.habit,
            case
                when plants.dbh_count > 0 then 'tree'
                when plants.d10_count > 0 then 'shrub'
                when plants.cover_percent > 0 then 'non_woody'
                else 'tree'
            end
        ) as habit,
        if(plants.dbh_count > 0, plants.dbh_count, plants.d10_count) as measured_stem_count,
        greatest(coalesce(plants.recorded_n_stems - plants.dead_stem_count, measured_stem_count), 1) as n_stems
    from plants
    inner join names on plants.recorded_species = names.recorded_name
),

-- Eq 4. On a plant with both diameters, n_stems is the count at breast height.
measured as (
    select
        *,
        {{ equivalent_diameter_cm('mean_stem_dbh_cm', 'n_stems') }} as measured_dbh_cm,
        {{ equivalent_diameter_cm('mean_stem_d10_cm', 'if(dbh_count > 0, d10_count, n_stems)') }} as measured_d10_cm,
        if(recorded_height_m > 0, recorded_height_m, null) as measured_height_m
    from counted_stems
)

select
    survey,
    plot_id,
    subplot_id,
    plant_id,
    is_tagged,
    group_id,
    group_size,
    recorded_species,
    species_key,
    habit,
    status,
    recorded_dbh_cm,
    recorded_circumference_cm,
    recorded_d10_cm,
    recorded_height_m,
    recorded_wood_density_g_cm3,
    row_count,
    measured_stem_count,
    n_stems,
    mean_stem_dbh_cm,
    mean_stem_d10_cm,
    max_dbh_cm,
    max_height_m,
    measured_dbh_cm,
    measured_d10_cm,
    measured_height_m,
    if(measured_dbh_cm <= max_dbh_cm, measured_dbh_cm, null) as valid_dbh_cm,
    if(measured_d10_cm <= {{ d10_from_dbh_cm('max_dbh_cm') }}, measured_d10_cm, null) as valid_d10_cm,
    if(measured_height_m <= max_height_m, measured_height_m, null) as valid_height_m,
    -- PT006 5.2.3: only living woody plants of at least 1.3 m count.
    case
        when status = 'dead' then 'dead'
        when fault = 'conflicting_species' then null
        when habit = 'non_woody' then 'non_woody'
        when measured_height_m < 1.3 then 'below_minimum_height'
        -- By Eq 5, a tree this thin at its base has no stem at breast height.
        when
            habit != 'shrub' and measured_height_m is null and measured_dbh_cm is null
            and measured_d10_cm <= {{ d10_from_dbh_cm(0) }}
            then 'below_minimum_height'
    end as exclusion_reason,
    fault,
    planting_year,
    latitude,
    longitude,
    pruning_height_m,
    coppice_height_m,
    merchantable_height_m,
    cover_percent,
    volume_m3,
    recorded_trees_per_ha,
    largest_stem_dbh_cm,
    source_file,
    source_sheet,
    source_row
from measured
