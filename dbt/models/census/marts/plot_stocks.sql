with

visits as (
    select * from {{ ref('int_census_visits') }}
    where stock_tco2e is not null
)

select
    survey,
    plot_id,
    stratum,
    survey_date,
    cast(sum(subplot_count) as bigint) as subplot_count,
    sum(area_ha) as area_ha,
    cast(sum(tree_count) as bigint) as tree_count,
    sum(stock_tco2e) * 12 / 44 as carbon_t,
    sum(stock_tco2e) as stock_tco2e,
    sum(stock_tco2e) / sum(area_ha) as stock_tco2e_ha,
    bool_or(is_area_nominal) as is_area_nominal
from visits
group by survey, plot_id, stratum, survey_date
