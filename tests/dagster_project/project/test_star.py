"""The tables that a BI tool lists on connecting."""

import duckdb
import pytest

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.publish import star
from dagster_project.project.publish.database import new_database
from tests.small_project import tree_kg


def test_the_facts_add_up_with_no_filter_and_through_every_join(demo):
    totals = demo.row("from marts.programme_totals where level = 'programme'")
    claim = demo.row("from marts.programme_claim")
    benefits = "fact_benefits join dim_farms using (area_id) join dim_years using (year)"
    for column in ("gross_tco2e", "net_tco2e", "uncertainty_deduction_tco2e"):
        assert demo.value(f"select sum({column}) from {benefits}") == pytest.approx(totals[column])
    claimable = demo.row("select sum(columns('_tco2e|_ha')) from fact_claimable join dim_farms using (area_id)")
    for column in ("claimable_tco2e", "buffer_tco2e", "eligible_ha", "area_ha"):
        assert claimable[column] == pytest.approx(claim[column])
    assert claimable["withheld_tco2e"] == pytest.approx(demo.value("select sum(tco2e) from marts.withheld_carbon"))


def test_the_plots_sum_to_their_trees(small):
    trees_kg = tree_kg(0.5, 20, 15) + tree_kg(0.5, 30, 20) + tree_kg(0.6, 10, 8)
    assert small.row("select sum(agb_t) as t, sum(measured_ha) as ha from fact_plot_biomass") == pytest.approx(
        {"t": trees_kg / 1000, "ha": 0.15}
    )


def test_the_star_is_listed_on_connecting_with_its_keys(small):
    listed = {row["name"] for row in small.rows("show tables")}
    keys = small.rows("from duckdb_constraints() where constraint_type like '% KEY'")
    assert {key["table_name"] for key in keys if key["constraint_type"] == "PRIMARY KEY"} == listed
    joins = {(key["table_name"], key["referenced_table"]) for key in keys if key["referenced_table"]}
    assert {table for join in joins for table in join} == listed
    assert {("fact_benefits", "dim_farms"), ("fact_benefits", "dim_years"), ("fact_plot_biomass", "dim_plots")} < joins
    assert {path.stem for path in (small.output / "exports/star").iterdir()} == listed


def test_a_large_star_has_its_joins_in_comments_alone(small, tmp_path, monkeypatch):
    monkeypatch.setattr(star, "MOST_KEYED_ROWS", 1)
    folder = ProjectFolder(small.copy_to(tmp_path).folder)
    with duckdb.connect(str(folder.database)) as working, new_database(working, folder.warehouse):
        star.copy_star(working, Catalog(parsed_manifest()))
        assert not working.sql("from duckdb_constraints() where database_name = 'warehouse'").fetchall()
        comments = "select comment from duckdb_columns() where database_name = 'warehouse'"
        assert ("Farm. Joins dim_farms.",) in working.sql(comments).fetchall()
