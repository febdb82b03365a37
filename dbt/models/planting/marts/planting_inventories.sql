with

planted_areas as (
    select * from {{ ref('int_planted_areas') }}
),

-- A plot that needs no size, such as a prism plot, weighs as much as the middling plot that has one.
inventory_plots as (
    select
        plots.*,
        if(plots.design = 'prism', null, nullif(plots.area_m2, 0)) as size_m2
    from {{ ref('plots') }} as plots
    inner join planted_areas on plots.area_id = planted_areas.area_id
    where
        plots.is_accepted
        and (plots.area_m2 > 0 or plots.agb_source = 'plants')
        and {{ is_inventory_age(years_between('planted_areas.start_date', 'plots.survey_date')) }}
),

plots as (
    select
        *,
        coalesce(size_m2, (select {{ nominal_area_m2('sized.size_m2') }} from inventory_plots as sized)) / 10000
            as plot_ha
    from inventory_plots
),

trees as (
    select
        trees.*,
        trees.trees_per_ha * plots.plot_ha as tree_weight,
        trees.plant_count * tree_weight as weighted_count
    from {{ ref('planting_trees') }} as trees
    inner join plots on trees.survey = plots.survey and trees.plot_id = plots.plot_id
),

land_cover as (
    select * from {{ ref('int_planting_land_cover') }}
),

plot_biomass as (
    select
        plots.area_id,
        plots.survey,
        plots.plot_id,
        plots.survey_date,
        plots.agb_source = 'supplied' as is_supplied,
        plots.plot_ha,
        plots.size_m2,
        if(
            is_supplied,
            plots.agb_t_ha * plots.plot_ha,
            coalesce(sum(trees.aboveground_kg * trees.tree_weight), 0) / 1000
        ) as aboveground_t,
        if(
            is_supplied,
            plots.agb_t_ha * plots.plot_ha * {{ setting('aocp.root_shoot_ratio') }},
            coalesce(sum(trees.belowground_kg * trees.tree_weight), 0) / 1000
        ) as belowground_t
    from plots
    left join trees on plots.survey = trees.survey and plots.plot_id = trees.plot_id
    group by
        plots.area_id, plots.survey, plots.plot_id, plots.survey_date, is_supplied, plots.plot_ha, plots.size_m2,
        plots.agb_t_ha
),

plot_totals as (
    select
        area_id,
        survey,
        max(survey_date) as survey_date,
        count(*) as plot_count,
        if(count(size_m2) = count(*), sum(plot_ha), null) as sampled_area_ha,
        sum(plot_ha) filter (where not is_supplied) as counted_area_ha,
        sum(aboveground_t) / sum(plot_ha) as aboveground_t_ha,
        {{ ratio_standard_error('aboveground_t', 'plot_ha') }} as standard_error_t_ha,
        sum(belowground_t) / sum(plot_ha) as belowground_t_ha
    from plot_biomass
    group by area_id, survey
),

tree_totals as (
    select
        area_id,
        survey,
        cast(sum(plant_count) as bigint) as tree_count,
        sum(weighted_count) as weighted_tree_count,
        sum(dbh_cm * weighted_count) / sum(weighted_count) filter (where dbh_cm is not null) as mean_dbh_cm,
        sum(height_m * weighted_count) / sum(weighted_count) filter (where height_m is not null) as mean_height_m,
        count(distinct species) as species_count
    from trees
    group by area_id, survey
),

cover_totals as (
    select
        area_id,
        survey,
        string_agg(printf('%s %.0f%%', land_cover, 100 * area_share), ', ' order by area_share desc, land_cover asc)
        filter (where area_share > 0) as land_cover,
        sum(least(area_share, plot_share)) as land_cover_match
    from land_cover
    group by area_id, survey
)

select
    plot_totals.area_id,
    plot_totals.survey,
    plot_totals.survey_date,
    planted_areas.area_ha,
    plot_totals.plot_count,
    plot_totals.sampled_area_ha,
    plot_totals.sampled_area_ha / nullif(planted_areas.area_ha, 0) as sampled_fraction,
    coalesce(tree_totals.tree_count, 0) as tree_count,
    tree_totals.mean_dbh_cm,
    tree_totals.mean_height_m,
    coalesce(tree_totals.weighted_tree_count, 0) / plot_totals.counted_area_ha as stems_per_ha,
    coalesce(tree_totals.species_count, 0) as species_count,
    cover_totals.land_cover,
    cover_totals.land_cover_match,
    plot_totals.aboveground_t_ha,
    plot_totals.standard_error_t_ha,
    plot_totals.belowground_t_ha
from plot_totals
inner join planted_areas on plot_totals.area_id = planted_areas.area_id
left join tree_totals on plot_totals.area_id = tree_totals.area_id and plot_totals.survey = tree_totals.survey
left join cover_totals on plot_totals.area_id = cover_totals.area_id and plot_totals.survey = cover_totals.survey
