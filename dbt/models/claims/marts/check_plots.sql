select
    stratum,
    start_year,
    end_year,
    plot_id,
    area_id,
    measured_start_t_ha,
    measured_end_t_ha,
    measured_change_t_ha,
    predicted_start_t_ha,
    predicted_end_t_ha,
    predicted_change_t_ha,
    weight,
    is_used,
    left_out_reason
from {{ source('ml', 'check_plots') }}
order by stratum, start_year, plot_id
