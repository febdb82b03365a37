with

-- In bulk, a tree that enters a larger class is no recruit, so each is taken back by basal area to the smallest.
smallest as (
    select
        survey,
        stratum,
        min(entry_dbh_cm) as entry_dbh_cm
    from {{ ref('census_trees') }}
    where is_in_stock
    group by survey, stratum
),

in_stock as (
    select
        trees.*,
        trees.tree_weight * coalesce(power(smallest.entry_dbh_cm / trees.entry_dbh_cm, 2), 1) as weight_at_minimum
    from {{ ref('census_trees') }} as trees
    left join smallest on trees.survey = smallest.survey and trees.stratum = smallest.stratum
    where trees.is_in_stock
),

trees as (
    select
        * replace (
            unit_id as subplot_id,
            stock_tco2e * tree_weight as stock_tco2e,
            stock_at_minimum_tco2e * weight_at_minimum as stock_at_minimum_tco2e,
            growth_basis_tco2e * tree_weight as growth_basis_tco2e,
            growth_basis_at_minimum_tco2e * weight_at_minimum as growth_basis_at_minimum_tco2e
        )
    from in_stock
),

intervals as (
    select * from {{ ref('int_census_visits') }}
    where is_followed
),

ends as (
    select
        survey,
        plot_id,
        subplot_id,
        do_tags_carry_over,
        unnest([start_survey, survey]) as measured_in,
        unnest([-1, 1]) as direction
    from intervals
),

-- Plants that cannot be told apart are compared in bulk, by subplot and species.
pools as (
    select
        ends.survey,
        ends.plot_id,
        ends.subplot_id,
        trees.scientific_name,
        sum(if(ends.direction = -1, trees.plant_count, 0)) as start_count,
        sum(if(ends.direction = 1, trees.plant_count, 0)) as end_count,
        sum(ends.direction * trees.plant_count * trees.tree_weight) as weighted_rise,
        sum(if(ends.direction = 1, trees.plant_count * trees.tree_weight, 0)) as weighted_end_count,
        sum(if(ends.direction = -1, trees.stock_tco2e, 0)) as start_stock_tco2e,
        sum(if(ends.direction = 1, trees.stock_tco2e, 0)) as end_stock_tco2e,
        sum(if(ends.direction = 1, trees.stock_at_minimum_tco2e, 0)) as stock_at_minimum_tco2e,
        sum(if(ends.direction = 1, trees.growth_basis_at_minimum_tco2e, 0)) as basis_at_minimum_tco2e,
        sum(ends.direction * trees.growth_basis_tco2e) as basis_change_tco2e,
        min((-ends.direction, trees.source_file, trees.source_sheet, trees.source_row)) as first_source
    from ends
    inner join trees
        on ends.measured_in = trees.survey and ends.plot_id = trees.plot_id and ends.subplot_id = trees.subplot_id
    where trees.tag is null or not ends.do_tags_carry_over
    group by all
),

-- A rise in numbers is the least number of recruits, and each of them started at the minimum DBH.
net as (
    select
        *,
        coalesce(greatest(weighted_rise, 0) / nullif(weighted_end_count, 0), 0) as recruit_share,
        stock_at_minimum_tco2e * recruit_share as ingrowth_tco2e,
        end_stock_tco2e - start_stock_tco2e - ingrowth_tco2e as net_stock_tco2e,
        basis_change_tco2e - basis_at_minimum_tco2e * recruit_share as net_basis_tco2e
    from pools
)

select
    survey,
    plot_id,
    subplot_id,
    scientific_name,
    cast(start_count as bigint) as start_count,
    cast(end_count as bigint) as end_count,
    start_stock_tco2e,
    end_stock_tco2e,
    greatest(least(net_basis_tco2e, net_stock_tco2e), 0) as gain_tco2e,
    greatest(-net_stock_tco2e, 0) as loss_tco2e,
    ingrowth_tco2e,
    first_source[2] as source_file,
    first_source[3] as source_sheet,
    first_source[4] as source_row
from net
