"""Predict each area in each year that has predictors."""

from collections.abc import Iterator, Sequence

import ibis
import pandas as pd
from ibis import Table, _

from ml.model.features import flagged_names, implausible, outside_range
from ml.model.stratum import StratumModel

BATCH_VALUES = 5_000_000
"""Areas x years x predictors in memory at a time."""


def predict_areas(fitted: StratumModel, areas: Table, predictors: Table) -> Iterator[pd.DataFrame]:
    """Batches of rows for the stratum's areas. One that lacks a usable predictor names it, and has no `agb_t_ha`."""
    names = fitted.model.predictors
    areas = areas.filter(_.stratum == fitted.stratum).select("area_id", "area_ha")
    known = predictors.filter(_.predictor.isin(names), ~_.value.isnan(), ~_.value.isinf()).rename(area_id="zone_id")
    years = known.filter(_.year.notnull()).semi_join(areas, "area_id").select("year").distinct().to_pyarrow()
    if not len(years):
        return
    size = max(BATCH_VALUES // (len(years) * len(names)), 1)
    ids = areas.order_by("area_id").area_id.to_pyarrow()
    for start in range(0, len(ids), size):
        in_batch = _.area_id.between(ids[start].as_py(), ids[min(start + size, len(ids)) - 1].as_py())
        grid = areas.filter(in_batch).cross_join(ibis.memtable(years))
        frame = area_values(grid, known.filter(in_batch).semi_join(areas, "area_id"), names).to_pyarrow().to_pandas()
        values = frame.iloc[:, 3:].astype(float).set_axis(names, axis=1)
        refused = implausible(fitted.model.features, values)
        agb_t_ha = fitted.model.predict(values.mask(refused))
        yield frame.iloc[:, :3].assign(
            stratum=fitted.stratum,
            model_id=fitted.model_id,
            agb_t_ha=agb_t_ha,
            agb_t=agb_t_ha * frame.area_ha.where(frame.area_ha > 0),
            outside_predictors=flagged_names(outside_range(fitted.model.features, values)),
            missing_predictors=flagged_names(pd.concat([values.isna(), refused.add_prefix("a plausible ")], axis=1)),
        )


def area_values(grid: Table, predictors: Table, names: Sequence[str]) -> Table:
    """area_id, year, area_ha and a column per name. A value for the year outranks one for every year."""

    def spread(rows: Table, keys: list[str], prefix: str) -> Table:
        # Numbered columns: a user's names may clash with ours, or differ only in case.
        columns = {f"{prefix}{index}": _.value.max(where=_.predictor == name) for index, name in enumerate(names)}
        return rows.group_by(keys).aggregate(**columns)

    dated = spread(predictors.filter(_.year.notnull()), ["area_id", "year"], "dated")
    timeless = spread(predictors.filter(_.year.isnull()), ["area_id"], "timeless")
    joined = grid.left_join(dated, ["area_id", "year"]).left_join(timeless, "area_id", rname="{name}_timeless")
    values = {f"x{index}": _[f"dated{index}"].coalesce(_[f"timeless{index}"]) for index in range(len(names))}
    return joined.select("area_id", "year", "area_ha", **values).order_by("area_id", "year")
