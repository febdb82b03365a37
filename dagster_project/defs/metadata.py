"""What the Dagster UI shows of a table that was just built."""

import re
from typing import Any

import dagster as dg

from dagster_project.project.sql import qualified
from dagster_project.project.warehouse import Warehouse

_PREVIEW_ROWS = 5
_CELL_LENGTH = 40

# Numbers that the UI plots from run to run: table -> label -> SQL aggregate.
_KEY_FIGURES: dict[str, dict[str, str]] = {
    "marts.areas": {
        "area (ha)": "sum(area_ha) filter (role != 'control')",
        "control areas (ha)": "sum(area_ha) filter (role = 'control')",
    },
    "marts.plants": {"imputed share of biomass": "sum(if(is_imputed, agb_kg, 0)) / nullif(sum(agb_kg), 0)"},
    "marts.subplots": {"accepted share": "avg(is_accepted::integer)"},
    "marts.plots": {"accepted": "count_if(is_accepted)", "mean biomass (t/ha)": "avg(agb_t_ha)"},
    "marts.zonal_statistics": {"mean valid fraction": "avg(valid_fraction)"},
    "marts.sample_candidates": {"selected": "count_if(is_selected)"},
    "marts.stratum_uncertainty": {"highest u": "max(stock_uncertainty)", "highest RMSE (t/ha)": "max(rmse_t_ha)"},
    "marts.area_benefits": {
        "gross tCO2e": "sum(gross_tco2e)",
        "net tCO2e": "sum(net_tco2e)",
        "mean AdjU": "avg(adj_u)",
    },
    "marts.programme_claim": {
        "claimable tCO2e": "sum(claimable_tco2e)",
        "of which unchecked tCO2e": "nullif(sum(unchecked_tco2e), 0)",
        "PU008 net tCO2e": "sum(net_tco2e)",
        "checked change, lower end (tCO2e)": "sum(lower_tco2e)",
        "checked change, upper end (tCO2e)": "sum(upper_tco2e)",
        "pending tCO2e": "sum(pending_tco2e)",
        "share of land with no last prediction": "sum(unpredicted_share)",
    },
    "marts.area_claims": {
        "claimable tCO2e": "sum(claimable_tco2e)",
        "of which unchecked tCO2e": "sum(claimable_tco2e) filter (evidence = 'unchecked')",
        "PU008 net tCO2e": "sum(net_tco2e)",
        "eligible (ha)": "sum(eligible_ha)",
    },
    "marts.whole_area_estimate": {"mean biomass (t/ha)": "max(mean_t_ha)", "uncertainty": "max(uncertainty)"},
    "marts.findings": {"errors": "count_if(severity = 'error')", "warnings": "count_if(severity = 'warning')"},
    "marts.compliance": {"requirements not met": "count_if(status = 'fail')"},
}


def table_metadata(warehouse: Warehouse, name: str) -> dict[str, Any]:
    """Key figures, row count and first rows."""
    row_count = warehouse.row_count(name)
    if not row_count:
        return {"dagster/row_count": 0}
    preview = dg.MetadataValue.md(_preview(warehouse, qualified(*name.split(".", 1))))
    return {**key_figures(warehouse, name), "dagster/row_count": row_count, "preview": preview}


def key_figures(warehouse: Warehouse, name: str) -> dict[str, float]:
    if not (figures := _KEY_FIGURES.get(name)):
        return {}
    query = f"select {', '.join(figures.values())} from {qualified(*name.split('.', 1))}"
    values = warehouse.duckdb.execute(query).fetchall()[0]
    return {label: float(value) for label, value in zip(figures, values, strict=True) if value is not None}


def plain_markdown(value: object) -> str:
    """Field text as Markdown that shows it literally."""
    return re.sub(r"([^\w\s.,-]|_)", lambda mark: f"&#{ord(mark[0])};", " ".join(str(value).split()))


def _preview(warehouse: Warehouse, table: str) -> str:
    result = warehouse.duckdb.execute(f"from {table} limit {_PREVIEW_ROWS}")
    header = [column[0] for column in result.description]
    rows = [[_cell(value) for value in row] for row in result.fetchall()]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in [header, ["---"] * len(header), *rows])


def _cell(value: object) -> str:
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return plain_markdown(text[:_CELL_LENGTH] + "…" * (len(text) > _CELL_LENGTH))
