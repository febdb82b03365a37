with

shares as (
    select * from {{ source('raw', 'planted_land_cover') }}
),

-- Prism plots have no size, and weigh alike.
plots as (
    select * replace (coalesce(area_m2, 1) as area_m2) from {{ ref('plots') }}
    where is_accepted and area_id in (select shares.area_id from shares)
),

plot_classes as (
    select * from {{ ref('zonal_statistics') }}
    where zone_type = 'plot' and layer = {{ setting('aocp.land_cover_layer', 'varchar') }}
),

-- Each inventory takes the map that is nearest to it in time.
inventories as (
    select
        visits.area_id,
        visits.survey,
        visits.sampled_m2,
        first(shares.date order by abs(shares.date - visits.survey_date), shares.date) as map_date
    from (
        select
            area_id,
            survey,
            max(survey_date) as survey_date,
            sum(area_m2) as sampled_m2
        from plots
        group by area_id, survey
    ) as visits
    inner join shares on visits.area_id = shares.area_id
    group by all
)

select
    inventories.area_id,
    inventories.survey,
    shares.land_cover,
    shares.class_value,
    shares.area_share,
    coalesce(sum(plots.area_m2) filter (where plot_classes.value = shares.class_value), 0)
    / any_value(inventories.sampled_m2) as plot_share
from inventories
inner join shares on inventories.area_id = shares.area_id and inventories.map_date is not distinct from shares.date
inner join plots on inventories.area_id = plots.area_id and inventories.survey = plots.survey
left join plot_classes
    on plots.plot_id = plot_classes.zone_id and inventories.map_date is not distinct from plot_classes.date
group by all
