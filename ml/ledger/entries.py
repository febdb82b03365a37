"""The entries that bring each farm from what it holds to its goal, each with its vintage and its cause.

Large steps are stored one by one, because several joins that spill in one query can run out of memory.
"""

from duckdb import DuckDBPyConnection

OWN_CAUSES = (
    *("felled", "left", "no_prediction", "no_start_prediction", "unsupported_prediction", "unsupported_jump"),
    *("no_size", "duplicate", "overlap", "enrolled_later", "no_evidence", "no_uncertainty", "loss_elsewhere"),
)
"""Reasons of `area_claims` that are the cause when a farm loses all its credits."""

_START = """
create temp table past as
select area_id, vintage, as_kg(sum(tco2e)) as kg, as_kg(sum(buffer_tco2e)) as buffer_kg
from past_entries group by all;

create temp table planned (
    step tinyint, area_id varchar, farmer_id varchar, vintage integer, kind varchar, cause varchar,
    kg bigint, buffer_kg bigint, other_area_id varchar
);
create temp view movements as from past union all select area_id, vintage, kg, buffer_kg from planned;
create temp view held as
select area_id, vintage, cast(sum(kg) as bigint) as kg, cast(sum(buffer_kg) as bigint) as buffer_kg
from movements group by all;

create temp macro stretch(kg, after, upto) as cast(round(kg * upto) - round(kg * after) as bigint);
create temp macro even_part(kg, place, parts) as
    greatest(kg, 0) * (place + 1) // parts - greatest(kg, 0) * place // parts;
create temp macro taken(kg, wanted, taken_before) as least(kg, greatest(wanted - taken_before, 0));
"""

_TRANSFERS = """
insert into planned
with moved as materialized (
    select source, target, vintage, cause,
        stretch(past.kg, after, upto) as kg, stretch(past.buffer_kg, after, upto) as buffer_kg
    from moves inner join past on source = area_id
    where stretch(past.kg, after, upto) > 0 or stretch(past.buffer_kg, after, upto) > 0
)
select 1, source, old_farmer_id, vintage, 'transfer_out', cause, -kg, -buffer_kg, target
from moved inner join farms on source = area_id
union all
select 2, target, farmer_id, vintage, 'transfer_in', cause, kg, buffer_kg, source
from moved inner join farms on target = area_id
"""

_BALANCES = """
select area_id, cast(sum(kg) as bigint) as held_kg, cast(sum(buffer_kg) as bigint) as held_buffer_kg,
    max(vintage) filter (kg > 0) as newest
from {held} group by area_id
"""

# Where a boundary changed and years were added too, the earlier years are first put right for the new size.
_REDRAWN = f"""
create temp table redrawn as
select area_id, farmer_id, first_vintage, own_ha / old_own_ha as ratio
from farms left join claimed_years using (stratum)
where was_listed and own_ha != old_own_ha and least(own_ha, old_own_ha) > 0 and last_vintage > claimed_to
    and area_id not in (select unnest([source, target]) from moves where source != target);

create temp table balances as {_BALANCES.format(held="held semi join redrawn using (area_id)")};

create temp table gaps as
with scaled as (
    select *, least(ratio, greatest(goals.kg / held_kg, 1)) - 1 as change
    from redrawn
    inner join goals using (area_id)
    inner join balances using (area_id)
    where held_kg > 0
)
select area_id, farmer_id, 'boundary' as cause, least(first_vintage, newest) as first_vintage, newest as last_vintage,
    cast(held_kg * change as bigint) as kg, cast(held_buffer_kg * change as bigint) as buffer_kg
from scaled
"""

_GAPS = f"""
create temp table balances as {_BALANCES.format(held="held")};

create temp table gaps as
with gaps as (
    select farms.*, newest, held_kg, coalesce(goals.kg, 0) as goal_kg,
        goal_kg - coalesce(held_kg, 0) as kg,
        coalesce(goals.buffer_kg, 0) - coalesce(held_buffer_kg, 0) as gap_buffer_kg,
        coalesce(last_vintage > claimed_to, true) as has_new_years,
        was_listed and (own_ha != old_own_ha or shape != old_shape) as is_redrawn
    from farms
    left join goals using (area_id)
    left join balances using (area_id)
    left join claimed_years using (stratum)
)
select area_id, farmer_id, kg, gap_buffer_kg as buffer_kg, last_vintage,
    if(newest < last_vintage, greatest(newest + 1, first_vintage), first_vintage) as first_vintage,
    case
        when not is_listed then 'deleted'
        when goal_kg = 0 and reason in {OWN_CAUSES} then reason
        when held_kg is null then 'growth'
        when kg > 0 and held_kg = 0 and not (was_listed and is_redrawn is true) then 'restored'
        when has_new_years then if(kg < 0, 'new_survey', 'growth')
        when is_redrawn then 'boundary'
        else $cause
    end as cause
from gaps
where kg != 0 or gap_buffer_kg != 0
"""

# A rise is spread evenly over its years. A fall takes the newest vintage first.
_CLOSE_GAPS = """
create or replace temp table falling as
select area_id, farmer_id, cause, vintage, cast(sum(movements.kg) as bigint) as held_kg,
    cast(sum(movements.buffer_kg) as bigint) as held_buffer_kg, -gaps.kg as lost_kg, -gaps.buffer_kg as lost_buffer_kg
from movements inner join gaps using (area_id)
where gaps.kg < 0 or gaps.buffer_kg < 0
group by all;

insert into planned
with
rises as (
    select area_id, farmer_id, cause, vintage,
        even_part(gaps.kg, vintage - first_vintage, last_vintage - first_vintage + 1) as kg,
        even_part(gaps.buffer_kg, vintage - first_vintage, last_vintage - first_vintage + 1) as buffer_kg
    from (
        select *, unnest(generate_series(first_vintage, last_vintage)) as vintage
        from gaps where kg > 0 or buffer_kg > 0
    ) as gaps
),
falls as (
    select area_id, farmer_id, cause, vintage,
        -taken(held_kg, lost_kg, sum(held_kg) over newer - held_kg) as kg,
        -taken(held_buffer_kg, lost_buffer_kg, sum(held_buffer_kg) over newer - held_buffer_kg) as buffer_kg
    from falling
    window newer as (partition by area_id order by vintage desc)
)
select $step, area_id, farmer_id, vintage, case when kg > 0 then 'credit' when kg < 0 then 'reversal' else 'buffer' end,
    cause, kg, buffer_kg, null
from (from rises union all from falls)
where kg != 0 or buffer_kg != 0
"""


def plan_entries(db: DuckDBPyConnection, cause: str) -> None:
    """Makes `planned`. `cause` is that of a change which nothing about the farm itself explains."""
    db.execute(_START + _TRANSFERS)
    for step, gaps, parameters in ((3, _REDRAWN, {}), (4, _GAPS, {"cause": cause})):
        db.execute(gaps, parameters)
        if db.execute("from gaps limit 1").fetchall():
            db.execute(_CLOSE_GAPS, {"step": step})
        db.execute("drop table gaps; drop table balances")
    db.execute("drop view held; drop view movements; drop table past")
