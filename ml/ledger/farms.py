"""The farms of a result beside those that the ledger knows, and what each is to hold after the claim."""

from duckdb import DuckDBPyConnection

UNWATCHED = (
    *("no_size", "duplicate", "left", "enrolled_later", "no_prediction", "no_start_prediction"),
    *("unsupported_prediction", "unsupported_jump"),
)
"""Reasons for which a result may be blind to a felling on the farm."""

# A figure that is a whole kilogram but for its last binary digit counts as that kilogram.
_MACROS = """
create temp macro whole_kg(tco2e) as cast(floor(tco2e * 1000 + 1e-6) as bigint);
create temp macro as_kg(tco2e) as cast(tco2e * 1000 as bigint);
create temp macro as_tco2e(kg) as cast(cast(kg as decimal(14, 0)) * 0.001 as decimal(18, 3));
create temp macro shape_of(geometry) as 's' || left(md5(geometry), 16);
"""

_FARMS = f"""
create temp table farms as
with
-- Where a farm has no boundary, its first prediction helps to recognise it.
first_predictions as (
    select area_id, cast(arg_min(agb_t_ha, year) as decimal(18, 4)) as first_t_ha
    from area_predictions
    where area_id in (select area_id from areas where geometry is null)
    group by area_id
),
listed as (
    select
        area_id, claims.farmer_id, claims.stratum, claims.withheld_reason as reason,
        claims.claimable_tco2e, claims.buffer_tco2e, shape_of(areas.geometry) as shape,
        first_predictions.first_t_ha,
        cast(coalesce(areas.area_ha, 0) as decimal(18, 4)) as area_ha,
        cast(if(reason = 'duplicate', 0, greatest(areas.area_ha - areas.shared_ha, 0)) as decimal(18, 4)) as own_ha,
        if(reason = 'felled', whole_kg(greatest(claims.felling_tco2e, 0)), 0) as felled_kg,
        coalesce(strata.checked_to_year, strata.last_year) as last_vintage,
        least(
            greatest(coalesce(strata.checked_from_year, strata.first_year) + 1, year(areas.enrolled_on)), last_vintage
        ) as first_vintage
    from area_claims as claims
    inner join areas using (area_id)
    inner join stratum_claims as strata on claims.stratum = strata.stratum
    left join first_predictions using (area_id)
),
known as (
    select * exclude (geometry) from past_land
    qualify claim_number = max(claim_number) over (partition by area_id)
)
select
    area_id,
    listed.area_id is not null as is_listed,
    coalesce(known.status = 'listed', false) as was_listed,
    known.claim_number as registered_in,
    if(is_listed, listed.farmer_id, known.farmer_id) as farmer_id,
    coalesce(listed.stratum, known.stratum) as stratum,
    coalesce(listed.area_ha, known.area_ha) as area_ha,
    coalesce(listed.own_ha, 0) as own_ha,
    listed.shape, listed.first_t_ha, listed.reason, listed.first_vintage, listed.last_vintage,
    coalesce(listed.claimable_tco2e, 0) as claimable_tco2e,
    coalesce(listed.buffer_tco2e, 0) as buffer_tco2e,
    coalesce(listed.felled_kg, 0) as felled_kg,
    coalesce(listed.own_ha > 0 and coalesce(listed.reason, '') not in {UNWATCHED}, false) as is_watched,
    known.farmer_id as old_farmer_id, known.stratum as old_stratum, known.area_ha as old_area_ha,
    coalesce(known.own_ha, 0) as old_own_ha, known.shape as old_shape, known.first_t_ha as old_first_t_ha,
    coalesce(as_kg(known.felled_tco2e), 0) as old_felled_kg
from listed
full join known using (area_id)
"""

# A felling is remembered until the result sees that land again, under whatever id. Only a boundary proves that.
_REMEMBERED = """
create temp table remembered as
with seen as (
    select source as area_id, sum(upto - after) as share
    from moves
    inner join farms as giver on source = giver.area_id
    inner join farms as taker on target = taker.area_id
    where taker.is_watched and (taker.reason = 'felled' or (giver.old_shape is not null and taker.shape is not null))
    group by source
)
select area_id, stratum, cast(old_felled_kg * (1 - coalesce(share, 0)) as bigint) as kg
from farms left join seen using (area_id)
where old_felled_kg > 0 and not is_watched
"""

# A remembered loss falls on its own stratum, and what that cannot bear on the others.
_KEPT = """
create temp table kept as
with
gains as (select stratum, claimable_tco2e - set_off_tco2e as gain from stratum_claims),
losses as (select stratum, sum(kg) / 1000 as loss from remembered group by stratum),
strata as (
    select stratum, gain, coalesce(gain, 0) - coalesce(loss, 0) as rest from gains full join losses using (stratum)
)
select stratum, coalesce(
    greatest(rest, 0) / nullif(gain, 0)
    * greatest(sum(rest) over everything, 0) / nullif(sum(greatest(rest, 0)) over everything, 0), 0
) as share
from strata
window everything as (order by stratum rows between unbounded preceding and unbounded following)
"""

_GOALS = """
create temp table goals as
select area_id, whole_kg(claimable_tco2e * share) as kg, whole_kg(buffer_tco2e * share) as buffer_kg
from farms inner join kept using (stratum)
where claimable_tco2e > 0
"""


def compare_farms(db: DuckDBPyConnection) -> None:
    """Makes `farms`, with a row for each farm that is in the result or was ever in the ledger."""
    db.execute(_MACROS + _FARMS)


def set_goals(db: DuckDBPyConnection, claimable_tco2e: float) -> None:
    """Makes `goals`, whose kilograms add up to no more than `claimable_tco2e`, and `remembered`."""
    db.execute(";".join([_REMEMBERED, _KEPT, _GOALS]))
    total_kg, count = db.execute("select coalesce(sum(kg), 0), count(*) filter (kg > 0) from goals").fetchall()[0]
    if total_kg / 1000 > claimable_tco2e:  # by the last digit of a sum, where every farm has whole kilograms
        if not count or (total_kg - 1) / 1000 > claimable_tco2e:
            raise ValueError(f"the farms claim {total_kg / 1000} tCO2e, and the programme only {claimable_tco2e}")
        largest = "select area_id from goals order by kg desc, area_id limit 1"
        db.execute(f"update goals set kg = kg - 1 where area_id = ({largest})")
