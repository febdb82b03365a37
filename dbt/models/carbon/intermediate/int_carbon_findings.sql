-- Why an area or a stratum has no figure. A stratum with no model at all is reported once, by the model's step.
with

predictions as (
    select * from {{ ref('area_predictions') }}
),

gaps as (
    select
        area_id,
        string_agg(format('{} in {}', missing_predictors, year), '; ' order by year) as missing
    from {{ source('ml', 'prediction_gaps') }}
    group by area_id
),

predicted_strata as (
    select
        stratum,
        max(year) as last_year
    from predictions
    group by stratum
),

predicted_areas as (
    select
        area_id,
        count(*) as year_count,
        count(agb_t) > 0 as has_size,
        max(year) as last_year
    from predictions
    group by area_id
),

uncertainty as (
    select * from {{ ref('stratum_uncertainty') }}
),

strata as (
    select
        coalesce(predicted_strata.stratum, uncertainty.stratum) as stratum,
        predicted_strata.last_year,
        coalesce(uncertainty.n_validation, 0) as n_validation,
        uncertainty.stock_uncertainty
    from predicted_strata
    full join uncertainty on predicted_strata.stratum = uncertainty.stratum
),

areas as (
    select
        areas.area_id,
        areas.stratum,
        areas.source_file,
        areas.source_sheet,
        areas.source_row,
        gaps.missing,
        predicted_areas.year_count,
        predicted_areas.has_size,
        predicted_areas.last_year,
        strata.last_year as stratum_last_year
    from {{ ref('areas') }} as areas
    left join gaps on areas.area_id = gaps.area_id
    left join predicted_areas on areas.area_id = predicted_areas.area_id
    left join strata on areas.stratum = strata.stratum
    where areas.role is distinct from 'control'
),

area_problems as (
    select
        *,
        case
            when not has_size then 'area_without_size'
            when missing is not null then 'area_without_predictors'
            when year_count is null and stratum_last_year is not null then 'area_without_prediction'
            when last_year < stratum_last_year then 'area_not_up_to_date'
            when year_count = 1 and (select count(distinct predictions.year) from predictions) > 1
                then 'area_with_one_year'
        end as code
    from areas
),

area_findings as (
    select
        code,
        case code
            when 'area_without_size'
                then 'This area has no size, so it has no tonnes and no benefit.'
            when 'area_without_predictors'
                then format('This area lacks {}, and has no prediction then.', missing)
            when 'area_without_prediction'
                then 'This area has no prediction, and so no benefit.'
            when 'area_not_up_to_date'
                then format('This area is predicted to {}, and its stratum to {}.', last_year, stratum_last_year)
            else format('This area has a prediction only for {}, and so no benefit.', last_year)
        end as message,
        stratum,
        area_id,
        source_file,
        source_sheet,
        source_row
    from area_problems
    where code is not null
),

stratum_findings as (
    select
        'no_uncertainty' as code,
        format(
            '{} has no uncertainty u, and so no benefits: that needs {} validation plots, not all bare, and it has {}.',
            stratum, {{ setting('model.min_validation_plots', 'integer') }}, n_validation
        ) as message,
        stratum
    from strata
    where stock_uncertainty is null

    union all
    select
        'no_area_predictions' as code,
        format('No area of {} has a prediction.', stratum) as message,
        stratum
    from strata
    where last_year is null and stratum in (select areas.stratum from areas)

    union all
    select
        'stratum_not_up_to_date' as code,
        format(
            '{} has no prediction after {}, though other strata do, so its later gains and losses are not counted.',
            stratum, last_year
        ) as message,
        stratum
    from strata
    where last_year < (select max(predictions.year) from predictions)
),

errors as (
    select * from area_findings
    union all by name
    select * from stratum_findings
)

select
    code,
    message,
    stratum,
    area_id,
    source_file,
    source_sheet,
    source_row
from errors
