-- Each woody plant of the inventory, with its tag, its weight and the DBH from which it has that weight.
with

plants as (
    select
        plants.* replace (plants.is_counted or {{ lacks_allometric_input('plants.exclusion_reason') }} as is_counted),
        subplots.unit_id,
        subplots.design,
        subplots.min_dbh_cm as subplot_min_dbh_cm,
        if(subplots.design = 'fixed_area', 1, plants.surveyed_trees_per_ha * subplots.area_m2 / 10000) as tree_weight
    from {{ ref('plants') }} as plants
    inner join {{ ref('int_census_subplots') }} as subplots
        on
            plants.survey = subplots.survey
            and plants.plot_id = subplots.plot_id
            and plants.subplot_id = subplots.subplot_id
    where plants.habit is distinct from 'non_woody'
),

minimum as (
    select
        coalesce(
            {{ setting('census.min_dbh_cm') }},
            min(dbh_cm) filter (where is_counted and dbh_method = 'measured')
        ) as min_dbh_cm
    from plants
),

-- Where crews number the plants of each subplot anew, the subplot is part of the tag.
repeated_tags as (
    select distinct
        plot_id,
        plant_id
    from plants
    where is_tagged and not is_group and design != 'fixed_area'
    qualify count(*) over (partition by survey, plot_id, plant_id) > 1
),

size_classes as (
    select
        survey,
        plot_id,
        trees_per_ha,
        min(coalesce(min_dbh_cm, 0)) as from_dbh_cm
    from {{ ref('int_subplots') }}
    where design in ('nested', 'prism')
    group by survey, plot_id, trees_per_ha
),

-- Recorded factors name no classes. The smallest trees have the largest factor, give or take a slope.
smallest_classes as (
    select
        plants.stratum,
        max(plants.surveyed_trees_per_ha) / 1.5 as least_trees_per_ha
    from plants
    inner join minimum on plants.dbh_cm >= minimum.min_dbh_cm
    where plants.design = 'trees_per_ha' and plants.is_counted
    group by plants.stratum
),

classed as (
    select
        plants.*,
        minimum.min_dbh_cm,
        case
            when plants.design = 'fixed_area' then coalesce(plants.subplot_min_dbh_cm, 0)
            when plants.design != 'trees_per_ha' then size_classes.from_dbh_cm
            when plants.surveyed_trees_per_ha >= smallest_classes.least_trees_per_ha
                then coalesce(plants.subplot_min_dbh_cm, 0)
        end as from_dbh_cm,
        repeated_tags.plant_id is not null as is_tag_repeated
    from plants
    cross join minimum
    left join repeated_tags on plants.plot_id = repeated_tags.plot_id and plants.plant_id = repeated_tags.plant_id
    left join size_classes
        on
            plants.survey = size_classes.survey
            and plants.plot_id = size_classes.plot_id
            and plants.surveyed_trees_per_ha = size_classes.trees_per_ha
    left join smallest_classes on plants.stratum = smallest_classes.stratum
)

select
    survey,
    plot_id,
    subplot_id,
    plant_id,
    is_group,
    unit_id,
    case
        when is_group or not is_tagged then null
        when is_tag_repeated then concat(subplot_id, '/', plant_id)
        else plant_id
    end as tag,
    coalesce(is_counted and dbh_cm >= min_dbh_cm, false) as is_in_stock,
    min_dbh_cm,
    -- With no known class, as under a prism, a tree may have entered the tally at any size up to its own.
    greatest(min_dbh_cm, least(coalesce(from_dbh_cm, dbh_cm), dbh_cm)) as entry_dbh_cm,
    cast(tree_weight as double) as tree_weight
from classed
