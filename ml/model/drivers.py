"""Which predictors make a stratum's predicted change."""

from collections.abc import Mapping

import ibis
import numpy as np
import pandas as pd
from ibis import Table, _

from ml.model.areas import area_values
from ml.model.features import implausible
from ml.model.stratum import StratumModel

MOST_AREAS = 5_000
"""A larger stratum is described by a sample of its farms."""


def change_drivers(
    fitted: StratumModel, areas: Table, predictors: Table, area_years: Mapping[str, set[int]]
) -> pd.DataFrame:
    """Move one predictor at a time from the first year to the last, and back, and see how far the predictions follow.

    The parts add up to the whole change, except where a forest makes three or more predictors interact.
    """
    model, names = fitted.model, fitted.model.predictors
    dated = [name for name in names if area_years.get(name)]
    years = sorted(set.intersection(*(area_years[name] for name in dated))) if dated else []
    if len(years) < 2:
        return pd.DataFrame()
    farms = areas.filter(_.stratum == fitted.stratum, _.area_ha > 0)
    farms = farms.filter(_.role != "control") if "role" in farms.columns else farms
    farms = farms.select("area_id", "area_ha").order_by(_.area_id.hash()).limit(MOST_AREAS)
    known = predictors.filter(_.predictor.isin(names)).rename(area_id="zone_id").semi_join(farms, "area_id")
    grid = farms.cross_join(ibis.memtable({"year": [years[0], years[-1]]}))
    frame = area_values(grid, known, names).to_pyarrow().to_pandas()
    values = frame.iloc[:, 3:].astype(float).set_axis(names, axis=1)
    is_known = (np.isfinite(values) & ~implausible(model.features, values)).all(axis=1).to_numpy()
    has_both = is_known[::2] & is_known[1::2]
    if not has_both.any():
        return pd.DataFrame()
    first, last = (values[side::2][has_both].reset_index(drop=True) for side in (0, 1))
    area_ha = frame.area_ha.to_numpy()[::2][has_both]
    whole = model.predict(last) - model.predict(first)

    rows = []
    for feature in model.features:
        if (name := feature.name) in dated:
            only_this = model.predict(first.assign(**{name: last[name]}))
            all_others = model.predict(last.assign(**{name: first[name]}))
            row = {"predictor": name, "change_t_ha": np.average(whole + only_this - all_others, weights=area_ha) / 2}
            if not feature.classes:
                row["start_mean"], row["end_mean"] = np.average([first[name], last[name]], axis=1, weights=area_ha)
            rows.append(row)
    drivers = pd.DataFrame(rows)
    share = drivers.change_t_ha.abs() / (drivers.change_t_ha.abs().sum() or 1)
    return drivers.assign(stratum=fitted.stratum, start_year=years[0], end_year=years[-1], share=share)
