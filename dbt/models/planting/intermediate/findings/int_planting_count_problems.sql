with

counts as (
    select * from {{ ref('int_planting_counts') }}
),

count_findings as (
    select
        'count_' || problem as code,
        printf('The count of %s on %s is left out: ', species, survey_date::varchar) || case problem
            when 'invalid' then 'alive_count must be zero or more.'
            when 'not_planted' then 'field/plantings has no such planting by that day.'
            when 'repeated' then 'another row gives the same count, and the lowest is used.'
            when 'some_cohorts' then 'counts by planting_date must cover every cohort of the species.'
            when 'superseded' then 'the counts of its cohorts are used instead.'
        end as message,
        columns('area_id|source_')
    from counts
    where problem is not null
    union all by name
    select
        'count_over_planted' as code,
        printf(
            '%d %s were counted alive, but %d were planted, so %d are used.',
            recorded_alive_count, species, planted_count, planted_count
        ) as message,
        columns('area_id|source_')
    from counts
    where problem is null and recorded_alive_count > planted_count
    union all by name
    select
        'count_rose' as code,
        printf(
            '%d more %s are alive on %s than the last count and later plantings allow. They are taken to be original '
            || 'plants found again.',
            -death_count, species, survey_date::varchar
        ) as message,
        columns('area_id|source_')
    from {{ ref('planting_survival') }}
    where death_count < 0
)

select
    code,
    message,
    area_id,
    source_file,
    source_sheet,
    source_row
from count_findings
