"""Parquet and CSV copies of the marts."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from dagster_project.outputs.exports.files import OutputFile, sources_of, write_files
from dagster_project.outputs.exports.results import RESULT_MARTS, sheet_columns
from dagster_project.outputs.marts import MartColumn, Marts
from dagster_project.project.catalog import STAR_SCHEMA
from dagster_project.project.sql import identifier, literal

EXCEL_MAX_ROWS = 1_048_575  # under a header

# Large dictionaries and their Bloom filters take 40% of the time, and save no space on measurements.
_PARQUET = "format parquet, compression zstd, compression_level 1, dictionary_size_limit 2000, write_bloom_filter false"
_CSV_OVER_PARQUET = 4  # in the time that a cell takes
_BYTE_ORDER_MARK = "\ufeff"  # without it Excel garbles accents
_FORMULA = r"^[\t\r]|^\s*[=+\-@]"
_NUMBER = r"[+\-]\d+(\.\d+)?([eE][+\-]?\d+)?"
_NUMERIC_TYPES = re.compile(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\)|BOOLEAN|DATE")


def parquet_files(marts: Marts) -> Iterator[OutputFile]:
    """Every mart exactly as it is published, with its description in the file's metadata."""
    for mart in filter(marts.count, marts.descriptions):
        write = partial(_copy, f"from {identifier(mart)}", _parquet_options(marts, marts.descriptions[mart]))
        cells = marts.count(mart) * len(marts.columns[mart])
        yield OutputFile(
            "parquet", f"parquet/{file_stem(mart)}.parquet", write, sources_of(mart), cells // _CSV_OVER_PARQUET
        )


def star_files(marts: Marts) -> Iterator[OutputFile]:
    """The tables for BI tools as Parquet. The empty ones are there too, since a BI model names them all."""
    for table, description in marts.star.items():
        name = f"{STAR_SCHEMA}.{table}"
        write = partial(_copy, f"from {name}", _parquet_options(marts, description))
        cells = math.prod(marts.connection.sql(f"from {name}").shape)
        yield OutputFile("star", f"star/{table}.parquet", write, [name], cells // _CSV_OVER_PARQUET)


def csv_files(marts: Marts) -> Iterator[OutputFile]:
    """The results and findings at any size, and the plants while a spreadsheet could still open them."""
    wanted = [*RESULT_MARTS, "findings", *(["plants"] if marts.count("plants") <= EXCEL_MAX_ROWS else [])]
    for mart in filter(marts.count, wanted):
        columns = sheet_columns(marts, mart)
        header = _BYTE_ORDER_MARK + ",".join(column.name for column in columns) + "\n"
        options = f"format csv, header false, prefix {literal(header)}, suffix '\n'"
        write = partial(_copy, f"select {', '.join(map(_as_inert_text, columns))} from {identifier(mart)}", options)
        yield OutputFile("csv", f"csv/{mart}.csv", write, sources_of(mart), marts.count(mart) * len(columns))


def write_parquet_files(marts: Marts, folder: Path) -> None:
    write_files(marts, [replace(file, name=Path(file.name).name) for file in parquet_files(marts)], folder)


def write_csv_files(marts: Marts, folder: Path) -> None:
    write_files(marts, [replace(file, name=Path(file.name).name) for file in csv_files(marts)], folder)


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


def _copy(rows: str, options: str, marts: Marts, path: Path) -> None:
    marts.connection.execute(f"copy ({rows}) to {literal(path)} ({options})")
