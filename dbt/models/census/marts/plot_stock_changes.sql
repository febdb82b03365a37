with

intervals as (
    select * from {{ ref('int_census_visits') }}
    where is_followed
),

stems as (
    select * from {{ ref('stem_changes') }}
),

rates as (
    select
        survey,
        plot_id,
        sum(if(fate in ('survivor', 'returned'), end_count, 0)) as survivor_count,
        sum(if(fate = 'recruit', end_count, 0)) as recruit_count,
        sum(if(fate = 'death', start_count, 0)) as death_count,
        sum(if(fate = 'removal', start_count, 0)) as removal_count,
        sum(gain_tco2e / interval_years) as gain_tco2e_yr,
        sum(loss_tco2e / interval_years) as loss_tco2e_yr,
        sum(ingrowth_tco2e / interval_years) as ingrowth_tco2e_yr,
        sum(missed_tco2e / interval_years) as missed_tco2e_yr,
        sum(uncredited_tco2e / interval_years) as uncredited_tco2e_yr,
        sum(if(implausible = 'growth', gain_tco2e, 0) / interval_years) as implausible_gain_tco2e_yr,
        sum(if(fate = 'untagged', gain_tco2e - loss_tco2e, 0) / interval_years) as untagged_net_tco2e_yr
    from stems
    group by survey, plot_id
),

-- Of two measurements of one subplot's area, the larger gives the smaller figures per ha.
plots as (
    select
        survey,
        plot_id,
        stratum,
        arg_min(start_survey, (start_date, start_survey)) as start_survey,
        cast(sum(subplot_count) as bigint) as subplot_count,
        bool_or(is_area_nominal) as is_area_nominal,
        sum(greatest(area_ha, start_area_ha)) as followed_area_ha,
        weighted_avg(interval_years, greatest(area_ha, start_area_ha)) as mean_interval_years,
        sum((stock_tco2e - start_stock_tco2e) / interval_years) as stock_change_tco2e_yr
    from intervals
    group by survey, plot_id, stratum
)

select
    plots.survey,
    plots.plot_id,
    plots.stratum,
    plots.start_survey,
    plots.subplot_count,
    plots.followed_area_ha as area_ha,
    plots.mean_interval_years as interval_years,
    cast(coalesce(rates.survivor_count, 0) as bigint) as survivor_count,
    cast(coalesce(rates.recruit_count, 0) as bigint) as recruit_count,
    cast(coalesce(rates.death_count, 0) as bigint) as death_count,
    cast(coalesce(rates.removal_count, 0) as bigint) as removal_count,
    coalesce(rates.gain_tco2e_yr, 0) as gain_tco2e_yr,
    coalesce(rates.loss_tco2e_yr, 0) as loss_tco2e_yr,
    coalesce(rates.gain_tco2e_yr - rates.loss_tco2e_yr, 0) as net_tco2e_yr,
    coalesce(rates.ingrowth_tco2e_yr, 0) as ingrowth_tco2e_yr,
    coalesce(rates.missed_tco2e_yr, 0) as missed_tco2e_yr,
    coalesce(rates.uncredited_tco2e_yr, 0) as uncredited_tco2e_yr,
    plots.stock_change_tco2e_yr,
    coalesce(rates.implausible_gain_tco2e_yr, 0) as implausible_gain_tco2e_yr,
    coalesce(rates.untagged_net_tco2e_yr, 0) as untagged_net_tco2e_yr,
    plots.is_area_nominal
from plots
left join rates on plots.survey = rates.survey and plots.plot_id = rates.plot_id
