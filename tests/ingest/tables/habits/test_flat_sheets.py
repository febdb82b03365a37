"""One sheet with the plot on every row, and ForestGEO's tables, which are such sheets."""

import csv
import math

import pytest

from ingest.errors import InputError
from tests.input_files import cells, findings, read
from tests.paths import DATA, needs_shared


def flat(folder, header, *rows, plots=None):
    return read(folder, {"field/plots.csv": plots, "field/inventory.csv": "\n".join([header, *rows, ""])})


@pytest.mark.parametrize(
    ("header", "size", "area_m2"),
    [
        ("plot_area_m2", "500", 500),
        ("Luas plot (ha)", "0.05", 500),
        ("Plot size", "20 x 25 m", 500),
        ("Ukuran plot (m)", "20 x 25", 500),
        ("Plot dimensions", "20x25", 500),
        ("Plot diameter (m)", "20", 100 * math.pi),
        ("Radio (m)", "10", 100 * math.pi),
        ("Largo,Ancho", "25,20", 500),
    ],
)
def test_the_size_on_every_row(tmp_path, header, size, area_m2):
    rows = [f"P1,{size},hill,2025-03-14,Inga,5", f"P1,{size},hill,2025-03-15,Inga,6", f"P2,{size},vale,2025-03-16,,"]
    inputs = flat(tmp_path, f"plot,{header},stratum,date,species,dbh", *rows)
    plots = sorted(cells(inputs, "plot_id", "survey", "stratum", "area_m2", table="plots"))
    assert plots == [("P1", "2025", "hill", pytest.approx(area_m2)), ("P2", "2025", "vale", pytest.approx(area_m2))]
    assert cells(inputs, "dbh_cm") == [5, 6]
    assert not findings(inputs, "measurement_not_read")


@pytest.mark.parametrize(("second", "centre"), [("1.5,36.5", 1.5), ("1.50001,36.5", None)])
def test_a_position_is_the_plots_when_its_plants_share_it(tmp_path, second, centre):
    inputs = flat(tmp_path, "plot,radius_m,lat,lon,species,dbh", "P1,10,1.5,36.5,Inga,5", f"P1,,{second},Inga,6")
    assert cells(inputs, "latitude", table="plots") == [pytest.approx(centre)]
    assert (cells(inputs, "latitude") == [None, None]) == bool(centre)


def test_columns_that_differ_by_plant_are_not_the_plots(tmp_path):
    rows = ["P1,500,canopy,3,Inga,30", "P1,500,understorey,1,Inga,5"]
    inputs = flat(tmp_path, "plot,area_m2,stratum,radius,species,dbh", *rows)
    assert cells(inputs, "area_m2", "radius_m", table="plots") == [(500, None)]
    assert cells(inputs, "stratum", table="plots") in ([None], ["all"])


def test_crowns_are_no_nested_plots(tmp_path):
    rows = ["P1,4,Inga,40", "P1,4,Inga,30", "P1,1,Inga,8", "P1,1,Inga,6"]
    inputs = flat(tmp_path, "plot,radius,species,dbh", *rows, plots="plot_id,area_m2\nP1,500\n")
    assert cells(inputs, "trees_per_ha") == [None] * 4


def test_one_odd_size_is_refused_and_can_be_corrected(tmp_path):
    with pytest.raises(InputError, match=r'row 3: .* "50.0" here and "500.0"'):
        flat(tmp_path, "plot,plot_area_m2,species,dbh", "P1,500,Inga,30", "P1,50,Inga,5", "P1,500,Inga,20")
    fix = "table,plot_id,column,old_value,new_value,reason\nplots,P1,area_m2,50,500,slip\n"
    assert cells(read(tmp_path, {"corrections.csv": fix}), "area_m2", table="plots") == [500]


def test_the_plots_table_outranks_the_rows(tmp_path):
    rows = ["P1,400,hill,Inga,5", "P1,400,hill,Inga,6"]
    inputs = flat(tmp_path, "plot,area_m2,stratum,species,dbh", *rows, plots="plot_id,area_m2\np1,500\n")
    assert cells(inputs, "plot_id", "area_m2", "stratum", table="plots") == [("p1", 500, "hill")]
    assert findings(inputs, "plot_differs_from_table")


NESTED = ["P1,big,500,Inga,30", "P1,big,500,Inga,21", "P1,small,100,Inga,12", "P1,small,100,Inga,6"]


@pytest.mark.parametrize("second", ["subplot", "spare"])
def test_sizes_that_grow_with_the_diameter_are_nested(tmp_path, second):
    inputs = flat(tmp_path, f"plot,{second},area_m2,species,dbh", *NESTED)
    assert cells(inputs, "trees_per_ha") == [20, 20, 100, 100]
    assert cells(inputs, "area_m2", table="plots") == [500]


def test_stated_classes_and_equal_subplots_become_subplots(tmp_path):
    rows = [f"{row},{20 if 'big' in row else 5}" for row in NESTED]
    nested = flat(tmp_path, "plot,subplot,area_m2,species,dbh,min_dbh_cm", *rows)
    assert cells(nested, "subplot_id", "area_m2", "min_dbh_cm", table="subplots") == [
        ("big", 500, 20),
        ("small", 100, 5),
    ]
    rows = ["P1,a,625,Inga,30", "P1,b,625,Inga,5"]
    assert (
        cells(flat(tmp_path, "plot,subplot,subplot_area_m2,species,dbh", *rows), "area_m2", table="subplots")
        == [625] * 2
    )
    with pytest.raises(InputError, match="each subplot or of the whole plot"):
        flat(tmp_path, "plot,subplot,area_m2,species,dbh", *rows)


def test_overlapping_classes_are_refused(tmp_path):
    with pytest.raises(InputError, match="size classes overlap"):
        flat(tmp_path, "plot,subplot,area_m2,species,dbh", *NESTED, "P1,small,100,Inga,25")


def test_trees_per_ha_need_no_plots_table(tmp_path):
    assert cells(flat(tmp_path, "plot,species,dbh,TPH", "P1,Inga,30,20"), "plot_id", table="plots") == ["P1"]


def view_full_table(sizes):
    """Synthetic rows under some of ViewFullTable's headers."""
    header = "PlotName,PlotID,Genus,SpeciesName,Mnemonic,QuadratName,PX,PY,TreeID,Tag,StemTag,CensusID,PlotCensusNumber"
    rows = [
        ("1,1,1,501,501,14,1", f"{sizes[0]},2006-11-17,17122,1,alive"),
        ("1,1,1,501,501,14,1", "999,2006-11-17,17122,0,alive"),
        ("19,18,2,502,502,14,1", f"{sizes[1]},2006-11-17,17122,1,alive"),
        ("1,1,1,501,501,15,2", f"{sizes[2]},2012-01-30,19022,1,alive"),
        ("1,1,1,501,777,15,2", "NULL,2012-01-30,19022,1,broken below"),
        ("19,18,2,502,502,15,2", "NULL,2012-01-30,19022,1,missing"),
    ]
    lines = [f"site,1,Inga,laurina,INGLAU,621,{ids},{measured}" for ids, measured in rows]
    return [f"{header},DBH,ExactDate,Date,HighHOM,Status", *lines]


@pytest.mark.parametrize("sizes", [(171, 32, 180), (17.1, 3.2, 18)])
def test_view_full_table_in_either_unit(tmp_path, sizes):
    inputs = flat(tmp_path, *view_full_table(sizes))
    expected = [("1", "1", 17.1, "alive"), ("1", "2", 3.2, "alive"), ("2", "1", 18, "alive"), ("2", "1", None, "dead")]
    assert cells(inputs, "survey", "plant_id", "dbh_cm", "status") == expected
    assert set(cells(inputs, "species")) == {"Inga laurina"}
    plots = [
        (plot, str(day), area) for plot, day, area in cells(inputs, "plot_id", "survey_date", "area_m2", table="plots")
    ]
    assert plots == [("621", "2006-11-17", 400), ("621", "2012-01-30", 400)]


@needs_shared
def test_scbi_as_it_comes(tmp_path):
    inputs = read(tmp_path, {f"field/{path.name}": path.read_bytes() for path in (DATA / "scbi").glob("*.csv")})
    stems = []
    for number in (1, 2):
        with (DATA / f"scbi/scbi_stem{number}_4ha.csv").open(encoding="utf-8") as file:
            stems += [
                stem for stem in csv.DictReader(file) if stem["status"] == "A" and stem["dbh"] not in ("", "NULL", "0")
            ]
    living = [
        tuple(row)
        for *row, status in cells(inputs, "survey", "plot_id", "plant_id", "dbh_cm", "status")
        if status == "alive" and row[3]
    ]
    assert living == [(stem["CensusID"], stem["quadrat"], stem["treeID"], float(stem["dbh"]) / 10) for stem in stems]
    assert cells(inputs, "area_m2", table="plots") == [400] * 200
    assert dict(cells(inputs, "name", "scientific_name", table="species"))["acru"] == "Acer rubrum"
