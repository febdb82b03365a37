-- How names were read, and which of them found no wood density.
with

-- No table can tell that a name it lacks is misspelt, but a commoner spelling in the same project can.
lookalikes as (
    select
        rare.recorded_name,
        min(common.scientific_name) as scientific_name
    from {{ ref('int_names') }} as rare
    inner join {{ ref('int_names') }} as common
        on left(rare.scientific_name, 2) = left(common.scientific_name, 2) and common.match_method = 'unverified'
    where
        rare.match_method = 'unverified' and rare.plant_row_count <= common.plant_row_count
        and rare.scientific_name like '% %'
        and if(
            jaro_similarity(rare.scientific_name, common.scientific_name) > 0.85,
            damerau_levenshtein(rare.scientific_name, common.scientific_name) = 1,
            false
        )
    group by rare.recorded_name
),

names as (
    select
        names.*,
        recorded.taxon,
        recorded.source_file,
        recorded.source_sheet,
        recorded.source_row,
        format('"{}"', names.recorded_name)
        || if(names.plant_row_count > 1, format(' ({:,} rows)', names.plant_row_count), '') as subject,
        coalesce(' Candidates: ' || coalesce(names.candidates, lookalikes.scientific_name) || '.', '') as suggestion
    from {{ ref('int_names') }} as names
    inner join {{ ref('int_recorded_names') }} as recorded on names.recorded_name = recorded.recorded_name
    left join lookalikes on names.recorded_name = lookalikes.recorded_name
    where recorded.is_plant_name
),

density_users as (
    select totals.recorded_species from {{ ref('int_species_totals') }} as totals
    inner join {{ ref('int_equations') }} as equations on totals.equation_id = equations.equation_id
    where totals.uses_project_mean and equations.needs_wood_density
)

select
    case
        when match_method = 'spelling' then 'name_corrected'
        when match_method = 'unverified' and suggestion != '' then 'name_doubtful'
        else 'name_' || match_method
    end as code,
    subject || case match_method
        when 'synonym' then format(' is an older name of {}.', scientific_name)
        when 'spelling' then format(' is taken for a misspelling of {}.', scientific_name)
        when 'unverified' then format(' is in no table, and is kept as {}.{}', scientific_name, suggestion)
        else format(
            ' {}, and is read as {}{}.{}',
            if(match_method = 'ambiguous', 'can mean several species', 'is not a known name'),
            scientific_name,
            if(habit is null, ', which counts as woody unless its rows give a habit', ''),
            suggestion
        )
    end as message,
    source_file,
    source_sheet,
    source_row
from names
where match_method in ('synonym', 'spelling', 'unverified', 'ambiguous', 'unknown')
union all
select
    'wood_density_under_common_name' as code,
    format(
        'The density of "{}" may go unused, because that name is read as {}.',
        densities.scientific_name, names.scientific_name
    ) as message,
    densities.source_file,
    densities.source_sheet,
    densities.source_row
from {{ source('raw', 'wood_density') }} as densities
inner join names on lower(densities.scientific_name) = lower(names.recorded_name)
where
    coalesce(names.taxon, '') != names.scientific_name and names.match_method != 'synonym'
    and not {{ is_fetched('densities.source_file') }}
union all
select
    'wood_density_project_mean' as code,
    names.subject || ' has no wood density for its species or genus, and takes the mean of the project.' as message,
    names.source_file,
    names.source_sheet,
    names.source_row
from names
semi join density_users on names.recorded_name = density_users.recorded_species
where names.genus is not null
