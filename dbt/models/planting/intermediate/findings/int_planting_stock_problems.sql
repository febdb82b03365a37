with

planted_areas as (
    select * from {{ ref('int_planted_areas') }}
),

standing as (
    select * from {{ ref('planting_cohorts') }}
),

stocks as (
    select * from {{ ref('planting_stocks') }}
),

removals as (
    select * from {{ ref('planting_removals') }}
),

pools as (
    select * from {{ source('raw', 'pools') }}
),

stock_findings as (
    select
        case
            when standing.alive_count is null then 'cohort_not_counted'
            when standing.growth_table is null then 'growth_table_missing'
            else 'growth_table_range'
        end as code,
        printf(
            'The area has no stock on %s, because the %s planted on %s ',
            standing.survey_date::varchar, standing.species, standing.planting_date::varchar
        ) || case code
            when 'cohort_not_counted' then 'were not counted.'
            when 'growth_table_missing' then 'have no growth table.'
            else printf('are %.2f years old, outside their growth table.', standing.age_years)
        end as message,
        standing.area_id,
        standing.source_file,
        standing.source_sheet,
        standing.source_row
    from standing
    inner join stocks on standing.area_id = stocks.area_id and standing.survey_date = stocks.survey_date
    where standing.biomass_kg is null and stocks.method = 'growth_table'
    union all by name
    select
        'planting_needs_inventory' as code,
        printf(
            'Growth tables no longer apply on %s, %.1f years after planting, and the area has no stock for that year.',
            survey_date::varchar, age_years
        ) as message,
        area_id
    from stocks
    qualify method = 'count_only' and count(stock_tco2e) over (partition by area_id, year(survey_date)) = 0
    union all by name
    select
        'planting_switch_without_existing' as code,
        printf(
            'The stock changes by %.1f t CO2e as it passes to the %s on %s, which also see trees that were not '
            || 'planted.',
            stock_change_tco2e, if(method = 'plots', 'plots', 'model''s predictions'), end_date::varchar
        ) as message,
        area_id
    from removals
    where
        method in ('plots', 'model')
        and (area_id, 'existing_woody') not in (select (pools.area_id, pools.pool) from pools)
    qualify end_date = min(end_date) over (partition by area_id)
    union all by name
    select
        'planting_general_equation' as code,
        printf(
            '%d %s have no power equation for their size in reference/component_equations, so %s is used.',
            sum(plant_count)::bigint, species, string_agg(distinct equation_id, ', ' order by equation_id)
        ) as message,
        survey
    from {{ ref('planting_trees') }}
    where aboveground_method = 'general'
    group by survey, species
    union all by name
    select
        'planting_plot_unused' as code,
        'This plot is in a planted area, but cannot give its stock without a survey_date and a size.' as message,
        columns('^(survey|plot_id|area_id|source_.*)$')
    from {{ ref('plots') }}
    where
        is_accepted
        and (survey_date is null or (area_m2 is null and agb_source = 'supplied'))
        and area_id in (select planted_areas.area_id from planted_areas)
)

select
    code,
    message,
    survey,
    plot_id,
    area_id,
    source_file,
    source_sheet,
    source_row
from stock_findings
