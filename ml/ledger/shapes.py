"""Overlays the boundaries that changed. They pass through in batches, and only their boxes are held."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import shapely
from duckdb import DuckDBPyConnection

SLIVER = 0.05
"""Two surveys of neighbours overlap by chance, so less than this share of the smaller farm is no shared land."""
_BATCH = 20_000
_BOXES_PER_TREE = 500_000

_OUTLINES = """
create temp table old_outlines as
select row_number() over () - 1 as place, area_id, geometry
from past_land
inner join (select area_id, registered_in as claim_number from free_sources) using (area_id, claim_number)
where geometry is not null;

create temp table new_outlines as
select row_number() over () - 1 as place, area_id, geometry
from areas semi join free_targets using (area_id)
where geometry is not null;
"""

_OWN_PAIRS = """
select area_id as source, area_id as target, old.geometry as old, areas.geometry as new
from old_outlines as old inner join areas using (area_id) semi join (from sources where own_ha > 0) using (area_id)
where areas.geometry is not null
"""
_OTHER_PAIRS = """
select old.area_id as source, new.area_id as target, old.geometry as old, new.geometry as new
from near
inner join old_outlines as old on near.old = old.place
inner join new_outlines as new on near.new = new.place
where old.area_id != new.area_id
"""


def match_shapes(db: DuckDBPyConnection) -> None:
    """Adds to `matches` the share of each free source's old boundary that lies in a free target, or in its new one."""
    if not all(
        db.execute(f"from free_{side} where shape is not null limit 1").fetchall() for side in ("sources", "targets")
    ):
        return
    db.execute(_OUTLINES)
    db.register("near", _near(_bounds(db, "old_outlines"), _bounds(db, "new_outlines")))
    shared = [_shared(batch) for batch in _batches(db, f"{_OWN_PAIRS} union all {_OTHER_PAIRS}")]
    db.unregister("near")
    if shared:
        db.register("shared", pa.concat_tables(shared))
        db.execute("""
            insert into matches
            select source, target, share * if(source = target, still_owned, 1)
            from shared inner join sources on source = area_id
        """)
        db.unregister("shared")
    db.execute("drop table old_outlines; drop table new_outlines")


def leftovers(db: DuckDBPyConnection) -> pa.Table:
    """The boundary of the land that nobody has taken, for each deleted farm of which others took a part."""
    query = """
        with partly as (
            select source as area_id, registered_in as claim_number
            from moves inner join sources on source = area_id
            where not is_listed and shape is not null group by all having max(upto) < 1
        )
        select source, any_value(old.geometry) as old, list(areas.geometry order by target) as takers
        from past_land as old
        inner join partly using (area_id, claim_number)
        inner join moves on old.area_id = source
        inner join areas on target = areas.area_id
        group by source
    """
    rows = db.execute(query).fetchall() if db.execute("from moves limit 1").fetchall() else []
    rests = [shapely.from_wkt(old).difference(shapely.union_all(shapely.from_wkt(takers))) for _, old, takers in rows]
    texts = [None if rest.is_empty else shapely.to_wkt(rest, rounding_precision=-1) for rest in rests]
    return pa.table({"area_id": pa.array([row[0] for row in rows], pa.string()), "rest": pa.array(texts, pa.string())})


def _batches(db: DuckDBPyConnection, query: str) -> Iterator[pa.RecordBatch]:
    yield from db.sql(query).to_arrow_reader(_BATCH)


def _shapes(texts: pa.Array) -> np.ndarray:
    return shapely.from_wkt(texts.to_numpy(zero_copy_only=False))


def _bounds(db: DuckDBPyConnection, table: str) -> np.ndarray:
    bounds = np.empty((db.execute(f"select count(*) from {table}").fetchall()[0][0], 4))
    for batch in _batches(db, f"select place, geometry from {table}"):
        bounds[batch["place"].to_numpy()] = shapely.bounds(_shapes(batch["geometry"]))
    return bounds


def _near(old: np.ndarray, new: np.ndarray) -> pa.Table:
    """The places of the pairs whose boxes overlap."""
    pairs = [np.empty((2, 0), int)]
    for strip in np.array_split(np.argsort(old[:, 1]), len(old) // _BOXES_PER_TREE + 1):
        tree = shapely.STRtree(shapely.box(*old[strip].T))
        beside = np.flatnonzero((new[:, 3] > old[strip, 1].min()) & (new[:, 1] < old[strip, 3].max()))
        for batch in np.array_split(beside, len(beside) // _BATCH + 1):
            in_batch, in_strip = tree.query(shapely.box(*new[batch].T))
            pair = np.array([strip[in_strip], batch[in_batch]])
            one, other = old[pair[0]], new[pair[1]]
            sides = np.minimum(one[:, 2:], other[:, 2:]) - np.maximum(one[:, :2], other[:, :2])
            pairs.append(pair[:, (sides > 0).all(axis=1)])
    return pa.table(dict(zip(("old", "new"), np.hstack(pairs), strict=True)))


def _shared(pairs: pa.RecordBatch) -> pa.Table:
    """Only ratios of neighbouring areas are taken, so square degrees serve."""
    old, new = _shapes(pairs["old"]), _shapes(pairs["new"])
    shared, old_area = shapely.area(shapely.intersection(old, new)), shapely.area(old)
    is_land = shared > SLIVER * np.minimum(old_area, shapely.area(new))
    found = pa.table({"source": pairs["source"], "target": pairs["target"]}).filter(is_land)
    return found.append_column("share", pa.array(shared[is_land] / old_area[is_land]))
