import math
from datetime import date

import pytest

from ingest.errors import InputError
from tests.input_files import PLOTS, cells, findings, read, read_plants


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("PLOT ID,Species,DBH [mm],Height (cm)", "P1,Inga,279,850"),
        ("Nº de parcela,Nombre científico,DAP (cm),Altura total (m)", "P1,Inga,27.9,8.5"),
        ("Placette,Essence,Diamètre à 1.30 m (cm),Hauteur en m", "P1,Inga,27.9,8.5"),
        ("Parcela,Espécie,DAPmm,Ht", "P1,Inga,279,8.5"),
        ("plotId,species,dbh,height", "P1,Inga,279 mm,8.5m"),
    ],
)
def test_synonyms_and_units(tmp_path, header, row):
    inputs = read_plants(tmp_path, f"{header}\n{row}\n")
    assert cells(inputs, "plot_id", "species", "dbh_cm", "height_m") == [("P1", "Inga", pytest.approx(27.9), 8.5)]


def test_girth_at_10_cm_becomes_a_diameter(tmp_path):
    inputs = read_plants(tmp_path, "plot_id,species,Circumference at 10 cm\nP1,Coffea,22\n")
    assert cells(inputs, "d10_cm") == [pytest.approx(22 / math.pi)]


def test_areas_convert_and_need_a_unit(tmp_path):
    assert cells(read(tmp_path, {"areas.csv": "Farm,Area (m²)\nF1,2500\n"}), "area_ha", table="areas") == [0.25]
    with pytest.raises(InputError, match='"Area" has no unit'):
        read(tmp_path, {"areas.csv": "Farm,Area\nF1,2500\n"})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("plot_id,species,DAP,Diameter\nP1,Inga,1,2\n", "could each be dbh_cm"),
        ("plot_id,species,dbh_cm,dbh_cm\nP1,Inga,1,2\n", "could each be dbh_cm"),
        ("plot_id,species,DBH (kg)\nP1,Inga,1\n", "in a unit that dbh_cm cannot have"),
        ("plot_id,species,height_m,dbh_final\nP1,Inga,4,2\n", '"dbh_final" may be one'),
        ("plot_id,species,height_m,D1,D2\nP1,Inga,4,2,3\n", '"D1", "D2" may be one'),
        ("species,dbh_cm\nInga,1\n", "needs a column plot_id"),
        ("plot_id,species,dbh_cm\nP1,Inga,1\nP1,Inga,1\n,Inga,2\n", "row 4: plot_id has no value"),
        ('plot_id,species,height_m\nP1,Inga,"12,5,0"\n', 'row 2: height_m "12,5,0" is not a number'),
        ("plot_id,species,dbh_cm\nP1,Inga,-999\n", "row 2: dbh_cm is -999, and cannot be negative"),
        ("plot_id,species,dbh_cm,n_stems\nP1,Inga,1,2.5\n", "not a usable whole number"),
        ("plot_id,species,dbh_cm,status\nP1,Inga,1,G\n", r"\[reading.values.status\]"),
        ("plot_id,species,dbh_cm,plant_id\nP1,Inga,1,1.23457E+11\n", "last digits are lost"),
        ("plot_id,species,dbh_cm,wd\nP1,Inga,1,560\n", "cannot be over 2"),
        ('plot_id,species,dbh_cm\nP1,Inga,8.5\nP1,Inga,"12,15"\n', "row 3: .* one number or two stems"),
    ],
)
def test_refusals_name_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_plants(tmp_path, content)


def test_unread_columns_are_named(tmp_path):
    inputs = read_plants(tmp_path, "plot_id,species,dbh_cm,Crown (m),x,remarks,spare\nP1,Inga,7,3,1.25,fine,\n")
    assert '"Crown (m)", "x"' in findings(inputs, "measurement_not_read")[0].message
    assert findings(inputs, "columns_not_read")[0].message == 'Columns not read: "remarks".'


def test_missing_values(tmp_path):
    rows = "".join(f"P1,Inga,{text},4,{text}\n" for text in ("N/A", "na", "-", "#N/A", "s/d", "NaN", "-999"))
    inputs = read_plants(tmp_path, f"plot_id,species,dbh_cm,height_m,plant_id\n{rows}", missing_values=["-999"])
    assert cells(inputs, "dbh_cm", "plant_id") == [(None, None)] * 7


def test_a_required_name_may_be_na(tmp_path):
    assert cells(read(tmp_path, {"areas.csv": "area_id,area_ha\nNA,1\n"}), "area_id", table="areas") == ["NA"]


@pytest.mark.parametrize(
    ("rows", "reading", "area_ha"),
    [
        ("F1;2.500\nF2;1,5\n", {}, 2500),
        ("F1;2.500\nF2;1.5\n", {}, 2.5),
        ("F1;2,500\nF2;1,5\n", {}, 2.5),
        ("F1;2.500\n", {"decimal_mark": ","}, 2500),
    ],
)
def test_other_cells_or_the_setting_show_the_decimal_mark(tmp_path, rows, reading, area_ha):
    inputs = read(tmp_path, {"areas.csv": f"area_id;area_ha\n{rows}"}, **reading)
    assert cells(inputs, "area_ha", table="areas")[0] == area_ha


def test_a_mark_that_nothing_settles_is_asked_about(tmp_path):
    with pytest.raises(InputError, match=r"row 2: .*may be 2\.5 or 2500"):
        read(tmp_path, {"areas.csv": "area_id;area_ha\nF1;2.500\n"})


def test_date_order_comes_from_the_setting(tmp_path):
    files = {"field/plots.csv": "plot_id,date,agb_t_ha\nP1,03/04/2025,10\n"}
    with pytest.raises(InputError, match=r"row 2: .*date_order"):
        read(tmp_path, files)
    assert cells(read(tmp_path, files, date_order="mdy"), "survey_date", table="plots") == [date(2025, 3, 4)]


def test_ids_stay_text(tmp_path):
    inputs = read_plants(tmp_path, "plot_id,species,dbh_cm,plant_id,group_id\nP1,Inga,1,007,1.0\nP1,Inga,1,8.0,1.10\n")
    assert cells(inputs, "plant_id", "group_id") == [("007", "1.0"), ("8", "1.10")]


@pytest.mark.parametrize(
    "content",
    [
        "plot_id,species,dbh_cm,volume_m3\nP1,Inga,13.4; 9.6,0.5\nP1,Ficus,7,\n",
        "plot_id,species,DAP 1 (mm),DAP 2 (mm),DAP 3 (mm),volume_m3\nP1,Inga,134,96,0,0.5\nP1,Ficus,70,0,,\n",
        "plot_id,species,dbh,stem 2 dbh,volume_m3\nP1,Inga,13.4,9.6,0.5\nP1,Ficus,7,,\n",
    ],
)
def test_stems_get_a_row_each(tmp_path, content):
    stems = cells(read_plants(tmp_path, content), "species", "dbh_cm", "stem_number", "source_row", "volume_m3")
    assert stems == [("Inga", 13.4, 1, 2, 0.5), ("Inga", 9.6, 2, 2, None), ("Ficus", 7, None, 3, None)]


def test_names_come_from_the_best_column_that_has_one(tmp_path):
    content = "plot_id,common name,genus,species,dbh\nP1,guaba,Inga,edulis,1\nP1,guaba,Inga,,1\nP1,guaba,,,1\nP1,,,,1\n"
    assert cells(read_plants(tmp_path, content), "species") == ["Inga edulis", "Inga", "guaba", None]


def test_a_counted_row_is_a_group_and_a_bare_group_column_is_not(tmp_path):
    inputs = read_plants(tmp_path, "plot_id,species,dbh,Number of trees\nP1,Cacao,5,30\nP1,Inga,9,1\n")
    assert cells(inputs, "group_id", "group_size") == [("field/plants.csv:2", 30), (None, 1)]
    assert cells(read_plants(tmp_path, "plot_id,species,dbh,group\nP1,Inga,9,fruit\n"), "group_id") == [None]


def test_a_row_that_only_names_its_plot_is_no_plant(tmp_path):
    inputs = read_plants(tmp_path, "plot_id,species,dbh\nP1,,\nP1,Inga,\n")
    assert cells(inputs, "source_row") == [3]
    assert findings(inputs, "rows_without_plant")[0].source_row == 2


def test_file_settings(tmp_path):
    entry = {
        "path": "field/census [1]*",
        "table": "plants",
        "columns": {"kind": "species", "size": "dbh_mm", "height": "ignore"},
        "values": {"status": {"G": "dead"}},
        "constants": {"plot_id": "P1", "survey": 2013},
        "skip_rows": {"status": ["P"]},
    }
    content = "kind,size,height,status\nInga,120,tall,A\nInga,,,P\nInga,80,,g\n"
    inputs = read(tmp_path, {"field/plots.csv": PLOTS, "field/census [1].csv": content}, files=[entry])
    assert cells(inputs, "survey", "dbh_cm", "height_m", "status") == [
        ("2013", 12, None, "alive"),
        ("2013", 8, None, "dead"),
    ]


def test_a_map_to_no_column_is_refused(tmp_path):
    with pytest.raises(InputError, match='"size" is mapped to "dbhh"'):
        read(tmp_path, {}, columns={"size": "dbhh"})


def test_predictors_melt_and_keep_their_row(tmp_path):
    files = {
        "field/plots.csv": "plot_id,agb_t_ha\nP1,1\nP2,2\n",
        "predictors/plots.csv": ",plot_id,NDVI,note,VH\n0,P1,0.5,ok,-12\n1,P2,,ok,-9999\n",
    }
    inputs = read(tmp_path, files)
    melted = cells(inputs, "predictor", "value", "source_row", table="plot_predictors")
    assert melted == [("NDVI", 0.5, 2), ("NDVI", None, 3), ("VH", -12, 2), ("VH", -9999, 3)]
    assert findings(inputs, "no_data_code")[0].source_row == 3


def test_a_column_of_kinds_is_not_taken_for_tags(tmp_path):
    inputs = read_plants(tmp_path, "plot_id,Plant,species,dbh\nP1,shade,Inga,9\nP1,shade,Inga,8\n")
    assert cells(inputs, "plant_id") == [None, None]
