with

plants as not materialized (
    select * from {{ source('raw', 'plants') }}
),

subplots as (
    select * from {{ source('raw', 'subplots') }}
),

plots as (
    select * from {{ source('raw', 'plots') }}
),

findings as (
    select
        findings.*,
        codes.subject = 'holds' or findings.code = 'censuses_mixed' as is_hold
    from {{ ref('findings') }} as findings
    left join {{ source('raw', 'finding_codes') }} as codes on findings.code = codes.code
    where findings.severity != 'info' and findings.plot_id is not null and findings.code != 'correction_not_matched'
),

-- A finding names a plant by its first row, and the fault may be in any of its stems.
named_plants as (
    select distinct
        findings.severity,
        findings.code,
        findings.message,
        plants.survey,
        plants.plot_id,
        plants.subplot_id,
        coalesce(plants.plant_id, concat_ws(':', plants.source_file, plants.source_sheet, plants.source_row)) as tag
    from findings
    inner join plants
        on
            findings.survey = plants.survey
            and findings.source_file = plants.source_file
            and findings.source_sheet is not distinct from plants.source_sheet
            and findings.source_row = plants.source_row
    where findings.plant_id is not null
),

plant_cells as (
    select
        named_plants.severity,
        named_plants.message,
        'plants' as table_name,
        plants.survey,
        plants.plot_id,
        plants.subplot_id,
        plants.plant_id,
        if(plants.plant_id is null, plants.species, null) as species,
        unnest(
            case
                when named_plants.code = 'may_be_dead' then [{ 'column_name': 'status', 'old_value': plants.status }]
                when named_plants.code in ('census_species_changed', 'conflicting_species', 'group_mixed_species')
                    then [{ 'column_name': 'species', 'old_value': plants.species }]
                else [
                    {% for name in [
                        'dbh_cm', 'circumference_cm', 'd10_cm', 'height_m', 'n_stems', 'group_size', 'trees_per_ha'
                    ] %}
                        { 'column_name': '{{ name }}', 'old_value': printf('%.12g', plants.{{ name }} * 1e0) },
                    {% endfor %}
                ]
            end,
            recursive := true
        ), -- noqa: AL03
        coalesce(plants.dbh_cm, plants.circumference_cm, plants.d10_cm) is null as lacks_diameter,
        plants.source_file,
        plants.source_sheet,
        plants.source_row
    from named_plants
    inner join plants
        on
            named_plants.survey = plants.survey
            and named_plants.plot_id = plants.plot_id
            and named_plants.subplot_id is not distinct from plants.subplot_id
            and named_plants.tag
            = coalesce(plants.plant_id, concat_ws(':', plants.source_file, plants.source_sheet, plants.source_row))
),

plot_subplots as (
    select
        survey,
        plot_id,
        sum(area_m2) as area_m2
    from subplots
    group by all
),

held_land as (
    select distinct
        findings.severity,
        findings.message,
        findings.survey,
        findings.plot_id,
        subplots.subplot_id,
        plots.agb_t_ha,
        coalesce(subplots.area_m2, plot_subplots.area_m2, plots.area_m2, 0) as area_m2
    from findings
    inner join plots on findings.survey = plots.survey and findings.plot_id = plots.plot_id
    left join subplots
        on
            findings.survey = subplots.survey
            and findings.plot_id = subplots.plot_id
            and findings.subplot_id = subplots.subplot_id
    left join plot_subplots on findings.survey = plot_subplots.survey and findings.plot_id = plot_subplots.plot_id
    where findings.is_hold and findings.plant_id is null
),

-- The reader of corrections compares this text with the same sums, and lets a confirmation lapse when they differ.
land_cells as (
    select
        held_land.severity,
        held_land.message,
        if(held_land.subplot_id is null, 'plots', 'subplots') as table_name,
        held_land.survey,
        held_land.plot_id,
        held_land.subplot_id,
        if(held_land.agb_t_ha is null, 'measurements', 'agb_t_ha') as column_name,
        coalesce(
            printf('%.12g', held_land.agb_t_ha),
            printf(
                'rows %d; diameters %.1f; heights %.1f; counts %.1f; area %.1f',
                count(plants.plot_id),
                {% for names in [
                    ['dbh_cm', 'circumference_cm', 'd10_cm'], ['height_m'], ['group_size', 'n_stems', 'trees_per_ha']
                ] %}
                    {% for name in names %}
                        coalesce(sum(plants.{{ name }}), 0e0){{ ',' if loop.last else ' +' }}
                    {% endfor %}
                {% endfor %}
                held_land.area_m2
            )
        ) as old_value
    from held_land
    left join plants
        on
            held_land.survey = plants.survey
            and held_land.plot_id = plants.plot_id
            and (held_land.subplot_id is null or held_land.subplot_id = plants.subplot_id)
    group by
        held_land.severity, held_land.message, held_land.survey, held_land.plot_id, held_land.subplot_id,
        held_land.agb_t_ha, held_land.area_m2
),

cells as (
    select * exclude (lacks_diameter) from plant_cells
    where old_value is not null or column_name in ('status', 'species') or (column_name = 'dbh_cm' and lacks_diameter)
    union all by name
    select * from land_cells
    union all by name
    select * from {{ ref('int_doubted_sizes') }}
)

select
    table_name,
    survey,
    plot_id,
    subplot_id,
    plant_id,
    species,
    column_name,
    coalesce(old_value, 'blank') as old_value,
    min(severity) as severity,
    string_agg(distinct message, ' ' order by message) as message,
    source_file,
    source_sheet,
    source_row
from cells
group by all
