"""The farms and plots that the map shows one by one, as tables of columns. `owner` is a row of `farms` or `plots`."""

from typing import Any

from dagster_project.outputs.map.outlines import outlines
from dagster_project.outputs.marts import Marts
from dagster_project.project.sql import identifier

Columns = dict[str, Any]  # each a list, or an Arrow array that becomes one only while it is written
Tables = dict[str, Columns]

MAX_LISTED_FARMS = 5_000
_FINDINGS_OF_A_KIND = 3
_MAX_CHARACTERS = 500
# Reasons that concern a whole stratum or are routine, and so give nobody anything to look into on one farm.
_ROUTINE_REASONS = (
    *("left", "enrolled_later", "no_uncertainty", "no_evidence", "before_check", "pending", "not_confirmed"),
    *("sampling_error", "no_gain", "loss_elsewhere"),
)
_SOURCE = "nullif(concat_ws(', ', source_file, 'sheet ' || source_sheet, 'row ' || source_row), '')"


def columns_of(marts: Marts, sql: str, order: str) -> Columns:
    """Figures keep three decimals and positions six. What JSON has no number for is missing."""
    selected = []
    for name, kind, *_ in marts.connection.execute(f"describe {sql}").fetchall():
        column, decimals = identifier(name), 6 if name in ("longitude", "latitude") else 3
        written = {"DOUBLE": f"if(isfinite({column}), round({column}, {decimals}), null)", "DATE": f"{column}::varchar"}
        selected.append(f"{written.get(kind, column)} as {column}")
    query = f"select {', '.join(selected)} from ({sql}) order by {order}"
    table = marts.connection.sql(query).to_arrow_table()
    return dict(zip(table.column_names, table.columns, strict=True))


def flag_farms(marts: Marts) -> None:
    """A farm is flagged by an error or warning, by land that it shares, or by a reason of its own for withholding."""
    marts.connection.execute(
        f"""
        create or replace temp table flagged_farms as
        select area_id, bool_or(is_grave) as is_grave, max(tco2e) as tco2e
        from (
            select area_id, severity = 'error' as is_grave, 0 as tco2e from findings
            where area_id is not null and severity != 'info'
            union all
            select area_id, true, 0 from areas where shared_ha > 0
            union all
            select area_id, true, abs(net_tco2e - claimable_tco2e) from area_claims
            where withheld_reason not in {_ROUTINE_REASONS}
        )
        semi join (select area_id from areas where role is distinct from 'control') using (area_id)
        group by area_id
        """
    )


def farm_tables(marts: Marts, most: int, is_whole: bool) -> Tables:
    chosen = "select area_id from areas" if is_whole else _most_wanted(marts, min(most, MAX_LISTED_FARMS))
    marts.connection.execute(
        f"""
        create or replace temp table map_farms as
        select row_number() over (order by area_id) - 1 as owner, area_id from ({chosen})
        """
    )
    has_ledger = marts.count("ledger_claims")
    farms = f"""
        select
            owner, area_id as id, areas.farmer_id as farmer, areas.stratum, role = 'control' as is_control,
            areas.area_ha, eligible_ha, shared_ha, longitude, latitude, enrolled_on, left_on, evidence,
            checked_from_year, checked_to_year, net_tco2e, claimable_tco2e, buffer_tco2e, withheld_reason as reason,
            coalesce(withheld_reason not in {_ROUTINE_REASONS}, false) as has_own_reason,
            area_id in (select area_id from flagged_farms) as is_flagged, {_SOURCE} as source,
            {"coalesce(balance_tco2e, 0)" if has_ledger else "null"}::double as ledger_tco2e
        from map_farms join areas using (area_id)
        {"left join (select area_id, balance_tco2e from ledger_areas) using (area_id)" if has_ledger else ""}
        left join (from area_claims semi join map_farms using (area_id)) using (area_id)
    """
    years = """
        select owner, year, agb_t_ha, lower_t_ha, upper_t_ha, is_outside_range
        from area_predictions join map_farms using (area_id)
    """
    periods = """
        select
            owner, start_year, end_year, gross_tco2e, uncertainty_deduction_tco2e, baseline_deduction_tco2e,
            leakage_deduction_tco2e, buffer_deduction_tco2e, net_tco2e
        from area_benefits join map_farms using (area_id)
    """
    shapes = "select owner, geometry, longitude, latitude from areas join map_farms using (area_id)"
    return {
        "farms": _with_outlines(marts, columns_of(marts, farms, "owner"), shapes),
        "years": columns_of(marts, years, "owner, year"),
        "periods": columns_of(marts, periods, "owner, start_year"),
        "farm_findings": _findings(marts, "map_farms", "area_id"),
    }


def _most_wanted(marts: Marts, count: int) -> str:
    """Some controls, then the flagged farms with most at stake, and in any room that is left the largest."""
    mart, size = ("area_claims", "claimable_tco2e") if marts.count("area_claims") else ("areas", "area_ha")
    return f"""
        select area_id from (
            (
                select area_id, 0 as tier, 0 as size from areas where role = 'control'
                order by area_id limit {count // 5}
            )
            union all
            (select area_id, if(is_grave, 1, 2), tco2e from flagged_farms order by 2, 3 desc, 1 limit {count})
            union all
            (select area_id, 3, {size} from {mart} order by 3 desc, 1 limit {count})
        )
        group by area_id order by min(tier), arg_min(size, tier) desc, area_id limit {count}
    """


def plot_tables(marts: Marts, most: int) -> Tables:
    """A plot lies where its last visit placed it. Beyond `most`, rejected plots come first and planned ones last."""
    marts.connection.execute(
        f"""
        create or replace temp view all_plots as
        select
            plot_id, if(is_accepted, 'measured', 'rejected') as status, stratum, area_id, longitude, latitude, geometry,
            survey_date, survey
        from plots
        union all by name
        select plot_id, 'planned' as status, stratum, area_id, longitude, latitude, geometry, standard as survey
        from sample_plots anti join plots using (plot_id) where status = 'selected';

        create or replace temp table map_plots as
        with latest as (
            select distinct on (plot_id) plot_id, status from all_plots order by survey_date desc, survey desc
        ),
        chosen as (
            from latest order by list_position(['rejected', 'measured', 'planned'], status), plot_id limit {most}
        )
        select
            dense_rank() over (order by plot_id) - 1 as owner, plot_id, chosen.status, stratum, area_id, longitude,
            latitude, geometry
        from chosen join all_plots using (plot_id)
        qualify row_number() over (partition by plot_id order by longitude is null, survey_date desc, survey desc) = 1
        """
    )
    plots = "select owner, plot_id as id, status, stratum, area_id, longitude, latitude from map_plots"
    visits = """
        select owner, survey, survey_date, collector, agb_t_ha, rejection_reason
        from plots join (select owner, plot_id from map_plots) using (plot_id)
    """
    checks = """
        select owner, start_year, end_year, measured_change_t_ha, predicted_change_t_ha, left_out_reason
        from check_plots join (select owner, plot_id from map_plots) using (plot_id)
    """
    shapes = "select owner, geometry, longitude, latitude from map_plots"
    return {
        "plots": _with_outlines(marts, columns_of(marts, plots, "owner"), shapes),
        "visits": columns_of(marts, visits, "owner, survey_date, survey"),
        "checks": columns_of(marts, checks, "all"),
        "plot_findings": _findings(marts, "map_plots", "plot_id"),
    }


def _with_outlines(marts: Marts, table: Columns, shapes: str) -> Columns:
    count = len(table.pop("owner"))
    return table | {"rings": outlines(marts, shapes, count)}


def _findings(marts: Marts, places: str, key: str) -> Columns:
    """A place's errors and warnings: the first few of each kind, and how many there are of it."""
    kinds = f"""
        select
            owner, severity, code, count(*) as total,
            min(concat_ws(' ', left(message, {_MAX_CHARACTERS}), '(' || {_SOURCE} || ')'), {_FINDINGS_OF_A_KIND})
                as messages
        from findings join (select owner, {key} from {places}) using ({key}) where severity != 'info'
        group by owner, severity, code
    """
    return columns_of(marts, kinds, "owner, severity, code")
