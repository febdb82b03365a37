{{ config(materialized='view') }}

with

checks as (
    {% for name in [
        'int_plant_holds', 'int_stand_holds', 'int_biomass_holds', 'int_plant_checks', 'int_group_checks',
        'int_plot_checks', 'int_name_checks', 'int_reference_checks',
    ] %}
        select * from {{ ref(name) }}
        union all by name
    {% endfor %}
    select
        'stems_doubtful' as code,
        format('{} rows share this plant_id and are combined as stems (Eq 4), but have {}.', row_count, doubt)
            as message,
        survey,
        plot_id,
        subplot_id,
        plant_id,
        source_file,
        source_sheet,
        source_row
    from {{ ref('int_multi_stem_plants') }}
    where doubt is not null and fault is null
),

-- Beyond 10 of a routine kind, one finding stands for them all, and names the mart that lists them.
routine (code, things, mart) as (
    values
    ('name_unverified', 'names', 'unresolved_names'),
    ('name_synonym', 'names', 'species'),
    ('wood_density_project_mean', 'names', 'species'),
    ('mostly_imputed', 'plots', 'plots'),
    ('plot_details_missing', 'plots', 'plots'),
    ('stress_e_unusable', 'plots', 'plots'),
    ('too_few_subplots', 'plots', 'plots'),
    ('group_planting_year', 'groups', 'group_samples')
),

counted as (
    select
        checks.code,
        arg_min(checks.message, (checks.source_file, checks.source_sheet, checks.source_row, checks.message))
        || format(' It is the first of {:,} such {} (see marts.{}).', count(*), routine.things, routine.mart)
            as message,
        unnest({{ first_source() }}) -- noqa: AL03
    from checks
    inner join routine on checks.code = routine.code
    group by checks.code, routine.things, routine.mart
    having count(*) > 10
)

select -- noqa: AM07
    code,
    message,
    survey,
    plot_id,
    subplot_id,
    plant_id,
    stratum,
    source_file,
    source_sheet,
    source_row
from checks
where code not in (select counted.code from counted)
union all by name
select * from counted
