"""Questions as the makers of forms word them, and answers as servers write them."""

from datetime import date

import pytest

from ingest.errors import InputError
from ingest.tables.values.text import words
from tests.ingest.surveys.servers import central, kobo, plot, tree
from tests.input_files import PLOTS, cells, findings, read

FIX = "-0.5 35.0 1650.0 3.2"


@pytest.fixture(params=["repeat", "submission"])
def read_trees(request, tmp_path):
    """Reads trees as the entries of a plot's repeat, or with a submission each."""

    def reader(*trees, labels=(), **reading):
        sheet = {"choice labels": [["question", "choice", "label"], *labels]} if labels else {}
        if request.param == "repeat":
            return read(tmp_path, {"field/a.xlsx": kobo(plot(*trees)) | sheet}, **reading)
        export = kobo(*({"plot_id": "P1"} | one for one in trees)) | sheet
        return read(tmp_path, {"field/plots.csv": PLOTS, "field/trees.xlsx": export}, **reading)

    return reader


def warnings(inputs):
    return [note.code for note in inputs.findings if note.severity != "info"]


@pytest.mark.parametrize(
    ("question", "living", "dead"),
    [
        ("condition", "alive", "dead"),
        ("health/vitality", "", "standing_dead"),
        ("Condición", "vivo", "Muerto en pie"),
        ("is_dead", "no", "yes"),
        ("Is the tree alive?", "Yes", "No"),
        ("kondisi", "hidup", "mati"),
    ],
)
def test_any_question_may_say_that_a_tree_is_dead(read_trees, question, living, dead):
    inputs = read_trees(tree(**{question: living}), tree(50, **{question: dead}))
    assert [status == "dead" for status in cells(inputs, "status")] == [False, True]
    assert warnings(inputs) == ["dead_by_remark"]


def test_a_dead_branch_is_no_dead_tree(read_trees):
    assert cells(read_trees(tree(remark="one dead branch")), "status") == [None]


def test_a_doubt_on_a_trees_life_holds_its_plot_though_its_stems_are_in_another_sheet(tmp_path):
    doubtful = {"species": "Inga", "height": 9, "t-status": "alive", "t-condition": "dead", "stem": [{"dbh": 5}]}
    (note,) = findings(read(tmp_path, {"field/a.zip": central(plot(doubtful))}), "may_be_dead")
    assert (note.plot_id, note.rejects) == ("P1", True)


def test_a_correction_mends_a_stem_in_every_download(tmp_path):
    def export(first, **more):
        return kobo(plot({"species": "Inga", "height": 9, "stem": [{"dbh": first}, {"dbh": 6}]}, **more))

    (name,) = set(cells(read(tmp_path, {"field/a.xlsx": export(5)}), "plant_id"))
    corrections = f"plot_id,plant_id,column_name,old_value,new_value,reason\nP1,{name},dbh_cm,2o,20,A slip\n"
    inputs = read(tmp_path, {"field/a.xlsx": export("2o", _uuid="edited"), "corrections.csv": corrections})
    assert cells(inputs, "dbh_cm") == [20, 6]


@pytest.mark.parametrize("question", ["quantity", "How many trees are there?", "jumlah", "count"])
def test_a_quantity_is_the_size_of_a_group(read_trees, question):
    assert cells(read_trees(tree(**{question: 40})), "group_size") == [40]


@pytest.mark.parametrize(("question", "answer"), [("anzahl", 40), ("condition", "C")])
def test_an_unknown_question_that_may_change_a_figure_is_a_warning(tmp_path, question, answer):
    inputs = read(tmp_path, {"field/a.zip": central(plot(tree(photo="17.jpg", **{question: answer})))})
    (note,) = findings(inputs, "measurement_not_read")
    assert question in note.message
    assert "photo" not in note.message


@pytest.mark.parametrize("summary", [{"Damage": "Stems"}, {}])
def test_tick_boxes_are_not_questions(read_trees, summary):
    inputs = read_trees(tree(**summary, **{"Damage/Trees": 0, "Damage/Stems": 1, "Damage/Height": 0}))
    assert cells(inputs, "n_stems", "height_m") == [(None, None)]
    assert not warnings(inputs)


def test_a_tick_for_dead(read_trees):
    trees = [tree(**{"Condition/Dead": tick, "Condition/Leaning": 1}) for tick in (0, 1)]
    assert cells(read_trees(*trees), "status") == [None, "dead"]


def test_a_count_that_numbers_the_entries_is_no_size_of_a_group(read_trees):
    inputs = read_trees(*(tree(count=at) for at in (1, 2, 3)))
    assert cells(inputs, "group_size") == [None] * 3
    assert warnings(inputs) == ["measurement_not_read"]


def test_a_plot_that_is_described_in_words(tmp_path):
    assert cells(read(tmp_path, {"field/a.zip": central(plot(slope="steep", width="narrow"))}), "dbh_cm") == [20]


def test_a_group_of_questions_is_not_taken_for_tick_boxes(read_trees):
    assert cells(read_trees({"t/species": "Inga", "t/dbh": 1, "t/stems": 1}), "dbh_cm", "n_stems") == [(1, 1)]


@pytest.mark.parametrize(
    ("other", "question"), [("other", "species_other"), ("Other", "Specify other."), ("Otra especie", "especifique")]
)
def test_the_name_that_was_typed_for_other(read_trees, other, question):
    trees = [{"species": name, question: typed, "dbh": 9} for name, typed in (("Inga", ""), (other, "Cordia africana"))]
    assert cells(read_trees(*trees), "species") == ["Inga", "Cordia africana"]


def test_labels_stand_for_codes_that_the_user_has_not_mapped(read_trees):
    labels = [["species", "gr", "Grevillea robusta"], ["species", "c", "Mukau"], ["shade", "x", "Ficus"]]
    trees = (tree(species=code) for code in ("gr", "c", "X"))
    inputs = read_trees(*trees, labels=labels, values={"species": {"c": "Melia volkensii"}})
    assert cells(inputs, "species") == ["Grevillea robusta", "Melia volkensii", "X"]
    assert not warnings(inputs)


def test_a_code_that_is_the_scientific_name_outranks_a_common_name(read_trees):
    labels = [["species", "grevillea_robusta", "Silky oak"], ["species", "markhamia_lute", "Markhamia lutea"]]
    inputs = read_trees(*(tree(species=code) for _, code, _ in labels), labels=labels)
    assert list(map(words, cells(inputs, "species"))) == [["grevillea", "robusta"], ["markhamia", "lutea"]]


def test_a_numbered_condition_is_read_by_its_label(read_trees):
    labels = [["condition", "1", "Alive"], ["condition", "2", "Dead"]]
    assert cells(read_trees(tree(condition=1), tree(condition=2), labels=labels), "status") == [None, "dead"]


@pytest.mark.parametrize(
    "point", [{"gps": FIX}, {"gps": FIX, "_gps_latitude": -0.5, "_gps_longitude": 35.0, "_gps_precision": 3.2}]
)
def test_a_trees_position(read_trees, point):
    inputs = read_trees(tree(**point))
    assert cells(inputs, "latitude", "longitude") == [(-0.5, 35)]
    assert not warnings(inputs)


def test_groups_parted_by_dots(read_trees):
    assert cells(read_trees({"site.tree.species": "Inga", "site.tree.dbh_mm": 105}), "dbh_cm") == [10.5]


def test_today_is_the_date_unless_one_is_asked(tmp_path):
    plots = plot(today="2025-03-14"), plot(name="P2", today="2025-03-14", date="2025-03-01")
    inputs = read(tmp_path, {"field/a.zip": central(*plots)})
    assert dict(cells(inputs, "plot_id", "survey_date", table="plots")) == {
        "P1": date(2025, 3, 14),
        "P2": date(2025, 3, 1),
    }


def subplots(*entries):
    return {"plot_id": "P1", "subplot": [{"area_m2": 625} | entry for entry in entries]}


@pytest.mark.parametrize("blank", [{"species": ""}, {"status": "alive", "tree_no": 1, "n_plants": 1}])
def test_an_entry_that_was_not_filled_in_is_no_plant(tmp_path, blank):
    inputs = read(tmp_path, {"field/a.zip": central(subplots({"tree": [tree()]}, {"tree": [blank]}))})
    assert cells(inputs, "subplot_id") == ["1"]
    assert cells(inputs, "subplot_id", table="subplots") == ["1", "2"]


def test_a_blank_sample_is_not_one_of_its_groups_samples(tmp_path):
    group = {"species": "Inga", "n_plants": 2, "sample": [{"dbh": 5}, {"dbh": ""}]}
    assert cells(read(tmp_path, {"field/a.zip": central(plot(group))}), "dbh_cm", "group_size") == [(5, 2)]


def test_what_the_crew_said_of_a_subplot_is_held_against_its_entries(tmp_path):
    entries = [{"has_plants": said, "tree": trees} for said in ("yes", "no") for trees in ([tree()], [])]
    inputs = read(tmp_path, {"field/a.zip": central(subplots(*entries))})
    assert [(note.code, note.subplot_id) for note in inputs.findings if note.code.startswith("plants_")] == [
        ("plants_not_entered", "2"),
        ("plants_on_empty_land", "3"),
    ]


def test_seedlings_need_no_sheet_of_stems_and_trees_do(tmp_path):
    assert cells(read(tmp_path, {"field/a.xlsx": kobo(plot({"species": "Inga", "height": 0.6}))}), "height_m") == [0.6]
    with pytest.raises(InputError, match="no sheet with the trees' diameters"):
        read(tmp_path, {"field/a.xlsx": kobo(plot({"species": "Inga", "height": 6}))})


def test_a_submission_that_lost_its_diameters(tmp_path):
    inputs = read(tmp_path, {"field/a.zip": central(plot(tree("", height=14)), plot(name="P2"))})
    assert [note.plot_id for note in findings(inputs, "submission_without_diameters")] == ["P1"]


def test_labels_that_are_sentences_get_advice(tmp_path):
    with pytest.raises(InputError, match="XML values and headers"):
        read(tmp_path, {"field/a.xlsx": kobo(plot({"Which species is it?": "Inga", "What is its DBH?": 9}))})


def test_repeats_side_by_side_are_not_copies(tmp_path):
    inputs = read(tmp_path, {"field/a.xlsx": kobo(plot(tree(tag="T1"), sapling=[tree(3, tag="S1")]))})
    assert cells(inputs, "dbh_cm") == [20, 3]
    assert not warnings(inputs)


def test_a_tree_to_a_submission_with_its_stems_in_a_repeat(tmp_path):
    trees = [
        {"plot_id": "P1", "area_m2": 500, "gps": fix, "species": name, "status": status, "stem": stems}
        for name, status, fix, stems in (
            ("Inga", "alive", FIX, [{"dbh": 5}, {"dbh": 6}]),
            ("Ficus", "dead", FIX.replace("35.0", "35.0001"), [{"dbh": 7}]),
        )
    ]
    inputs = read(tmp_path, {"field/a.zip": central(*trees)})
    assert cells(inputs, "species", "status", "dbh_cm") == [
        ("Inga", "alive", 5),
        ("Inga", "alive", 6),
        ("Ficus", "dead", 7),
    ]
    assert len(set(cells(inputs, "plant_id"))) == 2
    assert cells(inputs, "area_m2", table="plots") == [500]


def test_nested_circles_in_a_repeat(tmp_path):
    rings = [{"radius_m": radius, "min_dbh": least, "tree": [tree(least + 1)]} for radius, least in ((4, 5), (14, 20))]
    inputs = read(tmp_path, {"field/a.zip": central({"plot_id": "P1", "ring": rings})})
    assert cells(inputs, "radius_m", "min_dbh_cm", table="subplots") == [(4, 5), (14, 20)]


def test_of_two_points_neither_is_taken_for_the_plots_centre(tmp_path):
    inputs = read(tmp_path, {"field/a.xlsx": kobo(plot(gate=FIX, tallest=FIX), plot(name="P2", gate=FIX))})
    assert cells(inputs, "latitude", table="plots") == [None, None]


def test_a_plot_of_one_species_is_not_one_plant(tmp_path):
    stand = {"area_m2": 500, "species": "Pinus patula"}
    plots = stand | {"plot_id": "P1", "stem": [{"dbh": 20}, {"dbh": 30}]}, stand | {"plot_id": "P2"}
    inputs = read(tmp_path, {"field/a.zip": central(*plots)})
    assert cells(inputs, "plot_id", "species") == [("P1", "Pinus patula")] * 2
    assert len(set(cells(inputs, "plant_id"))) == 2
