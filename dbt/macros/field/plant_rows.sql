-- A number that all rows of one plant share. Grouping on it takes a fifth of the memory of grouping on the ids.
-- It only finds candidates: plants are put together by their ids, so a collision does no harm.
{% macro plant_key(rows) -%}
    hash({{ rows }}.survey, {{ rows }}.plot_id, {{ rows }}.subplot_id, {{ rows }}.group_id, {{ rows }}.plant_id)
{%- endmacro %}

-- The first of several rows of the user's files, as a struct.
{% macro first_source() -%}
    min(struct_pack(source_file, source_sheet, source_row))
{%- endmacro %}

-- A density that wood can have, else NULL.
{% macro plausible_wood_density(g_cm3) -%}
    if({{ g_cm3 }} between 0.05 and 1.5, {{ g_cm3 }}, null)
{%- endmacro %}

-- Of the methods that a group's samples needed, the last in `methods`.
{% macro least_direct(method, methods) -%}
    ({{ methods }})[max(case {{ method }} {% for name in methods %}when '{{ name }}' then {{ loop.index }} {% endfor %}end)]
{%- endmacro %}

-- Of several reasons to reject, one that holds for every method. An inventory by volume needs no height or density.
{% macro gravest(reason, over='') -%}
    coalesce(
        min(if({{ reason }} in ('no_height', 'no_wood_density'), null, {{ reason }})) {{ over }},
        min({{ reason }}) {{ over }}
    )
{%- endmacro %}
