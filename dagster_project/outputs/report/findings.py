"""Findings by kind and by collector."""

from dagster_project.outputs.headlines import finding_counts
from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks
from dagster_project.outputs.report.blocks import Section, bar, number, prose, status, table, text, words
from dagster_project.outputs.wording import counted

_PLACE = """coalesce(
    source_file || coalesce(', sheet ' || source_sheet, '') || coalesce(', row ' || source_row, ''),
    'Plot ' || plot_id, 'Area ' || area_id, 'Stratum ' || stratum
)"""


def section(marts: Marts) -> Section | None:
    if not marts.count("findings"):
        return None
    found = finding_counts(marts)
    lead = (
        f"{counted(found.errors, 'error')}, {counted(found.warnings, 'warning')} and {counted(found.notes, 'note')}. "
        "An error left something out of the figures, a warning needs a look, and a note records a routine step. "
        "The workbook exports/findings.xlsx lists them with file and row."
    )
    remedy = ", min(remedy) as remedy" if marts.has_column("findings", "remedy") else ", null as remedy"
    kinds = table(
        marts,
        "By kind",
        "findings",
        f"""
        select
            replace(severity, 'info', 'note') as level, code, count(*) as findings,
            min(concat({_PLACE} || ': ', message)) as example{remedy}
        from findings group by severity, code
        order by list_position(['error', 'warning', 'info'], severity), findings desc, code
        """,
        [
            status("level", "Severity"),
            words("code", "Kind"),
            number("findings", "Findings"),
            prose("example", "Example"),
            prose("remedy", "What to do"),
        ],
        limit=150,
    )
    collectors = None
    if marts.count("collector_findings") and marts.value("select count(collector) from findings"):
        collectors = table(
            marts,
            "By collector",
            "collector_findings",
            """
            select
                * replace (coalesce(collector, 'No collector') as collector),
                (error_count + warning_count) / nullif(plot_count, 0) as per_plot
            from collector_findings order by per_plot desc, collector
            """,
            [
                text("collector", "Collector"),
                number("plot_count", "Plots"),
                number("error_count", "Errors"),
                number("warning_count", "Warnings"),
                number("info_count", "Notes"),
                bar(number("per_plot", "Errors and warnings a plot", 1)),
            ],
            "Findings that concern no plot have no collector, and are not counted here.",
        )
    return blocks.section_of("findings", "Findings", lead, [kinds, collectors])
