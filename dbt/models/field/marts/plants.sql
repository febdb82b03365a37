-- Each plant and group with its biomass, and what it stands for once its subplot is accepted or not.
-- To follow PT006 5.3, read in this order: stg_plant_rows, int_names, stems, int_measured_plants, int_plant_holds,
-- int_corrected_plants, int_groups, int_wood_densities, int_equation_choices, int_plant_biomass, subplots and plots.
with

subplots as (
    select
        *,
        sum(if(is_accepted, area_m2, null)) over (partition by survey, plot_id) as accepted_area_m2
    from {{ ref('subplots') }}
)

select
    plants.survey,
    plants.plot_id,
    plants.subplot_id,
    plants.plant_id,
    plants.stratum,
    plants.is_tagged,
    plants.is_group,
    plants.scientific_name,
    plants.genus,
    plants.habit,
    plants.status,
    plants.planting_year,
    plants.latitude,
    plants.longitude,
    plants.pruning_height_m,
    plants.coppice_height_m,
    plants.merchantable_height_m,
    plants.cover_percent,
    plants.volume_m3,
    plants.carbon_fraction,
    plants.recorded_species,
    plants.recorded_dbh_cm,
    plants.recorded_circumference_cm,
    plants.recorded_d10_cm,
    plants.recorded_height_m,
    plants.recorded_wood_density_g_cm3,
    plants.row_count,
    plants.measured_stem_count,
    plants.n_stems,
    plants.mean_stem_dbh_cm,
    plants.mean_stem_d10_cm,
    plants.sample_count,
    plants.stress_e,
    plants.max_dbh_cm,
    plants.max_height_m,
    plants.dbh_cm,
    plants.dbh_method,
    plants.d10_cm,
    plants.d10_method,
    plants.height_m,
    plants.height_method,
    plants.wood_density_g_cm3,
    plants.wood_density_level,
    plants.equation_id,
    plants.range_action,
    plants.equation_dbh_cm,
    plants.equation_d10_cm,
    plants.equation_height_m,
    plants.plant_agb_kg,
    plants.plant_count,
    plants.is_imputed,
    plants.is_counted,
    plants.exclusion_reason,
    plants.rejects_subplot,
    plants.agb_kg,
    plants.source_file,
    plants.source_sheet,
    plants.source_row,
    plants.recorded_trees_per_ha,
    plants.surveyed_trees_per_ha,
    case
        when not subplots.is_accepted then null
        when subplots.design = 'fixed_area' then round(10000 / subplots.accepted_area_m2, 10)
        else plants.surveyed_trees_per_ha
    end as trees_per_ha
from {{ ref('int_plant_biomass') }} as plants
left join subplots
    on plants.survey = subplots.survey and plants.plot_id = subplots.plot_id and plants.subplot_id = subplots.subplot_id
