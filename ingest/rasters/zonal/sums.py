"""Weighted sums over zones, which add up across tiles and give each zone's value."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ingest.rasters.zonal.ragged import spans

# Shares this close to the whole zone, or to each other, differ only by rounding and dropped slivers.
WHOLE = 1 - 1e-6
_TIE_DECIMALS = 7


class Statistics(NamedTuple):
    """For each zone, its value (NaN without data) and the share of it that has data."""

    values: np.ndarray
    valid_fractions: np.ndarray


@dataclass(frozen=True)
class Sums:
    """Records in zone order: one for each zone of a continuous band, one for each zone and class of a categorical.

    The first row of `terms` is the weighted sum or the class, the second the weight, and the last the share of the
    zone. Where pixels are of equal area the weight is the share, and there are two rows.
    """

    zones: np.ndarray
    terms: np.ndarray

    def to_bytes(self) -> bytes:
        return b"".join([np.int64(len(self.terms)).data, self.terms.tobytes(), self.zones.astype(np.int32).tobytes()])

    @classmethod
    def from_bytes(cls, data: bytes | memoryview) -> "Sums":
        rows = int(np.frombuffer(data, np.int64, 1)[0])
        count = (len(data) - 8) // (8 * rows + 4)
        terms = np.frombuffer(data, np.float64, rows * count, 8).reshape(rows, count)
        return cls(np.frombuffer(data, np.int32, count, 8 + terms.nbytes), terms)

    def renumbered(self, numbers: np.ndarray) -> "Sums":
        return Sums(numbers[self.zones], self.terms)

    def take(self, zones: np.ndarray) -> "Sums":
        """The records of `zones`, numbered by their place in that list."""
        first = np.searchsorted(self.zones, zones)
        counts = np.searchsorted(self.zones, zones, side="right") - first
        return Sums(np.repeat(np.arange(len(zones)), counts), self.terms[:, spans(first, counts)])

    def merged(self, other: "Sums") -> "Sums":
        zones = np.concatenate([self.zones, other.zones])
        order = np.argsort(zones, kind="stable")
        return Sums(zones[order], np.hstack([self.terms, other.terms])[:, order])


def by_class(zones: np.ndarray, classes: np.ndarray, weights: Sequence[np.ndarray]) -> Sums:
    """Add up each of `weights` by zone and class, in the order given."""
    codes, index = np.unique(classes, return_inverse=True)
    pairs, pair = np.unique(zones.astype(np.int64) * len(codes) + index, return_inverse=True)
    zone, code = np.divmod(pairs, max(len(codes), 1))
    return Sums(zone, np.array([codes[code], *(np.bincount(pair, row, len(pairs)) for row in weights)], float))


def finish(parts: Sequence[Sums], zone_count: int, is_categorical: bool) -> Statistics:
    """The area-weighted mean, or the class with most area, the lowest code on a tie."""
    values = np.full(zone_count, np.nan)
    if not parts:
        return Statistics(values, np.zeros(zone_count))
    zones = np.concatenate([part.zones for part in parts])
    amounts, weights, shares = (np.concatenate([part.terms[row] for part in parts]) for row in (0, 1, -1))
    total_weights = np.bincount(zones, weights, zone_count)
    if is_categorical:
        totals = by_class(zones, amounts, [weights])
        class_shares = np.round(totals.terms[1] / total_weights[totals.zones], _TIE_DECIMALS)
        order = np.lexsort((-class_shares, totals.zones))
        winners = order[np.diff(totals.zones[order], prepend=-1) != 0]
        values[totals.zones[winners]] = totals.terms[0, winners]
    else:
        np.divide(np.bincount(zones, amounts, zone_count), total_weights, out=values, where=total_weights > 0)
    valid = np.bincount(zones, shares, zone_count)
    return Statistics(values, np.where(valid >= WHOLE, 1.0, valid))
