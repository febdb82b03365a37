-- `months` is a list of twelve values, NULL where a month was not seen. Such a month lies on the straight line between
-- its neighbours, and December's neighbour is January of the same year.

-- Aggregates rows into such a list. Twelve columns take a fraction of the time and memory of a window or a sorted list.
{% macro month_list(aggregate) -%}
    {%- set months = [] -%}
    {%- for month in range(1, 13) -%}
        {%- do months.append(aggregate ~ ' filter (where month(date) = ' ~ month ~ ')') -%}
    {%- endfor -%}
    [{{ months | join(', ') }}]
{%- endmacro %}

-- The numbers of the months that were seen.
{% macro seen_months(months) -%}
    list_filter(range(1, 13), lambda m: {{ months }}[m] is not null)
{%- endmacro %}

-- Each month of `seen`, paired with the next.
{% macro month_pairs(seen) -%}
    list_zip({{ seen }}, {{ seen }}[2:] || {{ seen }}[:1])
{%- endmacro %}

-- The mean of the twelve, from the months in `seen` alone.
{% macro year_mean(months, seen) -%}
    if(len({{ seen }}) = 1, {{ months }}[{{ seen }}[1]], list_sum(list_transform(
        {{ month_pairs(seen) }},
        lambda pair: ({{ months }}[pair[1]] + {{ months }}[pair[2]]) / 2 * ((pair[2] - pair[1] + 11) % 12 + 1)
    )) / 12)
{%- endmacro %}

-- The value of any one month.
{% macro month_on_line(months, seen, month) -%}
    {%- set along = '((' ~ month ~ ' - pair[1] + 12) % 12 / ((pair[2] - pair[1] + 11) % 12 + 1))' -%}
    list_sum(list_transform(
        {{ month_pairs(seen) }},
        lambda pair: if({{ along }} < 1, {{ months }}[pair[1]] * (1 - {{ along }}) + {{ months }}[pair[2]] * {{ along }}, 0)
    ))
{%- endmacro %}

-- `value`, held within the values of two years.
{% macro within_seen(value, months, other_months) -%}
    least(
        greatest({{ value }}, least(list_min({{ months }}), list_min({{ other_months }}))),
        greatest(list_max({{ months }}), list_max({{ other_months }}))
    )
{%- endmacro %}
