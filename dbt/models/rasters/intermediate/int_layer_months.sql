with own_years as (
    select * from {{ ref('int_own_years') }}
    where has_month_predictors
),

wanted as (
    select distinct
        layer,
        year(date) as year,
        month(date) as month,
        month_predictor
    from {{ source('raw', 'layers') }}
    where month_predictor is not null
),

years as (
    select
        layer_years.*,
        own_years.months,
        own_years.seen
    from {{ ref('int_layer_years') }} as layer_years
    inner join own_years
        on
            layer_years.zone_type = own_years.zone_type
            and layer_years.zone_id = own_years.zone_id
            and layer_years.layer = own_years.layer
            and layer_years.year = own_years.year
    where layer_years.value is not null
)

-- A zone that cloud hid takes that month of its fullest year, plus the change between the two years.
{% set filled = month_on_line('fullest.months', 'fullest.seen', 'wanted.month') ~ ' + own.value - fullest.value' %}
select
    own.zone_type,
    own.zone_id,
    own.year,
    wanted.month_predictor as predictor,
    coalesce(own.months[wanted.month], {{ within_seen(filled, 'own.months', 'fullest.months') }}) as value
from years as own
inner join wanted on own.layer = wanted.layer and own.year = wanted.year
inner join years as fullest
    on
        own.zone_type = fullest.zone_type
        and own.zone_id = fullest.zone_id
        and own.layer = fullest.layer
        and own.fullest_year = fullest.year
