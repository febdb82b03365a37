with

plantings as (
    select * from {{ source('raw', 'plantings') }}
    where
        planted_count > 0 and area_id is not null and species is not null and planting_date is not null
        and area_id not in (
            select areas.area_id from {{ source('raw', 'areas') }} as areas
            where areas.role = 'control' and areas.area_id is not null
        )
),

names as (
    select * from {{ ref('int_names') }}
),

cohorts as (
    select
        plantings.area_id,
        coalesce(names.species_key, plantings.species) as species,
        plantings.planting_date,
        min(names.genus) as genus,
        cast(sum(plantings.planted_count) as bigint) as planted_count,
        cast(sum(if(plantings.is_replacement, plantings.planted_count, 0)) as bigint) as replacement_count,
        count(plantings.is_replacement) > 0 as is_purpose_stated,
        count(*) as row_count,
        min((plantings.source_file, plantings.source_sheet, plantings.source_row)) as first_source
    from plantings
    left join names on plantings.species = names.recorded_name
    group by all
)

select
    area_id,
    species,
    planting_date,
    genus,
    min(planting_date) over (partition by area_id) as start_date,
    planted_count,
    replacement_count,
    is_purpose_stated,
    row_count,
    first_source[1] as source_file,
    first_source[2] as source_sheet,
    first_source[3] as source_row
from cohorts
