select
    stratum,
    predictor,
    start_year,
    end_year,
    start_mean,
    end_mean,
    change_t_ha,
    share,
    is_weather
from {{ source('ml', 'change_drivers') }}
order by stratum, predictor
