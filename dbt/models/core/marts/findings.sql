with

everything as (
    select * from {{ source('raw', 'input_findings') }}
    union all by name
    select * from {{ source('ml', 'step_findings') }}
    union all by name
    select * from {{ ref('int_field_findings') }}
    union all by name
    select * from {{ ref('int_raster_findings') }}
    union all by name
    select * from {{ ref('int_model_findings') }}
    union all by name
    select * from {{ ref('int_carbon_findings') }}
    union all by name
    select * from {{ ref('int_planting_findings') }}
    union all by name
    select * from {{ ref('int_census_findings') }}
),

plots as (
    select * from {{ ref('plots') }}
),

-- For findings that name a plot but no survey.
sole_collectors as (
    select
        plot_id,
        min(collector) as collector
    from plots
    group by plot_id
    having count(distinct collector) = 1
)

select
    coalesce(codes.severity, everything.severity) as severity,
    everything.code,
    everything.message,
    everything.survey,
    everything.plot_id,
    everything.subplot_id,
    everything.plant_id,
    everything.area_id,
    coalesce(everything.stratum, plots.stratum) as stratum,
    if(everything.survey is null, sole_collectors.collector, plots.collector) as collector,
    everything.source_file,
    everything.source_sheet,
    cast(everything.source_row as integer) as source_row,
    codes.remedy
from everything
left join {{ source('raw', 'finding_codes') }} as codes on everything.code = codes.code
left join plots on everything.survey = plots.survey and everything.plot_id = plots.plot_id
left join sole_collectors on everything.plot_id = sole_collectors.plot_id
