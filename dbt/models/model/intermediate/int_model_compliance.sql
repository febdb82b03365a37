-- Each check gives is_met: true, false, or NULL where the data cannot tell.
with

models as (
    select * from {{ ref('models') }}
),

model_plots as (
    select * from {{ ref('model_plots') }}
),

estimates as (
    select * from {{ ref('stratum_estimates') }}
),

pu008_strata as (
    select stratum from {{ ref('stratum_uncertainty') }}
    union
    select stratum from {{ ref('area_predictions') }}
),

groups_on_both_sides as (
    select
        model_id,
        split_group
    from model_plots
    group by model_id, split_group
    having count(distinct role) > 1
),

adjusted_areas as (
    select
        areas.stratum,
        count(*) as area_count,
        count_if(areas.area_id in (select benefits.area_id from {{ ref('area_benefits') }} as benefits)) as adjusted
    from {{ ref('areas') }} as areas
    where areas.role is distinct from 'control'
    group by areas.stratum
),

pu008 as (
    select
        'PU008' as standard,
        pu008_strata.stratum as scope,
        [
            ('4', 'The applicability conditions of PM002 are met', 'not checked', null),
            (
                '5, Eq 2-4', 'The stratum has an uncertainty from validation plots',
                format('{} plots', coalesce(uncertainty.n_validation, 0)), uncertainty.stock_uncertainty is not null
            ),
            (
                '5, Eq 5', 'Validation plots are apart from those that calibrated the model',
                if(uncertainty.model_id != 'external', 'split before fitting', 'model run elsewhere'),
                if(
                    uncertainty.model_id != 'external',
                    uncertainty.model_id not in (select leaks.model_id from groups_on_both_sides as leaks), null
                )
            ),
            (
                '5, Eq 6', 'Each project area has an adjustment factor',
                format('{} of {} areas', coalesce(adjusted_areas.adjusted, 0), coalesce(adjusted_areas.area_count, 0)),
                nullif(adjusted_areas.adjusted, 0) = adjusted_areas.area_count
            )
        ] as checks
    from pu008_strata
    left join {{ ref('stratum_uncertainty') }} as uncertainty on pu008_strata.stratum = uncertainty.stratum
    left join adjusted_areas on pu008_strata.stratum = adjusted_areas.stratum
),

vt0005_plots as (
    select
        count(*) as plot_count,
        count(plots.area_m2) as sized,
        min(plots.area_m2) as smallest_m2,
        count(plots.gps_accuracy_m) as located,
        max(plots.gps_accuracy_m) as worst_accuracy_m
    from model_plots
    inner join {{ ref('plots') }} as plots
        on model_plots.plot_id = plots.plot_id and model_plots.survey is not distinct from plots.survey
    where starts_with(model_plots.model_id, 'VT0005')
),

vt0005_project as (
    select
        'VT0005' as standard,
        'project' as scope,
        [
            ('5.1.2.2', 'At least 45 sample plots', format('{} plots in a model', plot_count), plot_count >= 45),
            (
                '5.1.2.2', 'Plots of at least 0.25 ha',
                format('smallest {:.4f} ha; {} without a size', smallest_m2 / 1e4, plot_count - sized),
                round(smallest_m2) >= 2500 and if(sized = plot_count, true, null)
            ),
            (
                '5.1.2.2', 'GPS accuracy of 10 m or better at each plot',
                format('worst {:.1f} m; {} not recorded', worst_accuracy_m, plot_count - located),
                worst_accuracy_m <= 10 and if(located = plot_count, true, null)
            ),
            ('5.1.2.2', 'The make and model of the GPS are documented', 'not checked', null),
            ('5.1.2.2', 'Plots are placed at random or systematically', 'not checked', null)
        ] as checks
    from vt0005_plots
    where {{ setting('vt0005.form', 'varchar') }} is not null
),

vt0005_models as (
    select
        standard,
        coalesce(stratum, 'project') as scope,
        [
            ('4', 'The model is parametric', kind, true),
            (
                '5.1.2.2', 'At least 30 calibration and 15 validation plots',
                format('{} and {}', n_calibration, n_validation), n_calibration >= 30 and n_validation >= 15
            ),
            ('5.1.3.1', 'At least 10 rounds of cross-validation', format('{} rounds', cv_rounds), cv_rounds >= 10),
            (
                '5.1.3.2', 'RMSE, coefficient of variation and bias are reported',
                format('{:.1f} t/ha, {:.1f}% and {:.1f} t/ha', rmse_t_ha, 100 * relative_rmse, bias_t_ha),
                relative_rmse is not null
            ),
            (
                '5.1.3.2', 'The range of applicability is described',
                format('{:.1f} to {:.1f} t/ha; see model_predictors', min_agb_t_ha, max_agb_t_ha),
                min_agb_t_ha is not null
            )
        ] as checks
    from models
    where standard = 'VT0005'
),

vt0005_strata as (
    select
        'VT0005' as standard,
        estimates.stratum as scope,
        [
            if(
                {{ setting('vt0005.wall_to_wall', 'boolean') }},
                (
                    '5.1', 'Wall to wall, the pixels cover the whole stratum',
                    format('{:.1f} of {:.1f} ha', estimates.sampled_ha, estimates.area_ha),
                    estimates.sampled_ha >= 0.95 * estimates.area_ha
                ),
                ('5.1.3.3', 'At least 2 sampling units', format('{} units', estimates.n_units), estimates.n_units >= 2)
            ),
            (
                '5.1.2.1', 'Pixels are no larger than the plots',
                format('{:.0f} m2', estimates.native_pixel_m2), estimates.native_pixel_m2 <= vt0005_plots.smallest_m2
            ),
            (
                '5.1.4', 'The estimate is discounted, if the parent methodology asks for it',
                format(
                    'uncertainty {:.1f}%; {:.0f}% of the half-width discounted',
                    100 * estimates.uncertainty, 100 * estimates.discount_share
                ),
                if({{ setting('vt0005.discount', 'varchar') }} != 'none', true, null)
            )
        ] as checks
    from estimates
    cross join vt0005_plots
),

grids as (
    select
        model_id,
        count(*) as point_count
    from {{ ref('model_candidates') }}
    group by model_id
),

maps as (
    select count(*) as map_count from {{ ref('biomass_maps') }}
),

aocp as (
    select
        'aOCP' as standard,
        models.stratum as scope,
        [
            (
                'V.3', 'Plots are split 60/40 into training and validation',
                format('{} and {}', models.n_calibration, models.n_validation),
                models.n_validation / (models.n_calibration + models.n_validation) between 0.35 and 0.45
            ),
            (
                'V.3', 'ntree and mtry are tuned on a grid',
                format('{} grid points', grids.point_count), grids.point_count > 1
            ),
            (
                'V.3', 'Ten-fold cross-validation, repeated five times',
                format('{} folds, {} times', models.cv_folds, models.cv_rounds),
                models.cv_folds = 10 and models.cv_rounds = 5
            ),
            ('V.3', 'The predictors are monthly Sentinel-2 or Sentinel-1 variables', models.predictors, null),
            ('V.3', 'A biomass map is derived', format('{} maps', maps.map_count), maps.map_count > 0)
        ] as checks
    from models
    inner join grids on models.model_id = grids.model_id
    cross join maps
    where models.kind = 'aocp_forest'
),

subjects as (
    select * from pu008
    union all
    select * from vt0005_project
    union all
    select * from vt0005_models
    union all
    select * from vt0005_strata
    union all
    select * from aocp
),

checks as (
    select
        standard,
        scope,
        unnest(cast(checks as struct(section varchar, requirement varchar, observed varchar, is_met boolean)[])) as item
    from subjects
)

select
    standard,
    item['section'] as section,
    item['requirement'] as requirement,
    scope,
    coalesce(item['observed'], 'not known') as observed,
    case item['is_met'] when true then 'pass' when false then 'fail' else 'unknown' end as status
from checks
