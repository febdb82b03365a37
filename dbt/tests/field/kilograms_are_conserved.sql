{{ config(meta={'dagster': {'ref': {'name': 'plots'}}}) }}

-- The t/ha of each plot is the weight of its plants, each times the plants per hectare that it stands for.
with

weighed as (
    select
        survey,
        plot_id,
        sum(agb_kg * trees_per_ha) / 1000 as agb_t_ha,
        sum(1 + trees_per_ha / 1000 + agb_kg / 1000) as rounded_terms
    from {{ ref('plants') }}
    group by survey, plot_id
)

select
    plots.survey,
    plots.plot_id,
    coalesce(weighed.agb_t_ha, 0) as plants_t_ha,
    coalesce(plots.agb_t_ha, 0) as plot_t_ha
from {{ ref('plots') }} as plots
left join weighed on plots.survey = weighed.survey and plots.plot_id = weighed.plot_id
where
    plots.agb_source = 'plants'
    and abs(plants_t_ha - plot_t_ha) > 1e-8 * (plants_t_ha + coalesce(weighed.rounded_terms, 1))
