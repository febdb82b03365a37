"""A programme too large to show farm by farm, summed up in the database on a grid."""

from dagster_project.outputs.map.places import Tables, columns_of
from dagster_project.outputs.marts import Marts

MAX_CELLS = 12_000
SAMPLED_FARMS = 250_000
_FINEST_DEGREES = 0.002
_SIZES = 14
_PLACED = """
    select area_id, area_ha, longitude, latitude from areas
    where role is distinct from 'control' and isfinite(longitude + latitude)
"""


def cell_tables(marts: Marts) -> Tables:
    """Counts and hectares are exact. Figures per hectare come from a fixed sample of each crowded cell's farms."""
    size = _count_farms(marts)
    cells = marts.value("select count(*) from map_cells")
    quota = SAMPLED_FARMS // max(cells, 1) if marts.count("areas") > SAMPLED_FARMS else SAMPLED_FARMS
    marts.connection.execute(
        f"""
        create or replace temp table cell_farms as
        select owner, area_id, placed.area_ha from (select *, {_cell(size)} from ({_PLACED})) as placed
        join map_cells using (east, north) where hash(area_id) % ceil(farms / {quota})::ubigint = 0
        """
    )
    totals = f"""
        with claims as (
            select owner, withheld_reason, claimable_tco2e, cell_farms.area_ha
            from area_claims join cell_farms using (area_id)
        ),
        reasons as (
            select owner, first(withheld_reason order by n desc, withheld_reason) as reason
            from (select owner, withheld_reason, count(*) as n from claims group by all) group by owner
        )
        select
            owner, (east + 0.5) * {size}::double as longitude, (north + 0.5) * {size}::double as latitude,
            {size}::double as degrees, farms, flagged, area_ha, coalesce(sampled, 0) as sampled, reason,
            claimable_tco2e_ha
        from map_cells
        left join (select owner, count(*) as sampled from cell_farms group by owner) using (owner)
        left join (
            select owner, sum(claimable_tco2e) / sum(area_ha) as claimable_tco2e_ha from claims group by owner
        ) using (owner)
        left join reasons using (owner)
    """
    # A change is that of the farms that have both years. Where the years are the same, the figure is the stock.
    years = """
        with stocks as materialized (
            select owner, hash(area_id) as farm, year, agb_t_ha, cell_farms.area_ha
            from area_predictions join cell_farms using (area_id) where agb_t_ha is not null
        )
        select
            later.owner, earlier.year as start_year, later.year,
            weighted_avg(later.agb_t_ha - if(earlier.year = later.year, 0, earlier.agb_t_ha), later.area_ha) as t_ha
        from stocks as later join stocks as earlier on later.farm = earlier.farm and earlier.year <= later.year
        group by all
    """
    return {"cells": columns_of(marts, totals, "owner"), "cell_years": columns_of(marts, years, "all")}


def _cell(size: object) -> str:
    return f"floor(longitude / {size}::double)::integer as east, floor(latitude / {size}::double)::integer as north"


def _count_farms(marts: Marts) -> float:
    """Makes `map_cells` on the finest grid that has few enough of them, and returns the size of a cell in degrees."""
    sizes = [_FINEST_DEGREES * 2**step for step in range(_SIZES)]
    thinning = max(1, marts.count("areas") // (4 * MAX_CELLS))
    too_fine = marts.rows(
        f"""
        select size from (
            select distinct size, {_cell("size")}
            from (from ({_PLACED}) where hash(longitude, latitude) % {thinning} = 0), unnest(?) as sizes (size)
        )
        group by size having count(*) > {MAX_CELLS * (1 if thinning == 1 else 0.75)}
        """,
        sizes,
    )
    for size in sizes[min(len(too_fine), _SIZES - 1) :]:
        marts.connection.execute(
            f"""
            create or replace temp table map_cells as
            select row_number() over (order by north, east) - 1 as owner, * from (
                select {_cell(size)}, count(*) as farms, count(is_grave) as flagged, sum(area_ha) as area_ha
                from ({_PLACED}) left join flagged_farms using (area_id) group by all
            )
            """
        )
        if marts.value("select count(*) from map_cells") <= MAX_CELLS:
            break
    return size
