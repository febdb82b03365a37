-- Each name is compared with the reference tables alone, never with other recorded names.
with

names as (
    select * from {{ ref('int_recorded_names') }}
),

known as (
    select * from {{ ref('int_known_names') }}
),

genera as (
    select distinct name_key from known
    where kind = 'genus'
),

-- As in "Laurel (Cordia alliodora)" and "Laurel - Cordia alliodora".
asides as (
    select
        recorded_name,
        {{ taxon_name("regexp_extract(recorded_name, '(?:[(]| [-/] )([^)]*)', 1)") }} as aside
    from names
),

-- A name is looked up whole, as a scientific name without its authority, and by a binomial written beside it.
probes as (
    select
        recorded_name,
        name_key as probe,
        true as is_whole
    from names
    union all
    select
        recorded_name,
        {{ name_key('taxon') }} as probe,
        false as is_whole
    from names
    where {{ name_key('taxon') }} != name_key
    union all
    select
        recorded_name,
        {{ name_key('aside') }} as probe,
        false as is_whole
    from asides
    where aside like '% %'
),

exact_hits as (
    select
        probes.recorded_name,
        known.name_key,
        known.scientific_name,
        known.kind
    from probes
    inner join known on probes.probe = known.name_key
    qualify rank() over (
        partition by probes.recorded_name
        order by
            -- "Acacia sp." is the genus, whatever "acacia" means as a common name.
            not probes.is_whole and probes.probe not like '% %' and known.kind != 'genus',
            known.priority,
            not probes.is_whole,
            -- Accents can be all that tells two of the project's names apart.
            known.kind = 'project_name' and known.spelling != lower(trim(nfc_normalize(probes.recorded_name)))
    ) = 1
),

unmatched as (
    select
        probes.recorded_name,
        probes.probe,
        split_part(probes.probe, ' ', 1) as first_word,
        split_part(probes.probe, ' ', -1) as last_word,
        probes.probe like '% %' and split_part(probes.probe, ' ', 1) in (select genera.name_key from genera)
            as has_known_genus
    from probes
    anti join exact_hits on probes.recorded_name = exact_hits.recorded_name
),

preferred as (
    select * from known
    qualify priority = min(priority) over (partition by name_key)
),

near_hits as (
    select
        unmatched.*,
        preferred.name_key,
        preferred.scientific_name,
        preferred.kind,
        preferred.priority <= 2 as is_projects,
        -- The first test is far quicker than counting edits, and true of every pair near enough to correct.
        if(
            jaro_similarity(unmatched.probe, preferred.name_key) > 0.8,
            damerau_levenshtein(unmatched.probe, preferred.name_key),
            null
        ) as edits
    from unmatched
    inner join preferred
        on
            left(unmatched.probe, 1) = left(preferred.name_key, 1)
            and abs(length(unmatched.probe) - length(preferred.name_key)) <= 2
    where edits <= if(length(unmatched.probe) < 7, 1, 2)
),

-- Near enough to be a slip of the pen. A project's own name hides built-in ones that are no nearer.
slips as (
    select * from near_hits
    where
        length(probe) >= 5
        and edits <= if(length(probe) < 12, 1, 2)
        and damerau_levenshtein(first_word, split_part(name_key, ' ', 1)) <= if(has_known_genus, 0, 1)
        -- Two edits can turn one real epithet into another: apiculatum, paniculatum.
        and damerau_levenshtein(last_word, split_part(name_key, ' ', -1))
        <= if(kind = 'project_name' and length(last_word) >= 8, 2, 1)
        -- Real names differ in these ways: microphylla and macrophylla, parviflora and parvifolia, Inga 1 and Inga 2.
        and regexp_extract_all(probe, 'micro|macro|\d+') = regexp_extract_all(name_key, 'micro|macro|\d+')
        and not regexp_matches(probe || ' ' || name_key, 'flor[au].* .*foli[au]|foli[au].* .*flor[au]')
    qualify is_projects or edits < coalesce(min(if(is_projects, edits, null)) over (partition by recorded_name), 3)
),

corrections as (
    select
        recorded_name,
        min(name_key) as name_key,
        min(scientific_name) as scientific_name
    from slips
    group by recorded_name
    -- Short built-in names lie too close together to choose among: coco, coca, cocoa.
    having count(distinct scientific_name) = 1 and bool_or(is_projects or length(probe) >= 7)
),

exact as (
    select
        recorded_name,
        min(name_key) as name_key,
        min(kind) as kind,
        list_sort(list(distinct scientific_name)) as meanings,
        list(distinct {{ genus_of('scientific_name') }}) as genera
    from exact_hits
    group by recorded_name
),

hints as (
    select
        recorded_name,
        scientific_name,
        false as is_first_word
    from near_hits
    union all
    select
        unmatched.recorded_name,
        preferred.scientific_name,
        true as is_first_word
    from unmatched
    inner join preferred on unmatched.first_word = preferred.name_key
    where not unmatched.has_known_genus
    union all
    -- A slip in the first letter, as in "Kordia alliodora".
    select
        unmatched.recorded_name,
        preferred.scientific_name,
        false as is_first_word
    from unmatched
    inner join preferred on substr(unmatched.probe, 2) = substr(preferred.name_key, 2)
    where unmatched.probe like '% %'
),

suggestions as (
    select
        recorded_name,
        list_sort(list(distinct scientific_name)) as meanings,
        bool_or(is_first_word) as starts_with_common_name
    from hints
    group by recorded_name
),

matched as (
    select
        names.recorded_name,
        names.taxon,
        coalesce(exact.name_key, corrections.name_key) as matched_key,
        corrections.scientific_name as corrected_name,
        exact.meanings,
        exact.genera,
        suggestions.meanings as suggested,
        case
            when len(exact.meanings) > 1 then 'ambiguous'
            when exact.kind is not null then exact.kind
            when corrections.scientific_name is not null then 'spelling'
            when lower({{ genus_of('names.taxon') }}) in (select genera.name_key from genera) then 'unverified'
            -- Endings tell "Nyssa sylvatica" from "Fernan Sanchez", "Palo blanco" and "Naranja agria".
            when regexp_matches(names.taxon, ' .*(us|um|is|ii|ae|ens|oides|folia|phylla|flora|carpa)$')
                then 'unverified'
            when suggestions.starts_with_common_name or regexp_matches(names.taxon, 'o .*o$') then 'unknown'
            -- Everyday words, or a third word that is no authority: "shade tree", "palo sin nombre".
            when regexp_matches(names.taxon, ' (sin|sem|con|com|del|des|dos|das|the|trees?|palm|grass|vine|arbre)$')
                then 'unknown'
            when regexp_matches(trim(names.recorded_name), '^\pL+ \pL+ \p{Ll}+$') then 'unknown'
            when regexp_matches(names.taxon, '^\w+[aeimnorsx] [a-z-]+[aeilmnorsux]$') then 'unverified'
            -- A single word is a genus only with its "sp.".
            when names.taxon not like '% %' and regexp_matches(names.name_key, '^\w+ (spp?|indet)\d*\b')
                then 'unverified'
            else 'unknown'
        end as match_method
    from names
    left join exact on names.recorded_name = exact.recorded_name
    left join corrections on names.recorded_name = corrections.recorded_name
    left join suggestions on names.recorded_name = suggestions.recorded_name
)

select
    recorded_name,
    matched_key,
    match_method,
    coalesce(
        case match_method
            when 'ambiguous' then if(len(genera) = 1, genera[1], null)
            when 'spelling' then corrected_name
            when 'unverified' then taxon
            else meanings[1]
        end,
        'UNKNOWN_species'
    ) as scientific_name,
    case
        when match_method = 'ambiguous' then meanings
        when match_method in ('unverified', 'unknown') then suggested
    end as candidates
from matched
