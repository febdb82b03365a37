with

project_species as (
    select
        name,
        {{ taxon_name('scientific_name') }} as taxon
    from {{ source('raw', 'species') }}
    where not {{ is_fetched() }}
),

builtin_synonyms as (
    select * from {{ ref('builtin_names') }}
    where language = 'synonym'
),

-- A fetched list has no say on a name that the built-in tables know, as their habits hang on it.
fetched_names as (
    select
        {{ taxon_name('fetched.name') }} as name,
        coalesce(builtin_synonyms.scientific_name, {{ taxon_name('fetched.scientific_name') }}) as taxon
    from {{ source('raw', 'species') }} as fetched
    left join builtin_synonyms on fetched.scientific_name = builtin_synonyms.name
    where
        {{ is_fetched('fetched.source_file') }}
        and fetched.name not in (select builtin.name from builtin_synonyms as builtin)
        and fetched.name not in (select builtin.scientific_name from {{ ref('builtin_species') }} as builtin)
),

density_taxa as (
    select
        {{ taxon_name('scientific_name') }} as taxon,
        is_fetched
    from (
        select distinct
            scientific_name,
            {{ is_fetched() }} as is_fetched
        from {{ source('raw', 'wood_density') }}
    )
),

equation_taxa as (
    select {{ taxon_name('applies_to') }} as taxon
    from (
        select applies_to from {{ source('raw', 'equations') }}
        union
        select applies_to from {{ source('raw', 'volume_equations') }}
        union
        select applies_to from {{ source('raw', 'yield_tables') }}
        union
        select applies_to from {{ source('raw', 'expansion_factors') }}
    )
    where {{ name_key('applies_to') }} not in ('tree', 'shrub', 'palm', 'non woody')
),

taxa as (
    select
        taxon,
        2 as priority
    from project_species
    union
    select
        taxon,
        case
            when taxon not like '% %' then 5
            when is_fetched then 7
            else 2
        end as priority
    from density_taxa
    union
    select
        taxon,
        5 as priority
    from fetched_names
    union
    select
        scientific_name as taxon,
        4 as priority
    from {{ ref('builtin_species') }}
),

known as (
    select
        name,
        coalesce(taxon, 'UNKNOWN_species') as scientific_name,
        'project_name' as kind,
        1 as priority
    from project_species
    union all
    select
        name,
        scientific_name,
        if(language = 'synonym', 'synonym', 'builtin_name') as kind,
        3 as priority
    from {{ ref('builtin_names') }}
    union all
    select
        name,
        taxon as scientific_name,
        'synonym' as kind,
        6 as priority
    from fetched_names
    where taxon is not null and name not in (select coalesce(accepted.taxon, '') from fetched_names as accepted)
    union all
    select
        taxon as name,
        taxon as scientific_name,
        if(taxon like '% %', 'scientific_name', 'genus') as kind,
        priority
    from taxa
    union all
    select
        {{ genus_of('taxon') }} as name,
        {{ genus_of('taxon') }} as scientific_name,
        'genus' as kind,
        5 as priority
    from taxa
    union all
    select
        taxon as name,
        taxon as scientific_name,
        'genus' as kind,
        6 as priority
    from equation_taxa
    where taxon not like '% %'
)

select
    {{ name_key('name') }} as name_key,
    lower(trim(nfc_normalize(name))) as spelling,
    scientific_name,
    kind,
    min(priority) as priority,
    min(name) as name
from known
where name is not null
group by all
