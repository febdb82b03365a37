{{ config(materialized='view') }}

-- PT006 5.3.2: a size that is missing or over its threshold is derived from the valid ones.
-- Plants that do not count keep what was measured.
with

plants as (
    select * from {{ ref('int_screened_plants') }}
),

plots as (
    select * from {{ ref('int_plots') }}
),

curves as (
    select * from {{ ref('height_curves') }}
),

means as (
    select * from {{ ref('int_mean_diameters') }}
),

diameters as (
    select
        plants.*,
        plots.stratum,
        plots.stress_e,
        means.mean_dbh_cm,
        means.mean_d10_cm,
        case
            when plants.exclusion_reason is not null or plants.valid_dbh_cm is not null then 'measured'
            when {{ dbh_from_d10_cm('plants.valid_d10_cm') }} is not null then 'from_d10'
            when plants.valid_height_m is not null then if(plots.stress_e is null, 'height_curve', 'eq_2d')
            when plants.valid_d10_cm is null then 'species_mean'
        end as dbh_route,
        case dbh_route
            when 'measured' then plants.measured_dbh_cm
            when 'from_d10' then {{ dbh_from_d10_cm('plants.valid_d10_cm') }}
            when 'eq_2d' then {{ dbh_from_height_cm('plants.valid_height_m', 'plots.stress_e') }}
            when 'height_curve' then {{ fitted_dbh_cm('plants.valid_height_m', 'curves') }}
            when 'species_mean' then coalesce(means.mean_dbh_cm, {{ dbh_from_d10_cm('means.mean_d10_cm') }})
        end as derived_dbh_cm,
        -- Eq 2d runs away for tall trees, so a derived diameter must pass the threshold too.
        if(dbh_route = 'measured' or derived_dbh_cm <= plants.max_dbh_cm, derived_dbh_cm, null) as dbh_cm,
        if(
            plants.exclusion_reason is null and plants.valid_height_m is null,
            {{ height_at_dbh_m('dbh_cm', 'plots.stress_e', 'curves') }},
            null
        ) as derived_height_m
    from plants
    left join plots on plants.survey = plots.survey and plants.plot_id = plots.plot_id
    left join curves on plants.habit = curves.habit
    left join means on plants.species_key = means.species_key
),

corrected as (
    select
        *,
        if(dbh_cm is null, null, dbh_route) as dbh_method,
        case
            when exclusion_reason is not null then if(measured_d10_cm is null, null, 'measured')
            when valid_d10_cm is not null then 'measured'
            when dbh_route = 'species_mean' and mean_dbh_cm is null and mean_d10_cm is not null then 'species_mean'
            when dbh_cm is not null then 'eq_5'
        end as d10_method,
        case
            when exclusion_reason is not null then if(measured_height_m is null, null, 'measured')
            when valid_height_m is not null then 'measured'
            when derived_height_m > max_height_m then 'threshold'
            when derived_height_m is not null then if(stress_e is null, 'height_curve', 'eq_2b')
        end as height_method
    from diameters
)

select
    survey,
    plot_id,
    subplot_id,
    plant_id,
    is_tagged,
    group_id,
    stratum,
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
    stress_e,
    dbh_cm,
    dbh_method,
    case d10_method
        when 'measured' then measured_d10_cm
        when 'species_mean' then mean_d10_cm
        when 'eq_5' then {{ d10_from_dbh_cm('dbh_cm') }}
    end as d10_cm,
    d10_method,
    if(height_method = 'measured', measured_height_m, {{ capped('derived_height_m', 'max_height_m') }}) as height_m,
    height_method,
    exclusion_reason,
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
from corrected
