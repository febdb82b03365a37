-- Records are carried as structs, whose fields sqlfluff takes for tables.
-- noqa: disable=RF01,RF03
with

planted_areas as (
    select * from {{ ref('int_planted_areas') }}
),

plots as (
    select * from {{ ref('plots') }}
),

subplots as (
    select * from {{ ref('subplots') }}
),

plants as (
    select * from {{ ref('plants') }}
),

names as (
    select * from {{ ref('int_names') }}
),

equations as (
    select
        equations.*,
        coalesce(names.species_key, equations.species) as taxon
    from {{ source('raw', 'component_equations') }} as equations
    left join names on equations.species = names.recorded_name
    where equations.a > 0 and equations.b between 0 and 10
),

trees as (
    select
        plants.*,
        plots.area_id,
        coalesce(names.species_key, plants.scientific_name) as species
    from plots
    inner join planted_areas on plots.area_id = planted_areas.area_id
    inner join subplots on plots.survey = subplots.survey and plots.plot_id = subplots.plot_id
    inner join plants
        on
            subplots.survey = plants.survey
            and subplots.plot_id = plants.plot_id
            and subplots.subplot_id = plants.subplot_id
    left join names on plants.recorded_species = names.recorded_name
    where
        plots.is_accepted
        and subplots.is_accepted
        and plants.is_counted
        and {{ is_inventory_age(years_between('planted_areas.start_date', 'plots.survey_date')) }}
),

candidates as (
    select distinct
        species,
        dbh_cm,
        unnest([species, genus, '*']) as taxon,
        unnest([1, 2, 3]) as closeness
    from trees
),

-- Where two equations for one component apply equally, the lower result is taken.
by_taxon as (
    select
        candidates.species,
        candidates.dbh_cm,
        candidates.closeness,
        {% for component in ['aboveground', 'trunk', 'branches_leaves', 'roots'] -%}
            min({{ component_kg('equations.a', 'equations.b', 'candidates.dbh_cm') }}) filter (
                where equations.component = '{{ component }}'
            ) as {{ component }}_kg,
        {% endfor -%}
        candidates.taxon
    from candidates
    inner join equations
        on
            candidates.taxon = equations.taxon
            and candidates.dbh_cm >= coalesce(equations.min_dbh_cm, 0)
            and candidates.dbh_cm <= coalesce(equations.max_dbh_cm, 'infinity')
    group by all
),

-- The closest name with a total, or with both of its parts, gives the aboveground biomass.
chosen as (
    select
        species,
        dbh_cm,
        arg_min(by_taxon, closeness) filter (
            where coalesce(aboveground_kg, trunk_kg + branches_leaves_kg) is not null
        ) as above,
        arg_min(roots_kg, closeness) as root_kg
    from by_taxon
    group by species, dbh_cm
),

weighed as (
    select
        trees.*,
        chosen.above,
        chosen.root_kg,
        coalesce(above.aboveground_kg, above.trunk_kg + above.branches_leaves_kg, trees.plant_agb_kg) as above_kg
    from trees
    left join chosen on trees.species = chosen.species and trees.dbh_cm = chosen.dbh_cm
)

select
    area_id,
    survey,
    plot_id,
    subplot_id,
    plant_id,
    is_group,
    species,
    cast(plant_count as bigint) as plant_count,
    dbh_cm,
    height_m,
    case
        when above.aboveground_kg is not null then 'total'
        when above.trunk_kg is not null then 'components'
        else 'general'
    end as aboveground_method,
    coalesce(above.taxon, equation_id) as equation_id,
    above.trunk_kg * plant_count as trunk_kg,
    above.branches_leaves_kg * plant_count as branches_leaves_kg,
    above_kg * plant_count as aboveground_kg,
    root_kg is not null as has_root_equation,
    coalesce(root_kg, above_kg * {{ setting('aocp.root_shoot_ratio') }}) * plant_count as belowground_kg,
    source_file,
    source_sheet,
    source_row,
    trees_per_ha
from weighed
