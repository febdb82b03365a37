"""Sheets laid out for people: totals, headers in two rows, merged cells, and sheets that only restate the data."""

import io

import openpyxl
import pytest

from ingest.errors import InputError
from tests.input_files import PLOTS, cells, findings, read, read_plants

HEADER = ["Parcela", "Especie", "DAP (cm)", "Altura (m)"]
TREES = [["P1", "Inga", 10, 5], ["P1", "Ficus", 20, 8]]


def merged(rows, *ranges):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for cell_range in ranges:
        workbook.active.merge_cells(cell_range)
    workbook.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    "labels", [["P1", "Total"], ["P1", "Total parcela"], ["P1", "Média"], ["P1 Total", ""], ["Sous-total P1", ""]]
)
def test_a_total_is_not_a_tree(tmp_path, labels):
    inputs = read_plants(tmp_path, {"Arboles": [HEADER, *TREES, [*labels, 30, 13]]}, "team.xlsx")
    assert cells(inputs, "dbh_cm") == [10, 20]
    assert [note.source_row for note in inputs.findings if note.code.endswith("_row_skipped")] == [4]


@pytest.mark.parametrize("total", ["3,TOTAL,5", ",Total fincas,5", ",TOTAL (ha),5"])
def test_a_total_is_not_a_farm(tmp_path, total):
    inputs = read(tmp_path, {"areas.csv": f"No,Finca,Superficie (ha)\n1,F1,2\n2,Suma Wasi,3\n{total}\n"})
    assert cells(inputs, "area_ha", table="areas") == [2, 3]


def test_names_that_only_sound_like_totals(tmp_path):
    epithets = read_plants(tmp_path / "a", "plot_id,genus,species,dbh\nP1,Acacia,suma,5\n")
    codes = read_plants(tmp_path / "b", "plot_id,species,dbh\nP1,SOMA,5\n", values={"species": {"SOMA": "Solanum"}})
    assert cells(epithets, "species") + cells(codes, "species") == ["Acacia suma", "Solanum"]


@pytest.mark.parametrize("labels", [[1, 2], ["Fuste 1", "Fuste 2"]])
@pytest.mark.parametrize("ranges", [[], ["A1:A2", "B1:B2", "C1:D1", "E1:E2"]])
def test_stems_under_one_wide_header(tmp_path, labels, ranges):
    rows = [["Parcela", "Especie", "DAP (mm)", None, "Altura"], [None, None, *labels], ["P1", "Inga", 100, 110, 5]]
    inputs = read_plants(tmp_path, merged(rows, *ranges), "plants.xlsx")
    assert cells(inputs, "dbh_cm", "height_m", "source_row") == [(10, 5, 3), (11, 5, 3)]


@pytest.mark.parametrize("ranges", [[], ["A1:A2", "B1:B2"]])
def test_a_wide_header_gives_its_name_and_unit_to_its_parts(tmp_path, ranges):
    rows = [
        ["Parcela", "Especie", "Diámetro (mm)", None, "Altura (m)", None, "Copa (m)", None],
        [None, None, "DAP", "D10", "Total", "Comercial", "Diámetro", "Altura"],
        ["P1", "Inga", 100, 120, 9, 5, 3, 4],
    ]
    inputs = read_plants(tmp_path, merged(rows, *ranges), "plants.xlsx")
    assert cells(inputs, "dbh_cm", "d10_cm", "height_m", "merchantable_height_m") == [(10, 12, 9, 5)]


def test_units_beside_headers_that_are_merged_downwards(tmp_path):
    rows = [["Parcela", "Especie", "DAP", "Altura"], [None, None, "mm", "cm"], ["P1", "Inga", 100, 500]]
    inputs = read_plants(tmp_path, merged(rows, "A1:A2", "B1:B2"), "plants.xlsx")
    assert cells(inputs, "dbh_cm", "height_m") == [(10, 5)]


@pytest.mark.parametrize(
    ("title", "sizes"),
    [
        ("Diámetros en mm y alturas en cm", (10.5, 0.5)),
        ("Trees with DBH over 100 mm", (105, 50)),
        ("Crown diameter in m", (105, 50)),
    ],
)
def test_a_unit_in_the_title(tmp_path, title, sizes):
    inputs = read_plants(tmp_path, f"{title}\nplot,species,dbh,height\nP1,Inga,105,50\n")
    assert cells(inputs, "dbh_cm", "height_m") == [sizes]


def test_a_merged_count_is_one_group(tmp_path):
    rows = [[*HEADER, "N° de plantas"], ["P1", "Coffea", 4, 2, 100], [None, None, 5, 2], ["P1", "Inga", 9, 6, 1]]
    inputs = read_plants(tmp_path, merged(rows, "A2:A3", "B2:B3", "E2:E3"), "plants.xlsx")
    group = "field/plants.xlsx:Sheet:2"
    assert cells(inputs, "group_id", "group_size") == [(group, 100), (group, 100), (None, 1)]


@pytest.mark.parametrize(("cell_range", "message"), [("C2:C3", "would count twice"), ("D2:D3", "one plant_id")])
def test_a_merged_measurement_is_asked_about(tmp_path, cell_range, message):
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        read_plants(tmp_path, merged([HEADER, *TREES], cell_range), "plants.xlsx")


def test_a_tagged_trees_height_may_span_its_stems(tmp_path):
    rows = [[*HEADER, "Tag"], ["P1", "Inga", 10, 5, 7], [None, None, 11]]
    inputs = read_plants(tmp_path, merged(rows, "A2:A3", "B2:B3", "D2:D3", "E2:E3"), "plants.xlsx")
    assert cells(inputs, "plant_id", "dbh_cm", "height_m") == [("7", 10, 5), ("7", 11, 5)]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Resumen", [HEADER, ["P1", "Inga", 15, 6.5]]),
        ("Example", [HEADER, ["P1", "Mangifera", 50, 20]]),
        ("Summary", [["Plot", "Biomass (t/ha)"], ["P1", 3]]),
        ("Hoja2", [["P1", "Inga", 4, 4]]),
    ],
)
def test_other_sheets_add_nothing_and_are_reported(tmp_path, name, rows):
    inputs = read_plants(tmp_path, {"Trees": [HEADER, *TREES], name: rows}, "team.xlsx")
    assert (cells(inputs, "dbh_cm"), cells(inputs, "agb_t_ha", table="plots")) == ([10, 20], [None])
    assert [(note.source_sheet, note.severity) for note in findings(inputs, "sheet_not_read")] == [(name, "warning")]


def test_a_sheet_of_dead_trees_is_not_counted_as_living(tmp_path):
    files = {"field/plots.csv": PLOTS, "field/team.xlsx": {"Árboles muertos": [HEADER, *TREES]}}
    with pytest.raises(InputError, match="would count as living"):
        read(tmp_path, files)
    assert cells(read(tmp_path, {}, files=[{"path": "*.xlsx", "constants": {"status": "dead"}}]), "status") == [
        "dead",
        "dead",
    ]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Frequency", 50), ("Año", 2020), ("Dead stems", 2), ("Census no", 2), ("Type", "girth"), ("", 12)],
)
def test_an_unread_column_that_could_change_a_figure_is_a_warning(tmp_path, header, cell):
    assert findings(read_plants(tmp_path, f"plot,species,dbh,{header}\nP1,Inga,5,{cell}\n"), "measurement_not_read")


def test_a_column_of_units_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match='"Unidad" gives units'):
        read_plants(tmp_path, "plot,species,dbh,Unidad\nP1,Inga,10,cm\nP1,Inga,105,mm\n")


def test_columns_of_the_usual_units_change_nothing(tmp_path):
    inputs = read_plants(tmp_path, "plot,species,dbh,unit,height,unit\nP1,Inga,10,cm,5,m\n")
    assert cells(inputs, "dbh_cm", "height_m") == [(10, 5)]


def test_one_unit_after_several_stems(tmp_path):
    assert cells(read_plants(tmp_path, "plot,species,dbh\nP1,Inga,100/120 mm\n"), "dbh_cm") == [10, 12]


@pytest.mark.parametrize("cell", ["12, 5", "12. 5"])
def test_a_space_after_the_decimal_mark_does_not_make_two_stems(tmp_path, cell):
    with pytest.raises(InputError, match=r"row 3: .* one number or two stems"):
        read_plants(tmp_path, f"plot;species;dbh\nP1;Inga;13,4\nP1;Inga;{cell}\n")


def test_a_plot_of_a_thousand_square_metres_is_not_one_of_one(tmp_path):
    with pytest.raises(InputError, match="may be 1 or 1000"):
        read(tmp_path, {"field/plots.csv": "plot_id,area_m2\nP1,1.000\n"})
