with

rejected as (
    select * from {{ ref('subplots') }}
    where not is_accepted
),

plants as (
    select
        plants.*,
        if(plants.is_counted and rejected.plot_id is null, plants.plant_count, 0) as credited_count
    from {{ ref('plants') }} as plants
    left join rejected
        on
            plants.survey = rejected.survey and plants.plot_id = rejected.plot_id
            and plants.subplot_id = rejected.subplot_id
)

select
    recorded_species,
    habit,
    equation_id,
    cast(sum(row_count) as bigint) as row_count,
    cast(sum(credited_count) as bigint) as plant_count,
    {{ stable_sum('if(credited_count > 0, agb_kg, 0)') }} as agb_kg,
    sum(dbh_cm * credited_count) as dbh_sum_cm,
    cast(sum(if(dbh_cm is null, 0, credited_count)) as bigint) as dbh_count,
    sum(height_m * credited_count) as height_sum_m,
    cast(sum(if(height_m is null, 0, credited_count)) as bigint) as height_count,
    bool_or(wood_density_level = 'project_mean' and is_counted) is true as uses_project_mean,
    bool_or('height_curve' in (dbh_method, height_method)) is true as uses_height_curve
from plants
group by recorded_species, habit, equation_id
