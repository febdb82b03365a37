-- The two-sided critical value of Student's t at 90 or 95 percent; NULL under one degree of freedom.
-- Tabled up to 10, then the expansion in powers of 1/df about the normal quantile, which is within 2e-5.
{% macro critical_t(percent, degrees_of_freedom) -%}
    {%- set z = {90: 1.6448536269514722, 95: 1.959963984540054}[percent] -%}
    {%- set table = {
        90: [6.313752, 2.919986, 2.353363, 2.131847, 2.015048, 1.943180, 1.894579, 1.859548, 1.833113, 1.812461],
        95: [12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157, 2.228139]
    }[percent] -%}
    {%- set df = 'cast(floor(' ~ degrees_of_freedom ~ ') as bigint)' -%}
    case
        when {{ df }} between 1 and 10 then cast(list_extract({{ table }}, {{ df }}) as double)
        when {{ df }} > 10
            then
                {{ z }}
                + {{ (z ** 3 + z) / 4 }} / {{ df }}
                + {{ (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96 }} / power({{ df }}, 2)
                + {{ (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384 }} / power({{ df }}, 3)
                + {{ (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160 }}
                / power({{ df }}, 4)
    end
{%- endmacro %}

-- An aggregate: the standard error of sum(total) / sum(area) when plots are the sampling units. NULL for one plot.
-- With plots of one size it is the standard deviation of their values per ha over the root of their number.
{% macro ratio_standard_error(total, area) -%}
    {%- set ratio = '(sum(' ~ total ~ ') / sum(' ~ area ~ '))' -%}
    case when count(*) > 1 then sqrt(count(*) * greatest(
        var_samp({{ total }}) - 2 * {{ ratio }} * covar_samp({{ total }}, {{ area }})
        + power({{ ratio }}, 2) * var_samp({{ area }}),
        0
    )) / sum({{ area }}) end
{%- endmacro %}

-- An aggregate: the half-width of the 90% interval of a sum over strata, on Satterthwaite's degrees of freedom.
{% macro stratified_half_width(standard_error, plot_count) -%}
    {%- set variance = 'sum(power(' ~ standard_error ~ ', 2))' -%}
    {%- set spread = 'sum(power(' ~ standard_error ~ ', 4) / nullif(' ~ plot_count ~ ' - 1, 0))' -%}
    case
        when count({{ standard_error }}) < count(*) then null
        when {{ variance }} = 0 then 0
        else sqrt({{ variance }}) * {{ critical_t(90, 'power(' ~ variance ~ ', 2) / ' ~ spread ~ ' + 1e-9') }}
    end
{%- endmacro %}

-- An aggregate: a sum that does not depend on the order of the rows, and keeps 15 decimals for the smallest stems.
{% macro exact_sum(value) -%}
    cast(sum(cast({{ value }} as decimal(38, 15))) as double)
{%- endmacro %}

-- An aggregate: the area in m2 by which a plot without one weighs in a mean: the median of those that have one.
{% macro nominal_area_m2(area_m2) -%}
    coalesce(median({{ area_m2 }}) filter (where {{ area_m2 }} > 0), 10000)
{%- endmacro %}
