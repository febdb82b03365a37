{{ config(materialized='view') }}

{% set keys = 'zone_type, zone_id, layer, rule, uses_same_months, has_month_predictors' %}

with layers as (
    select
        layer,
        date,
        if(kind = 'categorical' or date is null, 'latest', yearly) as rule,
        count(*) over (partition by layer, year(date)) as dates_in_year,
        uses_same_months,
        count(month_predictor) over (partition by layer) > 0 as has_month_predictors
    from {{ source('raw', 'layers') }}
    where is_predictor and is_chosen
),

observations as not materialized (
    select
        statistics.zone_type,
        statistics.zone_id,
        statistics.value,
        layers.*
    from {{ source('raw', 'zonal_statistics') }} as statistics
    inner join layers on statistics.layer = layers.layer and statistics.date is not distinct from layers.date
    where
        statistics.value is not null
        and statistics.valid_fraction >= {{ setting('extraction.min_valid_fraction') }}
),

by_month as (
    {%- for rule, aggregate in [('mean', 'avg'), ('min', 'min'), ('max', 'max')] %}
        select
            {{ keys }},
            year(date) as year,
            {{ month_list(aggregate ~ '(value)') }} as months
        from observations
        where rule = '{{ rule }}'
        group by all
        {{ 'union all' if not loop.last }}
    {%- endfor %}
),

with_seen as (
    select
        *,
        {{ seen_months('months') }} as seen
    from by_month
)

select
    {{ keys }},
    cast(year as integer) as year,
    months,
    seen,
    case rule
        when 'mean' then {{ year_mean('months', 'seen') }}
        when 'min' then list_min(months)
        when 'max' then list_max(months)
    end as value
from with_seen
union all
select
    {{ keys }},
    cast(year(date) as integer) as year,
    null as months,
    null as seen,
    case
        when rule = 'latest' then arg_max(value, coalesce(date, date '0001-01-01'))
        when count(*) = dates_in_year then fsum(value)
    end as value
from observations
where rule in ('sum', 'latest')
group by {{ keys }}, year(date), dates_in_year
