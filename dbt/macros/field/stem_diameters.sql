-- One diameter in cm for a plant with several stems. PT006 Eq 4; above 40 cm the mean stem stands alone.
{% macro equivalent_diameter_cm(mean_stem_cm, n_stems) -%}
    if({{ mean_stem_cm }} > 40, {{ mean_stem_cm }}, {{ mean_stem_cm }} * sqrt({{ n_stems }}))
{%- endmacro %}

-- Diameter at 10 cm from DBH, both in cm. PT006 Eq 5 (Paul et al. 2016).
{% macro d10_from_dbh_cm(dbh_cm) -%}
    (1.488e0 + 1.195e0 * ({{ dbh_cm }}))
{%- endmacro %}

-- PT006 Eq 5 solved for DBH. NULL for a stem too thin to have one.
{% macro dbh_from_d10_cm(d10_cm) -%}
    if({{ d10_cm }} > 1.488e0, ({{ d10_cm }} - 1.488e0) / 1.195e0, null)
{%- endmacro %}

-- Cross-section of a stem in m2.
{% macro basal_area_m2(dbh_cm) -%}
    (pi() / 4 * pow(({{ dbh_cm }}) / 100, 2))
{%- endmacro %}
