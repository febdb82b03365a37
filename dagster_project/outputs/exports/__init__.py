"""Files for people and tools that do not open DuckDB, made from the published warehouse."""

from pathlib import Path

from dagster_project.outputs.exports.files import OutputFile, write_files
from dagster_project.outputs.exports.findings import findings_workbook
from dagster_project.outputs.exports.flat_files import csv_files, parquet_files, star_files
from dagster_project.outputs.exports.geopackage import geopackage_file
from dagster_project.outputs.exports.names import write_names_workbook
from dagster_project.outputs.exports.results import write_results_workbook
from dagster_project.outputs.marts import Marts, open_marts


def write_exports(warehouse: Path, folder: Path) -> None:
    """Add the exports to `folder`, which may hold other files. An empty mart gets no file, sheet or layer."""
    folder.mkdir(parents=True, exist_ok=True)
    with open_marts(warehouse) as marts:
        write_files(marts, exports(marts), folder)


def write_flat_files(marts: Marts, folder: Path) -> None:
    write_files(marts, _flat_files(marts), folder)


def write_documents(marts: Marts, folder: Path) -> None:
    write_files(marts, _documents(marts), folder)


def exports(marts: Marts) -> list[OutputFile]:
    return _flat_files(marts) + _documents(marts)


def _flat_files(marts: Marts) -> list[OutputFile]:
    return [*csv_files(marts), *parquet_files(marts), *star_files(marts)]


def _documents(marts: Marts) -> list[OutputFile]:
    return [
        geopackage_file(marts),
        OutputFile("results_workbook", "results.xlsx", write_results_workbook),
        findings_workbook(marts),
        OutputFile("species_workbook", "species_to_complete.xlsx", write_names_workbook),
    ]
