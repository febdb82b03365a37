"""The corrections table, from its rows to the corrected tables."""

import pytest

from ingest.errors import InputError
from tests.input_files import cells, findings, read

HEADER = "table,survey,plot_id,subplot_id,plant_id,species,column,old_value,new_value,reason,row"
PLOTS = "plot_id,area_m2,date\nP1,500,2025-03-14\nP2,500,2025-03-14\n"
PLANTS = [
    "P1,1,Inga,999,8",
    "P1,2,Ficus,20,9",
    "P1,2,Ficus,15,9",
    "P1,,Cordia,30,12",
    "P1,,Cordia,31,12",
    "P2,1,Inga,9,5",
]


def corrected(folder, *corrections, plants=PLANTS, **files):
    """Each correction gives its cells from table to new_value, and may add a row number after a #."""
    rows = ["{0},why,{2}".format(*text.partition("#")) for text in corrections]
    tables = {"plots": PLOTS, "plants": "\n".join(["plot,tag,species,dbh,height", *plants, ""])} | files
    files = {f"field/{name}.csv": text for name, text in tables.items()}
    return read(folder, files | {"corrections.csv": "\n".join([HEADER, *rows, ""])})


def outcomes(inputs, *columns):
    return cells(inputs, *columns, table="corrections")


@pytest.mark.parametrize("order", [1, -1])
def test_records_are_found_by_ids_and_value_wherever_they_stand(tmp_path, order):
    fixes = [",2025,P1,,1,,dbh_cm,999,19.9#2", ",,p1,,02,,DAP (mm),150,160#4", ",,P1,,,Cordia,dbh,31,blank#6"]
    inputs = corrected(tmp_path, *fixes, plants=PLANTS[::order])
    assert cells(inputs, "dbh_cm")[::order] == [19.9, 20, 16, 30, None, 9]
    assert outcomes(inputs, "survey", "plot_id", "column_name", "recorded_value", "corrected_value") == [
        ("2025", "P1", "dbh_cm", *values) for values in (("999", "19.9"), ("15", "16"), ("31", "blank"))
    ]
    assert outcomes(inputs, "target_row") == ([2, 4, 6] if order == 1 else [7, 5, 3])


def test_a_name_changes_on_every_stem_and_a_second_correction_follows_the_first(tmp_path):
    inputs = corrected(tmp_path, ",,P1,,2,,species,Ficos,Ceiba", ",,P1,,2,,species,Ficus,Ficos#3")
    assert cells(inputs, "species")[1:3] == ["Ceiba", "Ceiba"]


@pytest.mark.parametrize(
    ("fix", "problem"),
    [
        (",,P1,,1,,dbh,99,19", 'dbh_cm is "999" there, and not "99"'),
        (",,P1,,1,,dbh,5,999", "no longer needed"),
        (",,P1,,8,,dbh,999,19", "no such record"),
        (",,P1,,,Cordia,height,12,13", "2 records fit"),
        (",,P1,,,Cordia,height,12,13#2", "2 records fit"),
        (",,P1,,2,,dbh,,13", "2 records fit"),
        (",,P1,,1,,dbh,250,confirmed", 'is "999"'),
        (",,P1,,1,,dbh,,confirmed", 'Write "999" under old_value'),
    ],
)
def test_a_row_that_does_not_fit_changes_nothing_and_is_a_finding(tmp_path, fix, problem):
    inputs = corrected(tmp_path, fix)
    assert cells(inputs, "dbh_cm", "height_m") == [(999, 8), (20, 9), (15, 9), (30, 12), (31, 12), (9, 5)]
    assert outcomes(inputs, "is_matched") == [False]
    (note,) = findings(inputs, "correction_not_matched")
    assert (note.source_file, note.source_row, problem in note.message) == ("corrections.csv", 2, True)


def test_unusable_cells_are_mended_and_the_others_still_stop_the_run(tmp_path):
    plants = ["P1,1,Inga,1o.5,8", "P1,,Inga,big,", "P1,3,Inga,-999,8", ",4,Inga,7,8", "P11,5,Inga,6,8", "P1,6,Inga,x,y"]
    fixes = [",,P1,,1,,dbh,1o.5,10.5", ",,P1,,,,dbh,big,40", ",,P1,,3,,dbh,-999,blank", ",,,,4,,plot_id,blank,P1"]
    fixes.append(",,,,5,,plot_id,P11,P2")
    with pytest.raises(InputError, match=r"^2 things .*\n.*row 7: .*\n.*row 7: "):
        corrected(tmp_path, *fixes, plants=plants)
    inputs = corrected(tmp_path, *fixes, ",,P1,,6,,,,drop", plants=plants)
    assert cells(inputs, "plot_id", "dbh_cm") == [("P1", 10.5), ("P1", 40), ("P1", None), ("P1", 7), ("P2", 6)]


@pytest.mark.parametrize(
    ("fix", "left"),
    [
        (",,P1,,2,,,,drop", [999, 30, 31, 9]),
        (",,P1,,2,,dbh,15,drop", [999, 20, 30, 31, 9]),
        ("plots,,P1,,,,,,drop", [9]),
        ("plots,2025,P1,,,,,,drop", [9]),
    ],
)
def test_drops(tmp_path, fix, left):
    inputs = corrected(tmp_path, fix)
    assert cells(inputs, "dbh_cm") == left
    assert cells(inputs, "plot_id", table="plots") == sorted(set(cells(inputs, "plot_id")))


def test_one_of_two_equal_rows_is_dropped(tmp_path):
    inputs = corrected(tmp_path, ",,P1,,1,,dbh,9,drop#40", plants=["P1,1,Inga,9,5", "P1,1,Inga,9,5", "P2,1,Inga,8,5"])
    assert cells(inputs, "dbh_cm") == [9, 8]


def test_a_plot_goes_with_its_last_subplot(tmp_path):
    subplots = "plot,subplot,area_m2\nP1,a,625\nP1,b,625\nP2,a,625\n"
    plants = {"plants_b": "plot,subplot,species,dbh\nP1,a,Inga,5\nP1,b,Inga,6\nP2,a,Inga,7\n"}
    inputs = corrected(
        tmp_path, "subplots,,P1,a,,,,,drop", "subplots,,P2,a,,,,,drop", plants=[], subplots=subplots, **plants
    )
    assert (cells(inputs, "dbh_cm"), cells(inputs, "plot_id", table="plots")) == ([6], ["P1"])


@pytest.mark.parametrize(("new", "sizes"), [("19", [19, 20]), ("drop", [20, 15])])
def test_a_file_that_was_delivered_twice_changes_in_both(tmp_path, new, sizes):
    copy = "\n".join(["plot,tag,species,dbh,height", *PLANTS])
    assert cells(corrected(tmp_path, f",,P1,,1,,dbh,999,{new}", plants_again=copy), "dbh_cm")[:2] == sizes


def test_a_plot_that_a_mistyped_id_made_goes_with_it(tmp_path):
    flat = "plot,area_m2,tag,species,dbh\nP1,500,1,Inga,5\nP11,500,2,Inga,6\n"
    inputs = corrected(tmp_path, ",,P11,,2,,plot_id,,P1", plants=[], plots=None, plants_b=flat)
    assert cells(inputs, "plot_id", table="plots") == ["P1"]


def test_the_survey_chooses_among_dated_visits(tmp_path):
    plots = "plot_id,area_m2,date\nP1,500,2020-03-14\nP1,500,2025-03-14\n"
    plants = "plot,date,tag,species,dbh\nP1,2020-03-14,1,Inga,5\nP1,2025-03-14,1,Inga,5\n"
    inputs = corrected(tmp_path, ",2025,P1,,1,,dbh,5,8", plants=[], plots=plots, plants_b=plants)
    assert cells(inputs, "survey", "dbh_cm") == [("2020", 5), ("2025", 8)]


@pytest.mark.parametrize(
    "fix",
    [
        "plants,2025,P1,P1,1,,dbh_cm,999,confirmed",
        "plots,2025,P1,,,,measurements,rows 5; diameters 1095.0; heights 50.0; counts 0.0; area 500.0,confirmed",
    ],
)
def test_a_confirmation_lapses_when_the_value_changes(tmp_path, fix):
    columns = ("is_confirmation", "is_matched", "target_row", "survey", "plot_id")
    assert outcomes(corrected(tmp_path, fix), *columns) == [(True, True, 2, "2025", "P1")]
    changed = corrected(tmp_path, fix, plants=["P1,1,Inga,998,8", *PLANTS[1:]])
    assert outcomes(changed, "is_matched") == [False]


def test_rows_that_make_no_sense_are_all_named(tmp_path):
    fixes = [
        "bushes,,P1,,1,,dbh,9,5",
        ",,P1,,1,,colour,9,5",
        ",,P1,,1,,dbh,999,thin",
        ",,P1,,1,,dbh,999,",
        ",,,,,,dbh,,5",
    ]
    with pytest.raises(InputError) as error:
        corrected(tmp_path, *fixes, ",,P1,,1,,height,8,5", ",,P1,,1,,height,8,6")
    for part in (
        '"bushes"',
        '"colour"',
        '"thin" is not a number',
        "row 5: new_value is empty",
        "no record",
        "same cell",
    ):
        assert part in str(error.value)
