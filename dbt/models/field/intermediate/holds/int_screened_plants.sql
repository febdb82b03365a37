{{ config(materialized='view') }}

-- The measured plants, with a fault on each that is held. No mean, curve or biomass is drawn from those.
with

held_plants as (
    select * from {{ ref('int_plant_holds') }}
    where is_held
),

held_stands as (
    select * from {{ ref('int_stand_holds') }}
    where is_held
)

select plants.* replace (coalesce(plants.fault, held_plants.code, held_stands.code) as fault) -- noqa: AM04
from {{ ref('int_measured_plants') }} as plants
left join held_plants
    on
        plants.survey = held_plants.survey and plants.plot_id = held_plants.plot_id
        and plants.subplot_id = held_plants.subplot_id and plants.plant_id = held_plants.plant_id
        and plants.group_id is not distinct from held_plants.group_id
left join held_stands
    on
        plants.survey = held_stands.survey and plants.plot_id = held_stands.plot_id
        and plants.subplot_id = held_stands.subplot_id
