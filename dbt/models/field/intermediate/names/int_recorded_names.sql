{% set other_columns = [
    ('plantings', 'species'), ('survival', 'species'), ('growth', 'species'), ('component_equations', 'species'),
    ('sample_trees', 'species'), ('wood_samples', 'species'),
    ('equations', 'applies_to'), ('volume_equations', 'applies_to'), ('expansion_factors', 'applies_to'),
    ('yield_tables', 'applies_to'),
] %}

with

uses as (
    select
        species as recorded_name,
        source_file,
        source_sheet,
        min(source_row) as source_row,
        true as is_plant_name,
        count(*) as plant_row_count,
        bool_or(habit != 'non_woody') as is_recorded_woody,
        bool_or(habit is null) as lacks_recorded_habit,
        {{ stable_sum(plausible_wood_density('wood_density_g_cm3')) }} as wood_density_sum,
        count({{ plausible_wood_density('wood_density_g_cm3') }}) as wood_density_count
    from {{ source('raw', 'plants') }}
    group by species, source_file, source_sheet
    {% for table, column in other_columns %}
        union all by name
        select
            {{ column }} as recorded_name,
            source_file,
            source_sheet,
            min(source_row) as source_row,
            {{ column == 'species' }} as is_plant_name
        from {{ source('raw', table) }}
        group by {{ column }}, source_file, source_sheet
    {% endfor %}
),

names as (
    select
        coalesce(recorded_name, '') as recorded_name,
        bool_or(is_plant_name) as is_plant_name,
        cast(coalesce(sum(plant_row_count), 0) as bigint) as plant_row_count,
        coalesce(bool_or(is_recorded_woody), false) as is_recorded_woody,
        coalesce(bool_or(lacks_recorded_habit), false) as lacks_recorded_habit,
        sum(wood_density_sum) as wood_density_sum,
        cast(coalesce(sum(wood_density_count), 0) as bigint) as wood_density_count,
        {{ first_source() }} as first_row
    from uses
    group by all
)

select
    recorded_name,
    {{ name_key('recorded_name') }} as name_key,
    {{ taxon_name('recorded_name') }} as taxon,
    is_plant_name,
    plant_row_count,
    is_recorded_woody,
    lacks_recorded_habit,
    wood_density_sum,
    wood_density_count,
    unnest(first_row) -- noqa: AL03
from names
