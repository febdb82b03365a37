"""The project's tables and findings in the form in which the warehouse stores them."""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from ingest.findings import Finding, found
from ingest.settings import Settings


def input_tables(project: Path, settings: Settings) -> dict[str, pa.Table]:
    from ingest.inputs import read_inputs

    inputs = read_inputs(project, settings)
    return inputs.tables | {"input_findings": findings_table(inputs.findings)}


def findings_table(findings: Sequence[Any]) -> pa.Table:
    rows = [
        finding if is_dataclass(finding) else (Finding if "severity" in finding else found)(**finding)
        for finding in findings
    ]
    return pa.table({field.name: [getattr(row, field.name) for row in rows] for field in fields(Finding)})
