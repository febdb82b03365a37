-- The join of a tree to the row `rows` of int_yield_tables whose diameters hold its DBH.
{% macro is_in_yield_row(rows, table_id, dbh_cm) -%}
    {{ rows }}.table_id = {{ table_id }}
    and {{ rows }}.dbh_cm <= {{ dbh_cm }}
    and ({{ rows }}.dbh_cm = {{ dbh_cm }} or {{ rows }}.next_dbh_cm > {{ dbh_cm }})
{%- endmacro %}

-- Merchantable volume of one tree in m3 from that row, linear in basal area and in height. CP-AB IV.
-- NULL beyond the table's heights.
{% macro yield_table_volume_m3(rows, dbh_cm, height_m) -%}
    {%- set thinner = volume_at_height_m3(rows ~ '.volumes', height_m) -%}
    {%- set share -%}
        (power({{ dbh_cm }}, 2) - power({{ rows }}.dbh_cm, 2)) / (power({{ rows }}.next_dbh_cm, 2) - power({{ rows }}.dbh_cm, 2))
    {%- endset -%}
    case
        when {{ dbh_cm }} = {{ rows }}.dbh_cm then {{ thinner }}
        when {{ dbh_cm }} > {{ rows }}.dbh_cm
            then (1 - {{ share }}) * {{ thinner }} + {{ share }} * {{ volume_at_height_m3(rows ~ '.next_volumes', height_m) }}
    end
{%- endmacro %}

-- The volume at a height, from a list of (height_m, volume_m3) in order. A table by DBH alone has one, with no height.
{% macro volume_at_height_m3(volumes, height_m) -%}
    {%- set below -%} list_filter({{ volumes }}, lambda cell: cell['height_m'] <= {{ height_m }})[-1] {%- endset -%}
    {%- set above -%} list_filter({{ volumes }}, lambda cell: cell['height_m'] >= {{ height_m }})[1] {%- endset -%}
    case
        when {{ volumes }}[1]['height_m'] is null then {{ volumes }}[1]['volume_m3']
        when {{ below }}['height_m'] = {{ height_m }} then {{ below }}['volume_m3']
        else
            {{ below }}['volume_m3'] + ({{ above }}['volume_m3'] - {{ below }}['volume_m3'])
            * ({{ height_m }} - {{ below }}['height_m']) / ({{ above }}['height_m'] - {{ below }}['height_m'])
    end
{%- endmacro %}
