"""Rows of a declared table: their layout in memory, and where each came from."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from ingest.errors import InputError, locate
from ingest.findings import Finding, Severity, catalogue
from ingest.schema.table import ARROW_TYPES, Column, Table
from ingest.tables.values.arrays import CODED_TEXT, Array, coded, constant, plain

_FINDING_KEYS = ("survey", "plot_id", "subplot_id", "area_id", "source_file", "source_sheet", "source_row")


def storage_type(table: Table, column: Column) -> pa.DataType:
    """The declared type. Text that repeats is dictionary-coded in the tables that grow to millions of rows."""
    is_long = table.melts or table.name == "plants"
    return (
        CODED_TEXT if is_long and column.type == "varchar" and column.name != "plant_id" else ARROW_TYPES[column.type]
    )


def assemble(table: Table, columns: Mapping[str, Array], length: int) -> pa.Table:
    """Every declared column, in order and in its storage type; null where it is not given."""
    arrays = {}
    for column in table.columns:
        wanted, values = storage_type(table, column), columns.get(column.name)
        if values is None:
            values = constant(None, length, wanted)
        elif values.type != wanted:
            values = coded(plain(values).cast(pa.string())) if wanted == CODED_TEXT else plain(values).cast(wanted)
        arrays[column.name] = values
    return pa.table(arrays)


def record(table: pa.Table, position: int) -> dict[str, Any]:
    """One row as a dictionary."""
    return table.slice(position, 1).to_pylist()[0]


def place(row: Mapping[str, Any]) -> str:
    """File, sheet and row of a record."""
    return locate(row["source_file"], row["source_sheet"], row["source_row"])


def row_error(row: Mapping[str, Any], message: str) -> InputError:
    """An error at a record's place in the user's files."""
    return InputError(message, row["source_file"], row["source_sheet"], row["source_row"])


def row_finding(row: Mapping[str, Any], severity: Severity, code: str, message: str, rejects: bool = False) -> Finding:
    """A finding about a record."""
    return Finding(severity, code, message, rejects=rejects, **{key: row[key] for key in _FINDING_KEYS if key in row})


def row_found(row: Mapping[str, Any], code: str, message: str, rejects: bool = False) -> Finding:
    """A finding about a record, of a kind in the catalogue."""
    return row_finding(row, catalogue()[code].severity, code, message, rejects)


def locate_sheet(row: Mapping[str, Any]) -> str:
    """File and sheet of a record."""
    return locate(row["source_file"], row["source_sheet"])
