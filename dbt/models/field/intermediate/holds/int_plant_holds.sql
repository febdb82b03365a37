-- The doubts on single plants that stand, as findings. Only its own row can confirm a code or a row of sums,
-- and a true height does not vouch for the diameter that Eq 2d makes of it.
with

doubts as materialized (
    select * from {{ ref('int_plant_doubts') }}
),

held_stands as (
    select * from {{ ref('int_stand_holds') }}
    where is_held
),

without_diameter as (
    select
        choices.recorded_name,
        choices.habit
    from {{ ref('int_equation_choices') }} as choices
    inner join {{ ref('int_equations') }} as equations on choices.last_equation_id = equations.equation_id
    where not (equations.needs_dbh or equations.needs_d10)
),

judged as (
    select
        doubts.*,
        doubts.code not in ('lone_giant', 'size_may_be_code') as is_hold,
        exists (
            select 1 from {{ ref('int_confirmations') }} as confirmed
            where
                confirmed.survey = doubts.survey and confirmed.plot_id = doubts.plot_id
                and confirmed.subplot_id = doubts.subplot_id and confirmed.plant_id = doubts.plant_id
                and confirmed.group_id is not distinct from doubts.group_id
                and coalesce(confirmed.column_name = doubts.coded_column, true)
                and (doubts.code != 'too_tall_for_eq_2d' or confirmed.column_name is distinct from 'height_m')
        )
        or (
            doubts.code not in ('size_is_code', 'row_of_sums', 'too_tall_for_eq_2d')
            and {{ is_place_confirmed('doubts') }}
        ) as is_confirmed,
        concat(
            'a diameter of ', {{ shown('doubts.dbh_cm') }}, ' cm and ',
            coalesce('a height of ' || nullif({{ shown('doubts.height_m') }}, 'none') || ' m', 'no height')
        ) as sizes
    from doubts
    -- The finding on a subplot speaks for all its plants.
    anti join held_stands
        on
            doubts.survey = held_stands.survey and doubts.plot_id = held_stands.plot_id
            and doubts.subplot_id = held_stands.subplot_id and doubts.code != 'size_is_code'
    anti join without_diameter
        on
            doubts.recorded_species = without_diameter.recorded_name and doubts.habit = without_diameter.habit
            and doubts.code = 'too_tall_for_eq_2d'
),

described as (
    select
        *,
        coalesce(nullif(recorded_species, ''), 'An unnamed plant') || ' has ' || case code
            when 'size_is_code'
                then format(
                    '{:g} for its {}, which is likely a code for "not measured".',
                    coalesce(coded_value, dbh_cm), coalesce(coded_column, 'diameter')
                )
            when 'row_of_sums' then sizes || '. That is the sum of the other rows, so it is likely no plant.'
            when 'stem_too_thick'
                then sizes || '. The diameter is likely in mm or a girth, or has lost its decimal point.'
            when 'stem_too_thin' then sizes || '. The height is likely in cm, or the diameter in m.'
            when 'too_tall_for_eq_2d'
                then format(
                    'a height of {:g} m and no valid diameter. Eq 2d would make its stem {:.0f} cm thick.',
                    height_m, eq_2d_cm
                )
            when 'size_may_be_code' then sizes || '. That may be a code for "not measured".'
            else concat(
                sizes,
                format(', where the next has {:.0f} cm', if(second_thickest_cm < dbh_cm, second_thickest_cm, null)),
                '. The diameter may be in mm or a sum, or have lost its decimal point.'
            )
        end as message
    from judged
    where is_hold or not is_confirmed
)

select
    survey,
    plot_id,
    subplot_id,
    group_id,
    plant_id,
    stratum,
    {{ hold_or_lifted('is_hold') }},
    source_file,
    source_sheet,
    source_row
from described
