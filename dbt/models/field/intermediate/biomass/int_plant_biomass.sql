{{ config(materialized='view') }}

-- PT006 5.3.3: the aboveground biomass of each separately measured plant and each sampled group.
with

plants_and_groups as (
    select
        *,
        false as is_group,
        1 as plant_count
    from {{ ref('int_corrected_plants') }}
    where group_id is null
    union all by name
    select
        *,
        group_id as plant_id,
        false as is_tagged,
        true as is_group
    from {{ ref('int_groups') }}
),

species as (
    select
        names.recorded_name,
        names.scientific_name,
        names.genus,
        names.carbon_fraction,
        densities.wood_density_g_cm3,
        densities.wood_density_level
    from {{ ref('int_names') }} as names
    inner join {{ ref('int_wood_densities') }} as densities on names.recorded_name = densities.recorded_name
),

choices as (
    select * from {{ ref('int_equation_choices') }}
),

equations as (
    select * from {{ ref('int_equations') }}
),

subplots as (
    select * from {{ ref('int_subplots') }}
),

-- In a nested plot a plant belongs to the size class of its thickest stem, in whichever smaller subplot it was noted.
classed as (
    select
        plants.*,
        subplots.design,
        subplots.min_dbh_cm,
        subplots.trees_per_ha,
        subplots.stem_basal_area_m2_ha,
        if(plants.dbh_method = 'measured', coalesce(plants.largest_stem_dbh_cm, plants.dbh_cm), null) as class_dbh_cm,
        if(plants.dbh_method = 'measured', coalesce(plants.mean_stem_dbh_cm, plants.dbh_cm), plants.dbh_cm)
            as stem_dbh_cm,
        list_filter(
            subplots.size_classes,
            lambda class: class.from_dbh_cm <= greatest(class_dbh_cm, subplots.min_dbh_cm, 0) -- noqa: RF01
        )[-1] as size_class
    from plants_and_groups as plants
    left join subplots
        on
            plants.survey = subplots.survey and plants.plot_id = subplots.plot_id
            and plants.subplot_id = subplots.subplot_id
),

placed as (
    select
        * exclude (exclusion_reason),
        coalesce(
            recorded_trees_per_ha,
            if(size_class is null, trees_per_ha, size_class['trees_per_ha']),
            if(size_class is null, stem_basal_area_m2_ha, size_class['stem_basal_area_m2_ha'])
            / {{ basal_area_m2('stem_dbh_cm') }}
        ) as surveyed_trees_per_ha,
        case
            when exclusion_reason is not null or fault is not null or recorded_trees_per_ha > 0 then exclusion_reason
            when class_dbh_cm < min_dbh_cm and dbh_cm < min_dbh_cm then 'below_size_class'
        end as exclusion_reason
    from classed
),

-- 5.3.4: the plant's own wood density, else its name's. 5.3.3: the first equation in rank that takes the plant.
chosen as (
    select
        plants.*,
        species.scientific_name,
        species.genus,
        species.carbon_fraction,
        {{ plausible_wood_density('plants.recorded_wood_density_g_cm3') }} as own_wood_density_g_cm3,
        species.wood_density_g_cm3 as species_wood_density_g_cm3,
        species.wood_density_level as species_wood_density_level,
        choices.first_equation_id,
        if(
            plants.exclusion_reason is null,
            {{ chosen_equation_id('choices', 'plants.dbh_cm', 'plants.d10_cm', 'plants.height_m') }},
            null
        ) as equation_id
    from placed as plants
    left join species on plants.recorded_species = species.recorded_name
    left join choices on plants.recorded_species = choices.recorded_name and plants.habit = choices.habit
),

-- Only what the equation takes is asked of the plant.
inputs as (
    select
        chosen.*,
        if(chosen.habit = 'non_woody', null, coalesce(chosen.own_wood_density_g_cm3, chosen.species_wood_density_g_cm3))
            as wood_density_g_cm3,
        if(equations.needs_dbh, {{ capped('chosen.dbh_cm', 'equations.cap_dbh_cm') }}, null) as equation_dbh_cm,
        if(equations.needs_d10, {{ capped('chosen.d10_cm', 'equations.cap_d10_cm') }}, null) as equation_d10_cm,
        if(equations.needs_height, {{ capped('chosen.height_m', 'equations.cap_height_m') }}, null)
            as equation_height_m,
        case
            when equation_dbh_cm < chosen.dbh_cm or equation_d10_cm < chosen.d10_cm then 'capped'
            when equation_height_m < chosen.height_m then 'capped'
            when {{ is_out_of_range('equations', 'chosen.dbh_cm', 'chosen.d10_cm', 'chosen.height_m') }}
                then 'extrapolated'
            when chosen.equation_id != chosen.first_equation_id then 'next'
        end as range_action,
        case
            when equations.needs_dbh and chosen.dbh_cm is null then 'no_diameter'
            when equations.needs_d10 and chosen.d10_cm is null then 'no_diameter'
            when equations.needs_height and chosen.height_m is null then 'no_height'
            when equations.needs_wood_density and wood_density_g_cm3 is null then 'no_wood_density'
        end as input_fault,
        -- A derived size is shown only if it went into the result, directly or through another size.
        coalesce(chosen.height_method = 'measured' or equations.needs_height, false) as shows_height,
        coalesce(
            chosen.dbh_method = 'measured' or equations.needs_dbh
            or (equations.needs_d10 and chosen.d10_method = 'eq_5')
            or (equations.needs_height and chosen.height_method != 'measured'),
            false
        ) as shows_dbh,
        coalesce(chosen.d10_method = 'measured' or equations.needs_d10, false) as shows_d10
    from chosen
    left join equations on chosen.equation_id = equations.equation_id
),

-- Eq 6, Eq 7 or the project's own equation, for one plant.
evaluated as (
    select
        *,
        {{ equation_agb_kg(
            'equation_id', 'equation_dbh_cm', 'equation_d10_cm', 'equation_height_m', 'wood_density_g_cm3'
        ) }} as result_kg
    from inputs
),

-- A plant that should count but cannot be computed rejects its subplot, so that it never drops out of a sum.
judged as (
    select
        *,
        coalesce(
            exclusion_reason, fault,
            if(design != 'fixed_area' and surveyed_trees_per_ha is null, 'no_trees_per_ha', null),
            input_fault,
            if(result_kg >= 0 and result_kg * plant_count < 5e8, null, 'invalid_biomass')
        ) as verdict,
        verdict is not null and exclusion_reason is null as rejects_subplot
    from evaluated
)

select
    survey,
    plot_id,
    subplot_id,
    plant_id,
    stratum,
    is_tagged,
    is_group,
    scientific_name,
    genus,
    habit,
    status,
    planting_year,
    latitude,
    longitude,
    pruning_height_m,
    coppice_height_m,
    merchantable_height_m,
    cover_percent,
    volume_m3,
    carbon_fraction,
    recorded_species,
    recorded_dbh_cm,
    recorded_circumference_cm,
    recorded_d10_cm,
    recorded_height_m,
    recorded_wood_density_g_cm3,
    row_count,
    measured_stem_count,
    n_stems,
    mean_stem_dbh_cm,
    mean_stem_d10_cm,
    sample_count,
    stress_e,
    max_dbh_cm,
    max_height_m,
    if(shows_dbh, dbh_cm, null) as dbh_cm,
    if(shows_dbh, dbh_method, null) as dbh_method,
    if(shows_d10, d10_cm, null) as d10_cm,
    if(shows_d10, d10_method, null) as d10_method,
    if(shows_height, height_m, null) as height_m,
    if(shows_height, height_method, null) as height_method,
    wood_density_g_cm3,
    case
        when wood_density_g_cm3 is null then null
        when own_wood_density_g_cm3 is not null then 'record'
        else species_wood_density_level
    end as wood_density_level,
    equation_id,
    range_action,
    equation_dbh_cm,
    equation_d10_cm,
    equation_height_m,
    if(verdict is null, result_kg, null) as plant_agb_kg,
    plant_count,
    coalesce(
        (shows_dbh and dbh_method not in ('measured', 'from_d10'))
        or (shows_d10 and d10_method = 'species_mean')
        or (shows_height and height_method != 'measured'),
        false
    ) as is_imputed,
    verdict is null as is_counted,
    verdict as exclusion_reason,
    rejects_subplot,
    -- Eq 8: a group weighs its mean plant times its count.
    if(verdict is null, result_kg * plant_count, 0) as agb_kg,
    source_file,
    source_sheet,
    source_row,
    recorded_trees_per_ha,
    surveyed_trees_per_ha
from judged
