import duckdb
import pyarrow as pa
import pytest

from ingest.errors import InputError
from ingest.schema import TABLES
from ingest.volume_equations import compile_volume_equations, volume_macro


def compiled(*rows):
    place = {"equation_id": "v", "applies_to": "*", "source_file": "reference/volume_equations.csv"}
    records = [place | {"source_row": number} | row for number, row in enumerate(rows, 2)]
    table = pa.Table.from_pylist(records, schema=TABLES["volume_equations"].arrow_schema)
    return compile_volume_equations({"volume_equations": table})["volume_equations"].to_pylist()


def test_an_expression_becomes_sql():
    [row] = compiled({"expression": "0.00004 * DBH^2 * h"})
    sql = row["expression_sql"].format(dbh="30::double", h="20::double")
    assert duckdb.connect().sql(f"select {sql}").fetchall()[0][0] == pytest.approx(0.72)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"expression": "d10^2"}], "row 2: .*d10"),
        ([{"expression": "dbh", "min_dbh_cm": 30, "max_dbh_cm": 10}], "row 2: .*empty range"),
        ([{"expression": "dbh"}, {"expression": "2 * dbh"}], "row 3: .*defined differently in row 2"),
    ],
)
def test_an_unusable_equation_is_refused_with_its_row(rows, message):
    with pytest.raises(InputError, match=message):
        compiled(*rows)


def test_the_database_macro_evaluates_each_equation_by_its_id():
    rows = [{"equation_id": "Huber's", "expression": "0.00004 * dbh^2 * h", "applies_to": "*"}]
    equations = pa.Table.from_pylist(rows, TABLES["volume_equations"].arrow_schema)
    with duckdb.connect() as database:
        database.execute("create schema raw")
        database.execute(volume_macro(compile_volume_equations({"volume_equations": equations})["volume_equations"]))
        ask = "select raw.equation_m3(?, 20, 10, null), raw.equation_m3('other', 20, 10, null)"
        assert database.execute(ask, ["Huber's"]).fetchone() == (pytest.approx(0.16), None)


def yield_table(*cells):
    names = ("dbh_cm", "height_m", "volume_m3")
    rows = [
        dict(zip(names, cell, strict=True), applies_to="Pinus", source_file="yield.csv", source_row=number)
        for number, cell in enumerate(cells, start=2)
    ]
    tables = {"volume_equations": [], "yield_tables": rows}
    return compile_volume_equations(
        {name: pa.Table.from_pylist(rows, TABLES[name].arrow_schema) for name, rows in tables.items()}
    )["yield_tables"]


def test_a_yield_table_is_named_after_its_species():
    table = yield_table((10, 20, 0.08), (20, 5, 0.07), (10, 5, 0.02), (10, 5, 0.02))
    assert set(table["table_id"].to_pylist()) == {"yield table of Pinus"}


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ((20, 10, 0.016), "a smaller tree in row 2"),
        ((10, 15, 0.006), "a smaller tree in row 2"),
        ((10, 10, 0.05), "the same tree in row 2"),
        ((20, None, 0.16), "in some rows only"),
    ],
)
def test_a_mistyped_cell_of_a_yield_table_is_refused(cell, problem):
    with pytest.raises(InputError, match=f"yield.csv, row 3: .*{problem}"):
        yield_table((10, 10, 0.04), cell)
