import csv
import io
import zipfile
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from ingest.errors import InputError
from tests.input_files import cells, findings, read
from tests.paths import CASES, DATA, needs_shared

SHAPE = "0.0 36.0 0 3;0.0 36.000225 0 3;0.000225 36.000225 0 3;0.000225 36.0 0 3;0.0 36.0 0 3"
SUBPLOT = "u1/sub_plot[1]"
ENTRY = f"{SUBPLOT}/new_vegetation"


def acorn(**plot):
    """One subplot with a two-stemmed tree, a group of 20 with two samples, and maize; and one empty subplot."""
    plants = [f"{ENTRY}[1]/m[1]", f"{ENTRY}[2]/m[1]", f"{ENTRY}[2]/m[2]"]
    return {
        "data": [{"starttime": "Mar 14, 2025 9:12:00 AM", "plot_id_acorn": "A1", "KEY": "u1"} | plot],
        "sub_plot": [
            {"gt_subplot": SHAPE, "PARENT_KEY": "u1", "KEY": SUBPLOT},
            {
                "gt_subplot": SHAPE.replace("36.000225", "36.001225").replace("36.0 ", "36.001 "),
                "PARENT_KEY": "u1",
                "KEY": "u1/sub_plot[2]",
            },
        ],
        "new_vegetation": [
            {"woody_species": "inga_edulis", "vegetation_type_number": 1, "PARENT_KEY": SUBPLOT, "KEY": f"{ENTRY}[1]"},
            {
                "woody_species": "other",
                "other_species": "Café",
                "vegetation_type_number": 20,
                "tree_year_planted": "Jan 1, 2018",
                "PARENT_KEY": SUBPLOT,
                "KEY": f"{ENTRY}[2]",
            },
            {
                "non_woody_species": "zea_mays",
                "coverage_vegetation": 40,
                "coverage_height": 2,
                "PARENT_KEY": SUBPLOT,
                "KEY": f"{ENTRY}[3]",
            },
        ],
        "vegetation_measurements": [
            {"tree_height_m": height, "nr_stems_bh": at_bh, "nr_stems_10cm": at_10, "PARENT_KEY": key[:-5], "KEY": key}
            for key, height, at_bh, at_10 in zip(plants, (9, 2, 3), (2, "", ""), ("", 7, 8), strict=True)
        ],
        "circumference_bh_group": [
            {name: size, "PARENT_KEY": plants[plant], "KEY": f"{plants[plant]}/c[{stem}]"}
            for plant, stem, name, size in (
                (0, 1, "circumference_bh", 40),
                (0, 2, "circumference_bh", 50),
                (1, 1, "circumference_10cm", 11),
                (2, 1, "circumference_10cm", 22),
            )
        ],
    }


def grid(rows, headers=()):
    headers = list(dict.fromkeys([*headers, *(name for row in rows for name in row)]))
    return [headers, *([row.get(name, "") for name in headers] for row in rows)]


def workbook(sheets):
    return {name: grid(rows) for name, rows in sheets.items()}


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(grid(rows))
    return text.getvalue()


def test_acorns_long_layout(tmp_path):
    inputs = read(tmp_path, {"field/export.xlsx": workbook(acorn())})
    assert cells(inputs, "species", "habit", "height_m", "n_stems", "group_size", "planting_year", "cover_percent") == [
        *[("Inga edulis", None, 9, 2, None, None, None)] * 2,
        ("Café", None, 2, 7, 20, 2018, None),
        ("Café", None, 3, 8, 20, 2018, None),
        ("Zea mays", "non_woody", 2, None, None, None, 40),
    ]
    assert cells(inputs, "circumference_cm")[:2] == [40, 50]
    assert cells(inputs, "d10_cm")[2:4] == pytest.approx([3.5014, 7.0028], abs=1e-4)
    tags, groups = cells(inputs, "plant_id"), cells(inputs, "group_id")
    assert tags[0] == tags[1] and len(set(tags)) == 4
    assert groups[2] == groups[3] is not None
    assert cells(inputs, "source_sheet", "source_row")[1] == ("circumference_bh_group", 3)
    assert cells(inputs, "subplot_id", table="subplots") == ["1", "2"]
    assert cells(inputs, "plot_id", "survey_date", table="plots") == [("A1", date(2025, 3, 14))]


@needs_shared
def test_every_column_of_acorns_form_is_understood_and_no_device_detail_gets_through(tmp_path):
    with (DATA / "acorn_form/columns.csv").open() as file:
        names = list(csv.DictReader(file))
    private = dict.fromkeys(
        ("deviceid", "devicephonenum", "username", "device_info", "caseid", "enumerator_id"), "+000 555"
    )
    sheets = {
        name: grid(rows, [row["column"] for row in names if row["sheet"].startswith(str(number))])
        for number, (name, rows) in enumerate(
            acorn(enumerator_name="Team A", enumerator="17", dbh_method="tape", **private).items(), 1
        )
    }
    inputs = read(tmp_path, {"field/export.xlsx": sheets})
    assert cells(inputs, "circumference_cm")[:2] == [40, 50]
    assert cells(inputs, "collector", table="plots") == ["Team A"]
    assert not findings(inputs, "measurement_not_read")
    assert "000 555" not in repr([inputs.findings, [table.to_pylist() for table in inputs.tables.values()]])


def test_the_forms_unit_and_count_of_measured_subplots(tmp_path):
    inputs = read(tmp_path, {"field/export.xlsx": workbook(acorn(dbh_unit="mm", measured_subplots=1))})
    assert cells(inputs, "circumference_cm")[:2] == [4, 5]
    assert cells(inputs, "subplot_id", table="subplots") == ["1"]


@pytest.mark.parametrize(
    ("kept", "message"),
    [
        (["data"], "no sheet of trees"),
        (["data", "sub_plot"], "no sheet of trees"),
        (["data", "sub_plot", "new_vegetation", "vegetation_measurements"], "no sheet with the trees' diameters"),
        (["data", "sub_plot", "vegetation_measurements", "circumference_bh_group"], "in no sheet of the export"),
    ],
)
def test_an_export_that_lacks_a_sheet_is_refused(tmp_path, kept, message):
    others = {"field/plots.csv": "plot_id\nP1\n", "field/plants.csv": "plot_id,species,dbh\nP1,Inga,5\n"}
    with pytest.raises(InputError, match=message):
        read(tmp_path, others | {"field/export.xlsx": {name: workbook(acorn())[name] for name in kept}})


def test_a_missing_second_sheet_of_stems_is_refused(tmp_path):
    sheets = acorn()
    sheets["circumference_bh_group"].pop()
    sheets["vegetation_measurements"][2] |= {"diameter_bh_group_count": 1, "SET-OF-diameter_bh_group": "x"}
    with pytest.raises(InputError, match="row 4: this row has entries in diameter_bh_group"):
        read(tmp_path, {"field/export.xlsx": workbook(sheets)})


def test_an_export_given_twice_counts_once(tmp_path):
    files = {f"field/form-{name}.csv": as_csv(rows) for name, rows in acorn().items()}
    inputs = read(tmp_path, files | {"field/export.xlsx": workbook(acorn())})
    assert len(inputs.tables["plants"]) == 5
    assert findings(inputs, "copy_skipped")


def test_two_versions_of_a_submission_are_refused(tmp_path):
    edited = acorn()
    edited["circumference_bh_group"][0]["circumference_bh"] = 41
    with pytest.raises(InputError, match="with other answers"):
        read(tmp_path, {"field/a.xlsx": workbook(acorn()), "field/b.xlsx": workbook(edited)})


def central(*states):
    """ODK Central's zip for a form of one's own: a plot with a repeat of trees, submitted once for each state."""
    plots = [
        {
            "SubmissionDate": "2025-04-01T10:00:00Z",
            "site-plot_id": "P1",
            "site-area_m2": 400,
            "site-date": "2025-03-30",
            "KEY": f"u{number}",
            "Status": "not decrypted",
            "ReviewState": state,
        }
        for number, state in enumerate(states)
    ]
    trees = [
        {
            "id-especie": "Inga",
            "size-dap": 10 + number,
            "gps-Latitude": 1.5,
            "gps-Longitude": 36.5,
            "PARENT_KEY": f"u{number}",
            "KEY": f"u{number}/tree[1]",
        }
        for number in range(len(states))
    ]
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("form.csv", as_csv(plots))
        archive.writestr("form-tree.csv", as_csv(trees))
    return {"field/form.zip": content.getvalue()}


def test_odk_central_without_rejected_submissions(tmp_path):
    inputs = read(tmp_path, central("rejected", "approved"))
    assert cells(inputs, "plot_id", "survey", "dbh_cm", "latitude", "source_sheet") == [
        ("P1", "2025", 11, 1.5, "form-tree.csv")
    ]
    assert cells(inputs, "area_m2", table="plots") == [400]


def test_a_plot_submitted_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match='plot "P1" was already submitted'):
        read(tmp_path, central("", ""))


def test_a_form_with_one_tree_to_a_submission(tmp_path):
    rows = [
        {
            "site/plot_id": "P1",
            "tree/species": "Inga",
            "tree/dbh": size,
            "_id": 1,
            "_uuid": size,
            "_status": "submitted_via_web",
            "_validation_status": state,
        }
        for size, state in ((5, ""), (6, "Not Approved"))
    ]
    inputs = read(tmp_path, {"field/plots.csv": "plot_id\nP1\n", "field/kobo.csv": as_csv(rows)})
    assert cells(inputs, "dbh_cm", "status") == [(5, None)]


def test_a_repeat_of_corners(tmp_path):
    sheets = {
        "data": [{"plot_id": "P1", "KEY": "u1", "instanceID": "u1"}],
        "corner": [
            {"point": fix, "PARENT_KEY": "u1", "KEY": f"u1/corner[{at}]"}
            for at, fix in enumerate(SHAPE.split(";")[:4], 1)
        ],
        "tree": [{"species": "Inga", "dbh": "5;6", "PARENT_KEY": "u1", "KEY": "u1/tree[1]"}],
    }
    inputs = read(tmp_path, {"field/export.xlsx": workbook(sheets)})
    # 0.000225 degrees at the equator are 25.05 m by 24.88 m.
    assert cells(inputs, "area_m2", table="plots") == [pytest.approx(623.1, rel=1e-3)]
    assert cells(inputs, "dbh_cm", "stem_number") == [(5, 1), (6, 2)]


def test_acorns_wide_layout(tmp_path):
    def entry(at, **answers):
        return {f"{name}_{at}": value for name, value in answers.items()}

    row = (
        {"starttime": "2025-03-14 09:12", "enumerator_name": "Team A", "gt_plot": ""}
        | {
            "gt_subplot_1": SHAPE,
            "gt_subplot_2": SHAPE.replace("36.000225", "36.001225").replace("36.0 ", "36.001 "),
            "gt_subplot_3": "",
        }
        | entry(
            "1_1",
            nr_trees=10,
            tree_plant_crop_species="theobroma_cacao",
            tree_height_m=3,
            nr_stems=25,
            tree_circumference_cm=20,
            prune_heigth=2,
            tree_year_planted=date(2018, 1, 1),
        )
        | entry(
            "1_2",
            nr_trees=1,
            tree_plant_crop_species="other",
            other_species="Guaba",
            tree_height_m=9,
            nr_stems=3,
            tree_circumference_cm=60,
        )
        | entry("1_3", tree_plant_crop_species="maize", crop_height_m=2, coverage_percentage=30)
        | entry("2_1", nr_trees="", tree_plant_crop_species="")
    )
    inputs = read(tmp_path, {"field/v3.xlsx": {"data": grid([row])}})
    assert cells(
        inputs, "species", "group_size", "n_stems", "circumference_cm", "height_m", "planting_year", "source_row"
    ) == [
        ("Theobroma cacao", 10, 2, 20, 3, 2018, 2),
        ("Guaba", None, 3, 60, 9, None, 2),
        ("Maize", None, None, None, 2, None, 2),
    ]
    assert cells(inputs, "subplot_id", table="subplots") == ["1", "2"]


@needs_shared
def test_the_long_form_exported_wide_gives_the_same_plants(tmp_path):
    path = CASES / "acorn_export/field/ground_truth.xlsx"
    book, submissions = CalamineWorkbook.from_path(path), {}
    for name in book.sheet_names:
        headers, *rows = book.get_sheet_by_name(name).to_python()
        for row in (dict(zip(headers, row, strict=True)) for row in rows):
            key, *repeats = row["KEY"].split("/")
            suffix = "".join(f"_{repeat.split('[')[1][:-1]}" for repeat in repeats)
            submissions.setdefault(key, {"KEY": key}).update(
                {header + suffix: value for header, value in row.items() if "KEY" not in header}
            )
    columns = ("plot_id", "subplot_id", "plant_id", "species", "circumference_cm", "height_m", "n_stems", "group_size")
    wide = read(tmp_path / "wide", {"field/export.csv": as_csv(list(submissions.values()))})
    long = read(tmp_path / "long", {"field/export.xlsx": path.read_bytes()})
    assert len(long.tables["plants"]) == 36
    assert cells(wide, *columns) == cells(long, *columns)


@pytest.mark.parametrize(("repeat", "count", "plants"), [("sample", 10, 2), ("sample", "", 2), ("tallos", "", 1)])
def test_a_repeat_of_diameters_lists_plants_unless_it_is_named_for_stems(tmp_path, repeat, count, plants):
    sheets = {
        "data": [{"plot_id": "P1", "n_trees": 50, "KEY": "u1", "instanceID": "u1"}],
        "kind": [{"species": "Inga", "n_plants": count, "PARENT_KEY": "u1", "KEY": "u1/kind[1]"}],
        repeat: [{"dbh": at, "PARENT_KEY": "u1/kind[1]", "KEY": f"u1/kind[1]/{repeat}[{at}]"} for at in (1, 2)],
    }
    inputs = read(tmp_path, {"field/export.xlsx": workbook(sheets)})
    assert len(set(cells(inputs, "plant_id"))) == plants
    assert cells(inputs, "group_size") == [count or None] * 2
