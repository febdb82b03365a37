{{ config(materialized='view') }}

-- The stated sizes of plots and subplots that an error casts doubt on. A size that was worked out is no cell.
with

land as (
    select
        *,
        'plots' as table_name
    from {{ source('raw', 'plots') }}
    where agb_t_ha is null
    union all by name
    select
        *,
        'subplots' as table_name
    from {{ source('raw', 'subplots') }}
),

cells as (
    select
        findings.severity,
        findings.message,
        land.table_name,
        land.survey,
        land.plot_id,
        land.subplot_id,
        findings.code,
        land.geometry is null and land.slope_factor is null
        and (coalesce(land.radius_m, land.length_m) is null or findings.code = 'sizes_contradict') as is_area_stated,
        unnest(
            [
                {% for name in ['area_m2', 'radius_m', 'length_m', 'width_m'] %}
                    { 'column_name': '{{ name }}', 'old_value': printf('%.12g', land.{{ name }}) },
                {% endfor %}
            ],
            recursive := true
        ) -- noqa: AL03
    from {{ ref('findings') }} as findings
    inner join land
        on
            findings.survey = land.survey and findings.plot_id = land.plot_id
            and coalesce(findings.subplot_id, findings.plot_id) = coalesce(land.subplot_id, land.plot_id)
    where
        findings.code in (
            'area_missing', 'subplot_size', 'sizes_contradict', 'plot_size_impossible', 'basal_area_impossible',
            'biomass_impossible'
        )
)

select
    severity,
    message,
    table_name,
    survey,
    plot_id,
    subplot_id,
    column_name,
    old_value
from cells
where
    (column_name != 'area_m2' or is_area_stated)
    and (old_value is not null or (column_name = 'area_m2' and code = 'area_missing'))
