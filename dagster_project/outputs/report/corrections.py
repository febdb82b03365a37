"""What the corrections table changed, confirmed or dropped."""

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks
from dagster_project.outputs.report.blocks import Section, prose, status, table, text
from dagster_project.outputs.wording import counted

_MAX_CORRECTIONS = 500


def section(marts: Marts) -> Section | None:
    if not marts.count("corrections"):
        return None
    unmatched = marts.value("select count(*) from corrections where not is_matched")
    lead = (
        f"The corrections table was applied to {counted(marts.count('corrections') - unmatched, 'record')}. "
        "The field files stay as they were delivered, and every figure uses the corrected values."
    )
    if unmatched:
        lead += f" Not in force, and listed first: {counted(unmatched, 'row')}."
    rows = table(
        marts,
        "",
        "corrections",
        """
        select
            if(is_matched, action, 'unmatched') as outcome, column_name, old_value, new_value, reason, problem,
            concat_ws(
                ', ', coalesce(nullif(concat_ws('/', plot_id, subplot_id, plant_id), ''), area_id), 'survey ' || survey,
                target_file, 'sheet ' || target_sheet, 'row ' || target_row
            ) as record,
            concat_ws(', ', source_file, 'sheet ' || source_sheet, 'row ' || source_row) as source
        from corrections
        order by is_matched, source_file, source_sheet, source_row, survey, target_file, target_sheet, target_row
        """,
        [
            status("outcome", "Action"),
            text("record", "Record"),
            text("column_name", "Column"),
            text("old_value", "Was"),
            text("new_value", "Is"),
            prose("reason", "Reason"),
            prose("problem", "Why not in force"),
            text("source", "Correction"),
        ],
        limit=_MAX_CORRECTIONS,
    )
    return blocks.section_of("corrections", "Corrections", lead, [rows])
