select
    stratum,
    revisit_rank,
    plot_id,
    area_id,
    start_year,
    start_t_ha,
    last_survey_year
from {{ source('ml', 'revisit_plots') }}
order by stratum, revisit_rank
