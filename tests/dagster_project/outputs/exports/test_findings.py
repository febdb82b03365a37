"""The rows that findings.xlsx offers, filled in and read back as corrections."""

import openpyxl
import pytest

from dagster_project.outputs.exports.findings import write_findings_workbook
from dagster_project.outputs.marts import open_marts
from tests.input_files import cells, findings, read_plants
from tests.warehouses import make_warehouse


@pytest.mark.parametrize(
    "name", ["findings.xlsx", "corrections.xlsx", "corrections/findings (1).xlsx", "field/back.xlsx"]
)
def test_the_filled_workbook_is_read_as_corrections(tmp_path, name):
    cell = {"table_name": "plants", "survey": "undated", "plot_id": "P1", "column_name": "dbh_cm", "severity": "error"}
    offered = [
        cell | {"plant_id": "07", "old_value": "999", "source_row": 2},
        cell | {"species": "Ceiba", "old_value": "250", "source_row": 3},
        cell | {"plant_id": "9", "old_value": "5", "source_row": 4},
    ]
    finding = {"severity": "error", "code": "c", "message": "m", "plot_id": "P1", "stratum": "all"}
    with open_marts(make_warehouse(tmp_path / "w.duckdb", findings=[finding], open_corrections=offered)) as marts:
        write_findings_workbook(marts, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for row, new_value in zip(list(book["Corrections"].rows)[-3:], (19.5, "confirmed"), strict=False):
        row[8].value, row[9].value = new_value, "measured again"
    (tmp_path / "project" / name).parent.mkdir(parents=True)
    book.save(tmp_path / "project" / name)

    inputs = read_plants(tmp_path / "project", "plot,tag,species,dbh\nP1,07,Inga,999\nP1,,Ceiba,250\nP1,9,Inga,5\n")

    assert cells(inputs, "dbh_cm") == [19.5, 250, 5]
    assert cells(inputs, "action", "target_row", table="corrections") == [("change", 2), ("confirm", 3)]
    assert {note.severity for note in inputs.findings} == {"info"}
    assert len(findings(inputs, "correction_applied")) == 2
