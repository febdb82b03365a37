-- Reasons to doubt a model or a VT0005 estimate.
with

models as (
    select * from {{ ref('models') }}
),

uncertainty as (
    select * from {{ ref('stratum_uncertainty') }}
    where stock_uncertainty is not null
),

estimates as (
    select * from {{ ref('stratum_estimates') }}
),

-- The scores of PU008 models come from stratum_uncertainty, which also has those run elsewhere.
scores as (
    select
        model_id,
        stratum,
        r2,
        bias_t_ha,
        is_bias_significant
    from uncertainty
    union all
    select
        model_id,
        stratum,
        r2,
        bias_t_ha,
        abs(bias_t_ha) > 1.645 * rmse_t_ha / sqrt(n_calibration + n_validation) as is_bias_significant
    from models
    where standard = 'VT0005'
),

doubts as (
    select
        'model_biased' as code,
        format(
            'Model {} {} its validation plots by {:.1f} t/ha on average, more than chance explains at 90%.',
            model_id, if(bias_t_ha < 0, 'overestimates', 'underestimates'), abs(bias_t_ha)
        ) as message,
        stratum
    from scores
    where is_bias_significant

    union all
    select
        'model_no_better_than_mean' as code,
        format(
            'Model {} predicts its validation plots no better than their mean does (R2 {:.2f}).',
            model_id, r2
        ) as message,
        stratum
    from scores
    where r2 <= 0

    union all
    select
        'model_not_transferable' as code,
        format(
            'Model {} has an RMSE of {:.1f} t/ha when whole regions are held out, against {:.1f} for random plots.',
            model_id, blocked_cv_rmse_t_ha, cv_rmse_t_ha
        ) as message,
        stratum
    from models
    where blocked_cv_rmse_t_ha > cv_rmse_t_ha * {{ setting('model.max_blocked_cv_ratio') }}

    union all
    select
        'few_validation_plots' as code,
        format('u rests on {} validation plots, where 15 are advised.', n_validation) as message,
        stratum
    from uncertainty
    where n_validation < 15

    union all
    select
        'validation_without_scatter' as code,
        'Every validation plot has the same residual, so u is 0 and nothing is deducted.' as message,
        stratum
    from uncertainty
    where stock_uncertainty < 1e-9

    union all
    select
        'few_sampling_units' as code,
        format('The sampling variance rests on {} units, while t counts plots.', n_units) as message,
        stratum
    from estimates
    where n_units < 10 and sampling_variance > 0

    union all
    select
        'pixels_without_predictors' as code,
        format('{:.2f}% of the sampled pixels lack a predictor.', 100 * (1 - valid_share)) as message,
        stratum
    from estimates
    where valid_share < 0.999

    union all
    select
        'pixels_outside_range' as code,
        format(
            '{:.0f}% of the pixels lie outside the range that model {} was fitted on.',
            100 * outside_range_share, model_id
        ) as message,
        stratum
    from estimates
    where outside_range_share > 0.1

    union all
    select
        'not_wall_to_wall' as code,
        format('The pixels cover {:.1f} of {:.1f} ha, with no sampling error.', sampled_ha, area_ha) as message,
        stratum
    from estimates
    where sampling_variance = 0 and sampled_ha < 0.95 * area_ha
),

warnings as (
    select * from doubts
    union all by name
    select * from {{ ref('int_prediction_findings') }}
)

select
    code,
    message,
    stratum,
    area_id
from warnings
