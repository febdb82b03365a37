with

names as (
    select * from {{ ref('int_names') }}
),

densities as (
    select * from {{ ref('int_wood_densities') }}
),

discs as (
    select
        samples.*,
        coalesce(names.scientific_name, samples.species) as scientific_name,
        densities.wood_density_g_cm3 as selected_g_cm3,
        coalesce(
            samples.wood_density_g_cm3,
            samples.dry_mass_g / nullif(pi() / 4 * power(samples.diameter_cm, 2) * samples.thickness_cm, 0)
        ) as density_g_cm3,
        coalesce(density_g_cm3 between 0.05 and 1.5, false) as has_density,
        coalesce(samples.pilodyn_mm > 0 and samples.pilodyn_mm <= 40, false) as has_reading,
        if(density_g_cm3 is null, has_reading, has_density) as is_usable
    from {{ source('raw', 'wood_samples') }} as samples
    left join names on samples.species = names.recorded_name
    left join densities on samples.species = densities.recorded_name
    where {{ setting('census.stock_method', 'varchar') }} is not null
),

trees as (
    select
        tree_id,
        scientific_name,
        count(*) filter (where not is_usable) as unusable_count,
        avg(density_g_cm3) filter (where has_density) as measured_g_cm3,
        avg(pilodyn_mm) filter (where has_reading) as pilodyn_mm,
        min(selected_g_cm3) as selected_g_cm3,
        min((is_usable, source_file, source_sheet, source_row)) as first_source
    from discs
    group by tree_id, scientific_name
)

select
    tree_id,
    scientific_name,
    unusable_count,
    measured_g_cm3,
    pilodyn_mm,
    selected_g_cm3,
    first_source[2] as source_file,
    first_source[3] as source_sheet,
    first_source[4] as source_row
from trees
