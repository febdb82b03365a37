"""Where each farm's land has gone since the last claim, whatever the farms are called now."""

from duckdb import DuckDBPyConnection

from ml.ledger.shapes import match_shapes

SAME_LAND = 0.8
"""Where others took this share of the land that a farm gave up, the rest is taken for the error of the survey."""

_CHANGED = """
create temp table sources as
select area_id, registered_in, old_farmer_id as farmer_id, old_shape as shape, old_area_ha as area_ha,
    old_first_t_ha as first_t_ha, old_own_ha, own_ha, old_own_ha - own_ha as ha, is_listed, farms.shape as new_shape,
    least(own_ha * old_area_ha / nullif(farms.area_ha * old_own_ha, 0), 1) as still_owned
from farms
where old_own_ha > 0 and (own_ha < old_own_ha or farms.shape != old_shape);

create temp table targets as
select area_id, farmer_id, shape, area_ha, first_t_ha, not was_listed or old_own_ha = 0 as is_new,
    own_ha - if(was_listed, old_own_ha, 0) as ha
from farms
where own_ha > 0 and (not was_listed or own_ha > old_own_ha or shape != old_shape) and exists (from sources);

-- The share of a source's land that a target has now. A source that keeps some is its own target.
create temp table matches (source varchar, target varchar, share double);
create temp view free_sources as from sources anti join matches on area_id = source;
create temp view free_targets as from targets anti join matches on area_id = target;
"""

# Chance gives two farms one size, so that counts only if every farm of the size went and as many came.
_SIZES = """
select area_ha from farms where is_listed or old_own_ha > 0 group by area_ha
having bool_and(not is_listed or not was_listed) and count_if(is_listed) = count_if(not is_listed)
"""

_MOVES = f"""
create temp table moves as
with
shares as (
    select source, target, share,
        1 - coalesce(sum(share) filter (source = target) over (partition by source), 0) as room
    from matches
),
scaled as (
    select source, target,
        share * if(sum(share) over others >= {SAME_LAND} * room, room / sum(share) over others, 1) as share
    from shares where source != target and room > 0
    window others as (partition by source order by target rows between unbounded preceding and unbounded following)
),
running as (
    select source, target, cast(sum(share) over (partition by source order by target) as decimal(18, 6)) as upto
    from scaled
),
stretches as (
    select source, target, lag(upto, 1, 0) over (partition by source order by target) as after, upto from running
),
between_farms as (
    select source, target, after, upto,
        case
            when giver.own_ha > 0 and taker.was_listed then 'boundary'
            when count(*) over (partition by source) > 1 or giver.own_ha > 0 then 'split'
            when count(*) over (partition by target) > 1 or (taker.was_listed and taker.old_own_ha > 0) then 'merged'
            else 'new_id'
        end as cause
    from stretches
    inner join farms as giver on source = giver.area_id
    inner join farms as taker on target = taker.area_id
    where upto > after
)
from between_farms
union all
select area_id, area_id, coalesce(moved, 0), 1, 'new_farmer'
from farms left join (select source as area_id, max(upto) as moved from between_farms group by source) using (area_id)
where registered_in is not null and farmer_id is distinct from old_farmer_id and coalesce(moved, 0) < 1
"""


def follow_land(db: DuckDBPyConnection) -> None:
    """Makes `moves`: the stretch, from `after` to `upto` of 1, of all that a source holds which passes to a target."""
    db.execute(_CHANGED)
    if db.execute("from targets limit 1").fetchall():
        _match_whole(db, "shape")
        match_shapes(db)
        _match_whole(db, "area_ha, first_t_ha")
        _match_whole(db, "area_ha, farmer_id", "old.shape is null or new.shape is null")
        _match_within_farmers(db, sources="shape is null", targets="true")
        _match_within_farmers(db, sources="own_ha = 0", targets="shape is null")
        no_other_sign = (
            "(old.shape is null or new.shape is null) and (old.farmer_id is null or new.farmer_id is null) "
            f"and area_ha in ({_SIZES})"
        )
        _match_whole(db, "area_ha", no_other_sign)
    db.execute(_MOVES)


def _match_whole(db: DuckDBPyConnection, key: str, condition: str = "true") -> None:
    """Pairs farms that gave up all their land with new ones that agree in the columns of `key`."""
    place = f"row_number() over (partition by {key} order by area_id) as place"
    db.execute(f"""
        insert into matches
        select old.area_id, new.area_id, 1
        from (select *, {place} from free_sources where own_ha = 0) as old
        inner join (select *, {place} from free_targets where is_new) as new using ({key}, place)
        where {condition}
    """)


def _match_within_farmers(db: DuckDBPyConnection, sources: str, targets: str) -> None:
    """Lays the hectares that each farmer's farms lost end to end, beside those that their other farms gained."""
    laid_out = "select area_id, farmer_id, ha, sum(ha) over (partition by farmer_id order by area_id) - ha as start"
    db.execute(f"""
        insert into matches
        with
        lost as ({laid_out}, old_own_ha from free_sources where ha > 0 and farmer_id is not null and {sources}),
        gained as ({laid_out} from free_targets where ha > 0 and farmer_id is not null and {targets}),
        cuts as (select farmer_id, start from lost union select farmer_id, start from gained),
        pieces as (
            select lost.area_id as source, gained.area_id as target, old_own_ha, lost.ha as lost_ha,
                least(lost.start + lost.ha, gained.start + gained.ha) - cuts.start as ha
            from cuts
            asof join lost on cuts.farmer_id = lost.farmer_id and cuts.start >= lost.start
            asof join gained on cuts.farmer_id = gained.farmer_id and cuts.start >= gained.start
        )
        select source, target, ha / old_own_ha from pieces where ha > 0
        union all
        select distinct source, source, 1 - lost_ha / old_own_ha from pieces where ha > 0 and lost_ha < old_own_ha
    """)
