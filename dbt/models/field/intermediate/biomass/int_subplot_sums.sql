-- PT006 Eq 1: what the plants of each subplot weigh, and what they add to a hectare of its plot.
{% set other_eq6_kg = other_eq6_agb_kg('equation_id', 'agb_kg') %}

with

confirmed as (
    select distinct
        survey,
        plot_id,
        subplot_id,
        coalesce(group_id, plant_id) as plant_id,
        group_id is not null as is_group
    from {{ ref('int_confirmations') }}
),

plants as (
    select
        plants.*,
        coalesce(plants.surveyed_trees_per_ha, 0) / 1000 as t_ha_per_kg,
        confirmed.plant_id is not null as is_confirmed,
        -- Beyond the 212 cm that Eq 7 was fitted on, a tree is believed only with its height.
        plants.dbh_method = 'measured' and (plants.height_method = 'measured' or plants.dbh_cm <= 212) as is_believed
    from {{ ref('int_plant_biomass') }} as plants
    left join confirmed
        on
            plants.survey = confirmed.survey and plants.plot_id = confirmed.plot_id
            and plants.subplot_id = confirmed.subplot_id and plants.plant_id = confirmed.plant_id
            and plants.is_group = confirmed.is_group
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
    {{ stable_sum('least(if(is_confirmed, 0, agb_kg) * t_ha_per_kg, 5e8)') }} as unconfirmed_added_t_ha,
    max(if(is_believed and not is_confirmed, plant_agb_kg * t_ha_per_kg, null)) as heaviest_added_t_ha,
    {{ gravest('if(rejects_subplot, exclusion_reason, null)') }} as fault
from plants
group by survey, plot_id, subplot_id
