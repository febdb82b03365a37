"""Ids written once, ditto marks, rows of sums, titles and other languages."""

import pytest

from ingest.errors import InputError
from tests.input_files import cells, findings, read, read_plants

TWO_PLOTS = {"field/plots.csv": "plot_id,area_m2\nP1,500\nP2,500\n"}
HEADER = "plot,tag,species,dbh,height\n"
TREES = "P1,1,Inga,10.2,5\nP1,2,Ficus,20.5,8\nP1,3,Inga,14.1,7\n"
SIZES = [10.2, 20.5, 14.1]


def plants(folder, text, **reading):
    return read(folder, TWO_PLOTS | {"field/plants.csv": text}, **reading)


def test_plot_subplot_and_survey_written_once(tmp_path):
    rows = "wet,P1,a,Inga,5\n,,,Inga,6\n,,b,Inga,7\n,,,Inga,8\n,P2,a,Inga,9\n,,,Inga,10\n"
    subplots = "plot,subplot,area_m2\nP1,a,625\n,b,625\nP2,a,625\n"
    inputs = read(tmp_path, {"field/subplots.csv": subplots, "field/plants.csv": f"survey,plot,subplot,sp,dbh\n{rows}"})
    places = [("wet", "P1", "a"), ("wet", "P1", "b"), ("wet", "P2", "a")]
    assert cells(inputs, "survey", "plot_id", "subplot_id") == [place for place in places for _ in range(2)]


@pytest.mark.parametrize("ids", [["P1", "P1", "", "P2", "P2"], ["", "P1", ""], ["P1", "P2", "P3", "", ""]])
def test_a_forgotten_id_is_not_filled(tmp_path, ids):
    with pytest.raises(InputError, match="plot has no value"):
        plants(tmp_path, "plot,species,dbh\n" + "".join(f"{plot},Inga,5\n" for plot in ids))


@pytest.mark.parametrize("between", [",,,,", ",Plot P2,,,"])
def test_tags_that_start_again_after_a_break_are_another_plot(tmp_path, between):
    with pytest.raises(InputError, match="row 5: plot has no value"):
        plants(tmp_path, f"{HEADER}P1,1,Inga,4,3\n,2,Inga,5,3\n{between}\n,1,Inga,8,5\n")


@pytest.mark.parametrize(
    "mark",
    [
        "IDEM",
        "-//-",
        "↓",
        "la misma",
        "vilevile",
        '""""',
        '"',
        "''",
        "〃",
        "idem",
        "Ídem",
        "do.",
        "-do-",
        "same as above",
        "s.d.a",
    ],
)
def test_ditto_marks(tmp_path, mark):
    inputs = plants(tmp_path, f"{HEADER}P1,1,Inga,10,5\nP1,2,{mark},11,6\n{mark},3,{mark},12,{mark}\nP2,1,Ficus,9,4\n")
    expected = [("P1", "Inga", 5), ("P1", "Inga", 6), ("P1", "Inga", 6), ("P2", "Ficus", 4)]
    assert cells(inputs, "plot_id", "species", "height_m") == expected


def test_a_ditto_needs_something_above_and_a_code_is_none(tmp_path):
    with pytest.raises(InputError, match=r"row 2: .* nothing above"):
        plants(tmp_path, f"{HEADER}P1,1,idem,10,5\n")
    assert cells(plants(tmp_path, f"{HEADER}P1,1,INED,10,5\nP1,2,SAMA,9,5\n"), "species") == ["INED", "SAMA"]


def test_a_diameter_with_no_tag_or_name_is_a_further_stem(tmp_path):
    inputs = plants(tmp_path, f"{HEADER}P1,1,Inga,10,5\nP1,,,7,\nP1,2,,9,4\nP1,3,Ficus,8,4\nP2,,,6,3\n")
    assert cells(inputs, "plant_id", "species") == [("1", "Inga")] * 2 + [("2", None), ("3", "Ficus"), (None, None)]


def test_species_written_once_beside_a_plot_written_once(tmp_path):
    inputs = plants(tmp_path, f"{HEADER}P1,1,Inga,10,5\n,2,,7,4\n,3,,9,4\n,4,Ficus,8,4\n,5,,6,3\n")
    assert cells(inputs, "species") == ["Inga"] * 3 + ["Ficus"] * 2


@pytest.mark.parametrize(
    "foot",
    [
        "P1,,,44.8,20",
        ",,,44.8,",
        "P1,,,44.8,6.67",
        "P1,,Gesamt,44.8,20",
        "P1,3,,44.8,20",
        "P1,,3,44.8,20",
        "P1,,,14.93,6.67",
        "P1,,,44.8,20\nP1,,,14.9,6.7",
        "P1,,Jumlah,1,1",
        "P1,,,44.8,20\nP1,,,14.93,6.67\nP1,,,20.5,8\nP1,,,10.2,5",
        "P1,,Max,20.5,8\nP1,,SD,5.2,1.5",
        "P1,,n = 3,,",
    ],
)
def test_a_row_of_sums_or_means_is_no_plant(tmp_path, foot):
    inputs = plants(tmp_path, f"{HEADER}{TREES}{foot}\nP2,1,Inga,9,4\nP2,2,Inga,8,4\n")
    assert cells(inputs, "dbh_cm") == [*SIZES, 9, 8]
    assert findings(inputs, "summary_row_skipped")[0].source_row == 5


def test_sums_above_their_plot_of_each_plot_and_of_all(tmp_path):
    second = TREES.replace("P1", "P2")
    assert cells(plants(tmp_path, f"{HEADER}P1,,,44.8,20\n{TREES}"), "dbh_cm") == SIZES
    assert (
        cells(plants(tmp_path, f"{HEADER}{TREES},,,44.8,20\n{second},,,44.8,20\n,,,89.6,40\n"), "dbh_cm") == SIZES * 2
    )


def test_a_stale_sum_holds_its_plot_and_a_note_may_be_the_label(tmp_path):
    (hold,) = findings(plants(tmp_path, f"{HEADER}{TREES}P1,,,47,21\n"), "may_be_sum")
    assert (hold.rejects, hold.plot_id, hold.source_row) == (True, "P1", 5)
    assert cells(plants(tmp_path, "plot,species,dbh,notes\nP1,Inga,4,\nP1,Inga,5,\nP1,,9,total\n"), "dbh_cm") == [4, 5]


@pytest.mark.parametrize("tree", ["P1,4,Ceiba,44.8,20", "P1,4,,44.8,", "P1,4,,44.8,25", "P1,,Ceiba,44.8,25"])
def test_a_tree_as_thick_as_the_others_together_stays(tmp_path, tree):
    assert cells(plants(tmp_path, f"{HEADER}{TREES}{tree}\n"), "dbh_cm") == [*SIZES, 44.8]


@pytest.mark.parametrize(
    "title",
    [
        "P2",
        "Plot_P2",
        "Plot: P2 (upper slope)",
        "Plot: P2",
        "Parcela No. P2",
        "Plot,P2",
        "Plot ID:,P2",
        "Inventory of plot P2, wet season",
        "No Plot : p2",
    ],
)
def test_a_plot_in_the_title(tmp_path, title):
    assert cells(plants(tmp_path, f"Name: Ana\n{title}\n\nspecies,dbh\nInga,5\n"), "plot_id") == ["P2"]


@pytest.mark.parametrize(
    "title",
    [
        "Plot: 7 Date: 14/03/2025 Size: 20 x 25 m",
        "Plot,Date\n7,2025-03-14\nSize: 500 m2",
        "Plot,7,Date,2025-03-14,Area (m2),500",
        "Fecha: 14 de marzo de 2025\nParcela 7\nSuperficie: 0.05 ha\nEstrato:",
    ],
)
def test_a_title_describes_its_plot(tmp_path, title):
    inputs = read(tmp_path, {"field/plants.csv": f"{title}\ntag,species,dbh\n1,Inga,5\n2,Inga,6\n"})
    assert cells(inputs, "plot_id", "survey", "area_m2", table="plots") == [("7", "2025", 500)]


@pytest.mark.parametrize("between", ["\nPlot: P2\ntag,species,dbh", "Plot,P2", "P2", "Date: 2025-03-14\nPlot P2"])
def test_blocks_of_plots_under_one_another(tmp_path, between):
    inputs = plants(tmp_path, f"Plot: P1\ntag,species,dbh\n1,Inga,5\n{between}\n1,Inga,6\n")
    assert cells(inputs, "plot_id", "dbh_cm") == [("P1", 5), ("P2", 6)]


def test_headers_in_two_languages(tmp_path):
    header = "Petak (Plot),No Pohon (Tree no),Jenis / Species,Kipenyo (DBH) mm,Urefu/Height (m)"
    inputs = plants(tmp_path, f"{header}\nP1,7,Inga,102,5\n")
    assert cells(inputs, "plot_id", "plant_id", "species", "dbh_cm", "height_m") == [("P1", "7", "Inga", 10.2, 5)]


def test_a_letter_for_the_girth_is_asked_about(tmp_path):
    with pytest.raises(InputError, match="no diameter is recognised"):
        plants(tmp_path, "Plot,Jenis,K (cm),Tinggi (m)\nP1,Inga,32,5\n")


def test_a_plot_in_the_name_of_its_sheet_or_file(tmp_path):
    rows = [["species", "dbh"], ["Inga", 5]]
    files = {
        "field/plots.csv": "plot_id,area_m2\nP1,500\n02,500\nHill,500\nP4,500\n",
        "field/crew.xlsx": {"P1": rows, "Parcela 2": rows, "hill": rows},
        "field/plants_P4.csv": "species,dbh\nInga,5\n",
    }
    inputs = read(tmp_path, files)
    assert cells(inputs, "plot_id") == ["P1", "02", "Hill", "P4"]
    assert not findings(inputs, "table_guessed")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("plants_1.csv", "species,dbh\nInga,5\n", "needs a column plot_id"),
        ("plants.csv", "Plot 1 ha\nspecies,dbh\nInga,5\n", "needs a column plot_id"),
        ("crew.xlsx", {"Plot 1": [["Plot: 2"], ["species", "dbh"], ["Inga", 5]]}, 'title names plot "2"'),
    ],
)
def test_a_plot_is_not_guessed(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, {"field/plots.csv": "plot_id,area_m2\n1,500\n2,500\n", f"field/{name}": content})


@pytest.mark.parametrize(
    "text",
    [
        "No Plot;No Pohon;Nama Jenis;Diameter (mm);Tinggi (m);Status;Tanggal\nP1;7;Inga;105;6,5;mati;3 Agustus 2025\n",
        "Namba ya ploti,Namba ya mti,Jina la mti,Kipenyo (sm),Urefu (mita),Hali,Tarehe\n"
        "P1,7,Inga,10.5,6.5,umekufa,3 Agosti 2025\n",
    ],
)
def test_indonesian_and_swahili(tmp_path, text):
    inputs = read_plants(tmp_path, text)
    assert cells(inputs, "plant_id", "species", "dbh_cm", "height_m", "status") == [("7", "Inga", 10.5, 6.5, "dead")]
    assert str(cells(inputs, "survey_date")[0]) == "2025-08-03"


def test_headers_of_farms_and_plot_designs(tmp_path):
    files = {
        "areas.csv": "Kode kebun,Luas (ha),Kode petani,Tanggal bergabung,Peran\nF1,2,K7,2020-01-31,kontrol\n",
        "field/plots.csv": "Parcela,Radio de la parcela (m),Pendiente (°),Slope\nP1,10,-12°,steep\n",
        "field/plants.csv": "plot,species,dbh,TPA,Expansion factor (BEF)\nP1,Inga,5,10,1.3\n",
    }
    inputs = read(tmp_path, files)
    assert cells(inputs, "area_id", "farmer_id", "role", table="areas") == [("F1", "K7", "control")]
    assert cells(inputs, "radius_m", "slope_deg", "slope_percent", table="plots") == [(10, -12, None)]
    assert cells(inputs, "trees_per_ha") == [pytest.approx(24.7105, abs=1e-4)]


def test_a_map_for_one_file_leaves_another_its_id(tmp_path):
    text = "Quadrat,species,dbh,PlotID\nP1,Inga,5,77\n"
    assert cells(read_plants(tmp_path, text, columns={"PlotID": "ignore", "Quadrat": "plot_id"}), "plot_id") == ["P1"]
    with pytest.raises(InputError, match=r'plots.csv: .* map "plot_id" to "ignore"'):
        read_plants(tmp_path, text, columns={"plot_id": "ignore", "Quadrat": "plot_id"})


def test_all_unusable_cells_are_named_at_once(tmp_path):
    files = {
        "areas.csv": "area_id,Area\nF1,2\n",
        "field/plots.csv": "plot_id,area_m2,date\nP1,500,soon\n",
        "field/plants.csv": f"{HEADER}P1,1,Inga,x,5\nP1,2,Inga,-9,tall\n,3,Inga,x,5\nP1,4,Inga,1o,5\n",
    }
    with pytest.raises(InputError) as error:
        read(tmp_path, files)
    for part in (
        '"Area" has no unit',
        '"soon"',
        'row 2: dbh "x"',
        "same in row 4",
        '"1o"',
        '"tall"',
        "-9",
        "row 4: plot",
    ):
        assert part in str(error.value)
