-- Whether a size is one of the numbers that crews write for "not measured".
{% macro is_code(value) -%}
    {{ value }} in (
        777, 888, 997, 998, 999, 999.9, 999.99, 7777, 8888, 9997, 9998, 9999, 9999.9, 9999.99, 88888, 99999, 999999
    )
{%- endmacro %}

-- Whether the height of a plant says nothing about its thickness, as with palms and baobabs.
{% macro is_stout_by_nature(plants) -%}
    ({{ plants }}.habit = 'palm' or starts_with({{ plants }}.species_key, 'Adansonia'))
{%- endmacro %}

-- The factor by which a small piece of ground may pass a limit that holds for a stand: from 1 at 1,000 m2 to 2 at 250.
{% macro small_area_allowance(area_m2) -%}
    if({{ area_m2 }} > 0, least(greatest(sqrt(1000 / {{ area_m2 }}), 1), 2), 1)
{%- endmacro %}

-- Whether a stand has more biomass than can be, even without its heaviest tree, which may be a true giant.
{% macro is_too_heavy(agb_t_ha, heaviest_t_ha, area_m2) -%}
    {%- set limit = setting('field.max_plausible_agb_t_ha') -%}
    {{ agb_t_ha }} - least(coalesce({{ heaviest_t_ha }}, 0), 4 * {{ limit }})
    > {{ limit }} * {{ small_area_allowance(area_m2) }}
{%- endmacro %}

-- Whether the corrections table confirms the subplot of `place`, or its whole plot.
{% macro is_place_confirmed(place) -%}
    exists(
        select 1 from {{ ref('int_confirmations') }} as confirmed
        where
            confirmed.plant_id is null
            and confirmed.survey = {{ place }}.survey and confirmed.plot_id = {{ place }}.plot_id
            and (confirmed.subplot_id is null or confirmed.subplot_id = {{ place }}.subplot_id)
    )
{%- endmacro %}

-- The finding for a row with a `code`, a `message` and `is_confirmed`, and whether it keeps something out.
{% macro hold_or_lifted(is_hold='true') -%}
    if(is_confirmed, 'hold_lifted', code) as code,
    if(is_confirmed, 'Confirmed in the corrections table, and so not held: ' || message, message) as message,
    {{ is_hold }} and not is_confirmed as is_held
{%- endmacro %}
