"""An area's biomass in each year, from its predictors or from the row that supplied it."""

import json

from dagster_project.outputs.explain.page import Page, source_of
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import counted, significant


def explain_predictions(page: Page, marts: Marts, predictions: list[Row]) -> None:
    page.heading("Predicted aboveground biomass")
    model = marts.first("from models where model_id = ?", predictions[0].model_id)
    predictors = _predictors(marts, predictions) if model else []
    if model:
        plots = counted(model.n_calibration, "plot")
        page.say(f"Model {model.model_id} ({model.kind}), fitted on {plots}; marts.model_plots lists them.")
        rows = [(f"x{n}", row.predictor, *row.by_year.values(), row.source) for n, row in enumerate(predictors, 1)]
        page.table(["", "predictor", *(str(row.year) for row in predictions), "layer"], rows, rest="predictors")
    else:
        page.say("The model was run elsewhere.")
    for row in predictions:
        if model and model.kind == "linear" and all(one.coefficient is not None for one in predictors):
            _linear(page, json.loads(model.parameters)["intercept"], predictors, row)
        source = f"{row.year}, from {source_of(row)}" if row.source_file else str(row.year)
        if row.lower_t_ha is not None:
            source += f" (90% interval {significant(row.lower_t_ha, 4)} to {significant(row.upper_t_ha, 4)} t/ha)"
        if row.is_outside_range:
            source += f", outside the calibrated range of {row.outside_predictors}"
        if row.agb_t is None:
            page.say(f"{source}: {significant(row.agb_t_ha)} t/ha, with no size to give a total.")
        else:
            page.equation(
                source, "AGB", "t_per_ha * size_ha", row.agb_t, "t", t_per_ha=row.agb_t_ha, size_ha=row.area_ha
            )


def _predictors(marts: Marts, predictions: list[Row]) -> list[Row]:
    """The model's predictors with this area's values. One without a year holds for each year that has none."""
    stored = marts.rows("from predictors where zone_type = 'area' and zone_id = ?", predictions[0].area_id)
    values = {(row.predictor, row.year): row.value for row in stored}
    predictors = marts.rows(
        """
        select predictor, coefficient, source from model_predictors
        left join (
            select
                layer as predictor,
                min(source) || coalesce(' and ' || nullif(count(distinct source) - 1, 0) || ' more', '') as source
            from layers where is_chosen group by layer
        ) using (predictor)
        where model_id = ? order by predictor
        """,
        predictions[0].model_id,
    )
    for row in predictors:
        undated = values.get((row.predictor, None))
        row.by_year = {one.year: values.get((row.predictor, one.year), undated) for one in predictions}
    return predictors


def _linear(page: Page, intercept: float, predictors: list[Row], prediction: Row) -> None:
    terms = {"a": intercept}
    for n, row in enumerate(predictors, 1):
        terms |= {f"b{n}": row.coefficient, f"x{n}": row.by_year[prediction.year]}
    products = " + ".join(f"b{n} * x{n}" for n in range(1, len(predictors) + 1))
    page.equation(
        f"{prediction.year}, the model", "t_per_ha", f"max(0, a + {products})", prediction.agb_t_ha, "t/ha", **terms
    )
