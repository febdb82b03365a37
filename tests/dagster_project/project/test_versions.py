import duckdb
import pytest

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest
from dagster_project.project.versions import Recipe, Versions


def version_of(rows):
    with duckdb.connect() as database:
        database.execute(f"create table t as from (values {rows}) as given(a, b)")
        versions = Versions(database, lambda _: None)
        versions.stamp("main.t", Recipe("", ()))
        return versions.data("main.t")


def test_a_data_version_ignores_the_order_of_rows_and_nothing_else():
    assert version_of("(1, 2), (3, 4)") == version_of("(3, 4), (1, 2)")
    others = ["(1, 2), (3, 4)", "(1, 4), (3, 2)", "(2, 1), (4, 3)", "(1, 2), (3, null)", "(1, 2), (3, 4), (3, 4)"]
    assert len({version_of(rows) for rows in [*others, "(1, 2.0), (3, 4.0)"]}) == 6


def test_staleness_follows_code_inputs_and_lost_tables():
    observed = {"file": "1"}
    recipes = {"main.a": Recipe("", ("file",)), "main.b": Recipe("", ("main.a",)), "main.c": Recipe("", ())}
    with duckdb.connect() as database:
        versions = Versions(database, observed.get)
        for name, recipe in recipes.items():
            database.execute(f"create table {name} as select 1 as n")
            versions.stamp(name, recipe)
        assert Versions(database, observed.get).stale(recipes) == []
        assert versions.stale(recipes | {"main.b": Recipe("edited", ("main.a",))}) == ["main.b"]
        observed["file"] = "2"
        assert versions.stale(recipes) == ["main.a", "main.b"]
        versions.stamp("main.a", recipes["main.a"])  # built again, with the same rows
        assert versions.stale(recipes) == []
        database.execute("create or replace table c as select 1 as n")
        assert Versions(database, observed.get).stale(recipes) == ["main.c"]


@pytest.mark.parametrize(
    ("sql", "settings"),
    [
        ("{{ setting('carbon.buffer_fraction') }}", {"settings.carbon"}),
        ("""{{ setting("field." ~ key) }} {{ setting( 'model.method') }}""", {"settings.field", "settings.model"}),
        ("{{ setting('carbon.buffer_fraction') }} {{ setting(key) }}", {"raw.settings"}),
        ("{{ setting('carbon.buffer_fraction') }} from {{ source('raw', 'settings') }}", {"raw.settings"}),
    ],
)
def test_a_model_depends_on_the_sections_it_names_else_on_all(sql, settings):
    manifest = parsed_manifest()
    manifest["nodes"]["model.treeledger.settings"]["raw_code"] = sql
    assert set(Catalog(manifest).recipe("model.treeledger.settings").inputs) == settings


def test_a_macro_is_part_of_its_models_code():
    manifest, plants = parsed_manifest(), "model.treeledger.int_plant_biomass"
    before = Catalog(manifest).recipe(plants).code
    manifest["macros"]["macro.treeledger.tree_agb_kg"]["macro_sql"] += " "
    assert Catalog(manifest).recipe(plants).code != before
