"""The names that need a person's answer, laid out as the `reference/species` table."""

from pathlib import Path

from dagster_project.outputs.exports.workbook import new_workbook
from dagster_project.outputs.marts import Marts
from ingest.schema.field import HABITS

_HEADER = [
    "name",
    "scientific_name",
    "habit",
    "max_dbh_cm",
    "max_height_m",
    "carbon_fraction",
    "candidates",
    "why_listed",
    "rows_affected",
]
_ADVICE = "Give the species or genus, or delete the row. Then move this file into reference/ and run again."


def write_names_workbook(marts: Marts, path: Path) -> None:
    """A workbook, because in a CSV file a name that looks like a formula could not be kept both safe and exact."""
    if not marts.count("unresolved_names"):
        return
    names = marts.connection.execute(
        """
        select
            name, scientific_name, habit, max_dbh_cm, max_height_m, carbon_fraction, candidates,
            replace(match_method, '_', ' '), plant_row_count
        from unresolved_names where trim(name) != '' order by plant_row_count desc, name
        """
    ).fetchall()
    if not names:
        return
    with new_workbook(marts, path) as workbook:
        sheet = workbook.add_sheet("species", _HEADER, names)
        sheet.data_validation(1, 1, len(names), 1, {"validate": "any", "input_message": _ADVICE})
        sheet.data_validation(1, 2, len(names), 2, {"validate": "list", "source": list(HABITS)})
