"""Writes the warehouse, exports and report of a run.

Workbooks, the GeoPackage and the report take one core. DuckDB copies the longest marts and writes flat files meanwhile.
"""

from pathlib import Path

from dagster_project.background import in_background
from dagster_project.outputs.exports import write_documents, write_flat_files
from dagster_project.outputs.marts import attached_marts
from dagster_project.outputs.report import render_report
from dagster_project.project.catalog import MART_SCHEMA
from dagster_project.project.folder import WAREHOUSE_FILE
from dagster_project.project.publish.database import copy_marts, new_database
from dagster_project.session import Session

# No document reads these, so they may still be absent while the documents are written. The first needs no sort.
BULK_MARTS = ("zonal_statistics", "predictors")


def write_draft(session: Session, draft: Path) -> None:
    working, catalog, exports = session.warehouse.duckdb, session.catalog, draft / "exports"
    bulk = [catalog.by_name[f"{MART_SCHEMA}.{name}"] for name in BULK_MARTS]
    session.progress("Writing the warehouse", 0, 1)
    with new_database(working, draft / WAREHOUSE_FILE), in_background(working) as queue:
        queue(lambda connection: copy_marts(connection, catalog, bulk))
        copy_marts(working, catalog, [mart for mart in catalog.marts if mart.table not in BULK_MARTS])
        queue(lambda connection: write_flat_files(attached_marts(connection), exports))
        with working.cursor() as connection:
            marts = attached_marts(connection)
            session.progress("Writing the exports", 0, 1)
            write_documents(marts, exports)
            session.progress("Writing the report", 0, 1)
            (draft / "report.html").write_text(render_report(marts), encoding="utf-8")
            session.progress("Finishing the warehouse and exports", 0, 1)
    session.close()
