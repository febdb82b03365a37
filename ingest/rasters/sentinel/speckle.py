"""The Refined Lee speckle filter, on linear power.

Around each pixel, nine 3 x 3 squares tile a 7 x 7 window. Their means show the strongest edge and which side of it
the pixel is on, and the pixel is drawn towards the mean of the 28 pixels on that side, by as much as their variance
can be put down to speckle. Speckle's own variance is taken from the five calmest squares.

Neighbouring windows share most of their sums, so those are made once for a strip of rows. Each is added up in a fixed
order from its own pixels alone, so a pixel's value does not depend on which others are filtered with it.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

REACH = 3
_SIDE = 2 * REACH + 1
_STRIP_PIXELS = 2**15  # so that a strip's sums stay in the processor's cache
_GAPS_AT_ONCE = 8192
_CALMEST_SQUARES = 5
_SQUARE_PIXELS, _HALF_PIXELS = 9, 28
_DOWN, _ACROSS = np.mgrid[-REACH : REACH + 1, -REACH : REACH + 1]
_CORNERS = [(row, column) for row in (0, 2, 4) for column in (0, 2, 4)]
# Each axis that an edge can cross, as a step down and across.
_AXES = ((0, -1), (-1, 1), (-1, 0), (-1, -1))
# The half of the window behind and ahead on each axis. In each of its rows it is one run of pixels, or none.
_HALVES = np.array([side * (down * _DOWN + across * _ACROSS) >= 0 for down, across in _AXES for side in (-1, 1)])
_RUN_LENGTHS, _RUN_STARTS = _HALVES.sum(axis=2).T, _HALVES.argmax(axis=2).T


def refined_lee(power: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The filtered value at `rows` and `columns`, which are at least `REACH` from the edge. NaN is no data."""
    width = power.shape[1]
    step = max(_STRIP_PIXELS // width, 2 * _SIDE)
    corners = (rows - REACH) * width + (columns - REACH)
    strips = ((rows - REACH) // step).astype(np.min_scalar_type(len(power)))
    order, filtered = np.argsort(strips, kind="stable"), np.empty(len(rows))
    runs = np.zeros((_SIDE + 1, (step + 2 * REACH) * width), complex)
    for strip, (first, stop) in enumerate(pairwise([0, *np.bincount(strips).cumsum()])):
        if stop > first:
            batch, top = order[first:stop], strip * step
            values = power[top : top + step + 2 * REACH].ravel()
            filtered[batch] = _filter(values, width, corners.take(batch) - top * width, runs)
    # Beside nodata an edge cannot be found, so the plain Lee filter uses every pixel that there is.
    gaps = np.flatnonzero(np.isnan(filtered))
    gaps = gaps[~np.isnan(power[rows[gaps], columns[gaps]])]
    for start in range(0, len(gaps), _GAPS_AT_ONCE):
        batch = gaps[start : start + _GAPS_AT_ONCE]
        filtered[batch] = _plain_lee(power[rows[batch] + _DOWN[..., None], columns[batch] + _ACROSS[..., None]])
    return filtered


def _filter(values: np.ndarray, width: int, corners: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """`corners` are the top left pixels of the windows, in the flat strip `values`. One with a gap gives NaN.

    `runs[n, i]` becomes the sum of n pixels from i on, with the sum of their squares as its imaginary part.
    """
    size = len(values)
    runs[1, :size].real = values
    np.square(values, out=runs[1, :size].imag)
    for length in range(2, _SIDE + 1):
        count = size - length + 1
        np.add(runs[length - 1, :count], runs[1, length - 1 : size], out=runs[length, :count])
    squares = runs[3, : size - 2 * width - 2] + runs[3, width : size - width - 2]
    squares += runs[3, 2 * width : size - 2]
    sums = squares.real.copy()
    roughness = squares.imag / np.square(sums)

    def of_squares(image: np.ndarray) -> list[np.ndarray]:
        return [image[row * width + column :].take(corners) for row, column in _CORNERS]

    calmest = _five_least(of_squares(roughness)) / _CALMEST_SQUARES
    speckle = np.maximum(calmest * _SQUARE_PIXELS - 1, 0) * (_SQUARE_PIXELS / (_SQUARE_PIXELS - 1))
    half, totals = _own_half(of_squares(sums)), np.zeros(len(corners), complex)
    for steps in _RUN_LENGTHS * runs.shape[1] + np.arange(_SIDE)[:, None] * width + _RUN_STARTS:
        totals += runs.take(steps.take(half) + corners)
    mean = totals.real / _HALF_PIXELS
    variance = (totals.imag - totals.real * mean) / (_HALF_PIXELS - 1)
    return _drawn_to_mean(values[REACH * width + REACH :].take(corners), mean, variance, speckle)


def _five_least(nine: Sequence[np.ndarray]) -> np.ndarray:
    """Their sum. With three rows in order both ways, they are the top left corner and the diagonal's lesser two."""

    def in_order(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        low, high = np.minimum(a, b), np.maximum(a, b)
        return np.minimum(low, c), np.maximum(low, np.minimum(high, c)), np.maximum(high, c)

    rows = (in_order(*nine[start : start + 3]) for start in (0, 3, 6))
    low, middle, high = (in_order(*column) for column in zip(*rows, strict=True))
    diagonal = in_order(low[2], middle[1], high[0])
    return low[0] + low[1] + middle[0] + diagonal[0] + diagonal[1]


def _own_half(squares: Sequence[np.ndarray]) -> np.ndarray:
    """The place in `_HALVES` of the side of the strongest edge that is more like the middle square."""
    middle = squares[4]
    half, strongest = np.zeros(len(middle), np.uint8), np.full(len(middle), -1.0)
    for axis, (down, across) in enumerate(_AXES):
        ahead, behind = squares[4 + 3 * down + across], squares[4 - 3 * down - across]
        strength, is_ahead = np.abs(ahead - behind), np.abs(ahead - middle) < np.abs(behind - middle)
        np.maximum(half, (strength > strongest) * (np.uint8(2 * axis) + is_ahead), out=half)
        np.maximum(strongest, strength, out=strongest)
    return half.astype(np.intp)


def _plain_lee(windows: np.ndarray) -> np.ndarray:
    """`windows` has 7 x 7 values for each pixel. Only whole squares tell the speckle."""
    squares = np.stack([windows[row : row + 3, column : column + 3] for row, column in _CORNERS], axis=2)
    means, variances, counts = _moments(squares.reshape(_SQUARE_PIXELS, len(_CORNERS), -1))
    with np.errstate(invalid="ignore"):
        calmest = np.sort(np.where(counts == _SQUARE_PIXELS, variances / means**2, np.nan), axis=0)[:_CALMEST_SQUARES]
    mean, variance, _ = _moments(windows.reshape(_SIDE**2, -1))
    return _drawn_to_mean(windows[REACH, REACH], mean, variance, _moments(calmest)[0])


def _drawn_to_mean(values: np.ndarray, mean: np.ndarray, variance: np.ndarray, speckle: np.ndarray) -> np.ndarray:
    signal = np.maximum((variance - mean**2 * speckle) / (1 + speckle), 0)
    return mean + signal / np.maximum(variance, np.finfo(float).tiny) * (values - mean)


def _moments(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Mean, sample variance and number of what is not NaN along the first axis.

    Python's `sum` keeps a fixed order, where NumPy's rounds differently when there is only one pixel.
    """
    has_data = ~np.isnan(values)
    count = has_data.sum(axis=0)
    mean = sum(np.where(has_data, values, 0)) / np.maximum(count, 1)
    return mean, sum(np.where(has_data, values - mean, 0) ** 2) / np.maximum(count - 1, 1), count
