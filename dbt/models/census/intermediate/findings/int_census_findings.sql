with

everything as (
    select * from {{ ref('int_visit_problems') }}
    union all by name
    select * from {{ ref('int_stem_problems') }}
    union all by name
    select * from {{ ref('int_stratum_problems') }}
    union all by name
    select * from {{ ref('int_validation_problems') }}
)

select
    code,
    message,
    survey,
    plot_id,
    subplot_id,
    plant_id,
    stratum,
    source_file,
    source_sheet,
    source_row
from everything
