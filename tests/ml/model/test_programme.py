import json

import ibis
import numpy as np
import pandas as pd
import pytest

from ml.errors import ContradictionError
from ml.model.maps import predict_window
from ml.model.options import ModelOptions
from ml.model.plots import measured_plots
from ml.model.programme import model_programme

LINEAR = ModelOptions(kinds=["linear"])


def synthetic(count=45, noise=3.0):
    """Plots whose biomass is 4 t/ha per metre of height, and three farms with heights for two years."""
    rng = np.random.default_rng(1)
    height = rng.uniform(5, 20, count)
    plots = pd.DataFrame({"plot_id": [f"p{index:02}" for index in range(count)]}).assign(
        survey="2021",
        survey_date=pd.Timestamp("2021-06-01"),
        year=2021,
        stratum="s",
        area_id=None,
        role=None,
        area_m2=10_000.0,
        agb_t_ha=4 * height + rng.normal(0, noise, count),
        latitude=rng.uniform(size=count),
        longitude=rng.uniform(size=count),
    )
    rows = [("plot", plot, 2021, "height", value) for plot, value in zip(plots.plot_id, height, strict=True)]
    rows += [("area", "grows", 2021, "height", 10), ("area", "grows", 2022, "height", 12)]
    rows += [("area", "odd", 2021, "height", -5), ("area", "odd", 2022, "height", 40)]
    rows += [("area", "cloudy", 2021, "height", 10)]
    predictors = pd.DataFrame(rows, columns=["zone_type", "zone_id", "year", "predictor", "value"])
    return plots, predictors.assign(is_categorical=False)


def run(plots, predictors, options=LINEAR):
    areas = pd.DataFrame({"area_id": ["grows", "odd", "cloudy"], "stratum": "s", "area_ha": [2.0, None, 1.0]})
    areas["geometry"] = pd.array([None] * 3, "str")
    frames = plots.astype({"area_id": "str", "role": "str"}), areas, predictors.astype({"year": "Int32"})
    return model_programme(*map(ibis.memtable, frames), options)


def table(result, name):
    return pd.concat(result.tables[name], ignore_index=True)


def codes(result):
    return [finding["code"] for finding in result.findings]


def test_areas_are_predicted_flagged_or_left_without_a_figure():
    result = run(*synthetic(noise=0))
    areas = table(result, "area_predictions").set_index(["area_id", "year"])
    assert list(areas.agb_t["grows"]) == pytest.approx([80, 96], rel=1e-4)
    assert list(areas.agb_t_ha["odd"]) == pytest.approx([0, 160], rel=1e-4)
    assert areas.agb_t["odd"].isna().all()
    assert list(areas.outside_predictors.dropna().index) == [("odd", 2021), ("odd", 2022)]
    assert table(result, "prediction_gaps").to_numpy().tolist() == [["cloudy", 2022, "height"]]


@pytest.mark.parametrize(
    "options",
    [ModelOptions(), ModelOptions(method="aocp_forest", forest_trees=[2, 4])],
    ids=lambda options: options.method,
)
def test_validation_biomass_changes_neither_the_model_nor_its_choice(options):
    plots, predictors = synthetic()
    plots["role"] = np.where(plots.index % 3, "calibration", "validation")
    changed = plots.assign(agb_t_ha=plots.agb_t_ha.mask(plots.role == "validation", 900 - plots.agb_t_ha**1.5))
    before, after = run(plots, predictors, options), run(changed, predictors, options)
    for name in ("model_candidates", "model_predictors", "area_predictions"):
        pd.testing.assert_frame_equal(table(before, name), table(after, name), check_exact=True)
    assert table(after, "models").rmse_t_ha[0] > 10 * table(before, "models").rmse_t_ha[0]


def test_row_order_changes_nothing():
    plots, predictors = synthetic()
    first, second = run(plots, predictors), run(plots[::-1], predictors[::-1])
    for name in first.tables:
        pd.testing.assert_frame_equal(table(first, name), table(second, name), check_exact=True)


def test_repeat_surveys_and_farms_stay_together_and_a_plot_counts_once():
    plots, predictors = synthetic(60)
    plots["area_id"] = (plots.index // 2).map("F{}".format)
    later = plots.assign(survey="2022", year=2022)
    result = run(pd.concat([later, plots]), pd.concat([predictors, predictors[:60].assign(year=2022)]))
    used = table(result, "model_plots").merge(plots[["plot_id", "area_id"]])
    assert len(used) == 120
    assert (used.groupby("area_id").role.nunique() == 1).all()
    assert list(table(result, "model_validation").survey) == ["2022"] * 20


def test_a_plot_that_names_no_farm_takes_the_one_it_lies_in():
    plots = synthetic(4)[0].assign(area_id=["named", None, None, None], role="calibration", latitude=0.5)
    plots["longitude"] = [0.5, 0.5, 5, None]
    areas = pd.DataFrame({"area_id": ["F", "G"], "geometry": ["POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))", None]})
    assert list(measured_plots(ibis.memtable(plots), ibis.memtable(areas)).area_id.fillna("")) == ["named", "F", "", ""]


def test_a_few_large_farms_are_split_by_plot_with_a_warning():
    plots, predictors = synthetic()
    result = run(plots.assign(area_id="estate"), predictors)
    assert codes(result) == ["too_few_farms"]
    assert len(table(result, "model_validation")) == 15


def test_too_few_plots_give_a_reason_and_no_figure():
    plots, predictors = synthetic(15)
    result = run(plots, predictors[1:])
    assert codes(result) == ["plot_without_predictors", "no_model"]
    assert "9 calibration and 5 validation plots" in result.failures["s"]
    assert not result.tables


def test_plots_of_another_year_are_not_fitted_unless_allowed():
    plots, predictors = synthetic()
    assert "max_year_gap" in run(plots.assign(year=2020), predictors).failures["s"]
    assert run(plots.assign(year=2020), predictors, ModelOptions(kinds=["linear"], max_year_gap=1)).models


def test_constant_predictors_give_no_model():
    plots, predictors = synthetic()
    assert "no predictor differs" in run(plots, predictors.assign(value=1.0)).failures["s"]


def test_the_record_reproduces_a_linear_model_with_classes():
    plots, predictors = synthetic(noise=0)
    soil = predictors.drop_duplicates("zone_id").assign(predictor="soil", year=None, is_categorical=True)
    soil["value"] = [*(plots.index % 2 + 1), 2, 1, 7]
    plots["agb_t_ha"] += 10 * (plots.index % 2)
    result = run(plots, pd.concat([predictors, soil]))

    parameters = json.loads(table(result, "models").parameters[0])
    height, soil = table(result, "model_predictors").itertuples()
    areas = table(result, "area_predictions").set_index(["area_id", "year"])
    by_hand = parameters["intercept"] + 10 * height.coefficient + parameters["classes"]["soil"]["2"]
    assert by_hand == pytest.approx(areas.agb_t_ha["grows", 2021]) == pytest.approx(50, rel=1e-3)
    assert (soil.classes, areas.outside_predictors["cloudy", 2021]) == ("1, 2", "soil")
    assert height.importance > soil.importance > 0


def test_a_curve_is_chosen_for_curved_data_beside_a_constant_predictor():
    plots, predictors = synthetic(noise=0.5)
    flat = predictors.assign(predictor="flat", value=1.0)
    result = run(plots.assign(agb_t_ha=plots.agb_t_ha**2 / 50), pd.concat([predictors, flat]), ModelOptions())
    assert table(result, "models").kind[0] == "spline"


def test_blocked_cross_validation_exposes_a_model_that_learned_places():
    plots, predictors = synthetic(90, noise=0)
    plots["longitude"], plots["latitude"] = plots.agb_t_ha, 0.0
    [model] = table(run(plots, predictors, ModelOptions(kinds=["forest"])), "models").itertuples()
    assert model.blocked_cv_rmse_t_ha > 3 * model.cv_rmse_t_ha


def test_the_aocp_forest_splits_60_40_and_cross_validates_ten_fold_five_times():
    result = run(*synthetic(50), ModelOptions(method="aocp_forest", forest_trees=[2, 4]))
    [model] = table(result, "models").itertuples()
    assert (model.n_calibration, model.n_validation, model.cv_folds, model.cv_rounds) == (30, 20, 10, 5)


def test_a_map_window_has_no_data_outside_strata_and_rasters():
    [fitted] = run(*synthetic(noise=0)).models
    bands = predict_window([fitted.model], np.array([[0, 0, 0, -1]]), ["height"], np.array([[[10, 30, np.nan, 10]]]))
    np.testing.assert_allclose(bands[:, 0], [[40, 120, np.nan, np.nan], [0, 1, np.nan, np.nan]], rtol=1e-4)


def test_batches_change_no_prediction(monkeypatch):
    whole = table(run(*synthetic()), "area_predictions")
    monkeypatch.setattr("ml.model.areas.BATCH_VALUES", 4)
    pd.testing.assert_frame_equal(table(run(*synthetic()), "area_predictions"), whole)


@pytest.mark.parametrize("kind", ["linear", "forest"])
@pytest.mark.parametrize("code", [-9999, 9999])
def test_a_code_for_no_data_is_neither_bare_land_nor_growth(kind, code):
    plots, predictors = synthetic()
    predictors.loc[(predictors.zone_id == "grows") & (predictors.year == 2021), "value"] = code
    result = run(plots, predictors, ModelOptions(kinds=[kind]))
    assert list(table(result, "area_predictions").query("area_id == 'grows'").year) == [2022]
    assert ["grows", 2021, "a plausible height"] in table(result, "prediction_gaps").to_numpy().tolist()


def test_years_that_the_choice_of_predictors_leaves_out_are_reported():
    plots, predictors = synthetic()
    cover = predictors.assign(predictor="cover", year=predictors.year.replace(2022, 2020))
    both = pd.concat([predictors, cover])
    by_default = run(plots, both)
    assert table(by_default, "area_predictions").year.max() == 2022
    assert codes(by_default) == ["dated_predictor_not_used"]
    assert codes(run(plots, both, ModelOptions(kinds=["linear"], predictors=["cover"]))) == [
        "later_years_not_predicted"
    ]


def test_a_mistyped_year_of_an_area_is_refused():
    plots, predictors = synthetic()
    with pytest.raises(ContradictionError, match="222 is no calendar year"):
        run(plots, predictors.replace({"year": {2022: 222}}))
