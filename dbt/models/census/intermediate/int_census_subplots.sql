with

subplots as (
    select * from {{ ref('subplots') }}
    where {{ setting('census.stock_method', 'varchar') }} is not null
),

other_faults as (
    select distinct
        survey,
        plot_id,
        subplot_id
    from {{ ref('plants') }}
    where rejects_subplot and not {{ lacks_allometric_input('exclusion_reason') }}
),

-- An inventory by volume does not need the heights and densities for whose lack PT006 rejects a subplot.
screened as (
    select
        subplots.*,
        other_faults.plot_id is null and (
            subplots.is_accepted
            or (
                {{ lacks_allometric_input('subplots.rejection_reason') }}
                and {{ setting('census.stock_method', 'varchar') }} = 'bcef'
                and {{ growth_method() }} != 'allometric'
            )
        ) as is_usable,
        coalesce(subplots.min_dbh_cm, 0) as from_dbh_cm,
        if(subplots.design = 'fixed_area', subplots.subplot_id, subplots.plot_id) as unit_id
    from subplots
    left join other_faults
        on
            subplots.survey = other_faults.survey
            and subplots.plot_id = other_faults.plot_id
            and subplots.subplot_id = other_faults.subplot_id
),

-- Subplots of a fixed area are followed one by one. In other designs trees pass from one subplot to the next, so the
-- whole plot is the unit, with the area of its largest class.
classed as (
    select
        *,
        from_dbh_cm = max(from_dbh_cm) over unit as is_largest_class,
        from_dbh_cm = min(from_dbh_cm) over unit as is_smallest_class
    from screened
    window unit as (partition by survey, plot_id, unit_id)
    qualify bool_and(is_usable) over unit
),

units as (
    select
        survey,
        plot_id,
        unit_id,
        count(*) as subplot_count,
        list_sum(list_sort(list(if(is_largest_class and design != 'prism', area_m2, null)))) as area_m2,
        list_sum(list_sort(list(if(is_smallest_class and not is_largest_class, area_m2, null)))) as smallest_class_m2,
        list_sort(list(distinct from_dbh_cm))[2:] as class_limits_cm
    from classed
    group by survey, plot_id, unit_id
)

select
    classed.survey,
    classed.plot_id,
    classed.subplot_id,
    classed.unit_id,
    classed.design,
    classed.min_dbh_cm,
    units.subplot_count,
    coalesce(
        nullif(units.area_m2, 0), (select {{ nominal_area_m2('sized.area_m2') }} from units as sized)
    ) as area_m2,
    (units.area_m2 > 0) is not true as is_area_nominal,
    units.smallest_class_m2,
    units.class_limits_cm
from classed
inner join units
    on classed.survey = units.survey and classed.plot_id = units.plot_id and classed.unit_id = units.unit_id
