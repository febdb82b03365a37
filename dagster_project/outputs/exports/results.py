"""The results workbook: one sheet for each mart that people read."""

from pathlib import Path

from dagster_project.outputs.claim import programme_claim
from dagster_project.outputs.exports.workbook import new_workbook, title_notes
from dagster_project.outputs.marts import MartColumn, Marts
from dagster_project.outputs.wording import NOT_CREDITS, SEPARATE_STANDARDS, amount
from dagster_project.project.sql import identifier

RESULT_MARTS = (
    *("programme_claim", "stratum_claims", "area_claims", "withheld_carbon", "change_checks", "check_plots"),
    *("ledger_claims", "ledger_vintages", "ledger_farmers", "ledger_areas"),
    *("change_drivers", "revisit_value", "revisit_plots"),
    *("programme_totals", "area_benefits", "area_predictions", "stratum_uncertainty", "validation_plot_value"),
    *("models", "model_validation", "whole_area_estimate", "stratum_estimates"),
    *("project_stocks", "stratum_stocks", "stratum_stock_changes", "planting_stocks", "planting_removals"),
    *("areas", "strata", "plots", "subplots", "species", "sample_plots"),
    *("corrections", "compliance", "stages", "settings", "data_sources", "input_files"),
)
MAX_SHEET_ROWS = 50_000


def sheet_columns(marts: Marts, mart: str) -> list[MartColumn]:
    """Shapes overflow a cell, and are in the GeoPackage."""
    return [column for column in marts.columns[mart] if column.name != "geometry"]


def write_results_workbook(marts: Marts, path: Path) -> None:
    """A mart that is too long is left out whole, because the sum of part of one would look like a total."""
    present = list(filter(marts.count, RESULT_MARTS))
    notes = title_notes(marts, "results")
    if claim := programme_claim(marts):
        notes.append(f"Claimable: {amount(claim.totals.claimable_tco2e)} {claim.unit} ({claim.basis}).")
    notes += [NOT_CREDITS, SEPARATE_STANDARDS, "Rates and uncertainties are fractions."]
    with new_workbook(marts, path) as workbook:
        workbook.add_sheet(
            "About",
            ["sheet", "rows", "description"],
            [(mart, marts.count(mart), _too_long(marts, mart) or marts.descriptions[mart]) for mart in present],
            notes,
        )
        for mart in present:
            if reason := _too_long(marts, mart):
                workbook.add_sheet(mart, [], [], [reason])
                continue
            names = [column.name for column in sheet_columns(marts, mart)]
            query = f"select {', '.join(map(identifier, names))} from {identifier(mart)}"
            workbook.add_sheet(mart, names, marts.connection.execute(query).fetchall())
        workbook.add_sheet(
            "Columns",
            ["sheet", "column", "description"],
            [(mart, column.name, column.comment) for mart in present for column in sheet_columns(marts, mart)],
        )


def _too_long(marts: Marts, mart: str) -> str | None:
    if marts.count(mart) <= MAX_SHEET_ROWS:
        return None
    return (
        f"Left out: {mart} has {marts.count(mart):,} rows, and a sheet here takes {MAX_SHEET_ROWS:,}. "
        f"All are in csv/{mart}.csv and parquet/{mart}.parquet. Excel opens at most 1,048,576 rows of a CSV file."
    )
