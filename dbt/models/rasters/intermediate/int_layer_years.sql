with own_years as materialized (
    select * from {{ ref('int_own_years') }}
),

-- For zones whose years were not all seen in the same months: the earliest of the years with most months.
fullest_years as (
    select
        zone_type,
        zone_id,
        layer,
        arg_max(year, len(seen) * 10000 - year) as fullest_year,
        arg_max(value, len(seen) * 10000 - year) as fullest_value,
        arg_max(months, len(seen) * 10000 - year) as fullest_months
    from own_years
    where uses_same_months
    group by all
    having min(hash(seen)) != max(hash(seen))
),

paired as (
    select
        own_years.*,
        fullest_years.fullest_year,
        fullest_years.fullest_value,
        fullest_years.fullest_months
    from own_years
    left join fullest_years
        on
            own_years.zone_type = fullest_years.zone_type
            and own_years.zone_id = fullest_years.zone_id
            and own_years.layer = fullest_years.layer
),

with_shared as (
    select
        *,
        list_filter(seen, lambda m: fullest_months[m] is not null) as shared
    from paired
),

changes as (
    select
        *,
        case
            when fullest_year is null or fullest_year = year then null
            when rule = 'mean' then {{ year_mean('months', 'shared') }} - {{ year_mean('fullest_months', 'shared') }}
            when rule = 'min' then list_min(list_select(months, shared)) - list_min(list_select(fullest_months, shared))
            when rule = 'max' then list_max(list_select(months, shared)) - list_max(list_select(fullest_months, shared))
        end as change
    from with_shared
)

select
    zone_type,
    zone_id,
    layer,
    year,
    case
        when fullest_year is null or fullest_year = year then value
        when change is not null then {{ within_seen('fullest_value + change', 'months', 'fullest_months') }}
    end as value,
    coalesce(fullest_year, year) as fullest_year
from changes
