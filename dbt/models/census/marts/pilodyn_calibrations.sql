-- CP-AB III: wood hardness correlated with wood density, on the trees that have both.
with

lines as (
    select
        if(grouping(scientific_name) = 1, 'mixed species', scientific_name) as subject,
        count(*) as tree_count,
        min(pilodyn_mm) as min_pilodyn_mm,
        max(pilodyn_mm) as max_pilodyn_mm,
        min_pilodyn_mm < max_pilodyn_mm and min(measured_g_cm3) < max(measured_g_cm3) as has_spread,
        if(has_spread, regr_intercept(measured_g_cm3, pilodyn_mm), null) as intercept_g_cm3,
        if(has_spread, regr_slope(measured_g_cm3, pilodyn_mm), null) as slope_g_cm3_mm,
        if(has_spread, corr(measured_g_cm3, pilodyn_mm), null) as correlation
    from {{ ref('int_wood_samples') }}
    where measured_g_cm3 is not null and pilodyn_mm is not null
    group by rollup (scientific_name)
    having count(*) > 0
)

-- The pin goes deeper into lighter wood, so the correlation must be negative, and significant at 5%.
select
    subject,
    tree_count,
    min_pilodyn_mm,
    max_pilodyn_mm,
    intercept_g_cm3,
    slope_g_cm3_mm,
    correlation,
    coalesce(
        tree_count >= 5
        and correlation < 0
        and power(correlation, 2) * (tree_count - 2)
        > power({{ critical_t(95, 'tree_count - 2') }}, 2) * (1 - power(correlation, 2)),
        false
    ) as is_usable
from lines
