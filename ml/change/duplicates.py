"""Farms that are listed twice and have no shapes to show it."""

import numpy as np
import pandas as pd

MAX_CHANCE = 0.01
"""Farms that agree count as one only where fewer than this share of the stratum's would agree by chance."""


def duplicate_of(farms: pd.DataFrame, agb_t_ha: np.ndarray) -> np.ndarray:
    """For each farm with the size and every prediction of an earlier one, the row of that one; else -1.

    Two farms that both have shapes are left to the overlap check. The one that stays is the first enrolled.
    """
    original = np.full(len(farms), -1)
    has_shape = farms.has_shape.to_numpy(bool)
    if has_shape.all():
        return original
    marks = np.column_stack([farms.area_ha.to_numpy(float), farms.is_control.to_numpy(float), agb_t_ha])
    rows = np.flatnonzero((agb_t_ha > 0).sum(axis=1) >= 2)
    enrolled, left = (farms[column].to_numpy(float, na_value=np.nan)[rows] for column in ("enrolled", "left"))
    rows = rows[np.lexsort((np.nan_to_num(enrolled), ~has_shape[rows], ~np.isnan(left)))]
    keys = pd.util.hash_pandas_object(pd.DataFrame(marks[rows]), index=False).to_numpy()
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    kept = rows[first[group]]
    repeats = (kept != rows) & ~(has_shape[rows] & has_shape[kept])
    if not repeats.any():
        return original

    # Round sizes and coarse predictions agree by chance. Years resemble each other, so a second one counts by half.
    size, _, *years = (_chance_of_match(column) for column in marks[rows[first]].T)
    best, second = sorted(years)[:2]
    if len(rows) * size * best * np.sqrt(second) > MAX_CHANCE:
        farmer = pd.factorize(farms.farmer_id)[0]
        repeats &= (farmer[rows] == farmer[kept]) & (farmer[rows] >= 0)
    original[rows[repeats]] = kept[repeats]
    return original


def _chance_of_match(values: np.ndarray) -> float:
    """That two farms drawn at random agree. One matching pair is added, since few farms prove little."""
    counts = np.unique(values, return_counts=True)[1].astype(float)
    return float((np.sum(counts * (counts - 1)) + 2) / (len(values) * (len(values) - 1) + 2))
