"""The model and carbon steps on real data, and on the demo's known truth."""

import pytest


def test_field_sheets_and_one_lidar_flight_give_predictions_but_no_benefits(case):
    built = case("nouragues_lidar")
    assert built.value("select n_calibration + n_validation from marts.models") == 64
    assert 0 < built.value("select stock_uncertainty from marts.stratum_uncertainty") < 0.3
    # The four areas are exactly the ground that the plots cover.
    areas = built.row("select count(agb_t) as count, avg(agb_t_ha) as mean from marts.area_predictions")
    assert areas == pytest.approx({"count": 4, "mean": built.value("select avg(agb_t_ha) from marts.plots")}, rel=0.1)
    assert "second year" in built.value("select reason from marts.stages where stage = 'benefits'")


def test_monte_carlo_intervals_surround_the_published_biomass(demo):
    assert demo.value("select bool_and(agb_t_ha between lower_t_ha and upper_t_ha) from marts.plot_errors")
    assert demo.value("select count(*) from marts.plot_errors") == demo.value("select count(agb_t_ha) from marts.plots")


def test_farm_intervals_hold_the_demos_true_biomass(demo):
    held = """
        select avg((truth.agb_t_ha between lower_t_ha and upper_t_ha)::integer)
        from marts.area_predictions join read_csv(?) as truth using (area_id, year)
    """
    assert demo.value(held, str(demo.folder / "truth/farm_biomass.csv")) > 0.87
