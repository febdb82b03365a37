"""Files for people and tools that do not open DuckDB, made from the published warehouse."""

from pathlib import Path

from dagster_project.outputs.exports.findings import write_findings_workbook
from dagster_project.outputs.exports.flat_files import Lend, write_csv_files, write_parquet_files, write_star_files
from dagster_project.outputs.exports.geopackage import write_geopackage
from dagster_project.outputs.exports.names import write_names_workbook
from dagster_project.outputs.exports.results import write_results_workbook
from dagster_project.outputs.marts import Marts, open_marts


def write_exports(warehouse: Path, folder: Path) -> None:
    """Add the exports to `folder`, which may hold other files. An empty mart gets no file, sheet or layer."""
    folder.mkdir(parents=True, exist_ok=True)
    with open_marts(warehouse) as marts:
        write_flat_files(marts, folder)
        write_documents(marts, folder)


def write_flat_files(marts: Marts, folder: Path, lend: Lend = lambda *_: False) -> None:
    write_csv_files(marts, folder / "csv", lend)
    write_parquet_files(marts, folder / "parquet", lend)
    write_star_files(marts, folder / "star", lend)


def write_documents(marts: Marts, folder: Path) -> None:
    write_geopackage(marts, folder / "results.gpkg")
    write_results_workbook(marts, folder / "results.xlsx")
    write_findings_workbook(marts, folder / "findings.xlsx")
    write_names_workbook(marts, folder / "species_to_complete.xlsx")
