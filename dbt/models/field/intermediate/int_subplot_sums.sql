-- PT006 Eq 1: what the plants of each subplot weigh, and what they add to a hectare of its plot.
{% set other_eq6_kg = other_eq6_agb_kg('equation_id', 'agb_kg') %}

with

plants as (
    select
        *,
        coalesce(surveyed_trees_per_ha, 0) / 1000 as t_ha_per_kg
    from {{ ref('int_plant_biomass') }}
)

select
    survey,
    plot_id,
    subplot_id,
    cast(sum(row_count) as bigint) as row_count,
    cast(sum(if(is_counted, plant_count, 0)) as bigint) as plant_count,
    {{ stable_sum('agb_kg') }} as agb_kg,
    {{ stable_sum('if(is_imputed, agb_kg, 0)') }} as imputed_agb_kg,
    {{ stable_sum(other_eq6_kg) }} as eq6_alternative_agb_kg,
    {{ stable_sum('least(agb_kg * t_ha_per_kg, 5e8)') }} as added_t_ha,
    {{ stable_sum('least(if(is_imputed, agb_kg, 0) * t_ha_per_kg, 5e8)') }} as imputed_added_t_ha,
    {{ stable_sum('least(' ~ other_eq6_kg ~ ' * t_ha_per_kg, 5e8)') }} as eq6_alternative_added_t_ha,
    {{ gravest('if(rejects_subplot, exclusion_reason, null)') }} as fault
from plants
group by survey, plot_id, subplot_id
