-- Subplots and plots with more biomass than can be. A row without a subplot_id is about the whole plot.
{% set limit = setting('field.max_plausible_agb_t_ha') %}

with

subplots as (
    select
        surveyed.*,
        sums.added_t_ha,
        sums.unconfirmed_added_t_ha,
        sums.heaviest_added_t_ha,
        {{ is_place_confirmed('surveyed') }} as is_confirmed,
        coalesce({{ is_too_heavy(
            'sums.unconfirmed_added_t_ha / surveyed.class_share',
            'sums.heaviest_added_t_ha / surveyed.class_share',
            "if(surveyed.design in ('fixed_area', 'nested'), surveyed.area_m2, 0)"
        ) }}, false) as is_too_heavy
    from {{ ref('int_subplots') }} as surveyed
    left join {{ ref('int_subplot_sums') }} as sums
        on surveyed.survey = sums.survey and surveyed.plot_id = sums.plot_id and surveyed.subplot_id = sums.subplot_id
    where surveyed.fault is null and sums.fault is null
),

-- Each subplot may pass as a dense spot, and their plot still be impossible.
remainders as (
    select
        survey,
        plot_id,
        if(min(design) = 'fixed_area', sum(class_share), 1) as share,
        sum(added_t_ha) / share as agb_t_ha,
        sum(unconfirmed_added_t_ha) / share as unconfirmed_t_ha,
        max(heaviest_added_t_ha) / share as heaviest_t_ha,
        sum(if(is_largest_class, area_m2, null)) as summed_area_m2,
        bool_and(is_confirmed) as is_confirmed
    from subplots
    where not is_too_heavy
    group by survey, plot_id
    having count(*) > 1
),

plots as (
    select
        *,
        cast(null as varchar) as subplot_id
    from {{ ref('int_plots') }}
),

doubts as (
    select
        *,
        'biomass_impossible' as code,
        format(
            'The {} would hold {:,.0f} t/ha{}. Its size may be too small, or its diameters in mm.',
            if(is_whole_plot, 'plot', 'subplot'), added_t_ha / class_share, coalesce(format(' on {:g} m2', area_m2), '')
        ) as message
    from subplots
    where is_too_heavy
    union all by name
    select
        plots.*,
        remainders.is_confirmed,
        'biomass_impossible' as code,
        format(
            'The plot would hold {:,.0f} t/ha. Its subplots may be too small, or its diameters in mm.',
            remainders.agb_t_ha
        ) as message
    from plots
    inner join remainders on plots.survey = remainders.survey and plots.plot_id = remainders.plot_id
    where
        plots.supplied_agb_t_ha is null
        and {{ is_too_heavy('remainders.unconfirmed_t_ha', 'remainders.heaviest_t_ha', 'remainders.summed_area_m2') }}
    union all by name
    select
        plots.*,
        {{ is_place_confirmed('plots') }} as is_confirmed,
        'supplied_biomass_impossible' as code,
        format(
            'The agb_t_ha of the plot is {:g}, which is likely {}.',
            plots.supplied_agb_t_ha,
            if({{ is_code('plots.supplied_agb_t_ha') }}, 'a code for "not measured"', 'in another unit, such as kg')
        ) as message
    from plots
    where plots.supplied_agb_t_ha > {{ limit }} or plots.supplied_agb_t_ha in (888, 999, 999.9, 999.99)
)

select
    survey,
    plot_id,
    subplot_id,
    stratum,
    {{ hold_or_lifted() }},
    source_file,
    source_sheet,
    source_row
from doubts
