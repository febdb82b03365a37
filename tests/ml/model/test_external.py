import pandas as pd
import pytest

from ml.errors import ContradictionError
from ml.model.external import external_predictions, external_validation

AREAS = pd.DataFrame({"area_id": ["a", "b"], "stratum": "s", "area_ha": [2.0, 0.0]})


def rows(**columns):
    frame = pd.DataFrame(columns)
    return frame.assign(source_file="predictions/x.csv", source_sheet=None, source_row=frame.index + 2)


def test_each_row_is_used_or_explained():
    given = rows(
        area_id=["a", "a", "a", "b", "typo"], year=[2021, 2022, 2023, 2021, 2021], agb_t_ha=[-3, 5, None, 5, 5]
    )
    predictions, findings = external_predictions(given, AREAS)
    assert list(predictions.agb_t) == pytest.approx([0, 10, float("nan")], nan_ok=True)
    assert {each["code"]: each["source_row"] for each in findings} == {
        "negative_prediction": 2,
        "incomplete_prediction": 4,
        "prediction_of_unknown_area": 6,
    }


def test_two_predictions_for_one_year_are_refused():
    with pytest.raises(ContradictionError, match=r"x\.csv, row 2; .*row 3: an area has more than one"):
        external_predictions(rows(area_id=["a", "a"], year=2021, agb_t_ha=[1.0, 2.0]), AREAS)


@pytest.mark.parametrize(
    ("plots", "measured", "cause"), [(["p", "p"], 1.0, "more than once"), (["p", "q"], -9999.0, "negative")]
)
def test_validation_rows_that_would_falsify_u_are_refused(plots, measured, cause):
    with pytest.raises(ContradictionError, match=cause):
        external_validation(rows(plot_id=plots, stratum=None, measured_t_ha=measured, predicted_t_ha=1.0))


@pytest.mark.parametrize(("agb_t_ha", "cause"), [(45_000.0, "tonnes per hectare"), (-9999.0, "code for no data")])
def test_predictions_in_kilograms_or_as_codes_are_refused(agb_t_ha, cause):
    with pytest.raises(ContradictionError, match=f"row 2: .*{cause}"):
        external_predictions(rows(area_id=["a", "a"], year=[2021, 2022], agb_t_ha=[agb_t_ha, 50]), AREAS)


def test_a_mistyped_year_cannot_turn_a_loss_into_a_gain():
    with pytest.raises(ContradictionError, match="row 3: this is no calendar year"):
        external_predictions(rows(area_id=["a", "a"], year=[2022, 223], agb_t_ha=[50.0, 20.0]), AREAS)


def test_a_plot_given_for_two_years_validates_once_and_needs_both_years_named():
    given = rows(plot_id="p", stratum="s", year=[2022, 2021], measured_t_ha=[12.0, 10], predicted_t_ha=11.0)
    assert list(external_validation(given)[0].measured_t_ha) == [12]
    with pytest.raises(ContradictionError, match="listed more than once"):
        external_validation(given.assign(year=[2022, None]))
