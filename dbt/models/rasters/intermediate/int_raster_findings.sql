with supplied as not materialized (
    select * from {{ ref('int_supplied_predictors') }}
),

layers as (
    select * from {{ source('raw', 'layers') }}
),

-- One for each column of a file, at its first such row.
impossible as (
    select
        'impossible_predictor' as code,
        format(
            '{} value(s) of "{}" are left out, such as {:g} for {} "{}". They are a code for no data{}.',
            count(*),
            predictor,
            arg_min(value, source_row),
            zone_type,
            arg_min(zone_id, source_row),
            if(quantity is null, '', format(', or cannot be {} ({:g} to {:g})', quantity, least_value, greatest_value))
        ) as message,
        if(zone_type = 'plot' and count(distinct zone_id) = 1, min(zone_id), null) as plot_id,
        if(zone_type = 'area' and count(distinct zone_id) = 1, min(zone_id), null) as area_id,
        source_file,
        source_sheet,
        min(source_row) as source_row
    from supplied
    where not is_possible
    group by zone_type, predictor, quantity, least_value, greatest_value, source_file, source_sheet
),

subjects as (
    select distinct
        layer,
        coalesce(sensor, format('layer "{}"', layer)) as subject,
        yearly = 'sum' as is_sum
    from layers
),

not_comparable as (
    select
        'year_not_comparable' as code,
        format(
            '{} plot(s) and area(s), such as "{}", get no predictor from {} in {}: {}.',
            count(distinct years.zone_type || years.zone_id),
            min(years.zone_id),
            subjects.subject,
            years.year,
            if(
                subjects.is_sum,
                'they have no data on some of the dates of its sum',
                format(
                    'they were seen in none of the months of {}, so a change could be the season alone',
                    arg_min(years.fullest_year, years.zone_id)
                )
            )
        ) as message
    from {{ ref('int_layer_years') }} as years
    inner join subjects on years.layer = subjects.layer
    where years.value is null
    group by subjects.subject, subjects.is_sum, years.year
),

site_predictors as (
    select unnest({{ setting('extraction.site_predictors', 'json') }}::varchar[]) as predictor
),

unknown_sites as (
    select
        'unknown_site_predictor' as code,
        format('[extraction] site_predictors has "{}", which no layer or table gives.', predictor) as message
    from site_predictors
    where
        predictor not in (select layers.layer from layers)
        and predictor not in (select limits.predictor from {{ source('raw', 'predictor_limits') }} as limits)
)

select * from impossible  -- noqa: AM07
union all by name
select * from not_comparable
union all by name
select * from unknown_sites
