-- Subplots whose sizes cannot be true together, and those that only look odd. See docs/methods/implausible.md.
with

stands as (
    select
        sizes.*,
        subplots.stratum,
        subplots.area_m2,
        subplots.min_dbh_cm,
        struct_pack(subplots.source_file, subplots.source_sheet, subplots.source_row) as subplot_row,
        sizes.height_ratio * exp(coalesce(plots.stress_e, 0)) as local_height_ratio,
        if(subplots.stem_basal_area_m2_ha is null and subplots.fault is null, 10000 / nullif(subplots.area_m2, 0), null)
            as per_ha,
        {{ setting('field.max_plausible_basal_area_m2_ha') }} * {{ small_area_allowance('subplots.area_m2') }}
            as max_basal_area_m2_ha,
        {{ is_place_confirmed('sizes') }} as is_confirmed
    from {{ ref('int_stand_sizes') }} as sizes
    inner join {{ ref('int_subplots') }} as subplots
        on
            sizes.survey = subplots.survey and sizes.plot_id = subplots.plot_id
            and sizes.subplot_id = subplots.subplot_id
    left join {{ ref('int_plots') }} as plots on sizes.survey = plots.survey and sizes.plot_id = plots.plot_id
),

judged as (
    select
        *,
        case
            when pair_count >= 3 and very_stout_count > pair_count / 2 then 'diameters_too_large'
            when
                pair_count = 0 and stem_count >= 3 and thinnest_cm >= 50 and mean_cm >= 150
                and coalesce(min_dbh_cm, 0) < 50
                then 'diameters_too_large'
            when dbh_count >= 3 and pair_count = 0 and mean_cm < 0.5 and largest_dbh_cm < 1.5 then 'diameters_too_small'
            when (basal_area_m2 - largest_basal_area_m2) * per_ha > max_basal_area_m2_ha then 'basal_area_impossible'
            when dbh_pair_count >= 3 and height_ratio > 2.5 then 'sizes_swapped'
            when dbh_pair_count >= 5 and height_ratio > 1.55 and heights_vary_more then 'sizes_swapped'
            when dbh_pair_count >= 8 and heights_outgrow_diameters then 'sizes_swapped'
        end as own_code,
        coalesce(own_code not in ('sizes_swapped', 'diameters_too_small') and not is_confirmed, false)
            as is_too_thick,
        coalesce(own_code = 'sizes_swapped' and not is_confirmed, false) as is_swapped
    from stands
),

-- A wrong unit or a swap is made for a whole column, so it also holds the subplots whose own plants cannot rule it out.
spread as (
    select
        *,
        case
            when own_code is not null then own_code
            when
                count_if(is_too_thick) over sheet > greatest(1, count(*) over sheet / 2)
                and (pair_count = 0 or cm_per_m > 4.5)
                then 'diameters_too_large'
            when
                count_if(is_swapped) over sheet > greatest(1, count(*) over sheet / 4)
                and (dbh_pair_count between 1 and 2 or heights_vary_more)
                then 'sizes_swapped'
            when pair_count >= 3 and stout_count > pair_count / 2 then 'stand_stout'
            when dbh_pair_count >= 3 and local_height_ratio > 2 then 'stand_slender'
        end as code,
        code not in ('stand_stout', 'stand_slender') as is_hold
    from judged
    where stem_count > 0
    window sheet as (partition by survey, source_file, source_sheet)
),

described as (
    select
        *,
        concat(
            format(
                'The {:,} plants that start at {}, row {}, ',
                stem_count, concat_ws(', sheet ', source_file, source_sheet), source_row
            ),
            case
                when code = 'basal_area_impossible'
                    then format(
                        'have a basal area of {:,.0f} m2/ha on {:g} m2. '
                        || 'The diameters may be in mm, or the area too small.',
                        basal_area_m2 * per_ha, area_m2
                    )
                when code = 'diameters_too_small'
                    then format('have a mean diameter of {:.2f} cm. The diameters may be in m.', mean_cm)
                when code in ('sizes_swapped', 'stand_slender')
                    then format(
                        'have {:.2f} cm of diameter for each m of height. '
                        || 'The two columns may be swapped, or in other units.',
                        cm_per_m
                    )
                else concat(
                    'have a mean diameter of ', {{ shown('diameter_sum_cm / stem_count') }}, ' cm',
                    format(', and {:.1f} cm for each m of height', cm_per_m),
                    '. The diameters may be in mm, or be girths.'
                )
            end,
            if(is_hold and own_code is null, ' Many other subplots of that sheet show this fault beyond doubt.', '')
        ) as message
    from spread
    where code is not null and (is_hold or not is_confirmed)
)

select
    survey,
    plot_id,
    subplot_id,
    stratum,
    {{ hold_or_lifted('is_hold') }},
    unnest(subplot_row) -- noqa: AL03
from described
