"""reference/equations and the published equations, as they reach raw.equations."""

import math

import duckdb
import pyarrow as pa
import pytest

from ingest.equations import compile_equations, equation_macro
from ingest.equations.catalogue import MAX_EQUATIONS
from ingest.errors import InputError
from ingest.schema import TABLES
from ingest.settings import Settings

BASE = {"equation_id": "own", "applies_to": "Inga", "expression": "0.1 * dbh^2", "unit": "kg"}


def compiled(*changes, **field):
    rows = [
        BASE | {"source_file": "reference/equations.csv", "source_row": number} | change
        for number, change in enumerate(changes, start=2)
    ]
    tables = {
        "plants": pa.table({"plot_id": ["P1"]}),
        "equations": pa.Table.from_pylist(rows, TABLES["equations"].arrow_schema),
    }
    result = compile_equations(tables, Settings(project={"name": "test"}, field=field))
    return {row["equation_id"]: row for row in result["equations"].to_pylist()}


def kilograms(row, **sizes):
    return duckdb.sql(f"select {row['expression_sql'].format(**sizes)}").fetchall()[0][0]


def test_tonnes_become_kilograms_and_the_inputs_are_named():
    row = compiled({"expression": "0.001 * d10 * h", "unit": "t"})["own"]
    assert kilograms(row, d10=4, h=3) == pytest.approx(12)
    assert [row[f"needs_{name}"] for name in ("dbh", "d10", "height", "wood_density")] == [False, True, True, False]


def test_the_range_policy_is_the_rows_else_the_setting():
    rows = compiled({"out_of_range": "cap"}, {"equation_id": "other", "rank": 2}, out_of_range="extrapolate")
    assert (rows["own"]["out_of_range"], rows["other"]["out_of_range"]) == ("cap", "extrapolate")


def test_published_equations_are_off_until_named():
    assert not any(row["is_enabled"] for row in compiled().values())
    rows = compiled(published_equations=["yuliasmara_cocoa"])
    assert [name for name, row in rows.items() if row["is_enabled"]] == ["yuliasmara_cocoa"]
    with pytest.raises(InputError, match=r'treeledger\.toml.*"cocoa".*yuliasmara_cocoa'):
        compiled(published_equations=["cocoa"])


def test_published_equations_give_their_figures():
    rows = compiled()
    printed_eq6 = 1.0787 * math.exp(-2.575) * 5**2.474
    assert kilograms(rows["pt006_eq6_alternative"], d10=5) / printed_eq6 == pytest.approx(0.83, abs=0.005)
    assert kilograms(rows["segura_2006_coffee"], d10=4, h=2) == pytest.approx(10**-1.113 * 4**1.578 * 2**0.581)
    assert kilograms(rows["yuliasmara_cocoa"], dbh=10) == pytest.approx(0.1208 * 10**1.98)
    assert kilograms(rows["goodman_2013_palm"], dbh=20) == pytest.approx(math.exp(-3.3488) * 20**2.7483)
    assert all("second-hand" in row["source"].lower() for row in rows.values())


@pytest.mark.parametrize(
    "changes",
    [
        [{}, {"applies_to": "Cordia"}],
        [{}, {"equation_id": "other", "rank": 2}],
        [{"max_dbh_cm": 30, "out_of_range": "next"}, {"equation_id": "other"}],
    ],
)
def test_rows_that_leave_no_doubt_are_accepted(changes):
    own = {name for name, row in compiled(*changes).items() if row["origin"] == "project"}
    assert own == {change.get("equation_id", "own") for change in changes}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([{"expression": "0,1 * dbh"}], 'row 2: equation "own" has an expression that .* with a point'),
        ([{"expression": "50 * rho"}], "row 2: .* does not depend on the size"),
        ([{"max_d10_cm": 9}], "row 2: .* range for d10, which its expression does not take"),
        ([{"min_dbh_cm": 30, "max_dbh_cm": 5}], "row 2: .* empty range"),
        ([{"equation_id": "pt006_eq7"}], "row 2: .* ships with treeledger"),
        (
            [{}, {"applies_to": "Cordia", "unit": "t"}],
            "row 3: .* defined differently in reference/equations.csv, row 2",
        ),
        ([{}, {"equation_id": "other", "applies_to": "INGA"}], "row 3: .* different ranks"),
        ([{}] * (MAX_EQUATIONS + 1), "past the limit of 2,000"),
    ],
)
def test_unusable_rows_are_refused_by_file_and_row(changes, message):
    with pytest.raises(InputError, match=rf"^reference/equations\.csv, .*{message}"):
        compiled(*changes)


def test_the_macro_evaluates_each_equation_by_its_id():
    rows = compiled({"equation_id": "it's {dbh}"}, {"applies_to": "Cordia", "expression": "ln(h - 9)", "unit": "t"})
    with duckdb.connect() as database:
        database.execute("create schema raw")
        database.execute(equation_macro(pa.Table.from_pylist(list(rows.values()))))
        ask = "select raw.equation_kg(?, 20, null, ?, null)"
        plants = [("it's {dbh}", None), ("own", 19), ("own", 1), ("absent", 19)]
        kg = [database.execute(ask, plant).fetchone()[0] for plant in plants]
        assert kg == pytest.approx([40, 1000 * math.log(10), math.nan, None], nan_ok=True)
        database.execute(equation_macro(TABLES["equations"].arrow_schema.empty_table()))
        assert database.execute(ask, ("own", 19)).fetchone() == (None,)
