with

latest as (
    select * from {{ ref('plots') }}
    qualify row_number() over (partition by plot_id order by year desc, survey_date desc, survey desc) = 1
)

select
    plot_id,
    stratum,
    design,
    latitude,
    longitude
from latest
