with

used as (
    select year from {{ ref('star_benefits') }}
    union
    select year from {{ ref('star_plot_biomass') }}
    union
    select year from {{ ref('star_ledger') }}
)

select cast(unnest(generate_series(min(year), max(year))) as integer) as year
from used
