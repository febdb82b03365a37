{{ config(meta={'dagster': {'ref': {'name': 'area_benefits'}}}) }}

-- An area's periods must add up to the span and the change between its first and last predictions:
-- no tonne is credited twice, and no loss is skipped.
with

predicted as (
    select
        area_id,
        max(year) - min(year) as years,
        arg_max(agb_t, year) - arg_min(agb_t, year) as change_t,
        max(agb_t) as scale_t
    from {{ ref('area_predictions') }}
    where
        agb_t is not null
        and area_id not in (
            select areas.area_id from {{ ref('areas') }} as areas
            where areas.role = 'control'
        )
        and stratum in (
            select strata.stratum from {{ ref('stratum_uncertainty') }} as strata
            where strata.stock_uncertainty is not null
        )
    group by area_id
    having count(*) > 1
),

credited as (
    select
        area_id,
        sum(end_year - start_year) as years,
        sum(agb_change_t) as change_t
    from {{ ref('area_benefits') }}
    group by area_id
)

select coalesce(predicted.area_id, credited.area_id) as area_id
from predicted
full join credited on predicted.area_id = credited.area_id
where
    predicted.years is distinct from credited.years
    or abs(predicted.change_t - credited.change_t) > 1e-9 * (1 + predicted.scale_t)
