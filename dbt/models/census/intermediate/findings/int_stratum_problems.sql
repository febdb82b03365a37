with

visits as (
    select * from {{ ref('int_census_visits') }}
),

stocks as (
    select * from {{ ref('stratum_stocks') }}
),

next_surveys as (
    select
        stratum,
        survey,
        lead(survey) over (partition by stratum order by survey_date, survey) as next_survey
    from stocks
),

not_revisited as (
    select
        'census_not_revisited' as code,
        printf(
            'What was measured of this plot in survey %s%s has no usable visit in this one. '
            || 'It is left out of the change, and its trees are not counted as lost.',
            visits.survey, if(bool_or(visits.is_area_nominal), '', printf(', %.0f m2,', sum(visits.area_ha) * 10000))
        ) as message,
        next_surveys.next_survey as survey,
        visits.plot_id,
        visits.stratum
    from visits
    inner join next_surveys on visits.stratum = next_surveys.stratum and visits.survey = next_surveys.survey
    anti join visits as revisits
        on
            next_surveys.next_survey = revisits.survey
            and visits.plot_id = revisits.plot_id
            and visits.subplot_id = revisits.subplot_id
    where next_surveys.next_survey is not null
    group by visits.survey, next_surveys.next_survey, visits.plot_id, visits.stratum
),

stratum_findings as (
    select
        'census_initial_data_old' as code,
        printf(
            'The initial inventory dates from %s, over five years before the project''s start.',
            oldest_date::varchar
        ) as message,
        survey,
        stratum
    from {{ ref('int_initial_inventories') }}
    where not is_recent
    union all by name
    select
        'census_partly_revisited' as code,
        printf('%d plots were not revisited, or only in part. The change rests on the rest.', count(*)) as message,
        survey,
        stratum
    from not_revisited
    group by survey, stratum
    union all by name
    select
        'census_gain_implausible' as code,
        printf(
            '%.0f%% of the gain of stratum %s rests on implausible growth: %.2f of %.2f t CO2e/ha a year.',
            100 * implausible_gain_share, stratum, implausible_gain_tco2e_ha_yr, gain_tco2e_ha_yr
        ) as message,
        survey,
        stratum
    from {{ ref('stratum_stock_changes') }}
    where implausible_gain_share > 0.01
    union all by name
    select
        'census_one_plot' as code,
        'With one plot, this stratum and the project have no standard error.' as message,
        survey,
        stratum
    from stocks
    where plot_count = 1
    union all by name
    select
        'census_no_stratum_area' as code,
        'This stratum has no size, so strata cannot be weighed into a project stock.' as message,
        survey,
        stratum
    from stocks
    qualify area_ha is null and count(*) over (partition by survey) > 1
    union all by name
    select
        'census_stratum_not_sampled' as code,
        'This stratum has no plot in this survey, so the project stock does not include it.' as message,
        surveys.survey,
        strata.stratum
    from {{ ref('strata') }} as strata
    cross join {{ ref('project_stocks') }} as surveys
    anti join stocks on strata.stratum = stocks.stratum and surveys.survey = stocks.survey
),

everything as (
    select * from not_revisited
    union all by name
    select * from stratum_findings
)

select
    code,
    message,
    survey,
    plot_id,
    stratum
from everything
