{{ config(materialized='view') }}

-- Plants whose own sizes cannot be true, and those that only look odd. See docs/methods/implausible.md.
with

coded_rows as (
    select
        survey,
        plot_id,
        subplot_id,
        group_id,
        plant_id,
        case
            when {{ is_code('coalesce(nullif(recorded_dbh_cm, 0), recorded_circumference_cm)') }}
                then if(recorded_dbh_cm > 0, 'dbh_cm', 'circumference_cm')
            when {{ is_code('recorded_d10_cm') }} then 'd10_cm'
            when recorded_n_stems in (99, 999, 9999) then 'n_stems'
            when group_size in (999, 9999, 99999) then 'group_size'
            when recorded_trees_per_ha in (999, 9999, 99999) then 'trees_per_ha'
        end as column_name,
        case column_name
            when 'd10_cm' then recorded_d10_cm
            when 'n_stems' then recorded_n_stems
            when 'group_size' then group_size
            when 'trees_per_ha' then recorded_trees_per_ha
            else coalesce(nullif(recorded_dbh_cm, 0), recorded_circumference_cm)
        end as value,
        source_row
    from {{ ref('stg_plant_rows') }}
    where status = 'alive' and column_name is not null
    qualify row_number() over (partition by survey, plot_id, subplot_id, group_id, plant_id order by source_row) = 1
),

-- A size over its threshold is none of these, as PT006 replaces it.
plants as (
    select
        plants.*,
        coded_rows.column_name as coded_column,
        coded_rows.value as coded_value,
        coded_rows.source_row as coded_row,
        if(plants.valid_dbh_cm is null, {{ dbh_from_d10_cm('plants.valid_d10_cm') }}, plants.largest_stem_dbh_cm)
            as stem_cm,
        greatest(stem_cm, plants.valid_dbh_cm) as whole_cm,
        if({{ is_stout_by_nature('plants') }}, null, stem_cm / plants.valid_height_m) as cm_per_m,
        starts_with(plants.species_key, 'Adansonia') or plants.max_dbh_cm != {{ setting('field.max_dbh_cm') }}
            as has_own_limit,
        {{ setting('field.max_plausible_dbh_cm') }} as giant_cm,
        if(stem_cm is null, {{ dbh_from_height_cm('plants.valid_height_m', 'plots.stress_e') }}, null) as eq_2d_cm,
        plots.stratum,
        stands.second_thickest_cm,
        stands.pair_count > stands.stem_count / 2 as has_heights,
        stands.stem_count >= 4 and abs(stands.diameter_sum_cm / stem_cm - 2) < 0.003 as is_diameter_sum,
        abs(stands.height_sum_m / plants.measured_height_m - 2) < 0.003 as is_height_sum,
        plants.valid_height_m is null and stem_cm in (99, 99.9) as is_doubtful_99,
        plants.valid_height_m is null and stem_cm >= greatest(100, 3 * stands.second_thickest_cm) as is_lone_giant
    from {{ ref('int_measured_plants') }} as plants
    left join coded_rows
        on
            plants.survey = coded_rows.survey and plants.plot_id = coded_rows.plot_id
            and plants.subplot_id = coded_rows.subplot_id and plants.plant_id = coded_rows.plant_id
            and plants.group_id is not distinct from coded_rows.group_id
    left join {{ ref('int_plots') }} as plots on plants.survey = plots.survey and plants.plot_id = plots.plot_id
    left join {{ ref('int_stand_sizes') }} as stands
        on plants.survey = stands.survey and plants.plot_id = stands.plot_id and plants.subplot_id = stands.subplot_id
    where plants.exclusion_reason is null and plants.fault is null
)

select
    survey,
    plot_id,
    subplot_id,
    group_id,
    plant_id,
    stratum,
    recorded_species,
    habit,
    case
        when coded_column is not null then 'size_is_code'
        when is_doubtful_99 and stem_cm > 2 * second_thickest_cm and has_heights then 'size_is_code'
        when is_diameter_sum and (is_height_sum or (recorded_species = '' and not is_tagged)) then 'row_of_sums'
        when stem_cm >= 50 and cm_per_m > 15 then 'stem_too_thick'
        when stem_cm >= 100 and cm_per_m > if(valid_height_m < 30, 8, 10) then 'stem_too_thick'
        when valid_height_m > 10 and valid_height_m > 6 * valid_dbh_cm then 'stem_too_thin'
        when eq_2d_cm > 100 then 'too_tall_for_eq_2d'
        when has_own_limit then null
        when habit = 'palm' and stem_cm > 200 then 'giant_unsupported'
        when whole_cm > giant_cm and (valid_height_m is null or whole_cm > stem_cm) then 'giant_unsupported'
        -- 212 cm is the thickest tree that Eq 7 was fitted on.
        when is_lone_giant and second_thickest_cm > 0
            then if(stem_cm > 212 or recorded_species = '' or measured_height_m > 0, 'giant_unsupported', 'lone_giant')
        when is_doubtful_99 then 'size_may_be_code'
    end as code,
    coded_column,
    coded_value,
    whole_cm as dbh_cm,
    measured_height_m as height_m,
    eq_2d_cm,
    second_thickest_cm,
    source_file,
    source_sheet,
    coalesce(coded_row, source_row) as source_row
from plants
where code is not null
