with

planted_areas as (
    select * from {{ ref('int_planted_areas') }}
),

cohorts as (
    select * from {{ ref('planting_cohorts') }}
),

inventories as (
    select
        *,
        if(count(sampled_area_ha) over visit = count(*) over visit, sampled_area_ha, plot_count) as sample_size
    from {{ ref('planting_inventories') }}
    where {{ setting('aocp.later_method', 'varchar') }} != 'model' and area_ha is not null
    window visit as (partition by area_id, survey_date)
),

predictions as (
    select * from {{ ref('area_predictions') }}
    where {{ setting('aocp.later_method', 'varchar') }} != 'plots' and agb_t is not null
),

-- A cohort with no count or no table leaves the sum unknown. It never just drops out.
counts as (
    select
        area_id,
        survey_date,
        cast(sum(planted_count) as bigint) as planted_count,
        sum(planted_count - replacement_count) as original_count,
        if(count(alive_count) = count(*), cast(round(sum(alive_count)) as bigint), null) as alive_count,
        if(count(biomass_kg) = count(*), sum(biomass_kg) / 1000, null) as table_t
    from cohorts
    group by area_id, survey_date
),

from_plots as (
    select
        area_id,
        survey_date,
        'plots' as method,
        weighted_avg(aboveground_t_ha * area_ha, sample_size) as aboveground_t,
        weighted_avg(belowground_t_ha * area_ha, sample_size) as belowground_t
    from inventories
    group by area_id, survey_date
),

-- A year's prediction rests on images from January to December. Its roots follow the area's nearest inventory.
from_model as (
    select
        predictions.area_id,
        make_date(predictions.year, 12, 31) as survey_date,
        'model' as method,
        predictions.agb_t as aboveground_t,
        predictions.agb_t * coalesce(
            arg_min(
                from_plots.belowground_t / nullif(from_plots.aboveground_t, 0),
                (abs(year(from_plots.survey_date) - predictions.year), from_plots.survey_date)
            ),
            {{ setting('aocp.root_shoot_ratio') }}
        ) as belowground_t
    from predictions
    inner join planted_areas on predictions.area_id = planted_areas.area_id
    left join from_plots on predictions.area_id = from_plots.area_id
    where {{ is_inventory_age(years_between('planted_areas.start_date', 'make_date(predictions.year, 12, 31)')) }}
    group by predictions.area_id, predictions.year, predictions.agb_t
    having bool_or(year(from_plots.survey_date) = predictions.year) is not true
),

measured as (
    select * from from_plots
    union all
    select * from from_model
),

dated as (
    select
        area_id,
        survey_date,
        counts.* exclude (area_id, survey_date),
        measured.* exclude (area_id, survey_date),
        count(measured.method) over (partition by area_id order by survey_date) > 0 as has_switched
    from counts
    full outer join measured using (area_id, survey_date) -- noqa: ST07
),

-- Once an area has been measured, its series never goes back to growth tables.
methods as (
    select
        dated.*,
        planted_areas.start_date,
        planted_areas.area_ha,
        {{ years_between('planted_areas.start_date', 'dated.survey_date') }} as age_years,
        coalesce(
            dated.method,
            if({{ is_growth_table_age('age_years') }} and not dated.has_switched, 'growth_table', 'count_only')
        ) as chosen_method,
        if(chosen_method = 'growth_table', dated.table_t, null) / if(
            {{ setting('aocp.growth_includes_roots', 'boolean') }}, 1 + {{ setting('aocp.root_shoot_ratio') }}, 1
        ) as table_aboveground_t
    from dated
    inner join planted_areas on dated.area_id = planted_areas.area_id
)

select
    area_id,
    survey_date,
    start_date,
    area_ha,
    age_years,
    chosen_method as method,
    planted_count,
    alive_count,
    if(alive_count is null, null, {{ replacements_needed('original_count', 'alive_count') }}) as replacements_needed,
    coalesce(aboveground_t, table_aboveground_t) as aboveground_woody_t,
    coalesce(belowground_t, table_aboveground_t * {{ setting('aocp.root_shoot_ratio') }}) as belowground_t
from methods
