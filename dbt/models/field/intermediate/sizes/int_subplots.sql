-- Each surveyed subplot, with what its plot's design makes one of its plants stand for.
with

plots as (
    select * from {{ ref('int_plots') }}
),

plots_with_factors as (
    select distinct
        survey,
        plot_id
    from {{ source('raw', 'plants') }}
    where trees_per_ha > 0
),

listed as (
    select
        *,
        false as is_whole_plot,
        radius_m is not null as has_own_layout
    from {{ source('raw', 'subplots') }}
    union all by name
    select
        survey,
        plot_id,
        plot_id as subplot_id,
        true as is_whole_plot,
        has_stated_shape as has_own_layout,
        area_m2,
        latitude,
        longitude,
        geometry,
        gps_accuracy_m,
        source_file,
        source_sheet,
        source_row
    from plots
    where not has_subplots
),

-- The subplots of a plot that share a smallest DBH are a size class. A prism tallies the largest class.
classed as (
    select
        listed.*,
        plots.stratum,
        plots.is_plotless,
        coalesce(listed.min_dbh_cm, 0) as from_dbh_cm,
        count(*) over size_class as class_count,
        if(
            plots.is_plotless and count(nullif(listed.area_m2, 0)) over size_class < class_count,
            null,
            nullif(sum(listed.area_m2) over size_class, 0)
        ) as class_area_m2,
        from_dbh_cm = max(from_dbh_cm) over plot as is_largest_class,
        if(is_largest_class or class_area_m2 is null, plots.basal_area_factor / class_count, null)
            as stem_basal_area_m2_ha,
        if(stem_basal_area_m2_ha is null, round(10000 / class_area_m2, 10), null) as trees_per_ha,
        case
            when plots.basal_area_factor is not null then 'prism'
            when plots.is_plotless or plots_with_factors.plot_id is not null then 'trees_per_ha'
            when min(from_dbh_cm) over plot < max(from_dbh_cm) over plot then 'nested'
            else 'fixed_area'
        end as design
    from listed
    inner join plots on listed.survey = plots.survey and listed.plot_id = plots.plot_id
    left join plots_with_factors
        on listed.survey = plots_with_factors.survey and listed.plot_id = plots_with_factors.plot_id
    window
        plot as (partition by listed.survey, listed.plot_id),
        size_class as (partition by listed.survey, listed.plot_id, coalesce(listed.min_dbh_cm, 0))
),

size_classes as (
    select
        survey,
        plot_id,
        list_sort(list(distinct struct_pack(from_dbh_cm, trees_per_ha, stem_basal_area_m2_ha))) as size_classes
    from classed
    group by survey, plot_id
    having min(from_dbh_cm) < max(from_dbh_cm)
),

rejected as (
    select
        listed.survey,
        listed.plot_id,
        listed.subplot_id,
        min(findings.code) as code
    from listed
    inner join {{ source('raw', 'input_findings') }} as findings on listed.plot_id = findings.plot_id
    where
        findings.rejects
        and coalesce(findings.survey, listed.survey) = listed.survey
        and coalesce(findings.subplot_id, listed.subplot_id) = listed.subplot_id
    group by listed.survey, listed.plot_id, listed.subplot_id
)

select
    classed.survey,
    classed.plot_id,
    classed.subplot_id,
    classed.stratum,
    classed.is_whole_plot,
    classed.area_m2,
    classed.min_dbh_cm,
    classed.design,
    classed.design = 'fixed_area' and classed.min_dbh_cm is null and not classed.has_own_layout as follows_pt006,
    classed.is_largest_class,
    coalesce(round(classed.area_m2 / classed.class_area_m2, 15), 1 / classed.class_count) as class_share,
    classed.trees_per_ha,
    classed.stem_basal_area_m2_ha,
    size_classes.size_classes,
    coalesce(rejected.code, if(classed.area_m2 > 0 or classed.is_plotless, null, 'area_missing')) as fault,
    classed.latitude,
    classed.longitude,
    classed.geometry,
    classed.gps_accuracy_m,
    classed.source_file,
    classed.source_sheet,
    classed.source_row
from classed
left join size_classes on classed.survey = size_classes.survey and classed.plot_id = size_classes.plot_id
left join rejected
    on
        classed.survey = rejected.survey and classed.plot_id = rejected.plot_id
        and classed.subplot_id = rejected.subplot_id
