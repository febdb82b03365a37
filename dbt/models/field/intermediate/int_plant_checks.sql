{% set most_listed = 10 %}

with

flags as not materialized (
    select * from {{ ref('int_plant_flags') }}
),

-- `is_routine` findings are listed plant by plant up to a number per plot, and beyond it counted.
rules (code, severity, is_routine, problem, remedy) as (
    values -- noqa: disable=LT02
    ('no_diameter', 'error', false, 'the diameter is missing or invalid, and cannot be derived',
        'Measure it. Deriving it needs a height within reach of the height curve, or other plants of the species.'),
    ('no_height', 'error', true, 'the height is missing or invalid, and cannot be derived',
        'Measure it, give the plot an E ([field] stress_e), or supply an equation without height.'),
    ('no_wood_density', 'error', true, 'no wood density is known for any woody plant of the project',
        'Add densities to reference/wood_density.'),
    ('invalid_biomass', 'error', true, 'the equation gives a negative, undefined or absurd biomass',
        'Check the measurements, the expression and its valid range.'),
    ('conflicting_species', 'error', false, 'rows that share this plant_id name different species',
        'Give each plant its own plant_id.'),
    ('no_trees_per_ha', 'error', true, 'it has no trees_per_ha, and its plot has no size', 'Enter either.'),
    ('no_group_size', 'error', false, 'the group has no group_size', 'Enter the number of plants in the group.'),
    ('conflicting_group_size', 'error', false, 'the group has several sizes, or more samples than plants',
        'Enter the size of the whole group on each of its rows.'),
    ('dbh_over_threshold', 'warning', false, 'the DBH is over its threshold',
        'Check the value and its unit, or raise max_dbh_cm.'),
    ('d10_over_threshold', 'warning', false, 'the D10 is over the threshold that Eq 5 gives it',
        'Check the value and its unit, or raise max_dbh_cm.'),
    ('height_over_threshold', 'warning', false, 'the height is over its threshold',
        'Check whether it is in cm, or raise max_height_m.'),
    ('dbh_from_d10', 'info', true, 'DBH is derived from D10 by inverting Eq 5', 'Measure trees at 1.3 m.'),
    ('dbh_from_height', 'warning', true, 'DBH is missing and derived from the height',
        'Measure it: this estimate is rough, and runs high for tall trees.'),
    ('diameter_from_species_mean', 'warning', true, 'no size is valid, so the mean diameter of the species is used',
        'Measure the plant, or mark it as dead.'),
    ('height_from_dbh', 'info', true, 'height is missing and derived from DBH', 'A measured height is more exact.'),
    ('range_capped', 'warning', true, 'the size is above the range of the equation, and is capped',
        'Add an equation for larger plants to count all of it.'),
    ('range_extrapolated', 'warning', true, 'the equation is used outside its range',
        'Judge whether its form holds there (PT006 5.3.3).'),
    ('range_next', 'info', true, 'the size is outside the range of the first equation', 'The next in rank is used.'),
    ('short_with_dbh', 'warning', true, 'there is a DBH, but a height under 1.3 m, so no biomass is counted',
        'Check the height.'),
    ('diameters_disagree', 'warning', true, 'DBH and circumference differ by over 10%, and DBH is used',
        'Clear the wrong one.'),
    ('too_stout', 'warning', true, 'the stem is very thick for its height',
        'Check whether the diameter is in mm, or a circumference.'),
    ('too_slender', 'warning', true, 'the stem is very thin for its height',
        'Check whether the height is in cm or feet, or the diameter in m or inches.'),
    ('wood_density_implausible', 'warning', true, 'the wood density is outside 0.05-1.5 g/cm3, and is not used',
        'Check its unit.'),
    ('stem_count_too_low', 'warning', true, 'n_stems, which Eq 4 uses, is lower than the stems measured',
        'Correct n_stems, or remove the repeated rows.'),
    ('dbh_expected', 'warning', true, 'only D10 is measured',
        'PT006 5.2.3 asks for DBH, unless there are more than 6 stems under 10 cm.'),
    ('d10_expected', 'info', true, 'DBH is measured on more than 6 thin stems', 'PT006 5.2.3 asks for D10 there.'),
    ('stems_unmeasured', 'info', true, 'there are fewer diameters than stems, so their mean stands for all',
        'PT006 5.2.3 asks for the DBH of each stem.')
), -- noqa: enable=LT02

crowded as (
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
    having count(*) > {{ most_listed }}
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
        *,
        format('{:,} plants, from this row on (see marts.plants)', plant_count) as subject
    from crowded
)

select
    rules.severity,
    described.code,
    concat(
        described.subject, ': ', rules.problem, ' (' || described.sizes || ')', '. ',
        if(rules.severity = 'error', 'This rejects the subplot. ', ''), rules.remedy
    ) as message,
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
