"""The dbt project as an analytics engineer meets it."""

import json
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from dagster_project.cli.pipeline import run_project
from dagster_project.outputs.compare import compare_warehouses
from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.generate_sources import SOURCES_FILE, sources_yaml
from dagster_project.project.publish.record import Record
from ingest.errors import InputError
from tests.paths import ROOT
from tests.projects import treeledger, write_files


def test_unit_tests_pass(demo, tmp_path):
    folder = ProjectFolder(demo.copy_to(tmp_path).folder)
    done = treeledger("dbt", folder.root, "test", "--select", "test_type:unit")
    assert done.returncode == 0, done.stdout[-6000:]
    results = json.loads((folder.dbt / "target" / "run_results.json").read_bytes())["results"]
    assert len(results) == len(parsed_manifest()["unit_tests"]) > 0


def test_every_column_is_declared_as_built_and_described(demo, tmp_path):
    folder = ProjectFolder(demo.copy_to(tmp_path).folder)
    with duckdb.connect(str(folder.database), read_only=True) as working:
        for relation in Catalog(parsed_manifest()).by_id.values():
            built = working.sql(f"from {relation.name}")
            declared = [(name, working.type(type_)) for name, type_ in relation.types.items()]
            assert list(zip(built.columns, built.types, strict=True)) == declared, relation.name
            assert relation.description, relation.name
            assert all(relation.comments.values()), relation.name


def test_the_published_file_has_only_commented_tables_in_format_1_0(small):
    assert small.rows("select distinct table_schema, table_type from information_schema.tables order by 1") == [
        {"table_schema": schema, "table_type": "BASE TABLE"} for schema in ("main", "marts")
    ]
    for listing in ("duckdb_tables()", "duckdb_columns()"):
        assert small.rows(f"from {listing} where not internal and coalesce(comment, '') = ''") == []
    header = (small.output / "warehouse.duckdb").read_bytes()[:20]
    assert int.from_bytes(header[12:20], "little") == 64  # the storage version of DuckDB 0.10 to 1.1


def empty_tables(folder):
    with duckdb.connect(str(folder.database), read_only=True) as working:
        return {name for name in Catalog(parsed_manifest()).by_name if not working.sql(f"from {name}").fetchall()}


def test_plain_dbt_builds_what_a_run_publishes(build, tmp_path, monkeypatch):
    """With no input a run skips most models. dbt itself, which skips none, must agree, but for two unused lookups."""
    empty = build("empty", lambda folder: write_files(folder, {"treeledger.toml": '[project]\nname = "Empty"\n'}))
    assert empty.rows("from marts.stages where status != 'skipped' or reason = ''") == []
    folder = ProjectFolder(empty.copy_to(tmp_path / "project").folder)
    left_empty = empty_tables(folder)
    done = treeledger("dbt", folder.root, "docs", "generate", "--no-compile")
    assert (folder.dbt / "target" / "index.html").exists(), done.stdout
    places = ["--target-path", tmp_path / "target", "--log-path", tmp_path / "logs"]
    monkeypatch.setenv("TREELEDGER_PROJECT", str(folder.root))
    command = [Path(sys.executable).with_name("dbt"), "build", "--exclude-resource-type", "unit_test", *places]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT / "dbt", check=False)
    assert done.returncode == 0, done.stdout[-4000:]
    assert "WARNING" not in done.stdout
    assert empty_tables(folder) == left_empty - {"intermediate.int_equations", "intermediate.int_known_names"}
    found = compare_warehouses(folder.warehouse, folder.database, Record.read(folder.output).grains, tmp_path / "spill")
    assert (found.marts, found.new, found.gone) == ([], [], [])


def test_a_users_own_model_is_published_and_their_test_can_block(small, tmp_path, monkeypatch):
    for name in ("DBT_EMPTY", "DBT_ENGINE_EMPTY"):  # left over from other work, and ignored
        monkeypatch.setenv(name, "true")
    project = small.copy_to(tmp_path)
    own = {
        "models/payments.sql": "select area_id, net_tco2e * {{ price() }} as amount from {{ ref('area_benefits') }}",
        "models/payments.yml": "models:\n  - name: payments\n    description: What we'll pay.\n",
        "macros/price.sql": "{% macro price() %}20{% endmacro %}",
    }
    write_files(tmp_path, own)
    run_project(ProjectFolder(tmp_path))
    amount = pytest.approx((40 - 10) * 2 * 0.47 * 44 / 12 * 20)
    assert project.value("select amount from marts.payments") == amount
    assert project.value("select comment from duckdb_tables() where table_name = 'payments'") == "What we'll pay."

    over_budget = {
        "macros/price.sql": "{% macro price() %}30{% endmacro %}",
        "tests/within_budget.sql": "select * from {{ ref('payments') }} where amount > 2500",
    }
    write_files(tmp_path, over_budget)
    with pytest.raises(InputError, match=r"tests/within_budget\.sql: within_budget failed"):
        run_project(ProjectFolder(tmp_path))
    assert project.value("select amount from marts.payments") == amount

    write_files(tmp_path, {"models/typo.sql": "select * from {{ ref('plotz') }}"})
    with pytest.raises(InputError, match=r"(?s)models/typo\.sql.*plotz"):
        run_project(ProjectFolder(tmp_path))


def test_the_input_sources_follow_the_schema():
    assert SOURCES_FILE.read_text(encoding="utf-8") == sources_yaml(), "run `make generated`"
