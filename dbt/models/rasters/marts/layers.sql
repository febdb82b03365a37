select
    layer,
    date,
    kind,
    resolution_m,
    source,
    sensor,
    cloud_share,
    is_chosen,
    is_predictor,
    yearly,
    uses_same_months,
    month_predictor
from {{ source('raw', 'layers') }}
