with

plots as (
    select * from {{ ref('plot_stock_changes') }}
),

strata as (
    select * from {{ ref('strata') }}
),

measured as (
    select
        stratum,
        survey,
        {{ growth_method() }} as growth_method,
        count(*) as plot_count,
        if(bool_or(is_area_nominal), null, sum(area_ha)) as sampled_area_ha,
        weighted_avg(interval_years, area_ha) as mean_interval_years,
        sum(gain_tco2e_yr) / sum(area_ha) as gain,
        sum(loss_tco2e_yr) / sum(area_ha) as loss,
        {{ ratio_standard_error('net_tco2e_yr', 'area_ha') }} as standard_error,
        sum(ingrowth_tco2e_yr) / sum(area_ha) as ingrowth,
        sum(missed_tco2e_yr) / sum(area_ha) as missed,
        sum(uncredited_tco2e_yr) / sum(area_ha) as uncredited,
        sum(stock_change_tco2e_yr) / sum(area_ha) as stock_change,
        sum(implausible_gain_tco2e_yr) / sum(area_ha) as implausible_gain,
        sum(untagged_net_tco2e_yr) / sum(area_ha) as untagged_net
    from plots
    group by stratum, survey
),

-- The no-growth option holds stocks constant, unless a later census shows that they fell.
credited as (
    select
        *,
        growth_method != 'none' as is_monitored,
        if(is_monitored, gain, 0) as credited_gain,
        if(is_monitored, loss, greatest(missed - stock_change, 0)) as credited_loss,
        credited_gain - credited_loss as net,
        if(is_monitored, standard_error, null) as net_standard_error,
        net_standard_error * {{ critical_t(90, 'plot_count - 1') }} as half_width
    from measured
)

select
    credited.stratum,
    credited.survey,
    credited.growth_method,
    credited.plot_count,
    credited.sampled_area_ha,
    credited.mean_interval_years as interval_years,
    credited.credited_gain as gain_tco2e_ha_yr,
    credited.credited_loss as loss_tco2e_ha_yr,
    credited.net as net_tco2e_ha_yr,
    credited.net_standard_error as standard_error_tco2e_ha_yr,
    credited.net - credited.half_width as ci_low_tco2e_ha_yr,
    credited.net + credited.half_width as ci_high_tco2e_ha_yr,
    credited.ingrowth as ingrowth_tco2e_ha_yr,
    credited.missed as missed_tco2e_ha_yr,
    credited.uncredited + (credited.gain - credited.loss - credited.net) as uncredited_tco2e_ha_yr,
    credited.stock_change as stock_change_tco2e_ha_yr,
    if(credited.is_monitored, credited.implausible_gain, 0) as implausible_gain_tco2e_ha_yr,
    if(credited.is_monitored, credited.untagged_net, 0) as untagged_net_tco2e_ha_yr,
    strata.area_ha,
    credited.net * strata.area_ha as net_tco2e_yr,
    {{ implausible_share('implausible_gain_tco2e_ha_yr', 'gain_tco2e_ha_yr') }} as implausible_gain_share
from credited
left join strata on credited.stratum = strata.stratum
