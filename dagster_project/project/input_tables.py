"""The project's tables and findings in the form in which the warehouse stores them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, is_dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from ingest.findings import Finding, catalogue, found
from ingest.settings import Settings
from ingest.workers import ON_THREADS, Work


def input_tables(project: Path, settings: Settings, work: Work = ON_THREADS) -> dict[str, pa.Table]:
    from ingest.inputs import read_inputs

    inputs = read_inputs(project, settings, work)
    return inputs.tables | {"input_findings": findings_table(inputs.findings)}


def findings_table(findings: Sequence[Any]) -> pa.Table:
    rows = [each if is_dataclass(each) else (Finding if "severity" in each else found)(**each) for each in findings]
    return pa.table({field.name: [getattr(row, field.name) for row in rows] for field in fields(Finding)})


def settings_table(settings: Mapping[str, str]) -> pa.Table:
    return pa.table({"key": list(settings), "value": list(settings.values())})


def codes_table() -> pa.Table:
    return pa.Table.from_pylist([asdict(kind) for kind in catalogue().values()])
