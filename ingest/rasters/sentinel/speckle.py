"""The Refined Lee speckle filter, on linear power.

Around each pixel, nine 3 x 3 squares tile a 7 x 7 window. Their means show the strongest edge and which side of it
the pixel is on, and the pixel is drawn towards the mean of the 28 pixels on that side, by as much as their variance
can be put down to speckle. Speckle's own variance is taken from the five calmest squares.
"""

import numpy as np

REACH = 3
_PIXELS_AT_ONCE = 8192
_CALMEST_SQUARES = 5
_DOWN, _ACROSS = (steps.ravel() for steps in np.mgrid[-REACH : REACH + 1, -REACH : REACH + 1])
_CENTRE = len(_DOWN) // 2
_SQUARES = np.array(
    [
        np.flatnonzero((abs(_DOWN - row) <= 1) & (abs(_ACROSS - column) <= 1))
        for row in (-2, 0, 2)
        for column in (-2, 0, 2)
    ]
)
# Each axis that an edge can cross, as a step down and across, and the square that the step leads to.
_AXES = ((0, -1), (-1, 1), (-1, 0), (-1, -1))
_AHEAD = np.array([4 + 3 * down + across for down, across in _AXES])
_HALVES = np.array(
    [[np.flatnonzero(side * (down * _DOWN + across * _ACROSS) >= 0) for side in (-1, 1)] for down, across in _AXES]
)


def refined_lee(power: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The filtered value at `rows` and `columns`, which are at least `REACH` from the edge. NaN is no data."""
    centres, steps = rows * power.shape[1] + columns, _DOWN * power.shape[1] + _ACROSS
    filtered = np.full(len(centres), np.nan)
    has_data = np.flatnonzero(~np.isnan(power.take(centres)))
    for start in range(0, len(has_data), _PIXELS_AT_ONCE):
        batch = has_data[start : start + _PIXELS_AT_ONCE]
        filtered[batch] = _filter(power.take(steps[:, None] + centres[batch]))
    return filtered


def _filter(windows: np.ndarray) -> np.ndarray:
    """`windows` has one column of 49 values for each pixel."""
    pixel = np.arange(windows.shape[1])
    square_means, square_variances = _moments(windows[_SQUARES.T])
    calmest = np.sort(square_variances / square_means**2, axis=0)[:_CALMEST_SQUARES]
    speckle = _total(np.nan_to_num(calmest)) / np.maximum((~np.isnan(calmest)).sum(axis=0), 1)

    axis = np.abs(square_means[_AHEAD] - square_means[8 - _AHEAD]).argmax(axis=0)
    ahead, behind = square_means[_AHEAD[axis], pixel], square_means[8 - _AHEAD[axis], pixel]
    is_ahead = np.abs(ahead - square_means[4]) < np.abs(behind - square_means[4])
    mean, variance = _moments(windows[_HALVES[axis, is_ahead.astype(int)].T, pixel])

    # Beside nodata an edge cannot be found, so the plain Lee filter uses every pixel that there is.
    if (has_gaps := np.isnan(square_means).any(axis=0)).any():
        values = windows[:, has_gaps]
        count = (~np.isnan(values)).sum(axis=0)
        mean[has_gaps] = _total(np.nan_to_num(values)) / count
        variance[has_gaps] = _total(np.nan_to_num(values - mean[has_gaps]) ** 2) / np.maximum(count - 1, 1)

    signal = np.maximum((variance - mean**2 * speckle) / (1 + speckle), 0)
    gain = np.divide(signal, variance, out=np.zeros(len(pixel)), where=variance > 0)
    return mean + gain * (windows[_CENTRE] - mean)


def _moments(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mean and sample variance along the first axis."""
    mean = _total(values) / len(values)
    return mean, _total((values - mean) ** 2) / (len(values) - 1)


def _total(values: np.ndarray) -> np.ndarray:
    """In a fixed order: `sum` rounds differently when there is only one pixel."""
    total = values[0].copy()
    for row in values[1:]:
        total += row
    return total
