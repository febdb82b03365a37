-- t C per t of dry biomass: the species' own, else CP-AB's default.
{% macro cp_ab_carbon_fraction(own_fraction) -%}
    coalesce({{ own_fraction }}, 0.47)
{%- endmacro %}

-- t CO2e in a mass of dry biomass in t: CF of CP-AB Eq 1, 3, 7 and 8, and 44/12 of Eq 2, 5 and 9.
{% macro cp_ab_tco2e(biomass_t, carbon_fraction) -%}
    (({{ biomass_t }}) * {{ carbon_fraction }} * 44 / 12)
{%- endmacro %}

-- BCEF in t/m3: as given, else wood density x BEF. CP-AB III.
{% macro bcef_t_m3(bcef, wood_density_g_cm3, bef) -%}
    coalesce({{ bcef }}, {{ wood_density_g_cm3 }} * {{ bef }})
{%- endmacro %}

-- Merchantable volume of one tree in m3 by a row of reference/volume_equations. CP-AB IV.
-- The database macro is written with that table, by `volume_macro`. Naming the table makes a model stale with it.
{% macro equation_volume_m3(equation_id, dbh_cm, height_m, wood_density_g_cm3) -%}
    {%- do source('raw', 'volume_equations') -%}
    raw.equation_m3({{ equation_id }}, {{ dbh_cm }}, {{ height_m }}, {{ wood_density_g_cm3 }})
{%- endmacro %}

-- A tree's volume at another DBH when no equation gives it: the same height and form, so it goes with basal area.
{% macro rescaled_volume_m3(volume_m3, dbh_cm, other_dbh_cm) -%}
    ({{ volume_m3 }} * power({{ other_dbh_cm }} / {{ dbh_cm }}, 2))
{%- endmacro %}

-- Volume of a bole in m3 as a truncated cone. CP-AB III, limited measurements.
{% macro bole_volume_m3(base_diameter_cm, top_diameter_cm, length_m) -%}
    (pi() * {{ length_m }} / 12e4 * (
        power({{ base_diameter_cm }}, 2) + {{ base_diameter_cm }} * {{ top_diameter_cm }}
        + power({{ top_diameter_cm }}, 2)
    ))
{%- endmacro %}

-- How gain is measured. BCEF cannot be applied to a stem (CP-AB footnote 1), so its default is Eq 8.
{% macro growth_method() -%}
    coalesce(
        {{ setting('census.growth_method', 'varchar') }},
        if({{ setting('census.stock_method', 'varchar') }} = 'bcef', 'commercial_stem', 'allometric')
    )
{%- endmacro %}

-- Whether a stem has lost more diameter than measurement and bark can explain.
{% macro shrank_implausibly(start_dbh_cm, end_dbh_cm, years) -%}
    coalesce({{ start_dbh_cm }} - {{ end_dbh_cm }} > least(
        {{ setting('census.max_shrinkage_cm_yr') }} * greatest({{ years }}, 1),
        {{ setting('census.max_shrinkage_fraction') }} * {{ start_dbh_cm }}
    ), false)
{%- endmacro %}

-- Whether a stem has gained more diameter than a tree can. A short interval is allowed a year's growth.
{% macro grew_implausibly(start_dbh_cm, end_dbh_cm, years) -%}
    coalesce(
        {{ end_dbh_cm }} - {{ start_dbh_cm }} > {{ setting('census.max_growth_cm_yr') }} * greatest({{ years }}, 1),
        false
    )
{%- endmacro %}

-- Whether a plant is sound, and lacks only something that its allometric equation takes.
{% macro lacks_allometric_input(reason) -%}
    coalesce({{ reason }} in ('no_height', 'no_wood_density'), false)
{%- endmacro %}

-- The share of a gain that rests on implausible growth. It is 1 where shrinkage leaves less gain than that part.
{% macro implausible_share(implausible_gain, gain) -%}
    if({{ implausible_gain }} > 0, {{ implausible_gain }} / greatest({{ gain }}, {{ implausible_gain }}), 0)
{%- endmacro %}

-- The most wood in m3 that a plant could have: three cylinders of its DBH and height, and a little for small trees.
{% macro most_volume_m3(dbh_cm, height_m, n_stems) -%}
    (0.1 + 3 * pi() * power({{ dbh_cm }} / 200, 2) * coalesce({{ height_m }}, 100) * greatest({{ n_stems }}, 1))
{%- endmacro %}
