with

stems as not materialized (
    select * from {{ ref('stems') }}
),

names as (
    select * from {{ ref('int_names') }}
),

partly_dead as (
    select {{ plant_key('stems') }} as plant_key
    from stems
    group by all
    having bool_or(stems.status = 'alive') and bool_or(stems.status = 'dead')
),

-- The dead stems of a living plant add nothing to its size.
marked as (
    select
        stems.*,
        nullif(names.species_key, '') as species_key,
        stems.status = 'alive' or partly_dead.plant_key is null as counts
    from stems
    left join names on stems.recorded_species = names.recorded_name
    left join partly_dead on {{ plant_key('stems') }} = partly_dead.plant_key
),

plants as (
    select
        survey,
        plot_id,
        subplot_id,
        plant_id,
        bool_or(is_tagged) as is_tagged,
        group_id,
        max(group_size) as group_size,
        max(recorded_species) as recorded_species,
        min(recorded_habit) as recorded_habit,
        if(bool_or(status = 'alive'), 'alive', 'dead') as status,
        {{ stable_mean('recorded_dbh_cm') }} as recorded_dbh_cm,
        {{ stable_mean('recorded_circumference_cm') }} as recorded_circumference_cm,
        {{ stable_mean('recorded_d10_cm') }} as recorded_d10_cm,
        -- The height belongs to the plant, and crews often write it beside one stem only.
        coalesce(max(if(counts, recorded_height_m, null)), max(recorded_height_m)) as recorded_height_m,
        {{ stable_mean('nullif(recorded_wood_density_g_cm3, 0)') }} as recorded_wood_density_g_cm3,
        {{ stable_mean('if(counts, stem_dbh_cm, null)') }} as mean_stem_dbh_cm,
        {{ stable_mean('if(counts, stem_d10_cm, null)') }} as mean_stem_d10_cm,
        cast(count(if(counts, stem_dbh_cm, null)) as integer) as dbh_count,
        -- Beside several DBHs, one D10 that is repeated on each row is one reading.
        cast(
            if(dbh_count > 0 and min(stem_d10_cm) = max(stem_d10_cm), 1, count(if(counts, stem_d10_cm, null)))
            as integer
        ) as d10_count,
        cast(max(recorded_n_stems) as integer) as recorded_n_stems,
        cast(count(if(counts, null, 1)) as integer) as dead_stem_count,
        min(planting_year) as planting_year,
        {{ stable_mean('latitude') }} as latitude,
        {{ stable_mean('longitude') }} as longitude,
        max(pruning_height_m) as pruning_height_m,
        max(coppice_height_m) as coppice_height_m,
        max(merchantable_height_m) as merchantable_height_m,
        max(cover_percent) as cover_percent,
        round(sum(if(counts, volume_m3, null)), 10) as volume_m3,
        -- Weighted so that the plant stands for the basal area that its stems stand for.
        round(
            coalesce(
                weighted_avg(recorded_trees_per_ha, if(counts, stem_dbh_cm * stem_dbh_cm, null)),
                avg(recorded_trees_per_ha)
            ),
            10
        ) as recorded_trees_per_ha,
        max(if(counts, stem_dbh_cm, null)) as largest_stem_dbh_cm,
        cast(count(*) as integer) as row_count,
        case
            when min(species_key) != max(species_key) then 'conflicting_species'
            when min(group_size) != max(group_size) then 'conflicting_group_size'
        end as fault,
        case
            when max(recorded_height_m) > 2 * min(nullif(recorded_height_m, 0)) then 'heights that differ twofold'
            when min(planting_year) != max(planting_year) then 'different planting years'
            when min(recorded_habit) != max(recorded_habit) then 'different habits'
            when dbh_count > 1 and min(stem_dbh_cm) = max(stem_dbh_cm) and max(recorded_n_stems) is null
                then 'the very same diameter'
        end as doubt,
        {{ first_source() }} as first_row
    from marked
    group by survey, plot_id, subplot_id, group_id, plant_id
)

select
    * exclude (first_row),
    unnest(first_row) -- noqa: AL03
from plants
