{{ config(materialized='view') }}

{% set columns = [
    'survey', 'plot_id', 'subplot_id', 'plant_id', 'stratum', 'recorded_species', 'habit', 'recorded_dbh_cm',
    'recorded_circumference_cm', 'recorded_height_m', 'recorded_wood_density_g_cm3', 'row_count',
    'measured_stem_count', 'n_stems', 'mean_stem_dbh_cm', 'mean_stem_d10_cm', 'max_dbh_cm', 'max_height_m', 'dbh_cm',
    'dbh_method', 'd10_cm', 'd10_method', 'height_m', 'height_method', 'exclusion_reason', 'source_file',
    'source_sheet', 'source_row',
] %}

{% set faults = (
    'no_diameter', 'no_height', 'no_wood_density', 'no_trees_per_ha', 'invalid_biomass', 'conflicting_species',
    'no_group_size', 'conflicting_group_size',
) %}

-- One code for each thing that was corrected on a plant or group sample, or that looks wrong with it.
with

factored as (
    select distinct
        survey,
        plot_id
    from {{ ref('subplots') }}
    where design = 'trees_per_ha'
),

-- A plant that is held for its sizes has a finding already.
plants as not materialized (
    select
        plants.*,
        plants.is_counted and plants.recorded_trees_per_ha is null and factored.plot_id is not null as lacks_factor
    from {{ ref('plants') }} as plants
    left join factored on plants.survey = factored.survey and plants.plot_id = factored.plot_id
    where plants.rejects_subplot is not true or plants.exclusion_reason in {{ faults }}
),

measurements as (
    select
        {{ columns | join(', ') }},
        equation_id,
        range_action,
        is_group,
        rejects_subplot,
        lacks_factor,
        true as is_in_use
    from plants
    union all by name
    -- What was derived for a sample matters only if it went into its group's result.
    select
        samples.{{ columns | join(', samples.') }},
        false as is_group,
        false as rejects_subplot,
        groups.is_imputed or groups.dbh_method = 'from_d10' as is_in_use
    from {{ ref('group_samples') }} as samples
    inner join plants as groups
        on
            samples.survey = groups.survey and samples.plot_id = groups.plot_id
            and samples.subplot_id = groups.subplot_id and samples.group_id = groups.plant_id
    where groups.is_group
),

classified as (
    select
        *,
        not is_group and (exclusion_reason is null or rejects_subplot) as is_checked
    from measurements
),

flagged as (
    select
        *,
        case
            when exclusion_reason in {{ faults + ('below_size_class',) }} then exclusion_reason
            when lacks_factor then 'trees_per_ha_missing'
        end as fault_code,
        if(range_action is null, null, 'range_' || range_action) as range_code,
        case
            when not is_checked then null
            when {{ equivalent_diameter_cm('mean_stem_dbh_cm', 'n_stems') }} > max_dbh_cm then 'dbh_over_threshold'
            when mean_stem_d10_cm is not null and coalesce(d10_method, '') != 'measured' then 'd10_over_threshold'
            when not coalesce(is_in_use, false) then null
            when dbh_method = 'from_d10' and habit != 'shrub' then 'dbh_from_d10'
            when dbh_method in ('eq_2d', 'height_curve') then 'dbh_from_height'
            when dbh_method = 'species_mean' or d10_method = 'species_mean' then 'diameter_from_species_mean'
        end as diameter_code,
        case
            when not is_checked then null
            when recorded_height_m > max_height_m then 'height_over_threshold'
            when is_in_use and height_method != 'measured' then 'height_from_dbh'
        end as height_code,
        case
            when is_group or exclusion_reason in ('dead', 'non_woody') then null
            when exclusion_reason = 'below_minimum_height' then if(mean_stem_dbh_cm > 0, 'short_with_dbh', null)
            when
                row_count = 1 and recorded_dbh_cm > 0 and recorded_circumference_cm > 0
                and abs(recorded_circumference_cm / pi() / recorded_dbh_cm - 1) > 0.1
                then 'diameters_disagree'
            when dbh_method != 'measured' or height_method != 'measured' then null
            when mean_stem_dbh_cm > if(habit = 'palm', 30, 10) * height_m then 'too_stout'
            when height_m > 5 and height_m > 4 * coalesce(dbh_cm, d10_cm) then 'too_slender'
            when height_m > 20 and height_m > 2.75 * dbh_cm then 'too_slender'
        end as slip_code,
        if(
            is_checked and recorded_wood_density_g_cm3 > 0
            and {{ plausible_wood_density('recorded_wood_density_g_cm3') }} is null,
            'wood_density_implausible',
            null
        ) as density_code,
        -- PT006 5.2.3: D10 is for plants with more than 6 stems, all under 10 cm. Others have every DBH measured.
        case
            when not is_checked then null
            when n_stems < measured_stem_count then 'stem_count_too_low'
            when mean_stem_dbh_cm is null and mean_stem_d10_cm > {{ d10_from_dbh_cm(10) }} then 'dbh_expected'
            when mean_stem_dbh_cm is null and mean_stem_d10_cm is not null and n_stems <= 6 then 'dbh_expected'
            when mean_stem_d10_cm is null and mean_stem_dbh_cm < 10 and n_stems > 6 then 'd10_expected'
            when mean_stem_dbh_cm is not null and measured_stem_count < n_stems then 'stems_unmeasured'
        end as stem_code
    from classified
)

select
    {{ columns | join(', ') }},
    equation_id,
    rejects_subplot,
    unnest(
        list_filter(
            [fault_code, range_code, diameter_code, height_code, slip_code, density_code, stem_code],
            lambda code: code is not null
        )
    ) as code
from flagged
where coalesce(fault_code, range_code, diameter_code, height_code, slip_code, density_code, stem_code) is not null
