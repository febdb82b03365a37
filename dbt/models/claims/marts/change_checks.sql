select
    stratum,
    start_year,
    end_year,
    evidence,
    n,
    n_units,
    area_ha,
    predicted_tco2e,
    estimated_tco2e,
    lower_tco2e,
    upper_tco2e,
    standard_error_tco2e,
    degrees_of_freedom,
    felled_tco2e,
    slope,
    weighting,
    assumptions
from {{ source('ml', 'change_checks') }}
order by stratum, start_year
