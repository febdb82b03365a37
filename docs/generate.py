"""Writes the reference pages from the declarations that the product itself reads. `make generated` runs it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest
from ingest.findings import catalogue
from ingest.schema import TABLES
from ingest.templates.settings_file import render_settings

_NOTICE = "<!-- Written by `make generated`. Edit {source}. -->"


def pages() -> dict[str, str]:
    parts = {"findings.md": _findings(), "inputs.md": _inputs(), "marts.md": _marts(), "settings.md": _settings()}
    return {name: "\n\n".join(blocks) + "\n" for name, blocks in parts.items()}


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(" ".join(c.split()).replace("|", "\\|") for c in line) + " |" for line in lines)


def _findings() -> Iterator[str]:
    yield _NOTICE.format(source="ingest/findings")
    yield "# Findings"
    yield (
        "A finding is a problem that does not stop a run. An error left something out of the figures, a warning needs "
        "a person's eye,\nand info records a routine step. `marts.findings` lists each with its file, row and remedy."
    )
    for subject, kinds in groupby(catalogue().values(), lambda kind: kind.subject):
        yield f"## {subject.replace('_', ' ').capitalize()}"
        rows = [(f"`{kind.code}`", kind.severity, kind.meaning, kind.remedy) for kind in kinds]
        yield _table(("code", "severity", "meaning", "remedy"), rows)


def _inputs() -> Iterator[str]:
    yield _NOTICE.format(source="ingest/schema")
    yield "# Input tables"
    yield (
        "Every table is optional: a run names those that a stage lacks. Bold columns are required. Ids are "
        "text, so `01` stays `01`.\n[Field files](field-files.md) gives the formats, headers and units that are read."
    )
    for table in TABLES.values():
        yield f"## `{table.location}`"
        yield table.description + " Each further column is a predictor." * table.melts
        rows = [
            (
                f"**{column.name}**" if column.required else column.name,
                column.description + (f" One of {', '.join(column.choices)}." if column.choices else ""),
            )
            for column in table.own_columns
            if not column.derived
        ]
        yield _table(("column", "meaning"), rows)


def _marts() -> Iterator[str]:
    catalog = Catalog(parsed_manifest())
    yield _NOTICE.format(source="the YAML under dbt/models")
    yield "# Marts"
    yield (
        "The tables of `output/warehouse.duckdb`, in schema `marts`. Each has an enforced dbt contract. A column's "
        "name ends in its unit;\nuncertainties and rates are fractions. Every column is described in the file itself, "
        "and in `treeledger dbt DIR docs generate`:"
    )
    yield "```sql\nselect column_name, data_type, comment from duckdb_columns() where table_name = 'plots';\n```"
    for subject, marts in groupby(sorted(catalog.marts, key=lambda mart: mart.subject), lambda mart: mart.subject):
        yield f"## {subject.capitalize()}"
        rows = [(f"`{mart.table}`", ", ".join(catalog.grain(mart)), mart.description) for mart in marts]
        yield _table(("mart", "key", "content"), rows)


def _settings() -> Iterator[str]:
    yield _NOTICE.format(source="ingest/settings")
    yield "# Settings"
    yield "Every key of `treeledger.toml`, as `treeledger init` writes it. An unknown key is an error."
    compact = re.sub(r"\n\n(\n?)", r"\n\1", render_settings("My project"))
    yield f"```toml\n{compact}```"


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
