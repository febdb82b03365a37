"""Predict each area in each year that has predictors."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import ibis
import pandas as pd
from ibis import Table, _

from ml.batches import in_batches
from ml.errors import ContradictionError
from ml.model.features import flagged_names, implausible, outside_range
from ml.model.options import YEARS
from ml.model.stratum import StratumModel

BATCH_VALUES = 1_000_000
"""Areas x years x predictors in one task."""
_KEYS = ["area_id", "year", "area_ha"]


def predict_areas(fitted: StratumModel, areas: Table, predictors: Table) -> Iterator[pd.DataFrame]:
    """`predict_strata` for one stratum."""
    return predict_strata([fitted], areas, predictors, predictor_years(areas, predictors.filter(_.value.notnull())))


def predict_strata(
    models: Sequence[StratumModel],
    areas: Table,
    predictors: Table,
    area_years: Mapping[str, Mapping[str, set[int]]],
    map_tasks: Callable[..., Iterator[pd.DataFrame]] = map,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Iterator[pd.DataFrame]:
    """Batches of rows for the areas. One that lacks a usable predictor names it, and has no `agb_t_ha`.

    All strata share one pass over the predictors, so the database is busy until the last batch is taken.
    """
    by_stratum = {fitted.stratum: fitted for fitted in models}
    wanted = {
        (stratum, year)
        for stratum, fitted in by_stratum.items()
        for name in fitted.model.predictors
        for year in area_years[stratum].get(name, ())
    }
    if not wanted:
        return
    names = sorted({name for fitted in models for name in fitted.model.predictors})
    years = ibis.memtable(sorted(wanted), schema={"stratum": "string", "year": "int32"})
    grid = areas.select("area_id", "area_ha", "stratum").inner_join(years, "stratum")
    known = predictors.filter(_.predictor.isin(names), ~_.value.isnan(), ~_.value.isinf()).rename(area_id="zone_id")
    done, total = 0, int(grid.count().execute())
    progress(done, total)
    batches = in_batches(area_values(grid, known, names, "stratum"), BATCH_VALUES // len(names) + 1)
    tasks = (
        (by_stratum[stratum], rows[_KEYS], rows.iloc[:, -len(names) :].astype(float).set_axis(names, axis=1))
        for batch in batches
        for stratum, rows in batch.groupby("stratum")
    )
    for predicted in map_tasks(_predict, tasks):
        progress(done := done + len(predicted), total)
        yield predicted


def split_gaps(batch: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that have a prediction, and those that lack a predictor."""
    is_gap = batch.agb_t_ha.isna()
    return batch[~is_gap].drop(columns="missing_predictors"), batch.loc[
        is_gap, ["area_id", "year", "missing_predictors"]
    ]


def _predict(task: tuple[StratumModel, pd.DataFrame, pd.DataFrame]) -> pd.DataFrame:
    fitted, rows, values = task
    values = values[fitted.model.predictors]
    refused = implausible(fitted.model.features, values)
    agb_t_ha = fitted.model.predict(values.mask(refused))
    return rows.assign(
        stratum=fitted.stratum,
        model_id=fitted.model_id,
        agb_t_ha=agb_t_ha,
        agb_t=agb_t_ha * rows.area_ha.where(rows.area_ha > 0),
        outside_predictors=flagged_names(outside_range(fitted.model.features, values)),
        missing_predictors=flagged_names(pd.concat([values.isna(), refused.add_prefix("a plausible ")], axis=1)),
    )


def predictor_years(areas: Table, predictors: Table) -> dict[str, dict[str, set[int]]]:
    """By stratum, the predictors that its areas have, each with its years."""
    joined = predictors.inner_join(areas, predictors.zone_id == areas.area_id)
    years: dict[str, dict[str, set[int]]] = defaultdict(dict)
    for row in joined.select("stratum", "predictor", "year").distinct().to_pyarrow().to_pylist():
        if row["year"] is not None and row["year"] not in YEARS:
            raise ContradictionError(
                f"predictors/areas: {row['year']} is no calendar year. Find it in the column year, and correct it."
            )
        years[row["stratum"]].setdefault(row["predictor"], set()).update({row["year"]} - {None})
    return years


def area_values(grid: Table, predictors: Table, names: Sequence[str], *others: str) -> Table:
    """area_id, year, area_ha, any `others` and a column per name. A value for the year outranks one for every year."""

    def spread(rows: Table, keys: list[str], prefix: str) -> Table:
        # Numbered columns: a user's names may clash with ours, or differ only in case.
        columns = {f"{prefix}{index}": _.value.max(where=_.predictor == name) for index, name in enumerate(names)}
        return rows.group_by(keys).aggregate(**columns)

    dated = spread(predictors.filter(_.year.notnull()), ["area_id", "year"], "dated")
    timeless = spread(predictors.filter(_.year.isnull()), ["area_id"], "timeless")
    joined = grid.left_join(dated, ["area_id", "year"]).left_join(timeless, "area_id", rname="{name}_timeless")
    values = {f"x{index}": _[f"dated{index}"].coalesce(_[f"timeless{index}"]) for index in range(len(names))}
    return joined.select(*_KEYS, *others, **values).order_by("area_id", "year")
