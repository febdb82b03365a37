"""The rows of the corrections table that bear on a subject."""

from dagster_project.outputs.explain.page import MAX_LISTED, Page, source_of
from dagster_project.outputs.marts import Marts, Row
from ingest.errors import locate


def list_corrections(page: Page, marts: Marts, condition: str, *parameters: object) -> None:
    if not marts.count("corrections"):
        return
    corrections = marts.rows(
        f"""
        select *, count(*) over () as total from corrections where {condition}
        order by is_matched, source_file, source_sheet, source_row, target_file, target_sheet, target_row
        limit {MAX_LISTED}
        """,
        *parameters,
    )
    if corrections:
        page.heading("Corrections, which the values here include")
        for correction in corrections:
            page.say(_in_words(correction))
        if more := corrections[0].total - len(corrections):
            page.say(f"{more:,} more are in marts.corrections.")


def _in_words(row: Row) -> str:
    by = source_of(row) + (f": {row.reason}" if row.reason else ".")
    if not row.is_matched:
        return f"Not in force ({row.problem.rstrip('.')}): {by}"
    name = "/".join(filter(None, [row.plot_id, row.subplot_id, row.plant_id])) or row.area_id
    place = locate(row.target_file, row.target_sheet, row.target_row)
    what = {
        "change": f"{row.column_name} was {row.old_value}, corrected to {row.new_value}",
        "confirm": " ".join(filter(None, [row.column_name, row.old_value, "confirmed"])),
        "drop": "dropped",
    }[row.action]
    return f"{name}{f' ({place})' if place else ''}: {what} by {by}"
