"""Writes the reference from the declarations that the product itself reads.

`make generated` stores the pages on inputs and marts. With `--site`, as in `make docs`, the manual is copied to
build/docs with the settings and the findings filled in. Those are long, and can be read in their own files.
"""

import re
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest
from ingest.findings import catalogue
from ingest.schema import TABLES
from ingest.templates.settings_file import render_settings

DOCS = Path(__file__).resolve().parent
_NOTICE = "<!-- Written by `make generated`. Edit {source}. -->"
_SITE_MARK = "<!-- The site has "


def pages() -> dict[str, str]:
    parts = {"reference/inputs.md": _inputs(), "reference/marts.md": _marts()}
    return {name: "\n\n".join(blocks) + "\n" for name, blocks in parts.items()}


def copy_for_site(target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(DOCS, target, ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    for name, blocks in {"reference/findings.md": _findings(), "reference/settings.md": _settings()}.items():
        stored = (DOCS / name).read_text(encoding="utf-8")
        (target / name).write_text(stored[: stored.index(_SITE_MARK)] + "\n\n".join(blocks) + "\n", encoding="utf-8")


def _text(description: str) -> str:
    """On one line, and with nothing outside backticks that Markdown would take for a tag or for emphasis."""
    parts = " ".join(description.split()).split("`")
    parts[::2] = [part.replace("<", "&lt;").replace("*", r"\*") for part in parts[::2]]
    return "`".join(parts)


def _heading(subject: str) -> str:
    acronyms = {"bi": "BI", "vt0005": "VT0005"}
    return f"## {acronyms.get(subject, subject.replace('_', ' ').capitalize())}"


def _findings() -> Iterator[str]:
    for subject, kinds in groupby(catalogue().values(), lambda kind: kind.subject):
        yield _heading(subject)
        for kind in kinds:
            yield f"### `{kind.code}`"
            yield f"**{kind.severity.capitalize()}.** {_text(kind.meaning)} {_text(kind.remedy)}"


def _settings() -> Iterator[str]:
    """In the settings file, each heading and key stands under the comment that explains it."""
    _introduction, *entries = filter(None, re.split(r"\n\n+", render_settings("My project").strip()))
    for entry in entries:
        *comment, line = (line.lstrip("# ") for line in entry.splitlines())
        meaning = _text(" ".join(comment))
        yield f"## `{line}`\n\n{meaning}" if line.startswith("[") else f"- `{line}`<br>{meaning}"


def _inputs() -> Iterator[str]:
    yield _NOTICE.format(source="ingest/schema")
    yield "# Input tables"
    yield (
        "Every table is optional, and a run names those that it lacks. Within a table, the bold columns are required. "
        "Ids are text,\nso `01` stays `01`. [Field files](field-files.md) gives the formats, headers and units that "
        "are read."
    )
    first_in: dict[tuple[str, str], str] = {}
    for table in TABLES.values():
        names_by_meaning = defaultdict(list)
        for column in (column for column in table.own_columns if not column.derived):
            meaning = column.description + (f" One of {', '.join(column.choices)}." if column.choices else "")
            if (first := first_in.setdefault((column.name, meaning), table.location)) != table.location:
                meaning = f"As in `{first}`."
            names_by_meaning[meaning].append(f"**`{column.name}`**" if column.required else f"`{column.name}`")
        yield f"## `{table.location}`"
        yield _text(table.description) + " Each further column is a predictor." * table.melts
        yield "\n".join(f"- {', '.join(names)}: {_text(meaning)}" for meaning, names in names_by_meaning.items())


def _marts() -> Iterator[str]:
    catalog = Catalog(parsed_manifest())
    yield _NOTICE.format(source="the YAML under dbt/models")
    yield "# Marts"
    yield (
        "These are the tables of `output/warehouse.duckdb`, each with its key in brackets. [Those for BI tools]"
        "(../tasks/bi.md) are\nin the schema `main`, and the others in `marts`. A column's name ends in its unit, and "
        "uncertainties and rates are fractions.\nThe warehouse describes every column:"
    )
    yield "```sql\nselect column_name, comment from duckdb_columns() where table_name = 'plots';\n```"
    for subject, marts in groupby(sorted(catalog.published, key=lambda mart: mart.subject), lambda mart: mart.subject):
        yield _heading(subject)
        yield "\n".join(
            f"- `{mart.table}` ({', '.join(catalog.grain(mart)) or 'no key'}): {_text(mart.description)}"
            for mart in marts
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["--site"]:
        copy_for_site(DOCS.parent / "build" / "docs")
    else:
        for name, text in pages().items():
            (DOCS / name).write_text(text, encoding="utf-8")
