with

trees as (
    select * from {{ ref('census_trees') }}
),

visits as (
    select * from {{ ref('int_census_visits') }}
),

tree_findings as (
    select
        case
            when impossible_volume_m3 is not null then 'census_volume_impossible'
            when volume_m3 is null then 'census_no_volume'
            else 'census_no_factor'
        end as code,
        printf(
            'This %s of %g cm has %s, so its subplot is left out of %s.',
            scientific_name,
            dbh_cm,
            case
                when impossible_volume_m3 is not null
                    then printf('%g m3, which may be in litres or a code for no value', impossible_volume_m3)
                when volume_m3 is null then 'no volume_m3, and no volume equation or yield table that covers it'
                when stock_tco2e is null then 'no row in reference/expansion_factors, or a BEF and no wood density'
                else 'no wood density'
            end,
            if(stock_tco2e is null, 'the stock and its change', 'the stock change')
        ) as message,
        columns('^(survey|plot_id|subplot_id|plant_id|stratum|source_.*)$')
    from trees
    where stock_tco2e is null or growth_basis_tco2e is null
    union all by name
    select
        if(dbh_cm is null, 'census_no_dbh', 'census_under_minimum') as code,
        printf(
            '%d living plants are outside the CP-AB inventory, as they have %s.',
            sum(plant_count)::bigint,
            if(code = 'census_no_dbh', 'no DBH', printf('a DBH under %g cm', min(min_dbh_cm)))
        ) as message,
        survey
    from trees
    where not is_in_stock and status is distinct from 'dead' and (dbh_cm is null or dbh_cm < min_dbh_cm)
    group by survey, code
),

visit_problems as (
    select
        *,
        count(*) over (partition by plot_id, subplot_id) > 1 as is_revisited,
        unnest(list_filter([
            problem,
            if(is_followed and is_date_assumed, 'date_assumed', null),
            if(is_followed and interval_years < 0.5, 'short_interval', null),
            if(is_followed and stratum != start_stratum, 'stratum_changed', null),
            if(is_followed and abs(area_ha / start_area_ha - 1) > 0.02, 'area_differs', null),
            if(is_followed and record_count = 0 and start_stock_tco2e > 0, 'all_removed', null)
        ], lambda name: name is not null)) as visit_problem
    from visits
),

visit_findings as (
    select
        'census_' || visit_problem as code,
        case visit_problem
            when 'no_stock' then 'This plot brings its own biomass but has no size, so Eq 5 cannot weigh it.'
            when 'supplied' then 'This plot brings its own biomass and no trees, so it is in the stock but no change.'
            when 'no_date' then 'This visit has no survey_date, so it is left out of the stock change.'
            when 'same_day' then 'Two surveys of this plot have the same date, so there is no change between them.'
            when 'area_changed' then 'The area differs too much from the last visit, so this change is left out.'
            when 'design_changed' then 'The design differs from the last visit, so this change is left out.'
            when 'area_differs' then 'The area differs from the last visit. The change is divided by the larger.'
            when 'date_assumed' then 'This visit has no survey_date, so 1 July is taken for its interval.'
            when 'short_interval' then 'Under six months have passed since the last visit, too few for a yearly rate.'
            when 'stratum_changed' then 'This plot was in another stratum. Its change counts in the present one.'
            when 'all_removed' then 'No plant is recorded where trees stood, so all count as removed.'
        end || if(count(*) > 1 or min(subplot_id) != plot_id, printf(
            ' Subplots: %s.', string_agg(subplot_id, ', ' order by subplot_id)
        ), '') as message,
        columns('^(survey|plot_id|stratum|source_.*)$')
    from visit_problems
    where
        case visit_problem
            when 'no_growth_basis' then false
            when 'no_stock' then tree_count is null
            else is_revisited
        end
    group by visit_problem, problem, survey, plot_id, stratum, source_file, source_sheet, source_row
),

everything as (
    select * from tree_findings
    union all by name
    select * from visit_findings
)

select
    code,
    message,
    survey,
    plot_id,
    subplot_id,
    plant_id,
    stratum,
    source_file,
    source_sheet,
    source_row
from everything
