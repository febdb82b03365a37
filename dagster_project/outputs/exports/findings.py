"""The workbook of findings that goes back to the crews."""

from itertools import groupby
from pathlib import Path

from dagster_project.outputs.exports.files import OutputFile, sources_of
from dagster_project.outputs.exports.workbook import Workbook, new_workbook, title_notes
from dagster_project.outputs.marts import Marts

MAX_FINDINGS = 100_000
MAX_COLLECTOR_SHEETS = 50
MAX_OPEN_CORRECTIONS = 10_000
NO_COLLECTOR = "No collector"

_EFFORT_OF_A_ROW = 250
_COLUMNS = [
    *("collector", "severity", "code", "message", "survey", "plot_id", "subplot_id", "plant_id", "area_id"),
    *("stratum", "source_file", "source_sheet", "source_row", "remedy"),
]
_RANK = "list_position(['error', 'warning', 'info'], severity)"
_ORDER = (
    f"{_RANK}, source_file, source_sheet, source_row, survey, plot_id, subplot_id, plant_id, area_id, code, message"
)
_LEGEND = (
    "An error left something out of the figures, a warning needs a look, and info records a routine step.",
    "Findings that concern no plot are listed too, but not counted on this sheet.",
)
_HOW_TO_CORRECT = (
    "To settle a finding, fill in new_value and reason. Rows that are left empty do nothing.",
    "As new_value write the right value, or confirmed if it is true, blank if it was not measured, drop to leave the "
    "record out.",
    "Then save this workbook in a folder named corrections beside treeledger.toml. The next run replaces this copy.",
)


def findings_workbook(marts: Marts) -> OutputFile:
    sources = sources_of("findings", "collector_findings", "open_corrections")
    effort = _EFFORT_OF_A_ROW * min(marts.count("findings"), MAX_FINDINGS)
    return OutputFile("findings_workbook", "findings.xlsx", write_findings_workbook, sources, effort)


def write_findings_workbook(marts: Marts, path: Path) -> None:
    """Counts by collector and by kind, then each collector's findings in the order of their field sheets.

    The last sheet has rows to fill in, which the reader takes as corrections.
    """
    total = marts.count("findings")
    if not total:
        return
    cut = []
    if total > MAX_FINDINGS:
        cut = [
            f"Incomplete: this workbook lists the {MAX_FINDINGS:,} most severe of {total:,} findings. "
            "The sheet By kind counts them all, and csv/findings.csv lists them all."
        ]
    collectors = marts.connection.execute(
        f"""
        select coalesce(collector, '{NO_COLLECTOR}'), plot_count, error_count, warning_count, info_count
        from collector_findings order by collector
        """
    ).fetchall()
    kinds = marts.connection.execute(
        f"""
        select code, severity, count(*), min(message) from findings
        group by code, severity order by {_RANK}, count(*) desc, code
        """
    ).fetchall()
    findings = marts.connection.execute(
        f"""
        select {", ".join(_COLUMNS)} from (from findings order by {_ORDER} limit {MAX_FINDINGS})
        order by collector, {_ORDER}
        """
    ).fetchall()
    with new_workbook(marts, path) as workbook:
        header = ["collector", "plots", "errors", "warnings", "info"]
        workbook.add_sheet("By collector", header, collectors, [*title_notes(marts, "findings"), *_LEGEND, *cut])
        workbook.add_sheet("By kind", ["code", "severity", "findings", "message"], kinds)
        if not 1 < len({finding[0] for finding in findings}) <= MAX_COLLECTOR_SHEETS:
            workbook.add_sheet("Findings", _COLUMNS, findings, cut)
        else:
            for collector, own in groupby(findings, key=lambda finding: finding[0]):
                workbook.add_sheet(collector or NO_COLLECTOR, _COLUMNS, own, cut)
        _add_corrections(marts, workbook)


def _add_corrections(marts: Marts, workbook: Workbook) -> None:
    if not (total := marts.count("open_corrections")):
        return
    rows = marts.connection.execute(
        f"""
        select
            table_name, survey, plot_id, subplot_id, plant_id, species, column_name, old_value,
            null as new_value, null as reason, message, source_file as file, source_sheet as sheet,
            source_row as row_number
        from open_corrections
        order by {_RANK}, survey, plot_id, subplot_id, source_file, source_sheet, source_row, column_name, old_value
        limit {MAX_OPEN_CORRECTIONS}
        """
    )
    header, notes = [column[0] for column in rows.description], list(_HOW_TO_CORRECT)
    if total > MAX_OPEN_CORRECTIONS:
        notes.append(
            f"These are the first {MAX_OPEN_CORRECTIONS:,} of {total:,}. csv/open_corrections.csv has them all."
        )
    workbook.add_sheet("Corrections", header, rows.fetchall(), notes)
