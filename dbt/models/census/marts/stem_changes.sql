-- Records are carried as structs, whose fields sqlfluff takes for tables.
-- noqa: disable=RF01,RF02,RF03
with

stems as (
    select * from {{ ref('int_census_stems') }}
),

trees as not materialized (
    select
        * exclude (is_group, stratum, status, is_in_stock, factor_id, bcef_t_m3, biomass_t, subplot_id, unit_id),
        unit_id as subplot_id
    from {{ ref('census_trees') }}
),

untagged as (
    select * from {{ ref('int_untagged_changes') }}
),

visits as (
    select * from {{ ref('int_census_visits') }}
),

curves as (
    select * from {{ ref('height_curves') }}
),

equations as (
    select * from {{ ref('int_equations') }}
),

-- A stem with one record is joined to it twice, because outer joins this wide run out of memory where inner ones spill.
paired as (
    select
        stems.*,
        if(stems.earlier_survey is null, null, first_record) as earlier,
        if(stems.is_recorded, last_record, null) as later,
        stems.fate in ('survivor', 'returned') and stems.earlier_survey is not null as is_remeasured,
        if(stems.fate = 'recruit', last_record.entry_dbh_cm, struct_extract(earlier, 'dbh_cm')) as start_dbh_cm,
        if(stems.fate in ('survivor', 'returned', 'recruit'), last_record.dbh_cm, null) as end_dbh_cm
    from stems
    inner join trees as first_record
        on
            coalesce(stems.earlier_survey, stems.survey) = first_record.survey
            and stems.plot_id = first_record.plot_id
            and stems.subplot_id = first_record.subplot_id
            and stems.tag = first_record.tag
    inner join trees as last_record
        on
            if(stems.is_recorded, stems.survey, stems.earlier_survey) = last_record.survey
            and stems.plot_id = last_record.plot_id
            and stems.subplot_id = last_record.subplot_id
            and stems.tag = last_record.tag
),

-- Eq 7 and 8 use one function at both ends. Where the name, a constant or the source of the height or volume changed,
-- the earlier tree is described again on the later terms, so that the change of terms is not taken for growth.
described_again as (
    select
        paired.*,
        (paired.is_remeasured and not (earlier.is_dbh_measured and later.is_dbh_measured))
        or (paired.fate = 'recruit' and not later.is_dbh_measured) as is_dbh_imputed,
        paired.is_remeasured and (
            (earlier.scientific_name, earlier.habit, earlier.wood_density_g_cm3, earlier.carbon_fraction)
            is distinct from (later.scientific_name, later.habit, later.wood_density_g_cm3, later.carbon_fraction)
            or earlier.is_height_measured != later.is_height_measured
            or earlier.stress_e is distinct from later.stress_e
            or (earlier.volume_equation_id is null) != (later.volume_equation_id is null)
        ) as is_restated,
        {{ capped('earlier.dbh_cm', 'equations.cap_dbh_cm') }} as again_dbh_cm,
        {{ capped('later.d10_cm * earlier.dbh_cm / later.dbh_cm', 'equations.cap_d10_cm') }} as again_d10_cm,
        {% set height_m %}
            if(earlier.is_height_measured and later.is_height_measured, earlier.height_m, later.height_m * coalesce(
                {{ height_at_dbh_m('earlier.dbh_cm', 'later.stress_e', 'curves') }}
                / {{ height_at_dbh_m('later.dbh_cm', 'later.stress_e', 'curves') }}, 1
            ))
        {% endset %}
        {{ capped(height_m, 'equations.cap_height_m') }} as again_height_m,
        if(
            earlier.volume_equation_id is null and later.volume_equation_id is null,
            earlier.volume_m3,
            {{ rescaled_volume_m3('later.volume_m3', 'later.dbh_cm', 'earlier.dbh_cm') }}
        ) as again_volume_m3
    from paired
    left join curves on later.habit = curves.habit
    left join equations on later.equation_id = equations.equation_id
),

weighed_again as (
    select
        *,
        if(
            {{ growth_method() }} = 'commercial_stem',
            again_volume_m3 * later.wood_density_g_cm3,
            {{ equation_agb_kg(
                'later.equation_id', 'again_dbh_cm', 'again_d10_cm', 'again_height_m', 'later.wood_density_g_cm3'
            ) }} / 1000
        ) as again_t
    from described_again
),

grown as (
    select
        *,
        case
            when is_dbh_imputed then 0
            when fate = 'recruit' then later.growth_basis_tco2e - later.growth_basis_at_minimum_tco2e
            when not is_remeasured then 0
            when not is_restated then later.growth_basis_tco2e - earlier.growth_basis_tco2e
            when isfinite(again_t) and again_t >= 0
                then later.growth_basis_tco2e - {{ cp_ab_tco2e('again_t', 'later.carbon_fraction') }}
            else 0
        end as growth_tco2e,
        case
            when is_dbh_imputed then null
            when {{ grew_implausibly('start_dbh_cm', 'end_dbh_cm', 'growth_years') }} then 'growth'
            when fate not in ('survivor', 'shrunk') then null
            when {{ shrank_implausibly('start_dbh_cm', 'later.dbh_cm', 'growth_years') }} then 'shrinkage'
        end as implausible
    from weighed_again
),

screened as (
    select
        *,
        if(
            implausible = 'growth' and {{ setting('census.implausible_growth', 'varchar') }} = 'exclude',
            least(growth_tco2e, 0),
            growth_tco2e
        ) as counted_growth_tco2e
    from grown
),

-- A tree's weight falls when it grows into the next class of a nest, and whenever it grows under a prism. Growth counts
-- at the earlier weight up to the class limit, and at the later one beyond it. Ingrowth takes the change of weight.
reweighed as (
    select
        *,
        coalesce(earlier.tree_weight, later.tree_weight) as start_weight,
        if(is_remeasured, later.tree_weight - start_weight, 0) as weight_change,
        earlier.stock_tco2e * earlier.tree_weight as earlier_tco2e,
        later.entry_dbh_cm > earlier.dbh_cm as has_changed_class,
        if(has_changed_class, greatest(least(
            later.growth_basis_tco2e - later.growth_basis_at_minimum_tco2e, counted_growth_tco2e
        ), 0), 0) as growth_beyond_limit_tco2e,
        if(has_changed_class, greatest(later.stock_at_minimum_tco2e, earlier.stock_tco2e), later.stock_tco2e)
            as reweighed_tco2e
    from screened
),

tagged as (
    select
        survey,
        plot_id,
        subplot_id,
        tag,
        fate,
        if(end_dbh_cm is null, earlier.plant_id, later.plant_id) as plant_id,
        if(end_dbh_cm is null, earlier.scientific_name, later.scientific_name) as scientific_name,
        earlier.scientific_name as earlier_scientific_name,
        if(fate in ('recruit', 'returned'), 0, earlier.plant_count) as start_count,
        if(end_dbh_cm is null, 0, later.plant_count) as end_count,
        start_dbh_cm,
        if(fate = 'shrunk', later.dbh_cm, end_dbh_cm) as last_dbh_cm,
        is_tag_reused,
        is_restated,
        is_dbh_imputed,
        implausible,
        if(fate in ('recruit', 'returned'), 0, earlier_tco2e) as start_stock_tco2e,
        if(end_dbh_cm is null, 0, later.stock_tco2e * later.tree_weight) as end_stock_tco2e,
        start_weight * counted_growth_tco2e + weight_change * growth_beyond_limit_tco2e as gain_tco2e,
        if(fate in ('death', 'removal', 'shrunk'), earlier_tco2e, 0) as loss_tco2e,
        case
            when fate = 'recruit' then later.stock_at_minimum_tco2e * later.tree_weight
            when weight_change != 0 then weight_change * reweighed_tco2e
            else 0
        end as ingrowth_tco2e,
        case fate
            when 'missed' then -earlier_tco2e
            when 'returned' then coalesce(earlier_tco2e, end_stock_tco2e)
            else 0
        end as missed_tco2e,
        coalesce(later.source_file, earlier.source_file) as source_file,
        if(later.source_file is null, earlier.source_sheet, later.source_sheet) as source_sheet,
        coalesce(later.source_row, earlier.source_row) as source_row,
        earlier.source_file as earlier_source_file,
        earlier.source_row as earlier_source_row
    from reweighed
),

everything as (
    select * from tagged
    union all by name
    select
        *,
        'untagged' as fate,
        0 as missed_tco2e
    from untagged
)

select
    everything.survey,
    everything.plot_id,
    everything.subplot_id,
    everything.tag,
    everything.plant_id,
    everything.fate,
    everything.scientific_name,
    everything.earlier_scientific_name,
    visits.stratum,
    visits.start_survey,
    visits.interval_years,
    everything.start_count,
    everything.end_count,
    everything.start_dbh_cm,
    everything.last_dbh_cm as end_dbh_cm,
    coalesce(everything.is_tag_reused, false) as is_tag_reused,
    coalesce(everything.is_restated, false) as is_restated,
    coalesce(everything.is_dbh_imputed, false) as is_dbh_imputed,
    everything.implausible,
    everything.start_stock_tco2e,
    everything.end_stock_tco2e,
    everything.gain_tco2e,
    everything.loss_tco2e,
    everything.ingrowth_tco2e,
    everything.missed_tco2e,
    round(
        everything.end_stock_tco2e - everything.start_stock_tco2e - everything.gain_tco2e + everything.loss_tco2e
        - everything.ingrowth_tco2e - everything.missed_tco2e, 12
    ) + 0 as uncredited_tco2e,
    everything.source_file,
    everything.source_sheet,
    everything.source_row,
    everything.earlier_source_file,
    everything.earlier_source_row
from everything
inner join visits
    on
        everything.survey = visits.survey
        and everything.plot_id = visits.plot_id
        and everything.subplot_id = visits.subplot_id
