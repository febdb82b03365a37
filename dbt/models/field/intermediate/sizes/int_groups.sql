-- PT006 Eq 8, first half: the mean plant of each sampled group.
{% set group_key = ['survey', 'plot_id', 'subplot_id', 'group_id'] %}

with

samples as not materialized (
    select
        *,
        status = 'alive' as is_alive,
        -- A row with no valid size says nothing about its group, unless no row does.
        is_alive and (dbh_method = 'measured' or d10_method = 'measured' or height_method = 'measured') is true
            as is_measured
    from {{ ref('group_samples') }}
),

averaged as (
    select
        {{ group_key | join(', ') }},
        min(stratum) as stratum,
        min(group_size) as group_size,
        max(group_size) as max_group_size,
        max(recorded_species) as recorded_species,
        min(habit) as habit,
        coalesce(min(nullif(species_key, '')) != max(species_key), false) as has_mixed_species,
        min(habit) != max(habit) as has_mixed_habits,
        cast(sum(row_count) as integer) as row_count,
        cast(count(*) as integer) as listed_count,
        cast(count_if(is_measured) as integer) as sample_count,
        cast(count_if(not is_alive) as integer) as dead_sample_count,
        cast(count_if(exclusion_reason = 'below_minimum_height') as integer) as short_sample_count,
        {% for size in ['dbh_cm', 'circumference_cm', 'd10_cm', 'height_m'] %}
            {{ stable_mean('recorded_' ~ size) }} as recorded_{{ size }},
        {% endfor %}
        {{ stable_mean('nullif(recorded_wood_density_g_cm3, 0)') }} as recorded_wood_density_g_cm3,
        min(max_dbh_cm) as max_dbh_cm,
        min(max_height_m) as max_height_m,
        min(stress_e) as stress_e,
        {% for size, method, methods in [
            ('dbh_cm', 'dbh_method', ['measured', 'from_d10', 'eq_2d', 'height_curve', 'species_mean']),
            ('d10_cm', 'd10_method', ['measured', 'eq_5', 'species_mean']),
            ('height_m', 'height_method', ['measured', 'eq_2b', 'height_curve', 'threshold']),
        ] %}
            if(sample_count > 0, {{ stable_mean('if(is_measured, ' ~ size ~ ', null)') }}, {{ stable_mean(size) }})
                as {{ size }},
            if(
                sample_count > 0,
                {{ least_direct('if(is_measured, ' ~ method ~ ', null)', methods) }},
                {{ least_direct(method, methods) }}
            ) as {{ method }},
        {% endfor %}
        {{ stable_mean("if(is_alive and height_method = 'measured', height_m, null)") }} as measured_height_m,
        min(fault) as sample_fault,
        min(planting_year) as planting_year,
        coalesce(min(planting_year) != max(planting_year), false) as has_mixed_years,
        {{ stable_mean('latitude') }} as latitude,
        {{ stable_mean('longitude') }} as longitude,
        {% for name in ['pruning_height_m', 'coppice_height_m', 'merchantable_height_m', 'cover_percent'] %}
            {{ stable_mean(name) }} as {{ name }},
        {% endfor %}
        {{ stable_mean('if(is_alive, volume_m3, null)') }} as volume_m3,
        {{ stable_mean('recorded_trees_per_ha') }} as recorded_trees_per_ha,
        {{ first_source() }} as first_row
    from samples
    group by {{ group_key | join(', ') }}
),

-- PT006 allows one species in a group. A mixed one is taken for the commonest among its samples.
commonest as (
    select
        {% for column in group_key %}
            samples.{{ column }},
        {% endfor %}
        max(samples.recorded_species) as recorded_species,
        samples.habit
    from samples
    semi join averaged
        on
            (averaged.has_mixed_species or averaged.has_mixed_habits)
            {% for column in group_key %}
                and samples.{{ column }} = averaged.{{ column }}
            {% endfor %}
    group by samples.{{ group_key | join(', samples.') }}, samples.species_key, samples.habit
    qualify row_number() over (
        partition by samples.{{ group_key | join(', samples.') }}
        order by samples.species_key = '' asc, count(*) desc, samples.habit asc, samples.species_key asc
    ) = 1
),

named as (
    select
        averaged.* replace (
            coalesce(commonest.recorded_species, averaged.recorded_species) as recorded_species,
            coalesce(commonest.habit, averaged.habit) as habit
        )
    from averaged
    left join commonest
        on
            averaged.survey = commonest.survey and averaged.plot_id = commonest.plot_id
            and averaged.subplot_id = commonest.subplot_id
            and averaged.group_id = commonest.group_id
)

select
    survey,
    plot_id,
    subplot_id,
    group_id,
    stratum,
    group_size,
    recorded_species,
    habit,
    if(dead_sample_count = listed_count, 'dead', 'alive') as status,
    recorded_dbh_cm,
    recorded_circumference_cm,
    recorded_d10_cm,
    recorded_height_m,
    recorded_wood_density_g_cm3,
    row_count,
    sample_count,
    dead_sample_count,
    short_sample_count,
    has_mixed_species,
    has_mixed_years,
    -- The samples that were found dead are known not to be among the living.
    if(status = 'dead', group_size, group_size - dead_sample_count) as plant_count,
    max_dbh_cm,
    max_height_m,
    stress_e,
    dbh_cm,
    dbh_method,
    d10_cm,
    d10_method,
    height_m,
    height_method,
    case
        when status = 'dead' then 'dead'
        when sample_fault = 'conflicting_species' then null
        when habit = 'non_woody' then 'non_woody'
        when measured_height_m < 1.3 or short_sample_count = listed_count - dead_sample_count
            then 'below_minimum_height'
    end as exclusion_reason,
    case
        when sample_fault is not null then sample_fault
        when group_size is null then 'no_group_size'
        when group_size != max_group_size or group_size < sample_count + dead_sample_count
            then 'conflicting_group_size'
    end as fault,
    planting_year,
    latitude,
    longitude,
    pruning_height_m,
    coppice_height_m,
    merchantable_height_m,
    cover_percent,
    volume_m3,
    recorded_trees_per_ha,
    unnest(first_row) -- noqa: AL03
from named
