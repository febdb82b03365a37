with

stocks as (
    select * from {{ ref('stratum_stocks') }}
),

changes as (
    select * from {{ ref('stratum_stock_changes') }}
),

estimates as (
    select
        'stock' as quantity,
        survey,
        survey_date,
        plot_count,
        area_ha,
        stock_tco2e_ha as mean,
        standard_error_tco2e_ha as standard_error
    from stocks
    union all by name
    select
        'change' as quantity,
        survey,
        plot_count,
        area_ha,
        net_tco2e_ha_yr as mean,
        standard_error_tco2e_ha_yr as standard_error,
        gain_tco2e_ha_yr as gain,
        implausible_gain_tco2e_ha_yr as implausible_gain
    from changes
),

-- Strata weigh by their size. A lone stratum needs none; several need all of theirs.
weighted as (
    select
        *,
        case
            when count(*) over survey_strata = 1 then 1
            when count(area_ha) over survey_strata = count(*) over survey_strata
                then area_ha / nullif(sum(area_ha) over survey_strata, 0)
        end as weight
    from estimates
    window survey_strata as (partition by quantity, survey)
),

combined as (
    select
        quantity,
        survey,
        max(survey_date) as last_date,
        count(*) as stratum_count,
        cast(sum(plot_count) as bigint) as all_plot_count,
        if(count(area_ha) = count(*), sum(area_ha), null) as whole_area_ha,
        sum(weight * mean) as whole_mean,
        if(count(standard_error) = count(*), sqrt(sum(power(weight * standard_error, 2))), null) as whole_error,
        {{ stratified_half_width('weight * standard_error', 'plot_count') }} as half_width,
        -- Strata of unknown size weigh by their plots, so that implausible growth is never hidden for want of a size.
        sum(coalesce(weight, plot_count) * gain) as whole_gain,
        sum(coalesce(weight, plot_count) * implausible_gain) as whole_implausible_gain,
        {{ implausible_share('whole_implausible_gain', 'whole_gain') }} as implausible_share
    from weighted
    group by quantity, survey
)

select
    stock.survey,
    stock.last_date as survey_date,
    stock.stratum_count,
    stock.all_plot_count as plot_count,
    stock.whole_area_ha as area_ha,
    stock.whole_mean as stock_tco2e_ha,
    stock.whole_error as standard_error_tco2e_ha,
    stock.whole_mean - stock.half_width as ci_low_tco2e_ha,
    stock.whole_mean + stock.half_width as ci_high_tco2e_ha,
    stock.whole_mean * stock.whole_area_ha as stock_tco2e,
    rate.whole_area_ha as remeasured_area_ha,
    rate.whole_mean as net_tco2e_ha_yr,
    rate.whole_error as net_standard_error_tco2e_ha_yr,
    rate.whole_mean - rate.half_width as net_ci_low_tco2e_ha_yr,
    rate.whole_mean + rate.half_width as net_ci_high_tco2e_ha_yr,
    rate.whole_mean * rate.whole_area_ha as net_tco2e_yr,
    rate.implausible_share as implausible_gain_share
from combined as stock
left join combined as rate on stock.survey = rate.survey and rate.quantity = 'change'
where stock.quantity = 'stock'
