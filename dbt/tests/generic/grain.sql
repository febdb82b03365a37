-- Fails on each combination of `columns` that occurs twice or has a NULL outside `nullable`.
-- Sorting hashes is much cheaper than grouping millions of keys, so only keys whose hash repeats are grouped.
{% test grain(model, columns, nullable=[]) %}
    {%- set key = columns | join(', ') %}
    {%- set lacks_key -%}
        false {% for column in columns if column not in nullable %} or {{ column }} is null {% endfor %}
    {%- endset %}
    with repeated as (
        select _key_hash
        from (select hash({{ key }}) as _key_hash from {{ model }})
        qualify _key_hash = lag(_key_hash) over (order by _key_hash)
    ),

    suspects as (
        select {{ key }} from {{ model }} where {{ lacks_key }}
        union all
        select {{ key }} from {{ model }}
        where not ({{ lacks_key }}) and hash({{ key }}) in (select _key_hash from repeated)
    )

    select {{ key }}, count(*) as row_count
    from suspects
    group by all
    having count(*) > 1 or {{ lacks_key }}
{% endtest %}
