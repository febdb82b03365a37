select
    species_key,
    {{ stable_mean('valid_dbh_cm') }} as mean_dbh_cm,
    {{ stable_mean('valid_d10_cm') }} as mean_d10_cm
from {{ ref('int_screened_plants') }}
where exclusion_reason is null and fault is null
group by species_key
