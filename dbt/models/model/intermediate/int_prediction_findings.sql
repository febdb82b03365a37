-- Reasons to doubt the predictions of an area, or their change.
with

measured as (
    select
        stratum,
        measured_t_ha
    from {{ ref('model_plots') }}
    where starts_with(model_id, 'PU008')
    union all
    select
        stratum,
        measured_t_ha
    from {{ ref('model_validation') }}
),

heaviest_plots as (
    select
        stratum,
        max(measured_t_ha) as measured_t_ha
    from measured
    group by stratum
),

excesses as (
    select
        'area_far_above_plots' as code,
        format(
            'The prediction reaches {:.1f} t/ha, over twice the heaviest plot of the stratum ({:.1f}).',
            max(predictions.agb_t_ha), max(heaviest_plots.measured_t_ha)
        ) as message,
        predictions.stratum,
        predictions.area_id
    from {{ ref('area_predictions') }} as predictions
    inner join heaviest_plots on predictions.stratum = heaviest_plots.stratum
    where predictions.agb_t_ha > 2 * heaviest_plots.measured_t_ha
    group by predictions.stratum, predictions.area_id
),

extrapolations as (
    select
        'area_outside_range' as code,
        format(
            'The model extrapolates here: the calibration plots do not span this area''s {}.',
            string_agg(format('{} in {}', outside_predictors, year), '; ' order by year)
        ) as message,
        stratum,
        area_id
    from {{ ref('area_predictions') }}
    where is_outside_range
    group by stratum, area_id
),

-- A change under a tenth of a tonne a hectare is not worth a warning, whatever drives it.
weather as (
    select
        'weather_drives_change' as code,
        format(
            '{} makes {:+.1f} t/ha of the change predicted for {} from {} to {}: {:.0f}% of all that moves it.',
            predictor, change_t_ha, stratum, start_year, end_year, 100 * share
        ) as message,
        stratum
    from {{ ref('change_drivers') }}
    where is_weather and share > 0.2 and abs(change_t_ha) > 0.1
),

warnings as (
    select * from extrapolations
    union all by name
    select * from excesses
    union all by name
    select * from weather
)

select
    code,
    message,
    stratum,
    area_id
from warnings
