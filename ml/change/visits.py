"""Two visits to a plot show its growth only if they measured the same land in the same way."""

import numpy as np
import pandas as pd
from ibis import Table, _

METHODS = ["is_supplied", "imputed_share", "min_dbh_cm"]
"""How a visit was measured. A shift of over MOST_SHIFT in any of them can move its biomass more than growth does."""
MOST_SHIFT = 0.5
_VISIT = ["plot_id", "survey"]


def mergeable(rows: pd.DataFrame) -> pd.DataFrame:
    """With keys of one type. pandas cannot merge two empty columns of Arrow text."""
    types = {"stratum": object, "plot_id": object, "survey": object, "year": float}
    return rows.astype({name: kind for name, kind in types.items() if name in rows})


def like_for_like(visits: pd.DataFrame, plots: Table, subplots: Table) -> pd.DataFrame:
    """Adds METHODS, and `shared_t_ha` where a visit has subplots that another visit to its plot lacks."""
    methods = plots.select(
        *_VISIT,
        "design",
        is_supplied=_.agb_source == "supplied",
        imputed_share=(_.agb_t_ha > 0).ifelse(_.imputed_agb_share, None),
    )
    visits = mergeable(visits).merge(mergeable(methods.to_pandas()), on=_VISIT, how="left")
    parts = subplots.filter(_.is_accepted).select(*_VISIT, "subplot_id", "area_m2", "agb_kg", "min_dbh_cm")
    counted = visits.loc[visits.is_supplied.eq(False), [*_VISIT, "design"]]
    parts = mergeable(parts.to_pyarrow().to_pandas()).merge(counted)
    parts = parts.sort_values([*_VISIT, "subplot_id"], ignore_index=True)
    limits = parts.groupby(_VISIT).min_dbh_cm
    min_dbh_cm = limits.min().mask((limits.count() > 0) & (limits.count() < limits.size()), 0)

    # In the other designs a plot is accepted whole or not at all.
    parts = parts[parts.design == "fixed_area"]
    seen = parts.groupby(["plot_id", "subplot_id"]).survey.transform("size")
    shared = parts[seen == parts.groupby("plot_id").survey.transform("nunique")].groupby(_VISIT)
    sums = shared[["agb_kg", "area_m2"]].sum()
    is_cut = shared.size() < parts.groupby(_VISIT).size().reindex(sums.index)
    added = {"shared_t_ha": (10 * sums.agb_kg / sums.area_m2)[is_cut], "min_dbh_cm": min_dbh_cm}
    at = pd.MultiIndex.from_frame(visits[_VISIT])
    return visits.assign(**{name: values.reindex(at).to_numpy(float) for name, values in added.items()})


def with_rejected(visits: pd.DataFrame, plots: Table) -> pd.DataFrame:
    """Adds a row with `is_rejected` for each visit that gave no biomass, so that the check can account for it."""
    keys = ["stratum", "plot_id", "year"]
    rejected = plots.filter(_.agb_t_ha.isnull(), _.year.notnull()).select(*keys).distinct().to_pandas()
    rejected = mergeable(rejected)
    for known in (["stratum", "plot_id"], ["stratum", "year"]):
        rejected = rejected.merge(visits[known].drop_duplicates())
    rows = pd.concat([visits.assign(is_rejected=False), rejected.assign(is_rejected=True, is_located=False)])
    return rows[~(rows.is_rejected & rows.duplicated(keys))].reset_index(drop=True)


def are_unlike(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Whether two visits were measured in different ways. The first axis is METHODS, and NaN is unknown."""
    return (np.abs(first - second) > MOST_SHIFT).any(axis=0)
