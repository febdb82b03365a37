with

planted_areas as (
    select * from {{ ref('int_planted_areas') }}
),

stocks as (
    select * from {{ ref('planting_stocks') }}
),

removals as (
    select * from {{ ref('planting_removals') }}
),

area_findings as (
    select
        'planted_area_unknown' as code,
        'This planted area is not in the areas table, so it has no size or boundary.' as message,
        area_id
    from planted_areas
    where not is_listed and exists (select 1 from {{ ref('areas') }})
    union all by name
    select
        'planting_not_counted' as code,
        'This planted area has no stock yet.' as message,
        area_id
    from planted_areas
    where area_id not in (select stocks.area_id from stocks)
    union all by name
    select
        'baseline_missing' as code,
        printf(
            'reference/baseline lacks years for %d periods in %d areas, %s among them. Those years deduct nothing.',
            count(*), count(distinct area_id), min(area_id)
        ) as message
    from removals
    where not is_baseline_complete
    having count(*) > 0
    union all by name
    select
        'baseline_repeated' as code,
        printf('reference/baseline gives %d more than once. The largest values are used.', year)
            as message,
        area_id
    from {{ source('raw', 'baseline') }}
    group by area_id, year
    having count(*) > 1
),

everything as (
    select * from {{ ref('int_planting_row_problems') }}
    union all by name
    select * from {{ ref('int_planting_count_problems') }}
    union all by name
    select * from {{ ref('int_planting_stock_problems') }}
    union all by name
    select * from area_findings
)

select
    code,
    message,
    survey,
    plot_id,
    area_id,
    source_file,
    source_sheet,
    source_row
from everything
where exists (select 1 from {{ source('raw', 'plantings') }})
