with

stems as (
    select * from {{ ref('stem_changes') }}
),

stem_problems as (
    select
        *,
        unnest(list_filter([
            if(is_tag_reused and fate = 'recruit', 'tag_reused', null),
            if(fate in ('missed', 'returned'), 'stem_' || fate, null),
            if(end_count > 0 and scientific_name != earlier_scientific_name, 'species_changed', null),
            if(fate = 'recruit' and implausible = 'growth', 'large_recruit', 'implausible_' || implausible),
            if(is_dbh_imputed, 'growth_not_measured', null)
        ], lambda problem: problem is not null)) as problem
    from stems
),

stem_findings as (
    select
        'census_' || problem as code,
        case problem
            when 'tag_reused'
                then 'This tag was on a tree of another species or size. That tree is lost and this one is a recruit.'
            when 'stem_missed'
                then 'This tree was absent or dead here, but alive in a later survey, so it is not counted as a loss.'
            when 'stem_returned'
                then
                    'This tree was absent or dead at the last visit, and is alive again. It is not a recruit: '
                    || 'only its growth since it was last measured alive is gain.'
            when 'species_changed'
                then printf(
                    'This tree was %s and is now %s. Its growth is computed with the later name at both ends.',
                    earlier_scientific_name, scientific_name
                )
            when 'growth_not_measured' then 'A DBH of this tree was estimated, not measured, so it has no gain.'
            else printf(
                '%s from %g to %g cm in %.1f years. %s',
                case problem
                    when 'large_recruit' then 'This recruit, perhaps missed before, would have grown'
                    when 'implausible_growth' then 'This tree grew'
                    else 'This tree shrank'
                end,
                start_dbh_cm,
                end_dbh_cm,
                interval_years,
                printf('It counts as a change of %+.3g t CO2e.', gain_tco2e - loss_tco2e)
            )
        end as message,
        columns('^(survey|plot_id|subplot_id|plant_id|stratum|source_.*)$')
    from stem_problems
    union all by name
    select
        'census_tag_moved' as code,
        'This tag has left one subplot and appeared in another, so it counts as a removal and a recruit.' as message,
        survey,
        plot_id,
        tag as plant_id
    from stems
    where fate in ('removal', 'recruit') and not is_tag_reused
    group by survey, plot_id, tag, scientific_name
    having count(distinct fate) = 2
    union all by name
    select
        'census_untagged' as code,
        printf(
            '%d plants, against %d before, are in groups or have no tag that carries over. Only their net change '
            || 'by species is known: %+.3f t CO2e.',
            sum(end_count)::bigint, sum(start_count)::bigint, sum(gain_tco2e - loss_tco2e)
        ) as message,
        survey,
        plot_id,
        stratum
    from stems
    where fate = 'untagged'
    group by survey, plot_id, stratum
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
from stem_findings
