with

-- A control area is no project land, so its plots stay out of the stratum's stock.
plots as (
    select visited.* from {{ ref('plots') }} as visited
    anti join {{ ref('areas') }} as areas on visited.area_id = areas.area_id and areas.role = 'control'
    where {{ setting('census.stock_method', 'varchar') }} is not null
),

subplots as (
    select distinct
        * exclude (subplot_id, unit_id, min_dbh_cm),
        unit_id as subplot_id
    from {{ ref('int_census_subplots') }}
),

trees as (
    select * replace (unit_id as subplot_id) from {{ ref('census_trees') }}
),

tree_totals as (
    select
        survey,
        plot_id,
        subplot_id,
        count(*) as record_count,
        count(*) - count(tag) as untagged_count,
        sum(plant_count) filter (where is_in_stock) as tree_count,
        {{ exact_sum('stock_tco2e * tree_weight') }} as stock_tco2e,
        count(stock_tco2e) = count(*) as has_stock,
        count(growth_basis_tco2e) = count(*) as has_growth_basis
    from trees
    group by all
),

-- A plot that brings its own biomass is one unit with no trees. A year that stands for a date is taken at its middle.
visits as (
    select
        plots.survey,
        plots.plot_id,
        coalesce(subplots.subplot_id, plots.plot_id) as subplot_id,
        plots.stratum,
        coalesce(plots.survey_date, make_date(plots.year, 7, 1)) as survey_date,
        plots.survey_date is null as is_date_assumed,
        plots.agb_source = 'supplied' as is_supplied,
        coalesce(subplots.area_m2, plots.area_m2) / 10000 as area_ha,
        coalesce(subplots.is_area_nominal, false) as is_area_nominal,
        coalesce(subplots.subplot_count, 1) as subplot_count,
        subplots.design,
        subplots.class_limits_cm,
        subplots.smallest_class_m2,
        plots.basal_area_factor,
        coalesce(tree_totals.record_count, 0) as record_count,
        coalesce(tree_totals.untagged_count, 0) as untagged_count,
        if(is_supplied, null, coalesce(tree_totals.tree_count, 0)) as tree_count,
        case
            when is_supplied then {{ cp_ab_tco2e('plots.agb_t_ha * area_ha', cp_ab_carbon_fraction('null')) }}
            when tree_totals.has_stock is not false then coalesce(tree_totals.stock_tco2e, 0)
        end as stock_tco2e,
        tree_totals.has_growth_basis is not false as has_growth_basis,
        plots.source_file,
        plots.source_sheet,
        plots.source_row
    from plots
    left join subplots
        on plots.survey = subplots.survey and plots.plot_id = subplots.plot_id and plots.agb_source != 'supplied'
    left join tree_totals
        on
            subplots.survey = tree_totals.survey
            and subplots.plot_id = tree_totals.plot_id
            and subplots.subplot_id = tree_totals.subplot_id
    where if(plots.agb_source = 'supplied', plots.is_accepted, subplots.subplot_id is not null)
),

screened as (
    select
        *,
        case
            when stock_tco2e is null then 'no_stock'
            when is_supplied then 'supplied'
            when survey_date is null then 'no_date'
            when not has_growth_basis then 'no_growth_basis'
        end as visit_problem
    from visits
),

-- Each subplot is followed from one usable visit to its next, whatever surveys lie between.
sequenced as (
    select
        survey,
        plot_id,
        subplot_id,
        area_ha,
        record_count,
        untagged_count,
        row_number() over series as visit_number,
        lag(survey) over series as start_survey,
        lag(survey_date) over series as start_date,
        lag(stratum) over series as start_stratum,
        lag(area_ha) over series as start_area_ha,
        lag(stock_tco2e) over series as start_stock_tco2e,
        lag(record_count) over series as start_record_count,
        lag(untagged_count) over series as start_untagged_count,
        case
            when lag(survey_date) over series = survey_date then 'same_day'
            -- Trees that only a wider tally finds, or a narrower one drops, would pass for recruits or for losses.
            when
                lag(design) over series != design
                or lag(class_limits_cm) over series != class_limits_cm
                or basal_area_factor / lag(basal_area_factor) over series - 1 > {{ setting('census.max_area_change') }}
                then 'design_changed'
            when
                greatest(
                    abs(area_ha / lag(area_ha) over series - 1),
                    abs(smallest_class_m2 / lag(smallest_class_m2) over series - 1)
                ) > {{ setting('census.max_area_change') }}
                then 'area_changed'
        end as interval_problem
    from screened
    where visit_problem is null
    window series as (partition by plot_id, subplot_id order by survey_date, survey)
),

plots_with_a_shared_tag as (
    select distinct
        sequenced.survey,
        sequenced.plot_id,
        sequenced.start_survey
    from sequenced
    inner join trees as later
        on
            sequenced.survey = later.survey
            and sequenced.plot_id = later.plot_id
            and sequenced.subplot_id = later.subplot_id
    inner join trees as earlier
        on
            sequenced.start_survey = earlier.survey
            and later.plot_id = earlier.plot_id
            and later.subplot_id = earlier.subplot_id
            and later.tag = earlier.tag
),

-- A plot that has plants at both visits and no tag in common was renumbered, or tagged at one visit only.
traced as (
    select
        sequenced.*,
        sequenced.start_survey is not null and sequenced.interval_problem is null as is_followed,
        least(
            sum(sequenced.record_count) over pair, sum(coalesce(sequenced.start_record_count, 0)) over pair
        ) < if(sum(sequenced.untagged_count + sequenced.start_untagged_count) over pair > 0, 1, 3)
        or shared.plot_id is not null as do_tags_carry_over
    from sequenced
    left join plots_with_a_shared_tag as shared
        on
            sequenced.survey = shared.survey
            and sequenced.plot_id = shared.plot_id
            and sequenced.start_survey = shared.start_survey
    window pair as (partition by sequenced.plot_id, sequenced.survey, sequenced.start_survey)
),

chained as (
    select
        *,
        count(*) filter (where (is_followed and do_tags_carry_over) is not true) over (
            partition by plot_id, subplot_id order by visit_number
        ) as chain_number
    from traced
)

select
    screened.survey,
    screened.plot_id,
    screened.subplot_id,
    screened.stratum,
    screened.survey_date,
    screened.is_date_assumed,
    screened.area_ha,
    screened.is_area_nominal,
    screened.subplot_count,
    screened.record_count,
    cast(screened.tree_count as bigint) as tree_count,
    screened.stock_tco2e,
    coalesce(screened.visit_problem, chained.interval_problem) as problem,
    chained.visit_number,
    chained.chain_number,
    coalesce(chained.is_followed, false) as is_followed,
    chained.do_tags_carry_over,
    chained.start_survey,
    chained.start_date,
    chained.start_stratum,
    chained.start_area_ha,
    chained.start_stock_tco2e,
    {{ years_between('chained.start_date', 'screened.survey_date') }} as interval_years,
    screened.source_file,
    screened.source_sheet,
    screened.source_row
from screened
left join chained
    on
        screened.survey = chained.survey
        and screened.plot_id = chained.plot_id
        and screened.subplot_id = chained.subplot_id
