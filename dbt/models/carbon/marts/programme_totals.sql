with

benefits as (
    select
        *,
        start_year = min(start_year) over (partition by area_id) as is_first_period
    from {{ ref('area_benefits') }}
)

select
    case grouping(stratum, start_year)
        when 0 then 'stratum_period'
        when 1 then 'stratum'
        when 2 then 'period'
        else 'programme'
    end as level,
    stratum,
    start_year,
    end_year,
    -- Across periods an area has several rows, and it must count once.
    cast(if(grouping(start_year) = 0, count(*), count(*) filter (where is_first_period)) as integer) as area_count,
    case
        when grouping(start_year) = 0 then sum(area_ha)
        else sum(area_ha) filter (where is_first_period)
    end as area_ha,
    sum(greatest(gross_tco2e, 0)) as gain_tco2e,
    sum(greatest(-gross_tco2e, 0)) as loss_tco2e,
    sum(gross_tco2e) as gross_tco2e,
    sum(uncertainty_deduction_tco2e) as uncertainty_deduction_tco2e,
    sum(baseline_deduction_tco2e) as baseline_deduction_tco2e,
    sum(leakage_deduction_tco2e) as leakage_deduction_tco2e,
    sum(buffer_deduction_tco2e) as buffer_deduction_tco2e,
    sum(net_tco2e) as net_tco2e
from benefits
group by grouping sets ((stratum, start_year, end_year), (stratum), (start_year, end_year), ())
having count(*) > 0
order by level, stratum, start_year, end_year
