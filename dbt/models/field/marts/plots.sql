-- PT006 Eq 10, over the accepted subplots. In other designs, the sum of what each plant adds to a hectare.
with

plots as (
    select * from {{ ref('int_plots') }}
),

subplots as (
    select
        subplots.*,
        subplots.is_accepted and surveyed.is_largest_class is not false as adds_area,
        sums.added_t_ha,
        sums.imputed_added_t_ha,
        sums.eq6_alternative_added_t_ha
    from {{ ref('subplots') }} as subplots
    left join {{ ref('int_subplots') }} as surveyed
        on
            subplots.survey = surveyed.survey and subplots.plot_id = surveyed.plot_id
            and subplots.subplot_id = surveyed.subplot_id
    left join {{ ref('int_subplot_sums') }} as sums
        on subplots.survey = sums.survey and subplots.plot_id = sums.plot_id and subplots.subplot_id = sums.subplot_id
),

-- Added in a fixed order, so that the last digit is the same in every run.
sums as (
    select
        survey,
        plot_id,
        count(*) as subplot_count,
        cast(count_if(is_accepted) as bigint) as accepted_subplot_count,
        cast(sum(if(is_accepted, plant_count, null)) as bigint) as plant_count,
        min(design) as design,
        list_sum(list_sort(list(if(adds_area, area_m2, null)))) as accepted_area_m2,
        list_sum(list_sort(list(agb_kg))) as agb_kg,
        {% for part in ['', 'imputed_', 'eq6_alternative_'] %}
            if(
                min(design) = 'fixed_area',
                {{ agb_t_ha('list_sum(list_sort(list(' ~ part ~ 'agb_kg)))', 'accepted_area_m2') }},
                list_sum(list_sort(list(if(is_accepted, coalesce({{ part }}added_t_ha, 0), null))))
            ) as {{ part }}agb_t_ha,
        {% endfor %}
        min(rejection_reason) as rejection_reason
    from subplots
    group by survey, plot_id
),

rejections as (
    select
        plots.survey,
        plots.plot_id,
        min(findings.code) as code
    from plots
    inner join {{ source('raw', 'input_findings') }} as findings on plots.plot_id = findings.plot_id
    where findings.rejects and findings.subplot_id is null and coalesce(findings.survey, plots.survey) = plots.survey
    group by plots.survey, plots.plot_id
),

judged as (
    select
        plots.*,
        sums.subplot_count,
        sums.accepted_subplot_count,
        sums.plant_count,
        sums.accepted_area_m2,
        sums.agb_kg,
        sums.design,
        sums.agb_t_ha,
        sums.imputed_agb_t_ha,
        sums.eq6_alternative_agb_t_ha,
        plots.supplied_agb_t_ha is not null as is_supplied,
        coalesce(
            rejections.code, holds.code, if(is_supplied or sums.accepted_subplot_count > 0, null, sums.rejection_reason)
        ) as rejection_reason
    from plots
    left join sums on plots.survey = sums.survey and plots.plot_id = sums.plot_id
    left join rejections on plots.survey = rejections.survey and plots.plot_id = rejections.plot_id
    left join {{ ref('int_biomass_holds') }} as holds
        on plots.survey = holds.survey and plots.plot_id = holds.plot_id and holds.subplot_id is null and holds.is_held
)

select
    survey,
    plot_id,
    stratum,
    area_id,
    survey_date,
    cast(coalesce(year(survey_date), try_cast(regexp_extract(survey, '^(19|20)\d\d$') as integer)) as integer) as year,
    collector,
    role,
    rejection_reason is null as is_accepted,
    rejection_reason,
    if(is_supplied, 'supplied', 'plants') as agb_source,
    coalesce(subplot_count, 0) as subplot_count,
    coalesce(accepted_subplot_count, 0) as accepted_subplot_count,
    if(is_supplied and is_accepted, coalesce(area_m2, accepted_area_m2), accepted_area_m2) as area_m2,
    if(is_supplied, null, plant_count) as plant_count,
    if(is_supplied, null, agb_kg) as agb_kg,
    if(is_accepted, coalesce(supplied_agb_t_ha, agb_t_ha), null) as agb_t_ha,
    case
        when is_supplied then null
        when agb_kg = 0 then 0
        else imputed_agb_t_ha / nullif(agb_t_ha, 0)
    end as imputed_agb_share,
    if(is_accepted, coalesce(supplied_agb_t_ha, eq6_alternative_agb_t_ha), null) as eq6_alternative_agb_t_ha,
    stress_e,
    stress_e_method,
    latitude,
    longitude,
    geometry,
    gps_accuracy_m,
    source_file,
    source_sheet,
    source_row,
    design,
    basal_area_factor
from judged
