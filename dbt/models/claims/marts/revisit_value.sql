select
    stratum,
    revisits,
    n_plots,
    start_year,
    end_year,
    basis,
    assumed_change_t_ha,
    assumed_sd_t_ha,
    claimable_tco2e,
    extra_claimable_tco2e
from {{ source('ml', 'revisit_value') }}
order by stratum, revisits
