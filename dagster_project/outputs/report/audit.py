"""What a verifier checks first: requirements, stages, settings and input files."""

import hashlib
import json

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.report import blocks
from dagster_project.outputs.report.blocks import Section, Table, code, prose, status, table, text
from dagster_project.outputs.wording import counted, one_line

# A section of the settings is listed when the mart that it shapes has rows; any other section always is.
_SETTINGS_SHAPE = {
    "reading": "plots",
    "geometry": "subplots",
    "field": "plants",
    "wood_density": "plants",
    "extraction": "layers",
    "sampling": "sample_plots",
    "model": "model_validation",
    "carbon": "area_benefits",
    "claims": "stratum_claims",
    "fetch": "data_sources",
    "monte_carlo": "plot_errors",
    "aocp": "planting_stocks",
}
_MAX_SETTINGS = 60
_MAX_SCOPES = 6


def compliance(marts: Marts) -> Section | None:
    if not marts.count("compliance"):
        return None
    counts = {
        row.status: row.checks for row in marts.rows("select status, count(*) as checks from compliance group by 1")
    }
    lead = (
        f"Of {counted(marts.count('compliance'), 'check')} against the standards in use, {counts.get('pass', 0):,} "
        f"passed, {counts.get('fail', 0):,} failed and {counts.get('unknown', 0):,} cannot be told from the data. "
        "They cover what data can show, and do not replace a verifier's assessment."
    )
    checks = table(
        marts,
        "",
        "compliance",
        f"""
        select
            status, standard, section, concat_ws(' ', standard, section) as place, requirement,
            list(concat_ws(': ', nullif(scope, 'project'), observed) order by scope)[:{_MAX_SCOPES}]
                || if(count(*) > {_MAX_SCOPES}, [format('and {{}} more', count(*) - {_MAX_SCOPES})], []) as observed
        from compliance group by status, standard, section, requirement
        order by list_position(['fail', 'unknown', 'pass'], status), standard, section, requirement
        """,
        [
            status("status", "Status"),
            text("place", "Standard"),
            prose("requirement", "Requirement"),
            blocks.Column("observed", "Observed", str, "lines"),
        ],
        "Strata with the same outcome share a row.",
        limit=200,
    )
    return blocks.section_of("compliance", "Compliance", lead, [checks])


def provenance(marts: Marts) -> Section:
    stages = table(
        marts,
        "Stages",
        "stages",
        "from stages order by list_position(['partial', 'done', 'skipped'], status), stage",
        [status("status", "Status"), text("stage", "Stage"), prose("reason", "What it did, or needs")],
    )
    files = table(
        marts,
        "Input files",
        "input_files",
        "from input_files order by regexp_matches(file, '[.]tiff?$|[.]jp2$|metadata', 'i'), file",
        [prose("file", "File"), code("sha256", "SHA-256")],
        limit=30,
    )
    lead = (
        "The same inputs, settings and version give the same figures. The command treeledger explain traces any "
        "area, plot or plant to the rows that it came from."
    )
    return blocks.section_of(
        "provenance", "Settings and inputs", lead, [stages, _settings(marts), _sources(marts), files]
    )


def _sources(marts: Marts) -> Table | None:
    """Each credit is given in full, since a licence may prescribe its wording. Forms are the project's own."""
    if not marts.count("data_sources"):
        return None
    rows = marts.rows(
        """
        select
            source, licence, count(distinct source_id) as items,
            coalesce(list(distinct credit order by credit) filter (credit is not null), []) as credits
        from data_sources where layer is distinct from 'forms' group by all order by source, licence
        """
    )
    columns = [
        text("source", "Source"),
        blocks.number("items", "Items"),
        prose("licence", "Licence"),
        blocks.Column("credits", "Credit", str, "lines"),
    ]
    note = "marts.data_sources has the address and digest of each file that treeledger fetch brought."
    return Table("Data sources", columns, rows, note) if rows else None


def credits(marts: Marts) -> list[str]:
    """The lines that the fetched data's licences ask for. They close the manager's pages too."""
    if not marts.count("data_sources"):
        return []
    lines = marts.rows("select distinct credit from data_sources where credit != '' order by credit")
    return [one_line(row.credit).rstrip(".") + "." for row in lines]


def fingerprint(marts: Marts) -> str:
    """Tells the reports of different inputs apart, where a date would make two of the same inputs differ."""
    lines = "".join(f"{row.sha256}  {row.file}\n" for row in marts.rows("from input_files order by file"))
    return hashlib.sha256(lines.encode()).hexdigest()[:12]


def _settings(marts: Marts) -> Table:
    """One row for each table of treeledger.toml."""
    sections: dict[str, list[str]] = {}
    for key, value in marts.settings.items():
        top, _, name = key.partition(".")
        if top not in ("map", "run") and marts.count(_SETTINGS_SHAPE.get(top, "settings")):
            sections.setdefault(top, []).extend([f"{name} = {value}"] if name else _entries(value))
    rows = [Row(section=name, values=_shortened(values)) for name, values in sections.items() if values]
    columns = [code("section", "Section"), blocks.Column("values", "Values", str, "list")]
    return Table("Settings", columns, rows, "Defaults are included. marts.settings has them all, in full.")


def _entries(tables_json: str) -> list[str]:
    """Each [[rasters]] or [[scenes]] table on one line."""
    return [
        ", ".join(f"{key} = {_written(value)}" for key, value in entry.items() if value not in (None, [], {}))
        for entry in json.loads(tables_json)
    ]


def _written(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _shortened(values: list[str]) -> list[str]:
    shown = values[:_MAX_SETTINGS]
    return [*shown, f"and {len(values) - len(shown):,} more"] if len(values) > len(shown) else shown
