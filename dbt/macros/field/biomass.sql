-- Aboveground biomass of a shrub in kg. PT006 Eq 6, as printed.
{% macro shrub_agb_kg(d10_cm) -%}
    exp(2.474e0 * ln({{ d10_cm }}) - 2.575e0) * 1.0787e0
{%- endmacro %}

-- PT006 Eq 7, the pantropical equation of Chave et al. (2014): a tree's dry kg above ground.
{% macro tree_agb_kg(wood_density_g_cm3, dbh_cm, height_m) -%}
    0.0673e0 * pow({{ wood_density_g_cm3 }} * {{ dbh_cm }} * {{ dbh_cm }} * {{ height_m }}, 0.976e0)
{%- endmacro %}

-- The result of a row of raw.equations. The database macro is written with that table, by `equation_macro`.
{% macro listed_equation_kg(equation_id, dbh_cm, d10_cm, height_m, wood_density_g_cm3) -%}
    raw.equation_kg({{ equation_id }}, {{ dbh_cm }}, {{ d10_cm }}, {{ height_m }}, {{ wood_density_g_cm3 }})
{%- endmacro %}

-- Aboveground biomass of one plant in kg, by any equation of int_equations.
{% macro equation_agb_kg(equation_id, dbh_cm, d10_cm, height_m, wood_density_g_cm3) -%}
    {%- do source('raw', 'equations') -%}
    case {{ equation_id }}
        when 'pt006_eq7' then {{ tree_agb_kg(wood_density_g_cm3, dbh_cm, height_m) }}
        when 'pt006_eq6' then {{ shrub_agb_kg(d10_cm) }}
        else {{ listed_equation_kg(equation_id, dbh_cm, d10_cm, height_m, wood_density_g_cm3) }}
    end
{%- endmacro %}

-- What a biomass in kg becomes when the intercept of Eq 6 is read the other way: -2.575 as printed, or -2.757.
{% macro other_eq6_agb_kg(equation_id, agb_kg) -%}
    {{ agb_kg }} * case {{ equation_id }}
        when 'pt006_eq6' then exp(2.575e0 - 2.757e0)
        when 'pt006_eq6_alternative' then exp(2.757e0 - 2.575e0)
        else 1
    end
{%- endmacro %}

-- Biomass density in t/ha. PT006 Eq 9; on sums over the accepted subplots, Eq 10.
{% macro agb_t_ha(agb_kg, area_m2) -%}
    ({{ agb_kg }} / 1000) / ({{ area_m2 }} / 10000)
{%- endmacro %}
