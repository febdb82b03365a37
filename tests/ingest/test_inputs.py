import csv
import random
from collections import Counter

import pytest

from ingest.schema import TABLES
from ingest.tables.values.arrays import plain
from tests.input_files import cells, read
from tests.paths import CASES, DATA, needs_shared


def records(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def plots_of(ids):
    return "plot_id,area_m2\n" + "".join(f"{plot_id},400\n" for plot_id in sorted(ids))


def test_every_table_has_its_declared_columns_and_types(tmp_path):
    inputs = read(
        tmp_path, {"field/plots.csv": plots_of(["P1"]), "field/plants.csv": "plot_id,species,dbh\nP1,Inga,5\n"}
    )
    for name, table in TABLES.items():
        rows = inputs.tables[name]
        assert [(column, plain(rows[column]).type) for column in rows.column_names] == [
            (field.name, field.type) for field in table.arrow_schema
        ]


@needs_shared
@pytest.mark.parametrize("seed", range(5))
def test_row_order_and_file_splitting_change_nothing(tmp_path, seed):
    case = CASES / "field_rules/field"
    header, *lines = (case / "plants.csv").read_text(encoding="utf-8").splitlines()
    land = {f"field/{name}": (case / name).read_bytes() for name in ("plots.csv", "subplots.csv")}
    whole = read(tmp_path / "whole", land | {"field/plants.csv": "\n".join([header, *lines])})
    random.Random(seed).shuffle(lines)
    parts = {f"field/plants_{part}.csv": "\n".join([header, *lines[part::3]]) for part in range(3)}
    columns = [column.name for column in TABLES["plants"].own_columns]
    assert Counter(cells(read(tmp_path / "split", land | parts), *columns)) == Counter(cells(whole, *columns))


@needs_shared
def test_cocoa_farms_with_a_column_map(tmp_path):
    path = DATA / "cocoa_ecuador/trees.csv"
    trees = records(path)
    files = {"field/plots.csv": plots_of({tree["plot_id"] for tree in trees}), "field/trees.csv": path.read_bytes()}
    inputs = read(tmp_path, files, columns={"name": "species", "year": "planting_year"})
    expected = [(tree["plot_id"], float(tree["diameter"]), int(float(tree["year"])), None) for tree in trees]
    assert cells(inputs, "plot_id", "dbh_cm", "planting_year", "group_id") == expected


@needs_shared
def test_forestgeo_censuses_with_file_settings(tmp_path):
    paths = {survey: DATA / f"scbi/scbi_stem{number}_4ha.csv" for number, survey in ((1, "2008"), (2, "2013"))}
    stems = [(survey, stem) for survey, path in paths.items() for stem in records(path) if stem["status"] != "P"]
    shared = {
        "path": "field/scbi_stem*",
        "table": "plants",
        "columns": {"quadrat": "plot_id", "dbh": "dbh_mm", "ExactDate": "survey_date"},
        "values": {"status": {"G": "dead"}},
        "skip_rows": {"status": ["P"]},
    }
    surveys = [{"path": f"field/{path.name}", "constants": {"survey": survey}} for survey, path in paths.items()]
    files = {f"field/{path.name}": path.read_bytes() for path in paths.values()}
    files["field/plots.csv"] = plots_of({stem["quadrat"] for _, stem in stems})
    inputs = read(tmp_path, files, files=[shared, *surveys])
    assert cells(inputs, "survey", "plot_id", "plant_id", "species", "dbh_cm", "status") == [
        (
            survey,
            stem["quadrat"],
            stem["treeID"],
            stem["sp"],
            float(stem["dbh"]) / 10 if stem["dbh"] not in ("", "NULL") else None,
            "alive" if stem["status"] == "A" else "dead",
        )
        for survey, stem in stems
    ]
