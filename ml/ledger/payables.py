"""The tonnes that a claim makes payable: those of each farmer above what was paid for already.

What was paid for is kept by farm, so that it can follow the land to a new id or a new farmer.
"""

from duckdb import DuckDBPyConnection

_PAYABLES = """
create temp table paid as
select area_id, as_kg(sum(payable_tco2e + carried_tco2e)) as kg from past_payables group by area_id;

create temp table with_the_land as
with moved as (
    select source, target, stretch(kg, after, upto) as kg from moves inner join paid on source = area_id
    where source != target
)
select area_id, cast(sum(kg) as bigint) as kg
from (select target as area_id, kg from moved union all select source, -kg from moved) group by area_id;

create temp table unpaid as
select area_id, farmer_id, coalesce(with_the_land.kg, 0) as moved_kg,
    coalesce(goals.kg, 0) - coalesce(paid.kg, 0) - moved_kg as unpaid_kg
from farms
left join goals using (area_id)
left join paid using (area_id)
left join with_the_land using (area_id)
where unpaid_kg != 0 or moved_kg != 0;

create temp table payables as
with
-- Growth on one of a farmer's farms first makes good what was paid for, and lost, on another.
set_off as (
    select area_id, sign(unpaid_kg) * taken(
        abs(unpaid_kg),
        least(sum(greatest(unpaid_kg, 0)) over farmer, sum(greatest(-unpaid_kg, 0)) over farmer),
        sum(abs(unpaid_kg)) over (partition by farmer_id, sign(unpaid_kg) order by area_id) - abs(unpaid_kg)
    ) as kg
    from unpaid
    where farmer_id in (select farmer_id from unpaid where unpaid_kg < 0)
    window farmer as (partition by farmer_id)
)
select area_id, farmer_id,
    cast(greatest(unpaid_kg - coalesce(set_off.kg, 0), 0) as bigint) as payable_kg,
    cast(moved_kg + coalesce(set_off.kg, 0) as bigint) as carried_kg
from unpaid left join set_off using (area_id)
where payable_kg != 0 or carried_kg != 0;

drop table paid; drop table unpaid
"""


def plan_payables(db: DuckDBPyConnection) -> None:
    """Makes `payables`. `carried_kg` is paid-for carbon that passes between farms, and adds up to 0."""
    db.execute(_PAYABLES)
