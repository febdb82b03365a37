"""Plants that would count though they are dead, or count twice."""

import pytest

from ingest.errors import InputError
from ingest.tables.values.death import says_dead
from tests.input_files import cells, findings, read, read_plants

FIRST, SECOND = [10, 20, 14, 31, 18], [11, 22, 15, 31.5, 19.5]
BOTH = [("2019", size) for size in FIRST] + [("2024", size) for size in SECOND]


@pytest.mark.parametrize(
    ("verdict", "remarks"),
    [
        (
            "dead",
            "Dead standing|snag|dead, no bark|dead with broken top|killed by fire|stump|tocón|Árbol muerto en pie",
        ),
        ("dead", "seco en pie|mort sur pied|árvore morta em pé|pohon mati berdiri|sudah mati|mti umekufa|kisiki"),
        ("dead", "died 2023|no longer alive|tidak hidup|deadstanding"),
        ("unclear", "fallen|uprooted|cut down|tree missing|not found|cortado|tumbang|chablis"),
        (None, "fallen branch|fallen but alive|tag missing|tag not found|fruit harvested|bark removed|cut stem"),
        (None, "dead tree nearby|dead wood in crown"),
        ("unclear", "dead?|looks dead|2 stems dead|dead, resprouting|seco"),
        (None, "dead branch|top dead|not dead|near dead tree|half dead|rama muerta|cabang mati|matawi yamekauka"),
        (None, "belum mati|stump sprout|dry season|dying|Mortoniodendron|healthy"),
    ],
)
def test_what_a_remark_says(verdict, remarks):
    assert {remark: says_dead(remark) for remark in remarks.split("|")} == dict.fromkeys(remarks.split("|"), verdict)


@pytest.mark.parametrize(
    ("header", "living", "dead"),
    [
        ("notes", "dead branch", "dead standing"),
        ("Condición", "bueno", "seco"),
        ("Keterangan", "", "mati"),
        ("", "", "tocón"),
        ("condition", "L", "D"),
        ("V/M", "v", "m"),
        ("Dead?", "no", "x"),
        ("is_alive", "1", "0"),
        ("Mortality", "0", "1"),
        ("height", "7", "dead"),
        ("status", "healthy", "muerto en pie"),
    ],
)
def test_a_death_in_any_column(tmp_path, header, living, dead):
    inputs = read_plants(tmp_path, f"plot,species,dbh,{header}\nP1,Inga,5,{living}\nP1,Inga,6,{dead}\n")
    assert [status == "dead" for status in cells(inputs, "status")] == [False, True]


def test_a_death_in_place_of_the_diameter(tmp_path):
    inputs = read_plants(tmp_path, "plot,species,dbh\nP1,Inga,5\nP1,Inga,muerto\n")
    assert cells(inputs, "dbh_cm", "status") == [(5, None), (None, "dead")]


@pytest.mark.parametrize(("first", "statuses"), [("felled", [None, None]), ("Inga", [None, "dead"])])
def test_a_whole_list_of_felled_trees_is_a_sample(tmp_path, first, statuses):
    inputs = read_plants(tmp_path, f"plot,species,dbh\nP1,{first},5\nP1,felled,6\n")
    assert cells(inputs, "status") == statuses


def test_other_deaths_are_not_the_plants(tmp_path):
    inputs = read_plants(tmp_path, "plot,species,dbh,village,soil,previous status\nP1,Inga,5,Río Muerto,dry,dead\n")
    assert cells(inputs, "status") == [None]
    assert not findings(inputs, "may_be_dead")


@pytest.mark.parametrize("row", [",dead?", "alive,dead standing"])
def test_doubt_holds_the_plot_until_it_is_settled(tmp_path, row):
    inputs = read_plants(tmp_path, f"plot,tag,species,dbh,status,notes\nP1,7,Inga,5,{row}\n")
    (hold,) = findings(inputs, "may_be_dead")
    assert (hold.rejects, hold.survey, hold.plot_id, hold.plant_id) == (True, "undated", "P1", "7")
    settled = read(tmp_path, {"corrections.csv": "plot_id,plant_id,column,new_value,reason\nP1,7,status,alive,seen\n"})
    assert not findings(settled, "may_be_dead")


def long_sheet(header, first="2019", second="2024", tag="{}"):
    rows = [
        f"P1,{tag.format(number)},Inga,{size},{label}\n"
        for label, sizes in ((first, FIRST), (second, SECOND))
        for number, size in enumerate(sizes)
    ]
    return f"plot,{'tag' if tag else 'spare'},species,dbh,{header}\n" + "".join(rows)


@pytest.mark.parametrize("header", ["Year", "Año", "Tahun", "Visit no", "PlotCensusNumber", "CENSUSNO", "Aufnahmejahr"])
def test_censuses_under_one_another(tmp_path, header):
    assert cells(read_plants(tmp_path, long_sheet(header)), "survey", "dbh_cm") == BOTH


@pytest.mark.parametrize("tag", ["{}", ""])
def test_censuses_told_by_their_dates(tmp_path, tag):
    inputs = read_plants(tmp_path, long_sheet("date", "2019-05-01", "2024-06-01", tag))
    assert cells(inputs, "survey", "dbh_cm") == BOTH
    assert list(map(str, cells(inputs, "survey_date", table="plots"))) == ["2019-05-01", "2024-06-01"]


def test_untagged_lists_by_year_are_asked_about(tmp_path):
    assert cells(read_plants(tmp_path, long_sheet("Census year", tag="")), "survey", "dbh_cm") == BOTH
    with pytest.raises(InputError, match='"survey", "planting_year" or "ignore"'):
        read_plants(tmp_path, long_sheet("Year", tag=""))


@pytest.mark.parametrize("labels", [("Aufnahme", "a", "b"), ("date", "2024-01-10", "2024-05-10"), ("x", "", "")])
def test_a_second_list_with_no_name_holds_the_plot(tmp_path, labels):
    (hold,) = findings(read_plants(tmp_path, long_sheet(*labels)), "censuses_mixed")
    assert (hold.rejects, hold.plot_id, hold.source_row) == (True, "P1", 7)


def test_a_second_list_is_known_beside_stem_numbers(tmp_path):
    assert findings(read_plants(tmp_path, long_sheet("stem,x", "1,a", "1,b")), "censuses_mixed")


@pytest.mark.parametrize(
    ("sizes", "is_held"),
    [(FIRST + SECOND, True), (FIRST + SECOND[::-1], False), (FIRST * 2, False), (list(range(60, 70)), False)],
)
def test_a_second_list_with_no_tags_is_known_by_its_order(tmp_path, sizes, is_held):
    inputs = read_plants(tmp_path, "plot,species,dbh\n" + "".join(f"P1,Inga,{size}\n" for size in sizes))
    assert [hold.source_row for hold in findings(inputs, "censuses_mixed")] == [7] * is_held


def test_stems_are_no_second_list(tmp_path):
    stems = "".join(f"P1,{tag},Coffea,{size}\nP1,{tag},Coffea,{size * 0.7}\n" for tag, size in enumerate(FIRST))
    for text in (f"plot,tag,species,dbh\n{stems}", long_sheet("Stem no", "1", "2")):
        inputs = read_plants(tmp_path, text)
        assert set(cells(inputs, "survey")) == {"undated"}
        assert not findings(inputs, "censuses_mixed")


@pytest.mark.parametrize(
    "header",
    [
        "plot,tag,species,dbh_2019,height_2019,dbh_2024,height_2024",
        "Parcela,Placa,Especie,DAP 2019 (cm),Altura 2019,DAP (cm) 2024,Altura2024",
        ",,,2019,,2024,\nplot,tag,species,dbh,height,dbh,height",
    ],
)
def test_censuses_side_by_side(tmp_path, header):
    inputs = read_plants(tmp_path, f"{header}\nP1,1,Inga,10,5,12,6\nP1,2,Inga,,,3,2\nP1,3,Inga,9,4,,\n")
    expected = [("2019", "1", 10, 5), ("2019", "3", 9, 4), ("2024", "1", 12, 6), ("2024", "2", 3, 2)]
    assert cells(inputs, "survey", "plant_id", "dbh_cm", "height_m") == expected


def test_what_names_no_year_goes_with_the_last(tmp_path):
    text = "plot,tag,species,DBH,,height,notes\n,,,2019,2024,,\nP1,1,Inga,10,12,6,\nP1,2,Inga,9,,,dead\n"
    inputs = read_plants(tmp_path, text)
    expected = [("2019", None, None)] * 2 + [("2024", 6, None), ("2024", None, "dead")]
    assert cells(inputs, "survey", "height_m", "status") == expected


def test_numbered_columns_that_follow_one_another_are_asked_about(tmp_path):
    rows = "".join(f"P1,Inga,{first},{second}\n" for first, second in zip(FIRST, SECOND, strict=True))
    text = f"plot,species,dbh1,dbh2\n{rows}"
    with pytest.raises(InputError, match="two measurements of one stem"):
        read_plants(tmp_path, text)
    censuses = read_plants(tmp_path, text, columns={"dbh1": "dbh_cm_2019", "dbh2": "dbh_cm_2024"})
    assert cells(censuses, "survey", "dbh_cm") == BOTH
    stems = read_plants(tmp_path, text, columns={"dbh1": "dbh_cm_1", "dbh2": "dbh_cm_2"})
    assert cells(stems, "stem_number") == [1, 2] * 5
