{% set most_listed = 10 %}

with

flags as not materialized (
    select * from {{ ref('int_plant_flags') }}
),

-- `is_routine` findings are listed plant by plant while they are the exception, and otherwise counted.
rules (code, is_routine, problem) as (
    values
    ('no_diameter', false, 'the diameter is missing or invalid, and cannot be derived'),
    ('no_height', true, 'the height is missing or invalid, and cannot be derived'),
    ('no_wood_density', true, 'no wood density is known for any woody plant of the project'),
    ('no_trees_per_ha', true, 'there is no trees_per_ha, and no size of the plot or DBH for its prism to give one'),
    ('invalid_biomass', true, 'the equation gives a negative, undefined or absurd biomass'),
    ('conflicting_species', false, 'rows that share this plant_id name different species'),
    ('no_group_size', false, 'the group has no group_size'),
    ('conflicting_group_size', false, 'the group has several sizes, or more samples than plants'),
    ('below_size_class', true, 'the stem is thinner than the min_dbh_cm of its subplot, and is not counted'),
    ('trees_per_ha_missing', true, 'there is no trees_per_ha, so the size of the plot is used'),
    ('dbh_over_threshold', false, 'the DBH is over its threshold'),
    ('d10_over_threshold', false, 'the D10 is over the threshold that Eq 5 gives it'),
    ('height_over_threshold', false, 'the height is over its threshold, and may be in cm, a code or a slip'),
    ('dbh_from_d10', true, 'DBH is derived from D10 by inverting Eq 5'),
    ('dbh_from_height', true, 'DBH is missing and derived from the height'),
    ('diameter_from_species_mean', true, 'no size is valid, so the mean diameter of the species is used'),
    ('height_from_dbh', true, 'height is missing and derived from DBH'),
    ('range_capped', true, 'the size is above the range of the equation, and is capped'),
    ('range_extrapolated', true, 'the equation is used outside its range'),
    ('range_next', true, 'the size is outside the range of the first equation, so the next is used'),
    ('short_with_dbh', true, 'there is a DBH, but a height under 1.3 m, so no biomass is counted'),
    ('diameters_disagree', true, 'DBH and circumference differ by over 10%, and DBH is used'),
    ('too_stout', true, 'the stem is very thick for its height'),
    ('too_slender', true, 'the stem is very thin for its height'),
    ('wood_density_implausible', true, 'the wood density is outside 0.05-1.5 g/cm3, and is not used'),
    ('stem_count_too_low', true, 'n_stems, which Eq 4 uses, is lower than the stems measured'),
    ('dbh_expected', true, 'only D10 is measured'),
    ('d10_expected', true, 'DBH is measured on more than 6 thin stems'),
    ('stems_unmeasured', true, 'there are fewer diameters than stems, so their mean stands for all')
),

files as (
    select
        source_file,
        count(*) as plant_count
    from {{ ref('plants') }}
    group by source_file
),

routine as (
    select
        flags.survey,
        flags.plot_id,
        flags.stratum,
        flags.code,
        flags.source_file,
        flags.source_sheet,
        min(flags.source_row) as source_row,
        count(*) as plant_count
    from flags
    semi join rules on flags.code = rules.code and rules.is_routine
    group by all
),

-- Common in its plot, or true of over a fifth of its file, or of over 200 plants there.
crowded as (
    select routine.* from routine
    left join files on routine.source_file = files.source_file
    qualify
        routine.plant_count > {{ most_listed }}
        or sum(routine.plant_count) over (partition by routine.source_file, routine.code)
        > greatest({{ most_listed }}, least(files.plant_count / 5, 200))
),

listed as (
    select
        flags.*,
        case
            when flags.code in ('dbh_over_threshold', 'dbh_from_d10', 'dbh_from_height', 'diameter_from_species_mean')
                then concat_ws(
                    ', ',
                    'recorded ' || round({{ equivalent_diameter_cm('flags.mean_stem_dbh_cm', 'n_stems') }}, 2) || ' cm',
                    if(flags.code = 'dbh_over_threshold', 'threshold ' || {{ shown('max_dbh_cm') }} || ' cm', null),
                    'used ' || round(flags.dbh_cm, 2) || ' cm by ' || flags.dbh_method
                )
            when flags.code = 'd10_over_threshold'
                then concat(
                    'recorded ', {{ shown('mean_stem_d10_cm') }}, ' cm', ', used ' || round(flags.d10_cm, 2) || ' cm'
                )
            when flags.code in ('height_over_threshold', 'height_from_dbh')
                then concat_ws(
                    ', ',
                    'recorded ' || nullif(flags.recorded_height_m, 0) || ' m',
                    if(flags.code = 'height_from_dbh', null, 'threshold ' || {{ shown('max_height_m') }} || ' m'),
                    'used ' || round(flags.height_m, 2) || ' m by ' || flags.height_method
                )
            else nullif(
                concat_ws(
                    ', ',
                    if(flags.code like 'range%' or flags.code = 'invalid_biomass', flags.equation_id, null),
                    'DBH ' || round(flags.dbh_cm, 2) || ' cm',
                    if(flags.d10_method = 'measured', 'D10 ' || round(flags.d10_cm, 2) || ' cm', null),
                    'height ' || round(flags.height_m, 2) || ' m',
                    if(flags.n_stems > 1, flags.n_stems || ' stems', null)
                ),
                ''
            )
        end as sizes
    from flags
    anti join crowded
        on
            flags.survey = crowded.survey and flags.plot_id = crowded.plot_id and flags.code = crowded.code
            and flags.source_file = crowded.source_file
            and flags.source_sheet is not distinct from crowded.source_sheet
),

described as (
    select
        survey,
        plot_id,
        subplot_id,
        plant_id,
        stratum,
        code,
        1 as plant_count,
        coalesce(nullif(recorded_species, ''), 'Unnamed plant') as subject,
        sizes,
        source_file,
        source_sheet,
        source_row
    from listed
    union all by name
    select
        survey,
        if(count(*) = 1, min(plot_id), null) as plot_id,
        stratum,
        code,
        cast(sum(plant_count) as bigint) as plant_count,
        format(
            '{:,} plants{}, from this row on (see marts.plants)',
            sum(crowded.plant_count), if(count(*) > 1, format(' in {:,} plots', count(*)), '')
        ) as subject,
        source_file,
        source_sheet,
        min(source_row) as source_row
    from crowded
    group by survey, stratum, code, source_file, source_sheet
)

select
    described.code,
    concat(described.subject, ': ', rules.problem, ' (' || described.sizes || ')', '.') as message,
    described.survey,
    described.plot_id,
    described.subplot_id,
    described.plant_id,
    described.stratum,
    described.source_file,
    described.source_sheet,
    described.source_row,
    described.plant_count
from described
left join rules on described.code = rules.code
