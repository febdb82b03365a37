import json
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pyarrow as pa
import pytest
import shapely

from ingest.errors import InputError
from ingest.templates.workbook import write_field_workbook
from tests.input_files import HEADER, PLOTS, cells, findings, read, read_plants, write_ods

PLANTS = "plot_id,species,dbh_cm\nP1,Inga,12.5\n"


def save(folder, workbook):
    (folder / "field").mkdir()
    workbook.save(folder / "field/plants.xlsx")
    return {"field/plots.csv": PLOTS}


def test_a_crews_workbook(tmp_path):
    workbook = {
        "Notas": [["Medido en marzo"], ["Llovió"]],
        "Parcelas": [["Parcela", "Fecha", "Superficie (ha)"], [7, date(2025, 3, 4), 0.0625]],
        "Árboles": [[], ["", "Inventario 2025"], [], ["", "Parcela", "Especie", "", "DAP"], ["", 7, "Inga", "", 1.234]],
        "Resumen": [["Parcela", "Total árboles"], [7, 1]],
    }
    inputs = read(tmp_path, {"field/equipo b.XLSX": workbook, "field/~$equipo b.xlsx": b"\x05lock"})
    assert cells(inputs, "plot_id", "survey", "dbh_cm", "source_sheet", "source_row") == [
        ("7", "2025", 1.234, "Árboles", 5)
    ]
    assert cells(inputs, "area_m2", table="plots") == [625]
    assert [note.source_sheet for note in findings(inputs, "notes_not_read")] == ["Notas"]
    assert [note.source_sheet for note in findings(inputs, "sheet_not_read")] == ["Resumen"]


def test_xls(tmp_path):
    inputs = read_plants(tmp_path, Path(__file__).with_name("plants.xls").read_bytes(), "plants.xls")
    assert cells(inputs, "species", "dbh_cm", "survey_date", "source_row") == [("Café", 12.5, date(2025, 3, 14), 3)]


def test_ods(tmp_path):
    def row(*texts):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, texts))}</table:table-row>"

    write_ods(tmp_path / "field/team.ods", row("") + row(*HEADER) + row("P1", "Inga", "12,5"))
    assert cells(read(tmp_path, {"field/plots.csv": PLOTS}), "dbh_cm", "source_row") == [(12.5, 3)]


def test_merged_cells_fill_their_rows(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (HEADER, ["P1", "Inga", 1], [None, "Ficus", 2]):
        workbook.active.append(row)
    workbook.active.merge_cells("A2:A3")
    assert cells(read(tmp_path, save(tmp_path, workbook)), "plot_id") == ["P1", "P1"]


@pytest.mark.parametrize(
    ("cell", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "no saved result"), (datetime(2025, 5, 12), "2025-05-12")]
)
def test_cells_that_are_not_numbers_do_not_pass_for_blank(tmp_path, cell, shown):
    workbook = openpyxl.Workbook()
    for row in (HEADER, ["P1", "Inga", 1], ["P1", "Inga", cell]):
        workbook.active.append(row)
    with pytest.raises(InputError, match=f"sheet Sheet, row 3: dbh_cm .*{shown}"):
        read(tmp_path, save(tmp_path, workbook))


def test_a_hidden_sheet_is_reported_and_not_read(tmp_path):
    workbook = openpyxl.Workbook()
    for sheet in (workbook.active, workbook.create_sheet("plants old")):
        sheet.append(HEADER)
        sheet.append(["P1", "Inga", len(sheet.title)])
    sheet.sheet_state = "hidden"
    inputs = read(tmp_path, save(tmp_path, workbook))
    assert cells(inputs, "source_sheet") == ["Sheet"]
    assert "hidden" in findings(inputs, "sheet_not_read")[0].message


def test_an_unfilled_field_workbook_is_no_data(tmp_path):
    (tmp_path / "field").mkdir()
    write_field_workbook(tmp_path / "field/field_workbook.xlsx", {})
    inputs = read(tmp_path, {})
    assert not any(map(len, inputs.tables.values()))
    assert {note.severity for note in inputs.findings} <= {"info"}


def test_content_outranks_the_extension(tmp_path):
    assert cells(read_plants(tmp_path, PLANTS.replace(",", "\t"), "plants.xls"), "dbh_cm") == [12.5]


def test_parquet(tmp_path):
    plants = {
        "plot_id": pa.array(["P1", "P1"]).dictionary_encode(),
        "plant_id": [7.0, 8.0],
        "species": pa.array([" Inga", None], pa.large_string()),
        "dbh_mm": [[134, 96], [70]],
        "height_m": pa.array([25.8, float("nan")], pa.float32()),
        "survey_date": [datetime(2025, 3, 14, 9), None],
    }
    inputs = read_plants(tmp_path, pa.table(plants), "plants.parquet")
    assert cells(inputs, "plant_id", "species", "dbh_cm", "height_m", "source_row") == [
        ("7", "Inga", 13.4, 25.8, 1),
        ("7", "Inga", 9.6, 25.8, 1),
        ("8", None, 7, None, 2),
    ]
    assert cells(inputs, "survey_date")[0] == date(2025, 3, 14)


def test_geoparquet(tmp_path):
    about = {"geo": json.dumps({"columns": {"geometry": {"encoding": "WKB"}}})}
    areas = pa.table({"area_id": ["F1"], "geometry": [shapely.box(10, 0, 10.001, 0.001).wkb]}, metadata=about)
    # 0.001 degrees at the equator are 111.32 m by 110.57 m.
    assert cells(read(tmp_path, {"areas.parquet": areas}), "area_ha", table="areas") == [
        pytest.approx(1.2309, rel=1e-3)
    ]


@pytest.mark.parametrize("name", ["plants_team_a.csv", "plants/a.csv", "2025/Arbres.txt", "plot 1.csv", "export.csv"])
def test_plants_are_found_by_name_or_by_columns(tmp_path, name):
    inputs = read_plants(tmp_path, PLANTS, name)
    assert cells(inputs, "source_file") == [f"field/{name}"]
    assert bool(findings(inputs, "table_guessed")) == (name in ("plot 1.csv", "export.csv"))


@pytest.mark.parametrize("name", ["team b.csv", "trees b.csv"])
def test_trees_that_cannot_be_placed_stop_the_run(tmp_path, name):
    with pytest.raises(InputError, match="needs a column plot_id"):
        read(tmp_path, {"field/plots.csv": PLOTS, "field/plants.csv": PLANTS, f"field/{name}": "species,dbh\nInga,3\n"})


def test_no_file_is_passed_over_in_silence(tmp_path):
    others = {
        "field/budget.csv": "item,cost\ntape,3\n",
        "field/plants.pdf": b"%PDF",
        "field/notes.txt": "",
        "plants.csv": PLANTS,
    }
    inputs = read(tmp_path, {"field/plots.csv": PLOTS, "field/plants.csv": PLANTS} | others)
    assert {note.source_file for note in inputs.findings if note.severity == "warning"} == set(others)


def test_files_can_be_ignored(tmp_path):
    files = {"field/plots.csv": PLOTS, "field/plants.csv": PLANTS, "field/old/plants.xlsx": b"broken"}
    assert read(tmp_path, files, files=[{"path": "field/old/*", "table": "ignore"}]).findings == []
