"""Arithmetic on the months of a year, pixel by pixel. The models under `int_predictors` do it for zones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ingest.settings.rasters import Yearly


@dataclass(frozen=True)
class Months:
    """`values` has a row for each of `numbers`, which are in order, and NaN where a pixel was not seen."""

    numbers: Sequence[int]
    values: np.ndarray

    @property
    def is_seen(self) -> np.ndarray:
        return ~np.isnan(self.values)

    def year(self, yearly: Yearly) -> np.ndarray:
        if yearly != "mean":
            return (np.fmin if yearly == "min" else np.fmax).reduce(self.values)
        # Gaps are bridged by straight lines, which run on from December to January.
        count = self.values.shape[1]
        first, last, area = np.full(count, np.nan), np.zeros(count), np.zeros(count)
        first_month, last_month = np.zeros(count, np.int8), np.zeros(count, np.int8)
        for month, values, is_seen in zip(self.numbers, self.values, self.is_seen, strict=True):
            is_first = is_seen & (first_month == 0)
            np.add(area, (last + values) / 2 * (month - last_month), out=area, where=is_seen & ~is_first)
            np.copyto(first, values, where=is_first)
            np.copyto(last, values, where=is_seen)
            first_month[is_first] = last_month[is_seen] = month
        return (area + (last + first) / 2 * (first_month + 12 - last_month)) / 12

    def on_line(self, month: int) -> np.ndarray:
        """The month's own value, or that on the straight line between the nearest months on either side."""
        (before, back), (after, ahead) = (self._nearest(month, direction) for direction in (-1, 1))
        return before + (after - before) * back / np.maximum(back + ahead, 1)

    def _nearest(self, month: int, direction: int) -> tuple[np.ndarray, np.ndarray]:
        distances = (np.array(self.numbers) - month) * direction % 12
        rows = np.where(self.is_seen, distances[:, None], 12).argmin(axis=0)
        return np.take_along_axis(self.values, rows[None], axis=0)[0], distances[rows]


def compared_year(own: Months, fullest: Months, yearly: Yearly) -> np.ndarray:
    """The fullest year's value, plus the change from it over the months that both have. NaN where they share none."""
    values = own.year(yearly)
    if len(differs := np.flatnonzero((own.is_seen != fullest.is_seen).any(axis=0))):
        own, fullest = (Months(each.numbers, each.values[:, differs]) for each in (own, fullest))
        is_shared = own.is_seen & fullest.is_seen
        now, then = (Months(own.numbers, np.where(is_shared, each.values, np.nan)) for each in (own, fullest))
        values[differs] = _within_seen(fullest.year(yearly) + now.year(yearly) - then.year(yearly), own, fullest)
    return values


def filled_month(own: Months, fullest: Months, month: int, change: np.ndarray) -> np.ndarray:
    """A pixel that was hidden takes that month of its fullest year, plus the `change` between the two years."""
    values = own.values[own.numbers.index(month)].copy()
    if len(hidden := np.flatnonzero(np.isnan(values))):
        own, fullest = (Months(each.numbers, each.values[:, hidden]) for each in (own, fullest))
        values[hidden] = _within_seen(fullest.on_line(month) + change[hidden], own, fullest)
    return values


def _within_seen(values: np.ndarray, one: Months, other: Months) -> np.ndarray:
    return np.clip(values, np.fmin(one.year("min"), other.year("min")), np.fmax(one.year("max"), other.year("max")))
