with

planted_areas as (
    select * from {{ ref('int_planted_areas') }}
),

stocks as (
    select * from {{ ref('planting_stocks') }}
),

inventories as (
    select * from {{ ref('planting_inventories') }}
),

trees as (
    select * from {{ ref('planting_trees') }}
),

months as (
    select * from {{ ref('ndvi_months') }}
),

-- A count is yearly if it comes within 15 months of the last, since seasons and crews shift.
gaps as (
    select
        area_id,
        age_years - lag(age_years, 1, 0) over (partition by area_id order by survey_date) as gap_years
    from stocks
    where planted_count is not null
),

count_gaps as (
    select
        area_id,
        max(gap_years) as longest_gap_years
    from gaps
    group by area_id
),

sampling as (
    select
        visits.survey,
        visits.sampled_ha,
        if(count(planted_areas.area_ha) = count(*), sum(planted_areas.area_ha), null) as due_ha
    from (
        select
            survey,
            max(survey_date) as survey_date,
            if(count(sampled_area_ha) = count(*), sum(sampled_area_ha), null) as sampled_ha
        from inventories
        group by survey
    ) as visits
    inner join planted_areas
        on {{ is_inventory_age(years_between('planted_areas.start_date', 'visits.survey_date')) }}
    group by visits.survey, visits.sampled_ha
),

checks as (
    select
        'III.2.2' as section,
        'Survival is counted every year' as requirement,
        printf(
            '%d of %d planted areas have counts; in %d of them more than 15 months passed without one',
            count(count_gaps.area_id), count(*), count(*) filter (where count_gaps.longest_gap_years > 1.25)
        ) as observed,
        bool_and(count_gaps.longest_gap_years <= 1.25)
        and if(count(count_gaps.area_id) = count(*), true, null) as is_met
    from planted_areas
    left join count_gaps on planted_areas.area_id = count_gaps.area_id
    union all
    select
        'III.2.2' as section,
        'In years 0 to 5, every species has a count and a growth table for its age' as requirement,
        printf('%d of %d counts give a stock', count(stock_tco2e), count(*)) as observed,
        count(stock_tco2e) = count(*) as is_met
    from stocks
    where method = 'growth_table'
    having count(*) > 0
    union all
    select
        'III.2.2' as section,
        'From year 6, stocks come from inventory plots or the model' as requirement,
        printf(
            '%d of %d areas of that age have such a stock',
            count(distinct area_id) filter (where method in ('plots', 'model')), count(distinct area_id)
        ) as observed,
        count(distinct area_id) filter (where method in ('plots', 'model')) = count(distinct area_id) as is_met
    from stocks
    where method != 'growth_table'
    having count(*) > 0
    union all
    select
        'III.2.2' as section,
        printf('Inventory plots of survey %s cover 25%% of the project area', survey) as requirement,
        coalesce(
            printf('%.2f of %.2f ha (%.1f%%)', sampled_ha, due_ha, 100 * sampled_ha / nullif(due_ha, 0)),
            'some planted areas or plots have no size'
        ) as observed,
        sampled_ha >= 0.25 * due_ha - 1e-9 as is_met
    from sampling
    union all
    select
        'III.2.2' as section,
        'Plots are spread over land cover types in proportion to their area' as requirement,
        coalesce(
            printf('the shares of plots and of land agree to %.0f%%', 100 * weighted_avg(land_cover_match, area_ha)),
            'no land cover map; set land_cover_layer under [aocp]'
        ) as observed,
        weighted_avg(land_cover_match, area_ha) >= 0.8 as is_met
    from inventories
    having count(*) > 0
    union all
    select
        'V.2' as section,
        'Trees in plots are weighed by species-specific power equations' as requirement,
        printf(
            '%d of %d trees have one',
            sum(if(aboveground_method = 'general', 0, plant_count))::bigint, sum(plant_count)::bigint
        ) as observed,
        bool_and(aboveground_method != 'general') as is_met
    from trees
    having count(*) > 0
    union all
    select
        'Table 2' as section,
        'Belowground biomass is included' as requirement,
        printf('%d of %d stocks include roots', count(*) filter (where has_roots), count(*)) as observed,
        bool_and(has_roots) as is_met
    from (
        select
            belowground_t > 0
            or aboveground_woody_t = 0
            or (method = 'growth_table' and {{ setting('aocp.growth_includes_roots', 'boolean') }}) as has_roots
        from stocks
        where stock_tco2e is not null
    ) as rooted
    union all
    select
        'Table 2' as section,
        'Aboveground non-woody biomass is included' as requirement,
        printf('%d of %d stocks include it', count(non_woody_t), count(*)) as observed,
        bool_and(non_woody_t is not null) as is_met
    from stocks
    where stock_tco2e is not null
    union all
    select
        'VI.1' as section,
        'Baseline removals are given for every year' as requirement,
        printf('%d of %d periods are covered', count(*) filter (where is_baseline_complete), count(*)) as observed,
        bool_and(is_baseline_complete) as is_met
    from {{ ref('planting_removals') }}
    union all
    select
        'V' as section,
        'NDVI is compared before and after planting' as requirement,
        printf('%d of %d planted areas have both', count(changes.ndvi_change), count(*)) as observed,
        if(exists (select 1 from months), count(changes.ndvi_change) = count(*), null) as is_met
    from planted_areas
    left join {{ ref('ndvi_changes') }} as changes on planted_areas.area_id = changes.area_id
    union all
    select
        'III.2.2' as section,
        'NDVI is followed with one image a month' as requirement,
        printf(
            '%d of %d area-months from planting to the latest image have one',
            coalesce(sum(seen_count), 0)::bigint, coalesce(sum(due_count), 0)::bigint
        ) as observed,
        sum(seen_count) >= sum(due_count) as is_met
    from (
        select
            count(*) filter (where months.is_usable and months.month > planted_areas.start_date) as seen_count,
            date_diff('month', planted_areas.start_date, max(months.month)) as due_count
        from planted_areas
        inner join months on planted_areas.area_id = months.area_id and months.phase = 'after'
        group by planted_areas.area_id, planted_areas.start_date
    ) as coverage
    union all
    select
        'II' as section,
        'The project began under 24 months before it applied, on land not degraded, cleared or burned in the 24 before'
            as requirement,
        'not recorded in the inputs' as observed,
        null as is_met
)

select
    'aOCP' as standard,
    section,
    requirement,
    'project' as scope,
    observed,
    case when is_met then 'pass' when not is_met then 'fail' else 'unknown' end as status
from checks
where exists (select 1 from planted_areas)
