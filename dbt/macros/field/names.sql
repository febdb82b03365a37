-- Text without case or accents. It also mends UTF-8 that was once read as Latin-1, as in "MaraÃ±on".
{% macro folded(text) -%}
    strip_accents(lower(translate(
        regexp_replace({{ text }}, 'Ã([¡¢£§¨©ª±³´µº\x{ad}])', '\1', 'g'), '¡¢£§¨©ª±³´µº' || chr(173), 'aaaceeenoooui'
    )))
{%- endmacro %}

-- A name as it is compared: its letters and digits, with one space between words.
{% macro name_key(text) -%}
    trim(regexp_replace({{ folded(text) }}, '[^\pL\pN]+', ' ', 'g'))
{%- endmacro %}

-- Text read as a scientific name: "Genus epithet", "Genus", or NULL. It drops the authority, cf., hybrid signs,
-- sp. and ranks below the species. It does not tell whether the name exists.
{% macro taxon_name(text) -%}
    {%- set without_genus_authority -%}
        regexp_replace({{ text }}, '^(\pL+) \p{Lu}\p{Ll}{1,4}\..*', '\1')
    {%- endset -%}
    {%- set words -%}
        trim(regexp_replace({{ folded(without_genus_authority) }}, '(\([^)]*\)|(_|\b)(cf|aff|x)(_|\b\.?)|[\s\pZ_×])+', ' ', 'g'))
    {%- endset -%}
    {%- set named_part -%}
        regexp_replace(
            {{ words }},
            '^(indet|unk|unknown|unidentified|other|others|none|otr[oa]s?|outr[oa]s?|autres?|inconnue?|desconocid[oa]|desconhecid[oa])\b.*'
            || '| (spp?|ssp|spec|species|indet|unk|unknown)([^a-z].*)?$| [a-z]{1,2}\..*$',
            ''
        )
    {%- endset -%}
    {%- set taxon -%}
        rtrim(regexp_extract({{ named_part }}, '^[a-z]{2,} [a-z][a-z-]+[a-z]\b|^[a-z]{3,}\.?$'), '.')
    {%- endset -%}
    nullif(upper(left({{ taxon }}, 1)) || substr({{ taxon }}, 2), '')
{%- endmacro %}

{% macro genus_of(scientific_name) -%}
    split_part(nullif({{ scientific_name }}, 'UNKNOWN_species'), ' ', 1)
{%- endmacro %}

-- Whether a row of a reference table was written by `treeledger fetch`, and so ranks below the user's own.
{% macro is_fetched(source_file='source_file') -%}
    starts_with(coalesce({{ source_file }}, ''), 'reference/fetched/')
{%- endmacro %}

-- Each older scientific name that has one current name, from int_known_names. Priority 3 is the built-in list.
{% macro synonyms(use_builtin='true') -%}
    select name, min(scientific_name) as accepted_name
    from {{ ref('int_known_names') }}
    where kind = 'synonym' and (priority != 3 or {{ use_builtin }})
    group by name
    having count(distinct scientific_name) = 1
{%- endmacro %}
