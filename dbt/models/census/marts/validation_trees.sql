with

samples as (
    select * from {{ ref('int_sample_trees') }}
    where problem is null
),

factors as (
    select * from {{ ref('int_census_factors') }}
),

discs as (
    select * from {{ ref('int_sample_densities') }}
    where measured_g_cm3 is not null and selected_g_cm3 is not null
),

with_factors as (
    select
        samples.*,
        factors.volume_equation_id,
        factors.factor_id,
        {{ bcef_t_m3('factors.bcef_t_m3', 'samples.wood_density_g_cm3', 'factors.bef') }} as bcef_t_m3,
        if(factors.takes_merchantable_height, samples.merchantable_height_m, samples.height_m) as volume_height_m,
        if(samples.weighed_kg is null, 'limited', 'destructive') as method,
        coalesce(samples.age_years >= 15, true) as is_old_enough
    from samples
    left join factors
        on
            samples.scientific_name = factors.scientific_name
            and samples.stratum = factors.stratum
            and samples.dbh_cm = factors.dbh_cm
),

trees as (
    select
        trees.*,
        coalesce(
            {{ yield_table_volume_m3('yields', 'trees.dbh_cm', 'trees.volume_height_m') }},
            {{ equation_volume_m3('volume_equation_id', 'trees.dbh_cm', 'volume_height_m', 'wood_density_g_cm3') }}
        ) as equation_m3
    from with_factors as trees
    left join {{ ref('int_yield_tables') }} as yields
        on {{ is_in_yield_row('yields', 'trees.volume_equation_id', 'trees.dbh_cm') }}
),

-- Limited measurements weigh the bole by its volume and density, and add 20% for branches.
comparisons as (
    select
        'equation' as parameter,
        equation_id as subject,
        method,
        'kg' as unit,
        coalesce(weighed_kg, bole_m3 * wood_density_g_cm3 * 1000 * 1.2) as measured,
        predicted_kg as predicted,
        refit_term,
        case refit_term
            when 'rho * dbh^2 * h' then wood_density_g_cm3 * power(dbh_cm, 2) * height_m
            when 'dbh^2 * h' then power(dbh_cm, 2) * height_m
            else dbh_cm
        end as refit_size,
        columns('^(tree_id|scientific_name|dbh_cm|source_.*)$')
    from trees
    where is_old_enough
    union all by name
    select
        'volume_equation' as parameter,
        volume_equation_id as subject,
        method,
        'm3' as unit,
        coalesce(volume_m3, bole_m3) as measured,
        equation_m3 as predicted,
        'dbh' as refit_term,
        dbh_cm as refit_size,
        columns('^(tree_id|scientific_name|dbh_cm|source_.*)$')
    from trees
    where is_old_enough
    union all by name
    select
        'bcef' as parameter,
        factor_id as subject,
        method,
        'kg' as unit,
        weighed_kg as measured,
        coalesce(equation_m3, volume_m3) * bcef_t_m3 * 1000 as predicted,
        coalesce(equation_m3, volume_m3) * 1000 as refit_size,
        columns('^(tree_id|scientific_name|dbh_cm|source_.*)$')
    from trees
    union all by name
    select
        'wood_density' as parameter,
        if(count(*) over (partition by scientific_name) >= 20, scientific_name, 'mixed species') as subject,
        'wood_samples' as method,
        'g/cm3' as unit,
        measured_g_cm3 as measured,
        selected_g_cm3 as predicted,
        1 as refit_size,
        columns('^(tree_id|scientific_name|pilodyn_mm|source_.*)$')
    from discs
)

select
    parameter,
    subject,
    method,
    if(method = 'limited', scientific_name, 'all') as species_group,
    tree_id,
    scientific_name,
    dbh_cm,
    unit,
    measured,
    predicted,
    refit_term,
    refit_size,
    source_file,
    source_sheet,
    source_row,
    pilodyn_mm
from comparisons
where measured > 0 and predicted > 0 and isfinite(predicted)
