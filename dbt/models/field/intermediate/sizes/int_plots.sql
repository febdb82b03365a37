with

plots as (
    select * from {{ source('raw', 'plots') }}
),

areas as (
    select * from {{ ref('areas') }}
),

layer_values as (
    select
        zone_id as plot_id,
        {% for name in ['stress_e', 'temperature_seasonality', 'water_deficit', 'precipitation_seasonality'] %}
            avg(if(layer = {{ setting('field.' ~ name ~ '_layer', 'varchar') }}, value, null)) as {{ name }},
        {% endfor %}
        count(*) as layer_count
    from {{ source('raw', 'zonal_statistics') }}
    where zone_type = 'plot'
    group by zone_id
),

-- From the declared units to Chave's, which Eq 3 needs.
climate as (
    select
        plots.*,
        layer_values.stress_e as layer_stress_e,
        coalesce(layer_values.temperature_seasonality, {{ setting('field.temperature_seasonality') }})
        * case {{ setting('field.temperature_seasonality_unit', 'varchar') }}
            when 'sd_x1000' then 1
            when 'sd_x100' then 10
            when 'sd' then 1000
        end as temperature_seasonality,
        coalesce(layer_values.water_deficit, {{ setting('field.water_deficit') }})
        * if({{ setting('field.water_deficit_unit', 'varchar') }} = 'positive_mm_per_year', -1, 1) as water_deficit_mm,
        coalesce(layer_values.precipitation_seasonality, {{ setting('field.precipitation_seasonality') }})
        * if({{ setting('field.precipitation_seasonality_unit', 'varchar') }} = 'fraction', 100, 1)
            as precipitation_seasonality_percent
    from plots
    left join layer_values on plots.plot_id = layer_values.plot_id
),

offers as (
    select
        *,
        if(
            temperature_seasonality between 100 and 25000
            and water_deficit_mm between -3000 and 0
            and precipitation_seasonality_percent between 3 and 350,
            {{ climate_stress_e('temperature_seasonality', 'water_deficit_mm', 'precipitation_seasonality_percent') }},
            null
        ) as climate_stress_e
    from climate
),

chosen as (
    select
        *,
        case
            when stress_e between -0.6 and 2.5 then 'plot'
            when layer_stress_e between -0.6 and 2.5 then 'layer'
            when climate_stress_e between -0.6 and 2.5 then 'eq_3'
            when {{ setting('field.stress_e') }} is not null then 'setting'
        end as stress_e_method
    from offers
)

select
    chosen.survey,
    chosen.plot_id,
    coalesce(chosen.stratum, areas.stratum, 'all') as stratum,
    chosen.area_id,
    chosen.survey_date,
    chosen.collector,
    chosen.role,
    chosen.area_m2,
    if(chosen.basal_area_factor > 0, chosen.basal_area_factor, null) as basal_area_factor,
    coalesce(chosen.is_plotless, false) as is_plotless,
    coalesce(chosen.radius_m, chosen.length_m) is not null as has_stated_shape,
    chosen.agb_t_ha as supplied_agb_t_ha,
    case chosen.stress_e_method
        when 'plot' then chosen.stress_e
        when 'layer' then chosen.layer_stress_e
        when 'eq_3' then chosen.climate_stress_e
        when 'setting' then {{ setting('field.stress_e') }}
    end as stress_e,
    chosen.stress_e_method,
    chosen.stress_e as recorded_stress_e,
    chosen.layer_stress_e,
    chosen.temperature_seasonality,
    chosen.water_deficit_mm,
    chosen.precipitation_seasonality_percent,
    exists(
        select 1 from {{ source('raw', 'subplots') }} as subplots
        where subplots.survey = chosen.survey and subplots.plot_id = chosen.plot_id
    ) as has_subplots,
    chosen.latitude,
    chosen.longitude,
    chosen.geometry,
    chosen.gps_accuracy_m,
    chosen.source_file,
    chosen.source_sheet,
    chosen.source_row
from chosen
left join areas on chosen.area_id = areas.area_id
