import json

import pytest
import shapely

from ingest.errors import InputError
from tests.input_files import cells, findings, read

ONE_PLANT = "plot_id,species,dbh_cm\nP1,Inga,5\n"
TWO_VISITS = "plot_id,survey_date,area_m2\nP1,2020-05-01,625\nP1,2025-05-01,625\n"


def field(**tables):
    return {f"field/{name}.csv": content for name, content in tables.items()}


@pytest.mark.parametrize(
    ("plots", "survey"),
    [
        ("plot_id,survey,survey_date\nP1,baseline,2025-05-01\n", "baseline"),
        ("plot_id,survey_date\nP1,2025-05-01\n", "2025"),
        ("plot_id\nP1\n", "undated"),
    ],
)
def test_the_survey_comes_from_the_plot_then_its_date(tmp_path, plots, survey):
    inputs = read(tmp_path, field(plots=plots, plants=ONE_PLANT))
    assert cells(inputs, "survey") == cells(inputs, "survey", table="plots") == [survey]


def test_an_undated_plot_serves_each_survey_of_its_plants(tmp_path):
    plants = "plot_id,survey,species,dbh_cm\nP1,2008,Inga,5\nP1,2013,Inga,6\n"
    inputs = read(tmp_path, field(plots="plot_id,area_m2\nP1,400\n", plants=plants))
    assert cells(inputs, "survey", "area_m2", table="plots") == [("2008", 400), ("2013", 400)]


def test_an_empty_plot_joins_the_only_campaign(tmp_path):
    inputs = read(tmp_path, field(plots="plot_id\nP1\nP2\n", plants="plot_id,survey,species,dbh_cm\nP1,wet,Inga,5\n"))
    assert cells(inputs, "survey", table="plots") == ["wet", "wet"]
    assert [note.plot_id for note in findings(inputs, "plot_without_plants")] == ["P2"]


def test_a_plants_date_picks_its_survey_and_subplots_serve_all(tmp_path):
    plants = "plot_id,date,species,dbh_cm\nP1,2025-05-03,Inga,6\nP1,2020-05-01,Inga,5\n"
    inputs = read(tmp_path, field(plots=TWO_VISITS, subplots="plot_id,subplot_id,area_m2\nP1,a,625\n", plants=plants))
    assert cells(inputs, "survey", "subplot_id") == [("2025", "a"), ("2020", "a")]
    assert cells(inputs, "survey", table="subplots") == ["2020", "2025"]


def test_a_vector_file_gives_its_shape_to_every_visit(tmp_path):
    shape = shapely.geometry.mapping(shapely.box(10, 0, 10.001, 0.001))
    layer = {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "properties": {"name": "P1"}, "geometry": shape}],
    }
    plots = "plot_id,survey,agb_t_ha\nP1,2020,1\nP1,2025,2\n"
    inputs = read(tmp_path, field(plots=plots) | {"field/plots.geojson": json.dumps(layer)})
    assert cells(inputs, "agb_t_ha", "area_m2", table="plots") == [
        (value, pytest.approx(12309, rel=1e-3)) for value in (1, 2)
    ]


def test_without_subplots_the_plot_is_one_and_tags_stay_apart(tmp_path):
    plants = "plot_id,subplot_id,plant_id,species,dbh_cm\nP1,a,1,Inga,5\nP1,b,1,Inga,6\n"
    inputs = read(tmp_path, field(plots="plot_id,area_m2\nP1,1250\n", plants=plants))
    assert cells(inputs, "subplot_id", "plant_id") == [(None, "a/1"), (None, "b/1")]
    assert findings(inputs, "subplots_pooled")


def test_ids_that_lost_their_zeros_find_their_plot_and_tree(tmp_path):
    header = ["survey", "plot_id", "subplot_id", "plant_id", "species", "dbh_cm"]
    files = field(
        plots="plot_id\n0104\n",
        subplots="plot_id,subplot_id,area_m2\n0104,01,625\n",
        plants=",".join(header) + "\n2020,0104,01,007,Inga,5\n",
    )
    inputs = read(tmp_path, files | {"field/remeasured.xlsx": {"plants": [header, [2025, 104, 1, 7, "Inga", 6]]}})
    assert cells(inputs, "plot_id", "subplot_id", "plant_id") == [("0104", "01", "007")] * 2


def test_strata_spelled_two_ways_are_one(tmp_path):
    inputs = read(tmp_path, field(plots="plot_id,stratum,agb_t_ha\nA,Highland.,1\nB,highland,1\nC,highland,1\n"))
    assert set(cells(inputs, "stratum", table="plots")) == {"highland"}


AREAS = {"areas.csv": "area_id,area_ha\nF1,1\n"}
SUBPLOTS = "plot_id,subplot_id\nP1,a\nP1,b\n"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (field(plants=ONE_PLANT), r'plants.csv, row 2: plot "P1" is not in field/plots'),
        (field(plots="plot_id\n01\n001\n", plants=ONE_PLANT.replace("P1", "1")), 'plot "1" is not in'),
        (field(plots=TWO_VISITS), "plots.csv, row 2: .* no field/plants table"),
        (field(plots=TWO_VISITS, plants=ONE_PLANT), r"row 2: .* several surveys \(2020, 2025\)"),
        (field(plots=TWO_VISITS, plants="plot_id,survey,species,dbh\nP1,2021,Inga,5\n"), 'has no survey "2021"'),
        (field(subplots=SUBPLOTS, plants=ONE_PLANT), "row 2: .* names none"),
        (field(subplots=SUBPLOTS, plants="plot_id,subplot_id,species,dbh\nP1,c,Inga,5\n"), 'row 2: subplot "c"'),
        (field(plots="plot_id,agb_t_ha\nP1,1\nP1,2\n"), 'row 3: .* "2.0" here and "1.0" at field/plots.csv, row 2'),
        (field(plots=TWO_VISITS.replace("2020-05", "2025-01"), plants=ONE_PLANT), "name each visit"),
        (AREAS | {"predictions/areas.csv": "area_id,year,agb_t_ha\nF2,2025,1\n"}, 'row 2: area "F2" is not in'),
        (AREAS | {"predictions/areas.csv": "area_id,year,agb_t_ha\nF1,2025,1\nF1,2025,2\n"}, "row 3: .*Keep one"),
        (field(plots="plot_id,visited\nP1,no\n", plants=ONE_PLANT), "marked as not visited, and has plants"),
    ],
)
def test_contradictions_name_their_row(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, files)


PLANNED = field(
    plots="plot_id,visited\nP1,planned\nP2,planned\n",
    subplots="plot_id,subplot_id,area_m2,visited\nP1,a,625,planned\nP1,b,625,no\nP1,c,625,planned\nP2,a,625,planned\n",
)


def test_a_workbook_that_no_crew_has_used_is_no_field_data(tmp_path):
    inputs = read(tmp_path, PLANNED)
    assert len(inputs.tables["plots"]) == len(inputs.tables["subplots"]) == 0


def test_planned_land_is_never_a_silent_zero(tmp_path):
    inputs = read(tmp_path, PLANNED | field(plants="plot_id,subplot_id,species,dbh\nP1,a,Inga,5\n"))
    assert cells(inputs, "plot_id", "subplot_id", table="subplots") == [("P1", "a"), ("P1", "c")]
    assert [(note.subplot_id, note.rejects) for note in findings(inputs, "subplot_not_confirmed")] == [("c", True)]


def test_a_plot_with_no_subplot_visited_is_left_out(tmp_path):
    files = field(plots="plot_id,survey_date\nP1,2025-05-01\n", subplots="plot_id,subplot_id,visited\nP1,a,no\n")
    assert len(read(tmp_path, files).tables["plots"]) == 0


@pytest.mark.parametrize(("other", "is_rejected"), [("P1,a,625", False), ("P1,a,", False), ("P1,a,600", True)])
def test_a_subplot_in_two_files_is_one_if_they_agree(tmp_path, other, is_rejected):
    header = "plot_id,subplot_id,area_m2\n"
    inputs = read(tmp_path, field(subplots=f"{header}{other}\n", subplots_gps=f"{header}P1,a,625\n", plants=ONE_PLANT))
    assert len(inputs.tables["subplots"]) == 1
    assert any(note.rejects for note in inputs.findings) == is_rejected


def test_a_corner_without_a_position_rejects_only_its_subplot(tmp_path):
    corners = "plot_id,subplot_id,lat,lon\nP1,a,1,36\nP1,a,1,36.000225\nP1,a,1.000225,36\nP1,a,N/A,N/A\n"
    inputs = read(tmp_path, field(corners=corners, plants=ONE_PLANT))
    assert [note.subplot_id for note in inputs.findings if note.rejects] == ["a"]


def test_two_censuses_in_one_sheet_are_not_added_up(tmp_path):
    plants = "plot_id,date,species,dbh\nP1,2020-12-30,Inga,5\nP1,2021-01-02,Inga,7\nP1,2025-05-01,Inga,6\n"
    with pytest.raises(InputError, match=r"row 4: .* Add a survey column"):
        read(tmp_path, field(plots="plot_id,area_m2\nP1,625\n", plants=plants))


@pytest.mark.parametrize(("survey", "batch"), [("2025", "its survey"), ("2020", "this sheet")])
def test_plots_whose_trees_never_arrived_are_refused_until_confirmed_empty(tmp_path, survey, batch):
    files = field(plots="plot_id,survey\nP1,2020\n", plots_b=f"plot_id,survey\nP2,{survey}\nP3,{survey}\n")
    with pytest.raises(InputError, match=f"plots_b.csv, row 2: .* any other of {batch}"):
        read(tmp_path, files | field(plants=ONE_PLANT))
    inputs = read(tmp_path, field(plots_seen="plot_id,visited\nP2,yes\nP3,yes\n"))
    assert [note.plot_id for note in findings(inputs, "plot_without_plants")] == ["P2", "P3"]


@pytest.mark.parametrize("spelling", ["1", "1.0", "1,0", "1.00", "001"])
def test_an_id_that_became_a_number_finds_its_plot(tmp_path, spelling):
    inputs = read(tmp_path, field(plots="plot_id\n01\n10\n", plants=f"plot_id;species;dbh\n{spelling};Inga;5\n"))
    assert cells(inputs, "plot_id") == ["01"]


def test_ids_that_two_files_spell_differently_stay_apart_with_a_warning(tmp_path):
    inputs = read(tmp_path, {f"areas {name}.csv": f"area_id,area_ha\n{name},2\n" for name in ("01", "1")})
    assert cells(inputs, "area_id", table="areas") == ["01", "1"]
    assert findings(inputs, "similar_ids")


NESTS = {
    "field/plots.csv": "plot_id\nP1\nP2\n",
    "field/subplots.csv": "plot,subplot,area_m2,min_dbh_cm\nP1,mid,250,10\nP1,big,500,30\nP1,small,50,\nP2,a,625,\n",
}


def test_plants_of_a_nest_are_placed_by_their_thickest_stem(tmp_path):
    rows = "P1,1,Inga,4,\nP1,2,Inga,10,\nP1,3,Inga,8,\nP1,3,Inga,31,\nP1,4,Inga,,dead\nP2,1,Inga,40,\n"
    inputs = read(tmp_path, NESTS | {"field/plants.csv": f"plot,tag,species,dbh,status\n{rows}"})
    assert cells(inputs, "subplot_id") == ["small", "mid", "big", "big", "small", "a"]
    with pytest.raises(InputError, match=r"row 3: .* names none"):
        read(tmp_path, {"field/plants.csv": "plot,species,dbh,height\nP1,Inga,4,3\nP1,Inga,,20\nP2,Inga,4,3\n"})


def test_expanded_plants_need_no_subplots_where_other_plots_have_them(tmp_path):
    rows = "P1,big,1,Inga,40,\nP2,a,1,Inga,9,\nP3,A,1,Inga,30,20\nP3,B,1,Inga,8,100\n"
    inputs = read(tmp_path, NESTS | {"field/plants.csv": f"plot,subplot,tag,species,dbh,trees_per_ha\n{rows}"})
    assert cells(inputs, "subplot_id", "plant_id") == [("big", "1"), ("a", "1"), (None, "A/1"), (None, "B/1")]


@pytest.mark.parametrize(("inner_cm", "is_held"), [(12, True), (25, False)])
def test_stated_areas_with_sorted_plants_are_a_nest_that_lacks_its_classes(tmp_path, inner_cm, is_held):
    stems = [("big", 21), ("big", 30), ("big", 44), ("small", 6), ("small", inner_cm)]
    files = {
        "field/subplots.csv": "plot,subplot,area_m2\nP1,big,500\nP1,small,100\n",
        "field/plants.csv": "plot,subplot,species,dbh\n" + "".join(f"P1,{name},Inga,{cm}\n" for name, cm in stems),
    }
    assert bool(findings(read(tmp_path, files), "size_classes_missing")) == is_held
