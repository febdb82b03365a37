-- What the living woody plants of each subplot look like together, before anything is derived from them.
with

plants as (
    select
        plants.*,
        coalesce(plants.mean_stem_dbh_cm, {{ dbh_from_d10_cm('plants.mean_stem_d10_cm') }}) as stem_cm,
        if({{ is_stout_by_nature('plants') }}, null, stem_cm / plants.valid_height_m) as cm_per_m,
        if(cm_per_m is null, null, ln(plants.measured_dbh_cm)) as ln_dbh,
        if(ln_dbh is null, null, ln(plants.valid_height_m)) as ln_height,
        if(
            plants.valid_dbh_cm is null or plants.group_id is not null or plants.recorded_trees_per_ha is not null,
            null,
            plants.n_stems * {{ basal_area_m2('plants.mean_stem_dbh_cm') }}
        ) as basal_area_m2
    from {{ ref('int_measured_plants') }} as plants
    where
        plants.exclusion_reason is null and plants.fault is null
        and not coalesce({{ is_code('plants.largest_stem_dbh_cm') }}, false)
)

select
    survey,
    plot_id,
    subplot_id,
    count(stem_cm) as stem_count,
    min(stem_cm) as thinnest_cm,
    count(valid_dbh_cm) as dbh_count,
    max(valid_dbh_cm) as largest_dbh_cm,
    round(avg(if(starts_with(species_key, 'Adansonia'), null, stem_cm)), 6) as mean_cm,
    max(stem_cm, 2)[2] as second_thickest_cm,
    round(sum(stem_cm), 6) as diameter_sum_cm,
    round(sum(measured_height_m), 6) as height_sum_m,
    round(sum(basal_area_m2), 9) as basal_area_m2,
    max(basal_area_m2) as largest_basal_area_m2,
    count(cm_per_m) as pair_count,
    count(if(cm_per_m > 4.5, 1, null)) as stout_count,
    count(if(cm_per_m > 8, 1, null)) as very_stout_count,
    round(geomean(cm_per_m), 6) as cm_per_m,
    count(ln_dbh) as dbh_pair_count,
    round(exp(avg(ln_height - ln({{ height_from_dbh_m('exp(ln_dbh)', 0) }}))), 6) as height_ratio,
    coalesce(var_pop(ln_height) > var_pop(ln_dbh) + 1e-9, false) as heights_vary_more,
    -- Trees thicken faster than they grow tall, so this slope is under 1 unless the two sizes are swapped.
    coalesce(
        heights_vary_more and max(valid_height_m) > 30 and var_pop(ln_dbh) > 1e-9
        and regr_slope(ln_height, ln_dbh) > 1.1 and corr(ln_height, ln_dbh) > 0.8,
        false
    ) as heights_outgrow_diameters,
    unnest({{ first_source() }}) -- noqa: AL03
from plants
group by survey, plot_id, subplot_id
