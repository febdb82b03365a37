"""Parquet and CSV copies of the marts."""

import re
from collections.abc import Callable
from pathlib import Path

from dagster_project.outputs.exports.results import RESULT_MARTS, sheet_columns
from dagster_project.outputs.marts import MartColumn, Marts
from dagster_project.project.catalog import MART_SCHEMA, STAR_SCHEMA
from dagster_project.project.sql import identifier, literal, qualified

EXCEL_MAX_ROWS = 1_048_575  # under a header
Lend = Callable[[Path, str], bool]
"""Puts the last run's file of `schema.table` at a path, and says so, if that table is unchanged."""

# Large dictionaries and their Bloom filters take 40% of the time, and save no space on measurements.
_PARQUET = "format parquet, compression zstd, compression_level 1, dictionary_size_limit 2000, write_bloom_filter false"
_BYTE_ORDER_MARK = "\ufeff"  # without it Excel garbles accents
_FORMULA = r"^[\t\r]|^\s*[=+\-@]"
_NUMBER = r"[+\-]\d+(\.\d+)?([eE][+\-]?\d+)?"
_NUMERIC_TYPES = re.compile(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\)|BOOLEAN|DATE")


def write_parquet_files(marts: Marts, folder: Path, lend: Lend = lambda *_: False) -> None:
    """Every mart exactly as it is published, with its description in the file's metadata."""
    for mart in filter(marts.count, marts.descriptions):
        options = _parquet_options(marts, marts.descriptions[mart])
        _copy(marts, MART_SCHEMA, mart, "*", folder / f"{file_stem(mart)}.parquet", options, lend)


def write_star_files(marts: Marts, folder: Path, lend: Lend) -> None:
    """The tables for BI tools as Parquet. The empty ones are there too, since a BI model names them all."""
    for table, description in marts.star.items():
        _copy(marts, STAR_SCHEMA, table, "*", folder / f"{table}.parquet", _parquet_options(marts, description), lend)


def write_csv_files(marts: Marts, folder: Path, lend: Lend = lambda *_: False) -> None:
    """The results and findings at any size, and the plants while a spreadsheet could still open them."""
    wanted = [*RESULT_MARTS, "findings", *(["plants"] if marts.count("plants") <= EXCEL_MAX_ROWS else [])]
    for mart in filter(marts.count, wanted):
        columns = sheet_columns(marts, mart)
        header = _BYTE_ORDER_MARK + ",".join(column.name for column in columns) + "\n"
        options = f"format csv, header false, prefix {literal(header)}, suffix '\n'"
        _copy(marts, MART_SCHEMA, mart, ", ".join(map(_as_inert_text, columns)), folder / f"{mart}.csv", options, lend)


def file_stem(mart: str) -> str:
    """A user's mart may have any name; characters that a file name cannot hold are percent-encoded."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*%]', lambda match: f"%{ord(match[0]):02X}", mart)


def _parquet_options(marts: Marts, description: str) -> str:
    metadata = {"description": description, "project": marts.project_name, "synthetic": marts.is_synthetic}
    pairs = ", ".join(f"{key}: encode({literal(value)})" for key, value in metadata.items())
    return f"{_PARQUET}, kv_metadata {{{pairs}}}"


def _as_inert_text(column: MartColumn) -> str:
    """An apostrophe goes before text that a spreadsheet would run as a formula."""
    name = identifier(column.name)
    if _NUMERIC_TYPES.fullmatch(column.type):
        return name
    text = f"cast({name} as varchar)"
    is_formula = f"regexp_matches({text}, '{_FORMULA}') and not regexp_full_match({text}, '{_NUMBER}')"
    return f"case when {is_formula} then '''' || {text} else {text} end"


def _copy(marts: Marts, schema: str, table: str, columns: str, path: Path, options: str, lend: Lend) -> None:
    path.parent.mkdir(exist_ok=True)
    if not lend(path, f"{schema}.{table}"):
        marts.connection.execute(
            f"copy (select {columns} from {qualified(schema, table)}) to {literal(path)} ({options})"
        )
