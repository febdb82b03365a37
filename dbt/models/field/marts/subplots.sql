-- PT006 Eq 9, and the acceptance of each subplot (5.3).
with

sums as (
    select * from {{ ref('int_subplot_sums') }}
),

-- A plot that brings its own biomass, and no plants, is not a plot where nothing grows.
measured_elsewhere as (
    select
        plots.survey,
        plots.plot_id
    from {{ ref('int_plots') }} as plots
    anti join sums on plots.survey = sums.survey and plots.plot_id = sums.plot_id
    where plots.supplied_agb_t_ha is not null
),

holds as (
    select * from {{ ref('int_biomass_holds') }}
    where is_held
),

-- A surveyed subplot without plants is a true zero.
summed as (
    select
        surveyed.* exclude (fault), -- noqa: RF02
        {% for name in ['row_count', 'plant_count', 'agb_kg', 'imputed_agb_kg', 'eq6_alternative_agb_kg'] %}
            coalesce(sums.{{ name }}, 0) as {{ name }},
        {% endfor %}
        coalesce(sums.added_t_ha, 0) as added_t_ha,
        coalesce(surveyed.fault, sums.fault, own_holds.code, plot_holds.code) as fault
    from {{ ref('int_subplots') }} as surveyed
    anti join measured_elsewhere
        on surveyed.survey = measured_elsewhere.survey and surveyed.plot_id = measured_elsewhere.plot_id
    left join sums
        on surveyed.survey = sums.survey and surveyed.plot_id = sums.plot_id and surveyed.subplot_id = sums.subplot_id
    left join holds as own_holds
        on
            surveyed.survey = own_holds.survey and surveyed.plot_id = own_holds.plot_id
            and surveyed.subplot_id = own_holds.subplot_id
    left join holds as plot_holds
        on
            surveyed.survey = plot_holds.survey and surveyed.plot_id = plot_holds.plot_id
            and plot_holds.subplot_id is null
),

-- Only subplots of a fixed area can stand in for each other. In any other design the plot needs them all.
judged as (
    select
        *,
        if(design = 'fixed_area', fault, {{ gravest('fault', 'over plot') }}) as rejection_reason,
        rejection_reason is null as is_accepted
    from summed
    window plot as (partition by survey, plot_id)
)

select
    survey,
    plot_id,
    subplot_id,
    stratum,
    is_whole_plot,
    area_m2,
    is_accepted,
    rejection_reason,
    row_count,
    plant_count,
    if(is_accepted, agb_kg, null) as agb_kg,
    case
        when not is_accepted then null
        when design = 'fixed_area' then {{ agb_t_ha('agb_kg', 'area_m2') }}
        else added_t_ha / class_share
    end as agb_t_ha,
    if(is_accepted, imputed_agb_kg, null) as imputed_agb_kg,
    if(is_accepted, eq6_alternative_agb_kg, null) as eq6_alternative_agb_kg,
    latitude,
    longitude,
    geometry,
    gps_accuracy_m,
    source_file,
    source_sheet,
    source_row,
    design,
    min_dbh_cm
from judged
