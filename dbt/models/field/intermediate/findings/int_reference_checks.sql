-- Rows of the reference tables that could not be used as they stand.
with

totals as (
    select * from {{ ref('int_species_totals') }}
),

regions as (
    select distinct region from {{ source('raw', 'wood_density') }}
),

species_rows as (
    select
        *,
        {{ taxon_name('scientific_name') }} as taxon
    from {{ source('raw', 'species') }}
    where not {{ is_fetched() }}
),

species_checks as (
    select
        'species_rows_disagree' as code,
        format('The rows for {} disagree on its habit, thresholds or carbon fraction.', taxon) as message,
        unnest({{ first_source() }}) -- noqa: AL03
    from species_rows
    where taxon is not null
    group by taxon
    having
        greatest(
            count(distinct habit), count(distinct max_dbh_cm), count(distinct max_height_m),
            count(distinct carbon_fraction)
        ) > 1
    union all
    select
        'carbon_fraction_implausible' as code,
        format('The carbon fraction of {:g} is outside 0.2-0.8, and is not used.', carbon_fraction) as message,
        source_file,
        source_sheet,
        source_row
    from species_rows
    where carbon_fraction not between 0.2 and 0.8
),

density_checks as (
    select
        'wood_density_implausible' as code,
        format('{} densities, from this row on, are outside 0.05-1.5 g/cm3 and are not used.', count(*)) as message,
        source_file,
        source_sheet,
        min(source_row) as source_row
    from {{ source('raw', 'wood_density') }}
    where {{ plausible_wood_density('wood_density_g_cm3') }} is null and not {{ is_fetched() }}
    group by source_file, source_sheet
    union all by name
    select
        'wood_density_region_unused' as code,
        format(
            'No row of reference/wood_density is from "{}", so densities from anywhere are used. Its regions: {}.',
            wanted.region, coalesce(array_to_string(list_sort(list(regions.region))[:20], ', '), 'none')
        ) as message
    from (select {{ setting('wood_density.region', 'varchar') }} as region) as wanted
    left join regions on regions.region != ''
    where wanted.region is not null
    group by wanted.region
    having
        bool_or(starts_with({{ name_key('regions.region') }} || ' ', {{ name_key('wanted.region') }} || ' '))
        is not true
    union all by name
    select
        'wood_density_mostly_project_mean' as code,
        format(
            '{:.0f}% of the biomass, in {:,} plants, rests on the mean wood density of the project, '
            || 'as no table has their species or genus.',
            100 * agb_share, plant_count
        ) as message
    from {{ ref('wood_density_levels') }}
    where wood_density_level = 'project_mean' and agb_share > 0.1
),

equation_checks as (
    select
        'equation_unused' as code,
        format('Equation {} applies to {}, but no plant uses it.', equations.equation_id, equations.applies_to)
            as message,
        equations.source_file,
        equations.source_sheet,
        equations.source_row
    from {{ ref('int_equations') }} as equations
    anti join totals on equations.equation_id = totals.equation_id
    where
        equations.is_enabled and equations.origin != 'default'
        and exists (select 1 from {{ ref('int_species_totals') }})
    union all by name
    select
        'palms_as_trees' as code,
        format('{} palms are computed with Eq 7, which was not fitted on palms.', sum(plant_count)) as message
    from totals
    where habit = 'palm' and equation_id = 'pt006_eq7'
    having sum(plant_count) > 0
    union all by name
    select
        'height_curve_used' as code,
        format(
            'Where a plot has no E, the sizes of each {} come from a curve fitted on {:,} {}s, with an SD of {:.0f}%.',
            curves.habit, curves.plant_count, curves.fitted_habit, 100 * curves.residual_sd
        ) as message
    from {{ ref('height_curves') }} as curves
    semi join totals on curves.habit = totals.habit and totals.uses_height_curve
)

select * from species_checks -- noqa: AM07
union all by name
select * from density_checks
union all by name
select * from equation_checks
