import numpy as np
import pandas as pd
import pytest

from ml.model.options import ModelOptions
from tests.ml.model.test_programme import codes, run, synthetic, table


def roles(plots):
    return plots.assign(role=np.where(plots.index % 3, "calibration", "validation"))


@pytest.mark.parametrize("row", [0, 1], ids=["validation", "calibration"])
def test_a_plot_ten_times_too_heavy_is_named(row):
    plots, predictors = synthetic()
    plots.loc[row, "agb_t_ha"] *= 10
    [finding] = run(roles(plots), predictors).findings
    assert (finding["code"], finding["plot_id"]) == ("plot_wrecks_model", f"p0{row}")


@pytest.mark.parametrize("sign", ["same biomass", "same place", "plot for plot"])
def test_calibration_plots_that_return_as_validation_plots_are_named(sign):
    plots, predictors = synthetic()
    again = plots.assign(plot_id="v" + plots.plot_id, role="validation")
    values = predictors[:45].assign(zone_id=again.plot_id)
    if sign != "same biomass":
        again, values = again.assign(year=2022, agb_t_ha=plots.agb_t_ha * 1.05), values.assign(year=2022)
    if sign != "same place":
        again = again.assign(latitude=np.nan)
    [finding] = run(pd.concat([plots, again]), pd.concat([predictors, values])).findings
    assert finding["code"] == "validation_copies_calibration"
    assert sign in finding["message"]
    assert "vp00 and p00" in finding["message"]


def test_a_forest_does_not_see_the_growth_of_the_plots_that_it_was_fitted_on():
    plots, predictors = synthetic(60)
    rng = np.random.default_rng(2)
    later = plots.assign(year=2022, survey="2022", agb_t_ha=plots.agb_t_ha + rng.normal(0, 15, 60).clip(-15))
    values = predictors[:60].assign(year=2022, value=rng.uniform(5, 20, 60))
    first = plots.assign(agb_t_ha=rng.uniform(20, 80, 60))
    result = run(pd.concat([first, later]), pd.concat([predictors, values]), ModelOptions(kinds=["forest"]))

    def agreement(name):
        change = table(result, name).groupby("plot_id")[["measured_t_ha", "predicted_t_ha"]].diff()
        return change.corr().iloc[0, 1]

    assert agreement("model_plots") > 0.35
    assert abs(agreement("plot_predictions")) < 0.25


def test_the_change_is_put_down_to_the_predictors_that_moved():
    plots, predictors = synthetic(noise=0)
    rain = predictors.assign(predictor="rain", value=[*np.arange(45.0) % 7, 1, 4, 1, 1, 1])
    result = run(plots.assign(agb_t_ha=plots.agb_t_ha + 8 * rain.value[:45]), pd.concat([predictors, rain]))
    drivers = table(result, "change_drivers").set_index("predictor")
    assert dict(drivers.change_t_ha) == pytest.approx({"height": 4 * 2, "rain": 8 * 3}, rel=1e-3)
    assert drivers.loc["rain", ["start_mean", "end_mean", "share"]].tolist() == pytest.approx([1, 4, 0.75], rel=1e-3)
    assert not codes(result)
