"""A revisit pack, from the sheets of one survey to those of the next."""

import ibis
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from dagster_project.outputs.field_pack import revisits
from ingest.inputs import read_inputs
from ingest.settings.load import load_settings
from tests.projects import copy_files, write_files

SQUARE = '"POLYGON((30 1,30.0002 1,30.0002 1.0002,30 1.0002,30 1))"'
FILES = {
    "treeledger.toml": 'project.name = "Hills"\ngeometry.correct_slope = true\nclaims.revisits = [5]\n',
    "field/plots.csv": f"""\
plot_id,survey_date,stratum,latitude,longitude,radius_m,area_m2,slope_deg,basal_area_factor,geometry
circle,2021-07-01,s,1.01,30,12,,20,,
mapped,2021-07-01,s,,,,,20,,{SQUARE}
nest,2021-07-01,s,1.02,30,,,30,,
prism,2021-07-01,s,1.03,30,,,25,2,
=1+1,2021-07-01,s,,,,400,0,,
sixth,2021-07-01,s,,,,400,0,,
""",
    "field/subplots.csv": "plot_id,subplot_id,radius_m,min_dbh_cm\nnest,in,5,5\nnest,out,15,20\n",
    "field/plants.csv": """\
plot_id,subplot_id,plant_id,species,dbh_cm,height_m,status,group_id,group_size
circle,,007,Cordia africana,30.5,15,,,
circle,,008,Cordia africana,12,9,,,
circle,,008,Cordia africana,8,9,,,
circle,,009,Cordia africana,20,,dead,,
mapped,,,Coffea arabica,4,2,,crop,50
mapped,,,Coffea arabica,5,2,,crop,50
nest,in,1,Cordia africana,7,6,,,
nest,out,2,Cordia africana,40,20,,,
prism,,1,Cordia africana,35,18,,,
=1+1,,1,Cordia africana,25,14,,,
sixth,,1,Cordia africana,25,14,,,
""",
}


def read(folder):
    inputs = read_inputs(folder, load_settings(folder))
    return {name: inputs.tables[name].to_pandas() for name in ("plots", "subplots", "plants")}, inputs.findings


def write_pack(project, folder):
    tables = {
        name: ibis.memtable(
            table.cast(pa.schema([(f.name, getattr(f.type, "value_type", f.type)) for f in table.schema]))
        )
        for name, table in read_inputs(project, load_settings(project)).tables.items()
        if name in ("plots", "subplots", "plants")
    }
    ids = ["circle", "mapped", "nest", "prism", "=1+1", "sixth"]
    queue = pd.DataFrame({"stratum": "s", "plot_id": ids, "revisit_rank": range(1, 7), "last_survey_year": 2021})
    years = ibis.memtable({"stratum": ["s"], "end_year": [2023]})
    visits = tables["plots"].mutate(is_accepted=True, subplot_count=1, year=2021)
    last = revisits.LastSurvey(ibis.memtable(queue), years, visits, **tables)
    revisits.write_revisit_pack(last, folder, load_settings(project))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = write_files(tmp_path_factory.mktemp("revisit"), FILES)
    write_pack(folder, folder / "output")
    return folder


def brought_back(project, folder, fill):
    """The project with its workbook, after `fill(sheet name, cells of a row by header)` has seen each row."""
    workbook = openpyxl.load_workbook(project / "output" / "revisit_workbook.xlsx")
    for sheet in workbook:
        headers = [cell.value for cell in sheet[1]]
        for cells in list(sheet.iter_rows(min_row=2, max_row=sheet.max_row + (sheet.title == "plants"))):
            fill(sheet.title, dict(zip(headers, cells, strict=True)))
    workbook.save(copy_files(project, folder) / "field" / "revisit.xlsx")
    return read(folder)


def grow(name, row):
    if name == "plots":
        row["survey_date"].value = "2023-07-01"
    if name == "plants" and row["last_survey"].value:
        row["dbh_cm"].value = row["last_dbh_cm"].value + 1
        row["group_size"].value = row["last_group_size"].value


def test_a_filled_pack_is_the_next_survey_of_the_same_land_and_tags(project, tmp_path):
    tables, findings = brought_back(project, tmp_path, grow)

    def same(name, *columns):
        rows = tables[name].query("plot_id != 'sixth'")
        rows = rows[rows.status != "dead"] if name == "plants" else rows
        rows = rows.assign(dbh_cm=rows.dbh_cm - (rows.survey == "2023")) if name == "plants" else rows
        first, second = (rows.loc[rows.survey == year, list(columns)] for year in ("2021", "2023"))
        pd.testing.assert_frame_equal(*(side.sort_values(list(columns), ignore_index=True) for side in (first, second)))

    same("plots", "plot_id", "area_m2", "basal_area_factor", "latitude", "longitude")
    same("subplots", "plot_id", "subplot_id", "area_m2", "min_dbh_cm")
    same("plants", "plot_id", "subplot_id", "plant_id", "species", "group_id", "group_size", "dbh_cm")
    assert tables["plants"].query("survey == '2023'").height_m.isna().all()
    assert not [each for each in findings if each.source_file == "field/revisit.xlsx" and each.severity != "info"]


def test_an_untouched_pack_changes_nothing(project, tmp_path):
    tables, findings = brought_back(project, tmp_path, lambda name, row: None)
    for name, before in read(project)[0].items():
        assert tables[name].astype(str).equals(before.astype(str))
    assert not [each for each in findings if each.source_file == "field/revisit.xlsx" and each.severity != "info"]


def test_a_tree_left_blank_is_gone_and_a_new_one_joins_the_survey(project, tmp_path):
    def fill(name, row):
        if row["plot_id"].value is None:
            for header, value in {"plot_id": "circle", "plant_id": "010", "species": "Ficus sur", "dbh_cm": 6}.items():
                row[header].value = value
        elif row["plot_id"].value == "circle" and not (name == "plants" and row["plant_id"].value == "007"):
            grow(name, row)

    tables, findings = brought_back(project, tmp_path, fill)
    assert tables["plots"].query("survey == '2023'").plot_id.tolist() == ["circle"]
    assert tables["plants"].query("survey == '2023'").plant_id.tolist() == ["008", "008", "010"]
    [blank] = [each for each in findings if each.code == "listed_plants_left_blank"]
    assert (blank.source_sheet, blank.source_row) == ("plants", 2)


@pytest.mark.parametrize(("visited", "surveys"), [("planned", ["2021", "2023"]), ("no", ["2021"])])
def test_an_undated_revisit_is_never_added_to_the_first_survey(project, tmp_path, visited, surveys):
    def fill(name, row):
        if name == "plots":
            row["visited"].value = visited
        elif visited == "planned":
            grow(name, row)

    plants = brought_back(project, tmp_path, fill)[0]["plants"].query("plot_id == 'nest'")
    assert plants.survey.astype(str).value_counts().to_dict() == dict.fromkeys(surveys, 2)


def test_the_maps_give_each_plot_its_place_in_the_queue(project):
    assert "revisit 3; stratum s" in (project / "output" / "field_pack.gpx").read_text()


def test_a_large_pack_is_split_between_plots(project, tmp_path, monkeypatch):
    monkeypatch.setattr(revisits, "PLANTS_PER_WORKBOOK", 5)
    write_pack(project, tmp_path)
    sheets = [pd.read_excel(path, "plants", engine="calamine") for path in sorted(tmp_path.glob("*.xlsx"))]
    parts = [sheet.plot_id.unique().tolist() for sheet in sheets]
    assert parts == [["circle", "mapped"], ["nest", "prism", "=1+1"]]


def test_the_demo_lists_every_plot_of_its_queue_with_its_living_stems(demo):
    workbooks = demo.output.glob("exports/revisit_pack/*.xlsx")
    plants = pd.concat(pd.read_excel(path, "plants", engine="calamine") for path in workbooks)
    assert set(plants.plot_id) == {row["plot_id"] for row in demo.rows("from marts.revisit_plots")}
    assert plants.dbh_cm.isna().all()
    assert plants.filter(regex="^last_(dbh|circumference|d10)").notna().any(axis=1).mean() > 0.5
