"""Plans the next claim from a result and the ledger so far.

The connection must offer the marts by their plain names, and the ledger's rows as `past_entries`, `past_land` and
`past_payables`. The plan leaves its own rows there as `new_entries`, `new_land` and `new_payables`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from ml.ledger.entries import plan_entries
from ml.ledger.farms import compare_farms, set_goals
from ml.ledger.land import follow_land
from ml.ledger.payables import plan_payables
from ml.ledger.shapes import leftovers

# A row is written for a farm that is new, changed or gone. A farm that is gone keeps the land that nobody took.
_NEW_LAND = """
create temp table land_changes as
with
moved as (select source as area_id, max(upto) as share from moves where source != target group by source),
present as (
    select farms.* exclude (own_ha, felled_kg, first_t_ha), moved.share is not null as has_moved, rest,
        if(is_listed, farms.own_ha, cast(old_own_ha * (1 - coalesce(moved.share, 0)) as decimal(18, 4))) as new_own_ha,
        if(is_listed, farms.first_t_ha, old_first_t_ha) as new_first_t_ha,
        coalesce(remembered.kg, farms.felled_kg) as new_felled_kg
    from farms
    left join moved using (area_id)
    left join remembered using (area_id)
    left join leftovers using (area_id)
)
select area_id, farmer_id, stratum, is_listed, area_ha, new_own_ha as own_ha, new_first_t_ha as first_t_ha,
    new_felled_kg as felled_kg, shape, rest, new_felled_kg != old_felled_kg as changes_a_loss,
    if(not is_listed and not has_moved, registered_in, null) as keeps_boundary_of
from present
where is_listed != was_listed or (not is_listed and has_moved) or changes_a_loss or (
    is_listed and (farmer_id, stratum, area_ha, new_own_ha, new_first_t_ha, shape)
    is distinct from (old_farmer_id, old_stratum, old_area_ha, old_own_ha, old_first_t_ha, old_shape)
);

create temp view new_land as
with outlined as (
    select changes.*, areas.geometry
    from land_changes as changes inner join areas using (area_id) where is_listed
    union all
    select changes.*, past_land.geometry
    from land_changes as changes inner join past_land using (area_id) where keeps_boundary_of = claim_number
    union all
    select *, rest from land_changes where not is_listed and keeps_boundary_of is null
)
select area_id, farmer_id, stratum, if(is_listed, 'listed', 'gone') as status, area_ha, own_ha, first_t_ha,
    as_tco2e(felled_kg) as felled_tco2e, if(is_listed, shape, shape_of(geometry)) as shape, geometry
from outlined;

create temp view new_entries as
select * exclude (kg, buffer_kg), as_tco2e(kg) as tco2e, as_tco2e(buffer_kg) as buffer_tco2e from planned;

create temp view new_payables as
select area_id, farmer_id, as_tco2e(payable_kg) as payable_tco2e, as_tco2e(carried_kg) as carried_tco2e from payables;
"""

_CLAIMED_YEARS = """
create temp table claimed_years as
select stratum, coalesce(year, ?::integer) as claimed_to
from stratum_claims left join (select unnest(?::varchar[]) as stratum, unnest(?::integer[]) as year) using (stratum)
"""

_BASIS = """
select
    (select count(*) from plots) as plot_count,
    (select md5(string_agg(line, ' ' order by line)) from (
        select concat(survey, plot_id, area_id, survey_date, is_accepted, round(agb_t_ha, 4)) as line from plots
    )) as plots,
    (select md5(string_agg(line, ' ' order by line)) from (
        select concat(plot_id, round(predicted_t_ha, 4)) as line from model_validation
    )) as model,
    (select md5(string_agg(line, ' ' order by line)) from (
        select concat(stratum, area_count, round(eligible_ha, 3), round(felled_ha, 3)) as line from stratum_claims
    )) as farms
"""
# The first of these that differs from the last claim's is the cause of a change in years that were claimed already.
_CAUSES = {
    "settings": "settings",
    "plot_count": "new_plots",
    "plots": "correction",
    "model": "refit",
    "farms": "other_farms",
}


class Line(NamedTuple):
    """The entries of one kind and cause."""

    kind: str
    cause: str
    entry_count: int
    area_count: int
    tco2e: Decimal
    buffer_tco2e: Decimal


@dataclass(frozen=True)
class Plan:
    """`basis` is what the claim after this one needs to name its causes.

    `remembered_tco2e` is the loss on felled farms that the result no longer sees. `unmatched` counts the farms without
    a boundary that went and that came, where there are both and nothing ties them together.
    """

    lines: list[Line]
    claimable_tco2e: float
    unchecked_tco2e: float
    balance_tco2e: Decimal
    buffer_balance_tco2e: Decimal
    payable_tco2e: Decimal
    remembered_tco2e: Decimal
    unmatched: tuple[int, int] | None
    basis: dict[str, Any]
    is_empty: bool

    def total(self, kind: str) -> Decimal:
        return sum((line.tco2e for line in self.lines if line.kind == kind), Decimal("0.000"))


def plan_claim(
    db: DuckDBPyConnection,
    settings: Mapping[str, Any],
    last_basis: Mapping[str, Any],
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Plan:
    """`settings` are those that decide a claim. `last_basis` is empty for the first."""

    def value(query: str) -> Any:
        return db.execute(query).fetchall()[0][0]

    basis = _basis(db, settings, last_basis)
    cause = next((cause for key, cause in _CAUSES.items() if basis[key] != last_basis.get(key)), "refit")
    years = last_basis.get("claimed_to", {})
    db.execute(
        _CLAIMED_YEARS,
        [max(years.values(), default=None), list(years), list(years.values())],
    )
    total = "select coalesce(fsum(claimable_tco2e - set_off_tco2e), 0) from stratum_claims"
    claimable = value(total)
    steps: list[Callable[[DuckDBPyConnection], None]] = [
        compare_farms,
        follow_land,
        lambda db: set_goals(db, claimable),
        lambda db: plan_entries(db, cause),
        plan_payables,
    ]
    for done, step in enumerate(steps):
        progress(done, len(steps))
        step(db)
    db.register("leftovers", leftovers(db))
    db.execute(_NEW_LAND)

    lines = db.execute("""
        select kind, cause, count(*), count(distinct area_id), as_tco2e(sum(kg)), as_tco2e(sum(buffer_kg))
        from planned group by kind, cause order by kind, abs(sum(kg)) desc, cause
    """).fetchall()
    went = value("select count(*) from free_sources where shape is null and own_ha = 0")
    came = value("select count(*) from free_targets where is_new")
    return Plan(
        lines=[Line(*line) for line in lines],
        claimable_tco2e=claimable,
        unchecked_tco2e=value(f"{total} where evidence = 'unchecked'"),
        balance_tco2e=value("select as_tco2e(coalesce(sum(kg), 0)) from goals"),
        buffer_balance_tco2e=value("select as_tco2e(coalesce(sum(buffer_kg), 0)) from goals"),
        payable_tco2e=value("select as_tco2e(coalesce(sum(payable_kg), 0)) from payables"),
        remembered_tco2e=value("select as_tco2e(coalesce(sum(kg), 0)) from remembered"),
        unmatched=(went, came) if went and came else None,
        basis=basis,
        is_empty=not (
            lines or value("select exists (from payables) or exists (from land_changes where changes_a_loss)")
        ),
    )


def _basis(db: DuckDBPyConnection, settings: Mapping[str, Any], last: Mapping[str, Any]) -> dict[str, Any]:
    found = db.sql(_BASIS)
    years = db.execute("""
        select stratum, coalesce(checked_to_year, last_year) from stratum_claims
        where checked_to_year is not null or evidence = 'unchecked' order by stratum
    """).fetchall()
    return {
        "settings": dict(settings),
        **dict(zip(found.columns, found.fetchall()[0], strict=True)),
        "claimed_to": {**last.get("claimed_to", {}), **dict(years)},
    }
