"""The readings of the standards that this result rests on."""

import tomllib
from importlib.resources import files

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.report import blocks
from dagster_project.outputs.report.blocks import Column, Section, Table


def section(marts: Marts) -> Section | None:
    topics = tomllib.loads(files(__package__).joinpath("interpretations.toml").read_text(encoding="utf-8"))
    columns = [
        blocks.text("subject", "Subject"),
        Column("decision", "Decision", str, "half"),
        Column("reason", "Reason", str, "half"),
    ]
    tables = [
        Table(
            topic["title"],
            columns,
            [Row(subject=subject, decision=pair[0], reason=pair[1]) for subject, pair in topic["readings"].items()],
        )
        for mart, topic in topics.items()
        if marts.count(mart)
    ]
    lead = (
        "Where a standard is silent or misprinted, treeledger keeps to the printed text as far as it can, takes the "
        "reading that does not over-credit, and says so here. These are the decisions behind the stages that ran."
    )
    return blocks.section_of("interpretations", "Interpretations", lead, tables) if tables else None
