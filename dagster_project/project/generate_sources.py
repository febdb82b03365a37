"""Writes the dbt sources of the input tables from `ingest.schema`. `make generated` runs it."""

import yaml

from dagster_project.project.dbt.workspace import PACKAGED_PROJECT
from ingest.schema import TABLES

SOURCES_FILE = PACKAGED_PROJECT / "models" / "core" / "input_sources.yml"


def sources_yaml() -> str:
    tables = [
        {
            "name": table.name,
            "description": f"{table.description} From `{table.location}`.",
            "columns": [
                {"name": column.name, "data_type": column.type, "description": column.description}
                for column in table.columns
            ],
        }
        for table in TABLES.values()
    ]
    sources = {"sources": [{"name": "raw", "schema": "raw", "tables": tables}]}
    body = yaml.safe_dump(sources, sort_keys=False, default_flow_style=None, width=1000, allow_unicode=True)
    return f"# Written by `make generated` from ingest/schema. Edit that.\n{body}"


if __name__ == "__main__":
    SOURCES_FILE.write_text(sources_yaml(), encoding="utf-8")
