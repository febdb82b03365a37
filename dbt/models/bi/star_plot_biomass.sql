-- Stocks of two surveys would count the same trees twice, so each plot gives only its last accepted one.
with

latest as (
    select * from {{ ref('plots') }}
    where is_accepted
    qualify row_number() over (partition by plot_id order by year desc, survey_date desc, survey desc) = 1
)

select
    latest.plot_id,
    farms.area_id,
    latest.year,
    latest.survey,
    latest.area_m2 / 10000 as measured_ha,
    latest.agb_t_ha * latest.area_m2 / 10000 as agb_t
from latest
left join {{ ref('star_farms') }} as farms on latest.area_id = farms.area_id
