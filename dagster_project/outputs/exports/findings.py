"""The workbook of findings that goes back to the crews."""

from itertools import groupby
from pathlib import Path

from dagster_project.outputs.exports.workbook import new_workbook, title_notes
from dagster_project.outputs.marts import Marts

MAX_FINDINGS = 100_000
MAX_COLLECTOR_SHEETS = 50
NO_COLLECTOR = "No collector"

_COLUMNS = [
    *("collector", "severity", "code", "message", "survey", "plot_id", "subplot_id", "plant_id", "area_id"),
    *("stratum", "source_file", "source_sheet", "source_row"),
]
_RANK = "list_position(['error', 'warning', 'info'], severity)"
_ORDER = (
    f"{_RANK}, source_file, source_sheet, source_row, survey, plot_id, subplot_id, plant_id, area_id, code, message"
)
_LEGEND = (
    "An error left something out of the figures, a warning needs a look, and info records a routine step.",
    "Findings that concern no plot are listed too, but not counted on this sheet.",
)


def write_findings_workbook(marts: Marts, path: Path) -> None:
    """Counts by collector and by kind, then each collector's findings in the order of their field sheets."""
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
            return
        for collector, own in groupby(findings, key=lambda finding: finding[0]):
            workbook.add_sheet(collector or NO_COLLECTOR, _COLUMNS, own, cut)
