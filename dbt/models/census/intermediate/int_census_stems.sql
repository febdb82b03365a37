-- Records are carried as structs, whose fields sqlfluff takes for tables.
-- noqa: disable=RF01,RF03
with

trees as (
    select * replace (unit_id as subplot_id) from {{ ref('census_trees') }}
    where tag is not null
),

visits as (
    select * from {{ ref('int_census_visits') }}
),

records as (
    select
        trees.survey,
        trees.plot_id,
        trees.subplot_id,
        trees.tag,
        trees.scientific_name,
        trees.dbh_cm,
        trees.is_dbh_measured,
        trees.is_in_stock,
        coalesce(trees.status, 'alive') != 'dead' as is_alive,
        visits.survey_date,
        visits.visit_number,
        visits.chain_number,
        struct_pack(
            trees.survey, trees.scientific_name, trees.dbh_cm, trees.is_dbh_measured, trees.is_in_stock,
            is_alive := coalesce(trees.status, 'alive') != 'dead', visits.survey_date, visits.visit_number
        ) as snapshot
    from trees
    inner join visits
        on trees.survey = visits.survey and trees.plot_id = visits.plot_id and trees.subplot_id = visits.subplot_id
    where visits.visit_number is not null
),

-- Each record beside the tag's last living record, or failing that its last record.
with_earlier as (
    select
        *,
        coalesce(lag(if(is_alive, snapshot, null) ignore nulls) over history, lag(snapshot) over history) as earlier,
        coalesce(not lag(is_alive) over history, false) as follows_a_death
    from records
    window history as (partition by plot_id, subplot_id, chain_number, tag order by visit_number)
),

compared as (
    select
        *,
        earlier.scientific_name != scientific_name as is_renamed,
        {{ years_between('earlier.survey_date', 'survey_date') }} as years,
        is_dbh_measured and (earlier.is_dbh_measured or not earlier.is_alive) as are_both_measured,
        are_both_measured and {{ shrank_implausibly('earlier.dbh_cm', 'dbh_cm', 'years') }} as has_shrunk,
        are_both_measured and {{ grew_implausibly('earlier.dbh_cm', 'dbh_cm', 'years') }} as has_leapt
    from with_earlier
),

-- One sign of trouble is an error in the record. Two mean that the tag is on another tree.
judged as (
    select
        *,
        coalesce(is_alive and (
            (is_renamed and (has_shrunk or has_leapt or follows_a_death))
            or (has_shrunk and (follows_a_death or earlier.visit_number < visit_number - 1))
        ), false) as is_tag_reused
    from compared
),

with_later as (
    select
        *,
        lead(if(is_alive, struct_pack(visit_number, is_in_stock, is_tag_reused), null) ignore nulls) over history
            as later,
        coalesce(lead(visit_number) over history = visit_number + 1, false) as is_next_recorded,
        is_next_recorded and not lead(is_alive) over history as is_next_found_dead
    from judged
    window history as (partition by plot_id, subplot_id, chain_number, tag order by visit_number)
),

arrivals as (
    select
        plot_id,
        subplot_id,
        tag,
        visit_number,
        case
            when earlier is null or is_tag_reused then 'recruit'
            when not earlier.is_alive then 'returned'
            when not earlier.is_in_stock then 'recruit'
            when earlier.visit_number = visit_number - 1 then 'survivor'
            else 'returned'
        end as fate,
        if(fate != 'recruit' and earlier.is_alive, earlier.survey, null) as earlier_survey,
        true as is_recorded,
        if(fate != 'recruit', years, null) as growth_years,
        is_tag_reused
    from with_later
    where is_in_stock
),

departures as (
    select
        plot_id,
        subplot_id,
        tag,
        visit_number + 1 as next_visit_number,
        case
            when not later.is_tag_reused and later.visit_number = visit_number + 1
                then if(later.is_in_stock, 'survivor', 'shrunk')
            when not later.is_tag_reused and later.is_in_stock then 'missed'
            when is_next_found_dead then 'death'
            else 'removal'
        end as fate,
        survey as earlier_survey,
        is_next_recorded as is_recorded,
        cast(null as double) as growth_years,
        coalesce(later.is_tag_reused and later.visit_number = visit_number + 1, false) as is_tag_reused
    from with_later
    where is_in_stock
),

stems as (
    select * from arrivals
    union all
    select * from departures
    where fate != 'survivor'
)

select
    visits.survey,
    stems.plot_id,
    stems.subplot_id,
    stems.tag,
    stems.fate,
    stems.earlier_survey,
    stems.is_recorded,
    coalesce(stems.growth_years, visits.interval_years) as growth_years,
    stems.is_tag_reused
from stems
inner join visits
    on
        stems.plot_id = visits.plot_id
        and stems.subplot_id = visits.subplot_id
        and stems.visit_number = visits.visit_number
where visits.is_followed and visits.do_tags_carry_over
