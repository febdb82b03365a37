"""Farm registers, from registration forms and from a GIS."""

import json
from datetime import date

import pytest

from ingest.errors import InputError
from tests.ingest.surveys.servers import central, central_files, kobo, plot
from tests.input_files import cells, findings, read

# 0.001 degrees at the equator are 111.32 m by 110.57 m.
SQUARE_HA = 1.2309


def corners(at):
    west = 35 + at / 100
    return [(west, 0), (west + 0.001, 0), (west + 0.001, 0.001), (west, 0.001), (west, 0)]


def shape(at):
    return ";".join(f"{y:.4f} {x:.4f} 1650.0 3.2" for x, y in corners(at))


def areas(inputs, *more):
    sizes = [size and round(size / SQUARE_HA, 3) for size in cells(inputs, "area_ha", table="areas")]
    others = [cells(inputs, name, table="areas") for name in ("area_id", *more)]
    return list(zip(*others, sizes, strict=True))


def farm(at, **more):
    return {"farm_id": f"F{at}", "name": "Jane Invented", "phone": "0700", "boundary": shape(at)} | more


def has_no_name(inputs):
    return "Jane" not in repr([inputs.findings, [table.to_pylist() for table in inputs.tables.values()]])


@pytest.mark.parametrize("file", ["areas.zip", "farms.zip", "Registro de fincas.zip", "areas/a.zip", "field/base.zip"])
def test_a_registration_form_beside_a_survey_of_plots(tmp_path, file):
    register = central(farm(1), farm(2, ReviewState="rejected"), farm(3))
    inputs = read(tmp_path, {file: register, "field/trees.zip": central(plot(area_id="F1"))})
    assert areas(inputs) == [("F1", 1), ("F3", 1)]
    assert cells(inputs, "plot_id", table="plots") == ["P1"]
    assert has_no_name(inputs)


def test_a_file_named_for_farms_is_not_added_to_the_areas(tmp_path):
    inputs = read(tmp_path, {"areas.csv": "area_id,area_ha\nA,1\n", "farms_old.zip": central(farm(1))})
    assert cells(inputs, "area_id", table="areas") == ["A"]
    assert findings(inputs, "file_not_read")


def test_a_survey_of_plots_without_its_trees_is_not_land_to_credit(tmp_path):
    with pytest.raises(InputError, match="no sheet of trees"):
        read(tmp_path, {"field/farm_survey.zip": central(farm(1, plot_id="P1"))})


@pytest.mark.parametrize(
    "answers",
    [
        {"farmer/name": "Jane", "farmer/number": "0700123456", "farmer/id": "A7", "land/walk_the_edge": shape(1)},
        {"Nombre": "Jane", "Código del productor": "A7", "Polígono": shape(1), "rol": "jefa de hogar"},
        {"Farm name": "Jane's", "Farmer": "Jane", "Farmer ID": "A7", "Farm boundary": shape(1), "Size": "small"},
    ],
)
def test_a_farmers_code_names_the_area_and_a_name_never_does(tmp_path, answers):
    inputs = read(tmp_path, {"field/k.xlsx": kobo(answers)})
    assert areas(inputs, "farmer_id") == [("A7", "A7", 1)]
    assert has_no_name(inputs)


def test_a_farm_with_no_code_gets_one_that_outlasts_an_edit(tmp_path):
    first, second = (
        read(tmp_path / name, {"areas.xlsx": kobo({"name": name, "boundary": shape(1), "_uuid": name})})
        for name in ("Jane", "Janet")
    )
    assert areas(first) == areas(second)
    assert findings(first, "area_id_made_up")
    assert has_no_name(first)


def test_terms_of_enrolment(tmp_path):
    answers = farm(1, farmer_id="A7", role="control", date_joined="2021-05-01", today="2025-03-14")
    inputs = read(tmp_path, {"areas.zip": central(answers)})
    assert areas(inputs, "farmer_id", "role", "enrolled_on") == [("F1", "A7", "control", date(2021, 5, 1), 1)]


def test_two_boundaries_must_be_told_apart(tmp_path):
    files = {"areas.zip": central({"farm_id": "F1", "house": shape(1), "coffee": shape(2)})}
    with pytest.raises(InputError, match='"house", "coffee"'):
        read(tmp_path, files)
    assert areas(read(tmp_path, files, columns={"coffee": "geometry", "house": "ignore"})) == [("F1", 1)]


@pytest.mark.parametrize("layout", ["central", "loose", "kobo"])
def test_parcels_in_a_repeat_are_one_farm(tmp_path, layout):
    parcels = [{"parcel_id": at, "boundary": shape(at)} for at in (1, 2)]
    answers = {"farm_id": "F1", "parcel": [*parcels, {"parcel_id": ""}], "child": [{"name": "Jane", "age": 7}]}
    files = {
        "central": {"field/a.zip": central(answers)},
        "loose": {f"areas/{name}": text for name, text in central_files(answers).items()},
        "kobo": {"farms.xlsx": kobo(answers)},
    }
    inputs = read(tmp_path, files[layout])
    assert areas(inputs) == [("F1", 2)]
    assert [note for note in inputs.findings if note.severity != "info"] == []
    assert has_no_name(inputs)


def test_parcels_with_sizes_add_up_and_one_without_is_reported(tmp_path):
    parcels = [{"parcel_id": at, "size_acres": size} for at, size in enumerate((1, 1, ""), 1)]
    inputs = read(tmp_path, {"areas.zip": central({"farm_id": "F1", "parcel": parcels})})
    assert cells(inputs, "area_ha", table="areas") == [pytest.approx(0.80937, rel=1e-4)]
    assert [(note.area_id, note.source_row) for note in findings(inputs, "parcel_without_land")] == [("F1", 4)]


def test_parcels_with_terms_of_their_own_stay_apart(tmp_path):
    parcels = [{"boundary": shape(at), "enrolled_on": f"202{at}-01-01"} for at in (1, 2)]
    inputs = read(tmp_path, {"areas.zip": central({"farmer_id": "A7", "parcel": parcels})})
    assert areas(inputs, "farmer_id", "enrolled_on") == [(f"A7-{at}", "A7", date(2020 + at, 1, 1), 1) for at in (1, 2)]


def geojson(*properties, rings=None):
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for own, ring in zip(properties, rings or map(corners, range(9)), strict=False)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.mark.parametrize("file", ["areas.geojson", "farms.geojson"])
@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ([{"plot_id": "X"}, {"plot_id": "Y"}], [("X", None), ("Y", None)]),
        ([{"FarmerID": code, "name": "Jane"} for code in "AB"], [("A", "A"), ("B", "B")]),
        ([{"plot_id": code, "farmer_id": "A"} for code in "XY"], [("X", "A"), ("Y", "A")]),
        ([{"plot_id": 1, "farmer_id": code} for code in "AB"], [("A-1", "A"), ("B-1", "B")]),
        ([{"name": f"F{at}", "farmer_id": "A"} for at in (1, 2)], [("F1", "A"), ("F2", "A")]),
    ],
)
def test_shapes_whose_ids_are_those_of_parcels_or_farmers(tmp_path, file, properties, expected):
    inputs = read(tmp_path, {file: geojson(*properties)})
    assert areas(inputs, "farmer_id") == [(*ids, 1) for ids in expected]
    assert has_no_name(inputs)


@pytest.mark.parametrize("latitude", [95, -950, 1e300])
def test_one_latitude_out_of_range_costs_only_its_farm(tmp_path, latitude):
    bad = [(x, latitude if at == 2 else y) for at, (x, y) in enumerate(corners(1))]
    inputs = read(tmp_path, {"areas.geojson": geojson({"plot_id": "X"}, {"plot_id": "Y"}, rings=[corners(0), bad])})
    assert areas(inputs) == [("X", 1), ("Y", None)]
    assert [(note.area_id, note.source_row) for note in inputs.findings if note.severity == "error"] == [("Y", 2)]
