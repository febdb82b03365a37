with

plots as (
    select * from {{ ref('plot_stocks') }}
),

strata as (
    select * from {{ ref('strata') }}
),

means as (
    select
        stratum,
        survey,
        max(survey_date) as survey_date,
        count(*) as plot_count,
        if(bool_or(is_area_nominal), null, sum(area_ha)) as sampled_area_ha,
        sum(stock_tco2e) / sum(area_ha) as stock_tco2e_ha,
        {{ ratio_standard_error('stock_tco2e', 'area_ha') }} as standard_error_tco2e_ha
    from plots
    group by stratum, survey
),

intervals as (
    select
        *,
        standard_error_tco2e_ha * {{ critical_t(90, 'plot_count - 1') }} as half_width_tco2e_ha
    from means
)

select
    intervals.stratum,
    intervals.survey,
    intervals.survey_date,
    {{ setting('census.stock_method', 'varchar') }} as stock_method,
    intervals.plot_count,
    intervals.sampled_area_ha,
    intervals.stock_tco2e_ha,
    intervals.standard_error_tco2e_ha,
    intervals.stock_tco2e_ha - intervals.half_width_tco2e_ha as ci_low_tco2e_ha,
    intervals.stock_tco2e_ha + intervals.half_width_tco2e_ha as ci_high_tco2e_ha,
    strata.area_ha,
    intervals.stock_tco2e_ha * strata.area_ha as stock_tco2e
from intervals
left join strata on intervals.stratum = strata.stratum
