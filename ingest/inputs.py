"""A project folder as typed, linked and checked tables."""

from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from ingest.equations import compile_equations
from ingest.findings import Finding
from ingest.geometry.check import check_geometry
from ingest.links import link
from ingest.schema import TABLES
from ingest.settings import Settings
from ingest.tables.corrections.changes import drop_land
from ingest.tables.corrections.outcomes import settle
from ingest.tables.project import read_corrected
from ingest.tables.records.copies import drop_copies, warn_of_pasted_rows
from ingest.tables.records.keys import KEYS, merge_rows, merge_subplots
from ingest.tables.records.spelling import unify_spellings
from ingest.tables.records.stems import name_counted_rows
from ingest.volume_equations import compile_volume_equations
from ingest.workers import ON_THREADS, Work


@dataclass(frozen=True)
class Inputs:
    """Every declared table, empty where the project has none, and what was noticed while reading."""

    tables: dict[str, pa.Table]
    findings: list[Finding]


def read_inputs(project: Path, settings: Settings, work: Work = ON_THREADS) -> Inputs:
    """Reads every input file, or raises InputError for what cannot be used."""
    findings: list[Finding] = []
    tables, corrections = read_corrected(project, settings, findings, work.progress)
    pa.default_memory_pool().release_unused()
    work.progress("Linking the tables", 0, 3)
    tables = unify_spellings(tables, findings)
    work.progress("Linking the tables", 1, 3)
    tables = drop_land(link(tables, findings), corrections, findings, is_linked=True)
    work.progress("Linking the tables", 2, 3)
    for name, table in TABLES.items():
        if name in KEYS:
            tables[name] = merge_rows(tables[name], KEYS[name], findings)
        elif name == "subplots":
            tables[name] = merge_subplots(tables[name], findings)
        elif name not in ("plots", "corrections"):
            tables[name] = drop_copies(tables[name], table, findings)
    warn_of_pasted_rows(tables["plants"], findings)
    tables["plants"] = name_counted_rows(tables["plants"])
    pa.default_memory_pool().release_unused()  # GEOS cannot reuse what Arrow has freed
    tables, shape_findings = check_geometry(tables, settings, work)
    findings += shape_findings
    tables = settle(tables, corrections, findings)
    return Inputs(compile_volume_equations(compile_equations(tables, settings)), findings)
