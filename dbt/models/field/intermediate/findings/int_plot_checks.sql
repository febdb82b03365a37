-- PT006 5.2.1 and 5.2.2, the inputs of E, and results that point to a slip.
with

other_layouts as (
    select distinct
        survey,
        plot_id
    from {{ ref('int_subplots') }}
    where not follows_pt006
),

plots as (
    select
        plots.*,
        details.has_subplots,
        other_layouts.plot_id is null as follows_pt006,
        details.recorded_stress_e,
        details.layer_stress_e,
        details.temperature_seasonality,
        details.water_deficit_mm,
        details.precipitation_seasonality_percent,
        {{ setting('field.stress_e_layer', 'varchar') }} is not null as expects_layer,
        {{ setting('field.water_deficit_unit', 'varchar') }} is not null as expects_climate
    from {{ ref('plots') }} as plots
    inner join {{ ref('int_plots') }} as details on plots.survey = details.survey and plots.plot_id = details.plot_id
    left join other_layouts on plots.survey = other_layouts.survey and plots.plot_id = other_layouts.plot_id
),

subplots as (
    select * from {{ ref('subplots') }}
),

located as (
    select distinct
        survey,
        plot_id
    from subplots
    where latitude is not null
),

problems as (
    select
        plots.survey,
        plots.plot_id,
        plots.stratum,
        plots.source_file,
        plots.source_sheet,
        plots.source_row,
        'The plot is left out (' || plots.rejection_reason || ').' as plot_rejected,
        if(
            plots.has_subplots and plots.follows_pt006 and plots.agb_source = 'plants'
            and plots.accepted_subplot_count between 1 and 15,
            format(
                'The plot rests on {} accepted subplots, of {} surveyed. PT006 5.2.2 asks for 16.',
                plots.accepted_subplot_count, plots.subplot_count
            ),
            null
        ) as too_few_subplots,
        'The plot lacks ' || nullif(
            concat_ws(
                ', ',
                if(plots.latitude is null and located.plot_id is null, 'coordinates', null),
                if(plots.collector is null, 'collector', null),
                if(plots.area_id is null, 'area_id', null),
                if(plots.survey_date is null, 'survey_date', null)
            ),
            ''
        ) || if(plots.agb_source = 'plants', ', which PT006 5.2.2 asks for.', null) as plot_details_missing,
        if(
            plots.agb_source = 'supplied' and plots.subplot_count > 0,
            'The plot has both plants and its own agb_t_ha, which is used.',
            null
        ) as supplied_biomass_used,
        if(
            plots.imputed_agb_share > 0.5,
            format(
                '{:.0f}% of the biomass of the plot rests on a derived diameter or height.',
                100 * plots.imputed_agb_share
            ),
            null
        ) as mostly_imputed,
        case
            when plots.agb_source = 'supplied' or plots.stress_e_method = 'plot' then null
            when plots.recorded_stress_e is not null then format('its stress_e is {:g}', plots.recorded_stress_e)
            when plots.stress_e_method = 'layer' then null
            when plots.expects_layer
                then 'the E layer gives ' || {{ shown('plots.layer_stress_e') }}
            when plots.stress_e_method = 'eq_3' then null
            when plots.expects_climate
                then format(
                    'in the units of Eq 3 its TS is {} (100 to 25,000), CWD {} (-3,000 to 0) and PS {} (3 to 350)',
                    {{ shown('plots.temperature_seasonality') }},
                    {{ shown('plots.water_deficit_mm') }},
                    {{ shown('plots.precipitation_seasonality_percent') }}
                )
        end as stress_fault,
        format(
            'The plot gets no E between -0.6 and 2.5, as {}. {}',
            stress_fault,
            coalesce('It uses ' || round(plots.stress_e, 3) || ' instead.', 'It uses the height curve, if any.')
        ) as stress_e_unusable
    from plots
    left join located on plots.survey = located.survey and plots.plot_id = located.plot_id
),

checks as (
    select *
    from (
        unpivot (select * exclude (stress_fault) from problems)
        on columns(* exclude (survey, plot_id, stratum, source_file, source_sheet, source_row))
        into name code value message
    )
    union all by name
    select
        subplots.survey,
        subplots.plot_id,
        subplots.subplot_id,
        subplots.stratum,
        subplots.source_file,
        subplots.source_sheet,
        subplots.source_row,
        'biomass_implausible' as code,
        format('The subplot holds {:,.0f} t/ha, which one giant or its small size may explain.', subplots.agb_t_ha)
            as message
    from subplots
    where subplots.agb_t_ha > {{ setting('field.max_plausible_agb_t_ha') }} and not {{ is_place_confirmed('subplots') }}
)

select
    code,
    message,
    survey,
    plot_id,
    subplot_id,
    stratum,
    source_file,
    source_sheet,
    source_row
from checks
