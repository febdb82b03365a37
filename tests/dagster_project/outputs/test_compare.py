import duckdb
import pytest

from dagster_project.outputs.compare import compare_warehouses

STORED = '{"intercept": -322.44434664634804, "alpha": 1e-05, "b04": [[0.30000000000000004, 2]]}'


@pytest.mark.parametrize(
    ("rebuilt", "differs"),
    [
        (STORED.replace("634804", "629375"), False),
        (STORED.replace("0.30000000000000004", "0.3"), False),
        (STORED.replace("0.30000000000000004", "0.31"), True),
        (STORED.replace("322.4443", "322.4444"), True),
        (STORED.replace("-322", "322"), True),
        (STORED.replace("1e-05", "1e-06"), True),
        (STORED.replace("b04", "b05"), True),
        ('{"intercept": -322.44434664634804}', True),
        (None, True),
    ],
)
def test_a_models_parameters_may_differ_only_by_rounding(tmp_path, rebuilt, differs):
    for name, parameters in (("stored", STORED), ("rebuilt", rebuilt)):
        with duckdb.connect(tmp_path / f"{name}.duckdb") as db:
            db.execute("create schema marts; create table marts.models (stratum varchar, parameters varchar)")
            db.execute("insert into marts.models values ('all', ?)", [parameters])
    found = compare_warehouses(
        tmp_path / "stored.duckdb", tmp_path / "rebuilt.duckdb", {"models": ["stratum"]}, tmp_path
    )
    assert bool(found.marts) == differs
