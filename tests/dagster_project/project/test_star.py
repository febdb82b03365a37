"""The tables that a BI tool lists on connecting."""

import pytest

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
    ledger = "fact_ledger join dim_farms using (area_id) join dim_years using (year)"
    balance = demo.value("select coalesce(sum(tco2e), 0) from marts.ledger")
    assert demo.value(f"select coalesce(sum(claimed_tco2e), 0) from {ledger}") == balance


def test_the_plots_sum_to_their_trees(small):
    trees_kg = tree_kg(0.5, 20, 15) + tree_kg(0.5, 30, 20) + tree_kg(0.6, 10, 8)
    assert small.row("select sum(agb_t) as t, sum(measured_ha) as ha from fact_plot_biomass") == pytest.approx(
        {"t": trees_kg / 1000, "ha": 0.15}
    )


def test_the_star_is_listed_on_connecting_with_its_relations(small):
    listed = {row["name"] for row in small.rows("show tables")}
    relations = [tuple(row.values()) for row in small.rows("from relations")]
    assert {table for fact, _, dimension, _ in relations for table in (fact, dimension)} == listed - {"relations"}
    assert ("fact_benefits", "year", "dim_years", "year") in relations
    assert ("fact_plot_biomass", "area_id", "dim_farms", "area_id") in relations
    assert {path.stem for path in (small.output / "exports/star").iterdir()} == listed
