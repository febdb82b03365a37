-- PT006 5.3.4 and Figure 3. The first rung, a plant's own density, is taken in `plants`.
with

-- Without the built-in table, its synonyms do not apply either.
synonyms as (
    {{ synonyms(setting('wood_density.use_builtin', 'boolean')) }}
),

names as (
    select
        names.*,
        coalesce(synonyms.accepted_name, names.scientific_name) as lookup_name
    from {{ ref('int_names') }} as names
    left join synonyms on names.scientific_name = synonyms.name
),

recorded as (
    select * from {{ ref('int_recorded_names') }}
),

wanted as (
    select {{ name_key(setting('wood_density.region', 'varchar')) }} as region_key
),

project_rows as (
    select
        scientific_name,
        region,
        if({{ is_fetched() }}, 'fetched', 'project') as origin,
        sum(wood_density_g_cm3) as density_sum,
        count(*) as density_count,
        min(source_file) as source
    from {{ source('raw', 'wood_density') }}
    where {{ plausible_wood_density('wood_density_g_cm3') }} is not null
    group by all
),

measurements as (
    select
        project_rows.origin,
        {{ taxon_name('project_rows.scientific_name') }} as taxon,
        starts_with({{ name_key('project_rows.region') }} || ' ', wanted.region_key || ' ') as is_in_region,
        project_rows.density_sum,
        project_rows.density_count,
        project_rows.source
    from project_rows
    cross join wanted
    union all
    select
        'builtin' as origin,
        scientific_name as taxon,
        false as is_in_region,
        wood_density_g_cm3 as density_sum,
        1 as density_count,
        wood_density_source as source
    from {{ ref('builtin_species') }}
    where wood_density_g_cm3 is not null and {{ setting('wood_density.use_builtin', 'boolean') }}
),

-- A species that has moved to another genus counts in both. Rows that name only a genus count as one species of it.
species_means as (
    select
        measurements.origin,
        scopes.is_regional,
        coalesce(synonyms.accepted_name, measurements.taxon) as accepted_name,
        list_distinct(list({{ genus_of('measurements.taxon') }}) || list({{ genus_of('synonyms.accepted_name') }}))
            as genera,
        sum(measurements.density_sum) / sum(measurements.density_count) as wood_density_g_cm3,
        min(measurements.source) as source
    from measurements
    inner join (values (true), (false)) as scopes (is_regional) on measurements.is_in_region or not scopes.is_regional
    left join synonyms on measurements.taxon = synonyms.name
    group by all
),

genus_means as (
    select
        species_means.origin,
        species_means.is_regional,
        listed.genus,
        avg(species_means.wood_density_g_cm3) as wood_density_g_cm3,
        format('mean of {} species', count(*)) as source
    from species_means, unnest(species_means.genera) as listed (genus)
    group by species_means.origin, species_means.is_regional, listed.genus
),

rungs as (
    select
        names.recorded_name,
        if(species_means.is_regional, 'species_region', 'species') as wood_density_level,
        species_means.origin,
        species_means.wood_density_g_cm3,
        species_means.source,
        false as is_former_genus
    from names
    inner join species_means on names.lookup_name = species_means.accepted_name
    where names.lookup_name like '% %'
    union all
    select
        names.recorded_name,
        if(genus_means.is_regional, 'genus_region', 'genus') as wood_density_level,
        genus_means.origin,
        genus_means.wood_density_g_cm3,
        genus_means.source,
        genus_means.genus != names.genus as is_former_genus
    from names
    inner join genus_means on genus_means.genus in (names.genus, names.former_genus)
),

first_found as (
    select * from rungs
    qualify row_number() over (
        partition by recorded_name
        order by
            list_position(['species_region', 'species', 'genus_region', 'genus'], wood_density_level),
            list_position(['project', 'fetched', 'builtin'], origin),
            is_former_genus
    ) = 1
),

-- One value for each distinct woody name among the plants, however many plants bear it.
woody_names as (
    select
        coalesce(
            avg(first_found.wood_density_g_cm3),
            sum(recorded.wood_density_sum) / nullif(sum(recorded.wood_density_count), 0)
        ) as wood_density_g_cm3
    from names
    inner join recorded on names.recorded_name = recorded.recorded_name
    left join first_found on names.recorded_name = first_found.recorded_name
    where recorded.is_recorded_woody or (recorded.lacks_recorded_habit and names.habit is distinct from 'non_woody')
    group by names.accepted_name
),

project_mean as (
    select
        avg(wood_density_g_cm3) as wood_density_g_cm3,
        format('mean of {} woody names in the project', count(wood_density_g_cm3)) as source
    from woody_names
    having count(wood_density_g_cm3) > 0
)

select
    names.recorded_name,
    names.scientific_name,
    round(coalesce(first_found.wood_density_g_cm3, project_mean.wood_density_g_cm3), 12) as wood_density_g_cm3,
    coalesce(first_found.wood_density_level, if(project_mean.source is null, null, 'project_mean'))
        as wood_density_level,
    first_found.origin as wood_density_origin,
    coalesce(first_found.source, project_mean.source) as wood_density_source
from names
left join first_found on names.recorded_name = first_found.recorded_name
left join project_mean on true
