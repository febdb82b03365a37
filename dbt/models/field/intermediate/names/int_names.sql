with

recorded as (
    select * from {{ ref('int_recorded_names') }}
),

matches as (
    select * from {{ ref('int_name_matches') }}
),

synonyms as (
    {{ synonyms() }}
),

builtin as (
    select * from {{ ref('builtin_species') }}
),

project_rows as (
    select
        {{ name_key('species.name') }} as name_key,
        coalesce({{ taxon_name('species.scientific_name') }}, 'UNKNOWN_species') as scientific_name,
        species.habit,
        nullif(species.max_dbh_cm, 0) as max_dbh_cm,
        nullif(species.max_height_m, 0) as max_height_m,
        if(species.carbon_fraction between 0.2 and 0.8, species.carbon_fraction, null) as carbon_fraction
    from {{ source('raw', 'species') }} as species
    where not {{ is_fetched('species.source_file') }}
),

named as (
    select
        matches.*,
        coalesce(synonyms.accepted_name, matches.scientific_name) as accepted_name,
        {{ genus_of('matches.scientific_name') }} as genus
    from matches
    left join synonyms on matches.scientific_name = synonyms.name
),

project_taxa as (
    select
        project_rows.*,
        coalesce(synonyms.accepted_name, project_rows.scientific_name) as accepted_name
    from project_rows
    left join synonyms on project_rows.scientific_name = synonyms.name
    where project_rows.scientific_name != 'UNKNOWN_species'
),

-- Everything that is said about a name, most specific first, and the project before the built-in table.
statements as (
    select
        named.recorded_name,
        1 as priority,
        project_rows.habit,
        project_rows.max_dbh_cm,
        project_rows.max_height_m,
        project_rows.carbon_fraction
    from named
    inner join project_rows
        on named.matched_key = project_rows.name_key and named.scientific_name = project_rows.scientific_name
    union all by name
    select
        named.recorded_name,
        if(project_taxa.accepted_name = named.accepted_name, 2, 4) as priority,
        project_taxa.habit,
        project_taxa.max_dbh_cm,
        project_taxa.max_height_m,
        project_taxa.carbon_fraction
    from named
    inner join project_taxa on project_taxa.accepted_name in (named.accepted_name, named.genus)
    union all by name
    select
        named.recorded_name,
        if(builtin.scientific_name = named.accepted_name, 3, 5) as priority,
        builtin.habit
    from named
    inner join builtin on builtin.scientific_name in (named.accepted_name, named.genus)
    union all by name
    -- An ambiguous name has a habit if all its meanings share it.
    select
        named.recorded_name,
        6 as priority,
        min(builtin.habit) as habit
    from named
    inner join builtin on list_contains(named.candidates, builtin.scientific_name)
    where named.match_method = 'ambiguous'
    group by named.recorded_name, named.candidates
    having count(distinct builtin.habit) = 1 and count(*) = len(named.candidates)
),

-- Where rows of the same standing disagree, the lowest value counts; int_reference_checks reports them.
traits as (
    select
        recorded_name,
        arg_min(habit, (priority, habit)) as habit,
        arg_min(max_dbh_cm, (priority, max_dbh_cm)) as max_dbh_cm,
        arg_min(max_height_m, (priority, max_height_m)) as max_height_m,
        arg_min(carbon_fraction, (priority, carbon_fraction)) as carbon_fraction
    from statements
    group by recorded_name
)

select
    named.recorded_name,
    named.scientific_name,
    named.genus,
    named.accepted_name,
    if(named.match_method = 'synonym', {{ genus_of('recorded.taxon') }}, null) as former_genus,
    if(named.genus is null, recorded.name_key, named.accepted_name) as species_key,
    named.match_method,
    array_to_string(named.candidates, ', ') as candidates,
    traits.habit,
    coalesce(traits.max_dbh_cm, {{ setting('field.max_dbh_cm') }}) as max_dbh_cm,
    coalesce(traits.max_height_m, {{ setting('field.max_height_m') }}) as max_height_m,
    traits.carbon_fraction,
    recorded.plant_row_count
from named
inner join recorded on named.recorded_name = recorded.recorded_name
left join traits on named.recorded_name = traits.recorded_name
