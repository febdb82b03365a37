-- Each check counts, in each stratum, the things that PT006 asks something of and those that fall short.
with

plots as (
    select * from {{ ref('plots') }}
    where agb_source = 'plants'
),

subplots as (
    select subplots.* from {{ ref('subplots') }} as subplots
    semi join plots on subplots.survey = plots.survey and subplots.plot_id = plots.plot_id
),

plant_counts as (
    select
        stratum,
        sum(if(is_group, sample_count, 1)) as measured_count,
        count(*) as record_count,
        count_if(is_group) as group_count,
        count_if(not is_group) as single_count,
        count_if(planting_year is null) as undated_count,
        count_if(not is_group and latitude is null) as unlocated_count,
        count_if(not is_group and not coalesce(recorded_height_m > 0, false)) as heightless_count,
        count_if(genus is null) as unnamed_count,
        count_if(range_action = 'extrapolated') as extrapolated_count,
        count(wood_density_level) as density_count,
        count_if(wood_density_level = 'project_mean' and genus is not null) as default_density_count
    from {{ ref('plants') }}
    where is_counted
    group by stratum
),

plant_departures as (
    select
        stratum,
        sum(plant_count) as mismeasured_count
    from {{ ref('int_plant_checks') }}
    where code in ('dbh_expected', 'd10_expected', 'stems_unmeasured')
    group by stratum
),

group_departures as (
    select
        stratum,
        count(distinct [survey, plot_id, subplot_id, plant_id]) filter (
            where code in ('group_too_small', 'group_mixed_species', 'group_planting_year', 'group_too_thick')
        ) as ineligible_count,
        count_if(code = 'group_too_few_samples') as thin_count
    from {{ ref('int_group_checks') }}
    group by stratum
),

other_layouts as (
    select distinct
        survey,
        plot_id
    from {{ ref('int_subplots') }}
    where not follows_pt006
),

plot_counts as (
    select
        plots.stratum,
        count(*) as plot_count,
        count(other_layouts.plot_id) as other_count,
        -- Corners from a handheld GPS put a true hectare some percent off.
        count_if(other_layouts.plot_id is null and plots.area_m2 not between 9000 and 11000) as missized_count,
        count_if(other_layouts.plot_id is null and plots.accepted_subplot_count != 16) as incomplete_count,
        count(details.plot_id) as undetailed_count
    from plots
    left join {{ ref('int_plot_checks') }} as details
        on plots.survey = details.survey and plots.plot_id = details.plot_id and details.code = 'plot_details_missing'
    left join other_layouts on plots.survey = other_layouts.survey and plots.plot_id = other_layouts.plot_id
    where plots.is_accepted
    group by plots.stratum
),

subplot_counts as (
    select
        stratum,
        count(*) as subplot_count,
        count_if(gps_accuracy_m > 5) as inaccurate_count,
        count_if(gps_accuracy_m is null) as unrated_count,
        count_if(geometry is null) as shapeless_count
    from subplots
    where is_accepted
    group by stratum
),

counts as (
    select
        plot_counts.*,
        subplot_counts.* exclude (stratum), -- noqa: RF02
        plant_counts.* exclude (stratum), -- noqa: RF02
        plant_departures.* exclude (stratum), -- noqa: RF02
        group_departures.* exclude (stratum) -- noqa: RF02
    from plot_counts
    left join subplot_counts on plot_counts.stratum = subplot_counts.stratum
    left join plant_counts on plot_counts.stratum = plant_counts.stratum
    left join plant_departures on plot_counts.stratum = plant_departures.stratum
    left join group_departures on plot_counts.stratum = group_departures.stratum
),

checks as (
    select
        counts.stratum,
        checked.section,
        checked.requirement,
        checked.things,
        checked.total,
        coalesce(checked.failing, 0) as failing,
        coalesce(checked.unknown, 0) as unknown
    from counts, (
        values -- noqa: disable=LT02
        ('5.2.1', 'A sample plot covers 1 ha (within 10%)', 'plots',
            counts.plot_count - counts.other_count, counts.missized_count, 0),
        ('5.2.2', 'A sample plot has 16 subplots', 'plots',
            counts.plot_count - counts.other_count, counts.incomplete_count, 0),
        ('5.2.2', 'A plot of another design than that of PT006 follows its own protocol', 'plots',
            counts.other_count, 0, counts.other_count),
        ('5.2.2', 'A sample plot has coordinates, a collector, a project area and a date', 'plots',
            counts.plot_count, counts.undetailed_count, 0),
        ('5.2.2', 'Subplot corners are fixed to within 5 m', 'subplots',
            counts.subplot_count, counts.inaccurate_count, counts.unrated_count),
        ('5.2.3', 'Every DBH is measured, or D10 where there are more than 6 stems under 10 cm', 'measured plants',
            counts.measured_count, counts.mismeasured_count, 0),
        ('5.2.3', 'A separately measured plant has a height', 'plants',
            counts.single_count, counts.heightless_count, 0),
        ('5.2.3', 'A separately measured plant has a location', 'plants',
            counts.single_count, counts.unlocated_count, 0),
        ('5.2.3', 'Plants and groups have a planting year', 'plants and groups',
            counts.record_count, counts.undated_count, 0),
        ('5.2.3', 'A group is 6 or more plants of one species and year, under 10 cm or the primary crop', 'groups',
            counts.group_count, counts.ineligible_count, 0),
        ('5.2.3', 'A group has the samples of Table 2, and at least 3', 'groups',
            counts.group_count, counts.thin_count, 0),
        ('5.3.1', 'Accepted subplots passed the checks of their shape', 'subplots',
            counts.subplot_count, 0, counts.shapeless_count),
        ('5.3.2', 'Names are translated to scientific names', 'plants and groups',
            counts.record_count, 0, counts.unnamed_count),
        ('5.3.3', 'An equation is used within its range, or its extrapolation is assessed', 'plants and groups',
            counts.record_count, 0, counts.extrapolated_count),
        ('5.3.4', 'Wood density is that of the species or genus, unless the literature has none', 'plants and groups',
            counts.density_count, 0, counts.default_density_count)
    ) as checked (section, requirement, things, total, failing, unknown) -- noqa: enable=LT02
    where checked.total > 0
)

select
    'PT006' as standard,
    section,
    requirement,
    stratum as scope,
    concat(
        format('Met by {:,} of {:,} {}', greatest(total - failing - unknown, 0), total, things),
        if(unknown > 0, format('; not known for {:,}', unknown), '')
    ) as observed,
    case
        when failing > 0 then 'fail'
        when unknown > 0 then 'unknown'
        else 'pass'
    end as status
from checks
