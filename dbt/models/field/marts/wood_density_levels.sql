-- How much of the biomass in accepted subplots rests on each rung of PT006 5.3.4.
with

levels as (
    select
        if(equations.needs_wood_density, plants.wood_density_level, 'not_needed') as wood_density_level,
        cast(sum(plants.plant_count) as bigint) as plant_count,
        {{ stable_sum('plants.agb_kg') }} as agb_kg
    from {{ ref('plants') }} as plants
    inner join {{ ref('int_equations') }} as equations on plants.equation_id = equations.equation_id
    where plants.is_counted and plants.trees_per_ha is not null
    group by all
)

select
    wood_density_level,
    plant_count,
    agb_kg,
    round(agb_kg / nullif(sum(agb_kg) over (), 0), 12) as agb_share
from levels
