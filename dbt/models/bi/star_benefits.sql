select
    area_id,
    end_year as year,
    agb_change_t,
    gross_tco2e,
    uncertainty_deduction_tco2e,
    baseline_deduction_tco2e,
    leakage_deduction_tco2e,
    buffer_deduction_tco2e,
    net_tco2e
from {{ ref('area_benefits') }}
