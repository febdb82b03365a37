with

plants as (
    select
        plants.*,
        inventory.* exclude (survey, plot_id, subplot_id, plant_id, is_group) -- noqa: RF02
    from {{ ref('plants') }} as plants
    inner join {{ ref('int_census_plants') }} as inventory
        on
            plants.survey = inventory.survey
            and plants.plot_id = inventory.plot_id
            and plants.subplot_id = inventory.subplot_id
            and plants.plant_id = inventory.plant_id
            and plants.is_group = inventory.is_group
),

curves as (
    select * from {{ ref('height_curves') }}
),

factors as (
    select * from {{ ref('int_census_factors') }}
),

yields as (
    select * from {{ ref('int_yield_tables') }}
),

described as (
    select
        plants.* exclude (carbon_fraction, volume_m3), -- noqa: RF02
        {{ setting('census.stock_method', 'varchar') }} = 'bcef' as uses_bcef,
        {{ growth_method() }} as growth_method,
        {{ cp_ab_carbon_fraction('plants.carbon_fraction') }} as carbon_fraction,
        if(plants.volume_m3 > 0, plants.volume_m3, null) as measured_volume_m3,
        if(plants.volume_m3 > 0, null, factors.volume_equation_id) as volume_equation_id,
        factors.factor_id,
        factors.bcef_t_m3 as stated_bcef_t_m3,
        factors.bef,
        if(
            factors.takes_merchantable_height,
            plants.merchantable_height_m,
            coalesce(plants.height_m, {{ height_at_dbh_m('plants.dbh_cm', 'plants.stress_e', 'curves') }})
        ) as volume_height_m,
        {{ height_at_dbh_m('plants.entry_dbh_cm', 'plants.stress_e', 'curves') }} as entry_height_m,
        least(entry_height_m / {{ height_at_dbh_m('plants.dbh_cm', 'plants.stress_e', 'curves') }}, 1) as height_share
    from plants
    left join curves on plants.habit = curves.habit
    left join factors
        on
            plants.scientific_name = factors.scientific_name
            and plants.stratum = factors.stratum
            and plants.dbh_cm = factors.dbh_cm
),

-- Each tree as it was on entering its class, where a recruit starts (Eq 7, 8). It was never larger than it is now.
-- At the minimum DBH it had the modelled height. Higher up it keeps its own proportions.
at_entry as (
    select
        *,
        entry_dbh_cm = min_dbh_cm as is_from_minimum,
        least(entry_dbh_cm, equation_dbh_cm) as start_dbh_cm,
        least(
            if(is_from_minimum, {{ d10_from_dbh_cm('min_dbh_cm') }}, d10_cm * entry_dbh_cm / dbh_cm), equation_d10_cm
        ) as start_d10_cm,
        least(if(is_from_minimum, entry_height_m, height_m * height_share), equation_height_m) as start_height_m,
        least(if(is_from_minimum, entry_height_m, volume_height_m * height_share), volume_height_m)
            as start_volume_height_m
    from described
),

tabled as (
    select
        trees.*,
        {{ yield_table_volume_m3('yields', 'trees.dbh_cm', 'trees.volume_height_m') }} as table_m3,
        {{ yield_table_volume_m3('start_yields', 'trees.entry_dbh_cm', 'trees.start_volume_height_m') }}
            as start_table_m3
    from at_entry as trees
    left join yields on {{ is_in_yield_row('yields', 'trees.volume_equation_id', 'trees.dbh_cm') }}
    left join yields as start_yields
        on {{ is_in_yield_row('start_yields', 'trees.volume_equation_id', 'trees.entry_dbh_cm') }}
),

evaluated as (
    select
        *,
        {{ bcef_t_m3('stated_bcef_t_m3', 'wood_density_g_cm3', 'bef') }} as bcef_t_m3,
        {{ equation_agb_kg('equation_id', 'start_dbh_cm', 'start_d10_cm', 'start_height_m', 'wood_density_g_cm3') }}
            as raw_start_kg,
        coalesce(
            measured_volume_m3,
            table_m3,
            {{ equation_volume_m3('volume_equation_id', 'dbh_cm', 'volume_height_m', 'wood_density_g_cm3') }}
        ) as raw_volume_m3,
        coalesce(
            start_table_m3,
            {{ rescaled_volume_m3('coalesce(measured_volume_m3, table_m3)', 'dbh_cm', 'entry_dbh_cm') }},
            {{ equation_volume_m3(
                'volume_equation_id', 'entry_dbh_cm', 'start_volume_height_m', 'wood_density_g_cm3'
            ) }}
        ) as raw_start_m3
    from tabled
),

-- Volume equations with an intercept fall under zero for small trees, which have no merchantable wood.
bounded as (
    select
        *,
        if(
            raw_volume_m3 > {{ most_volume_m3('dbh_cm', "if(height_method = 'measured', height_m, null)", 'n_stems') }}
            and isfinite(raw_volume_m3),
            raw_volume_m3,
            null
        ) as impossible_volume_m3,
        if(isfinite(raw_volume_m3) and impossible_volume_m3 is null, greatest(raw_volume_m3, 0), null) as volume_m3,
        least(if(raw_start_m3 < 0, 0, raw_start_m3), volume_m3) as start_m3,
        least(if(raw_start_kg < 0, 0, raw_start_kg), plant_agb_kg) as start_kg
    from evaluated
),

weighed as (
    select
        *,
        if(uses_bcef, volume_m3 * bcef_t_m3, plant_agb_kg / 1000) as tree_t,
        if(uses_bcef, start_m3 * bcef_t_m3, start_kg / 1000) as start_tree_t,
        case growth_method
            when 'allometric' then plant_agb_kg / 1000
            when 'commercial_stem' then volume_m3 * wood_density_g_cm3
            else tree_t
        end as growing_t,
        case growth_method
            when 'allometric' then start_kg / 1000
            when 'commercial_stem' then start_m3 * wood_density_g_cm3
            else start_tree_t
        end as start_growing_t
    from bounded
)

select
    survey,
    plot_id,
    subplot_id,
    plant_id,
    is_group,
    tag,
    stratum,
    scientific_name,
    habit,
    status,
    is_in_stock,
    cast(plant_count as bigint) as plant_count,
    min_dbh_cm,
    coalesce(dbh_cm, recorded_dbh_cm) as dbh_cm,
    coalesce(dbh_method in ('measured', 'from_d10'), false) as is_dbh_measured,
    d10_cm,
    height_m,
    coalesce(height_method = 'measured', false) as is_height_measured,
    stress_e,
    wood_density_g_cm3,
    carbon_fraction,
    equation_id,
    volume_equation_id,
    volume_m3,
    factor_id,
    bcef_t_m3,
    if(is_in_stock, tree_t * plant_count, 0) as biomass_t,
    if(is_in_stock, {{ cp_ab_tco2e('tree_t * plant_count', 'carbon_fraction') }}, 0) as stock_tco2e,
    if(is_in_stock, {{ cp_ab_tco2e('start_tree_t * plant_count', 'carbon_fraction') }}, 0) as stock_at_minimum_tco2e,
    if(is_in_stock, {{ cp_ab_tco2e('growing_t * plant_count', 'carbon_fraction') }}, 0) as growth_basis_tco2e,
    if(is_in_stock, {{ cp_ab_tco2e('start_growing_t * plant_count', 'carbon_fraction') }}, 0)
        as growth_basis_at_minimum_tco2e,
    source_file,
    source_sheet,
    source_row,
    unit_id,
    tree_weight,
    entry_dbh_cm,
    impossible_volume_m3
from weighed
