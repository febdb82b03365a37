{{ config(materialized='view') }}

{% set place = 'predictor, value, source_file, source_sheet, source_row' %}

with supplied as not materialized (
    select
        'plot' as zone_type,
        plot_id as zone_id,
        null::varchar as stratum,
        year,
        {{ place }}
    from {{ source('raw', 'plot_predictors') }}
    union all
    select
        'area' as zone_type,
        area_id as zone_id,
        null as stratum,
        year,
        {{ place }}
    from {{ source('raw', 'area_predictors') }}
    union all
    select
        'pixel' as zone_type,
        unit_id as zone_id,
        stratum,
        null as year,
        {{ place }}
    from {{ source('raw', 'pixel_predictors') }}
),

limits as (
    select * from {{ source('raw', 'predictor_limits') }}
),

large_shares as (
    select
        supplied.predictor,
        avg((abs(supplied.value) > 10 * limits.greatest_value)::integer) as share
    from supplied
    inner join limits on supplied.predictor = limits.predictor
    where limits.stored_scale != 1 and not list_contains(limits.fill_codes, supplied.value)
    group by supplied.predictor, supplied.zone_type, supplied.year
),

-- NDVI times 10,000 is as good as NDVI, but only if every table and year has at least half of its values so.
scaled_limits as (
    select
        limits.*,
        if(
            (
                select min(large_shares.share) from large_shares
                where large_shares.predictor = limits.predictor
            ) >= 0.5,
            limits.stored_scale,
            1
        ) as scale
    from limits
)

select
    supplied.*,
    scaled_limits.quantity,
    scaled_limits.least_value * scaled_limits.scale as least_value,
    scaled_limits.greatest_value * scaled_limits.scale as greatest_value,
    coalesce(
        supplied.value between scaled_limits.least_value * scaled_limits.scale
        and scaled_limits.greatest_value * scaled_limits.scale
        and not list_contains(scaled_limits.fill_codes, supplied.value),
        true
    ) as is_possible
from supplied
left join scaled_limits on supplied.predictor = scaled_limits.predictor
