with

plantings as (
    select * from {{ source('raw', 'plantings') }}
),

cohorts as (
    select * from {{ ref('int_planting_cohorts') }}
),

planted_areas as (
    select * from {{ ref('int_planted_areas') }}
),

pools as (
    select * from {{ source('raw', 'pools') }}
),

unusable_rows as (
    select
        'planted_count must be above zero' as cause,
        source_file,
        source_sheet,
        source_row
    from plantings
    where (planted_count > 0) is not true
    union all
    select
        'its area is a control area, which is no part of the project' as cause,
        plantings.source_file,
        plantings.source_sheet,
        plantings.source_row
    from plantings
    inner join {{ source('raw', 'areas') }} as areas on plantings.area_id = areas.area_id
    where areas.role = 'control'
    union all
    select
        'age_years and biomass_kg must not be negative' as cause,
        source_file,
        source_sheet,
        source_row
    from {{ source('raw', 'growth') }}
    where (age_years >= 0 and biomass_kg >= 0) is not true
    union all
    select
        'a must be above zero, and b between 0 and 10' as cause,
        source_file,
        source_sheet,
        source_row
    from {{ source('raw', 'component_equations') }}
    where (a > 0 and b between 0 and 10) is not true
    union all
    select
        'biomass_t_ha must not be negative, and the area must be planted and have a size' as cause,
        pools.source_file,
        pools.source_sheet,
        pools.source_row
    from pools
    left join planted_areas on pools.area_id = planted_areas.area_id
    where (pools.biomass_t_ha >= 0 and planted_areas.area_ha > 0) is not true
    union all
    select
        'the area must be in field/plantings' as cause,
        source_file,
        source_sheet,
        source_row
    from {{ source('raw', 'baseline') }}
    where area_id not in (select planted_areas.area_id from planted_areas)
),

row_findings as (
    select
        'planting_row_unusable' as code,
        'This row is left out: ' || cause || '.' as message,
        * exclude (cause)
    from unusable_rows
    union all by name
    select
        'planting_repeated' as code,
        printf(
            '%d rows give the planting of %s on %s, and were added up to %d plants.',
            row_count, species, planting_date::varchar, planted_count
        ) as message,
        columns('area_id|source_')
    from cohorts
    where row_count > 1
    union all by name
    select
        'planting_not_marked_replacement' as code,
        printf(
            'The %s planted on %s are taken to extend the planting.',
            species, planting_date::varchar
        ) as message,
        columns('area_id|source_')
    from cohorts
    where not is_purpose_stated and planting_date > start_date + 180
    union all by name
    select
        'growth_table_odd' as code,
        printf(if(
            is_contradicted,
            'The growth table of %s has several values for age %g. The lowest is used.',
            'The growth table of %s falls after age %g.'
        ), species, age_years) as message,
        columns('source_')
    from {{ ref('int_growth_tables') }}
    where is_contradicted or next_biomass_kg < biomass_kg
)

select
    code,
    message,
    area_id,
    source_file,
    source_sheet,
    source_row
from row_findings
