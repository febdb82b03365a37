"""The regression estimator of a mean, with its g-weighted variance."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import stdtrit

FEW = 30
"""Below this many observations the g-weighted variance is noticeably too small, and is corrected for leverage."""


@dataclass(frozen=True)
class Estimate:
    """A figure with its variance and degrees of freedom. Sums take their terms to be independent."""

    mean: float
    variance: float = 0
    freedom: float = np.inf

    @property
    def half_width(self) -> float:
        """Of the two-sided 90% interval, by Student's t."""
        return float(stdtrit(min(self.freedom, 1e6), 0.95) * np.sqrt(self.variance))

    @property
    def lower(self) -> float:
        return self.mean - self.half_width

    @property
    def upper(self) -> float:
        return self.mean + self.half_width

    def __add__(self, other: Self) -> "Estimate":
        variance = self.variance + other.variance
        spread = self.variance**2 / self.freedom + other.variance**2 / other.freedom  # Welch-Satterthwaite
        return Estimate(self.mean + other.mean, variance, variance**2 / spread if spread else np.inf)

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate(self.mean * factor, self.variance * factor**2, self.freedom)


class Regression(NamedTuple):
    """`slope` is that of the first auxiliary variable."""

    estimate: Estimate
    slope: Estimate
    residuals: np.ndarray


def regression_estimate(
    y: np.ndarray, x: np.ndarray, population_mean: float | np.ndarray, weights: np.ndarray | None = None
) -> Regression:
    """mean(y) + b (X - mean(x)), where the mean X of `x` over the population is known. `x` may have columns.

    With x centred on X the estimate is the intercept, and its sandwich variance is the g-weighted one.
    """
    n = len(y)
    centred = (x - population_mean).reshape(n, -1)
    varies = np.ptp(centred, axis=0) > 1e-9
    design = np.column_stack([np.ones(n), centred[:, varies]])
    root = np.ones(n) if weights is None else np.sqrt(weights / weights.mean())
    solver = np.linalg.pinv(design * root[:, None]) * root
    coefficients = solver @ y
    residuals = y - design @ coefficients

    freedom = float(n - design.shape[1])
    errors = residuals
    if n < FEW or np.ptp(root) > 1e-9:
        leverage = np.einsum("ij,ji->i", design, solver)
        errors = residuals / np.sqrt(np.maximum(1 - leverage, 1e-6))
        # A few heavy weights leave the variance resting on a few residuals.
        freedom = min(freedom, float(np.sum(root**4) ** 2 / np.sum(root**8)))
    variances = solver**2 @ errors**2
    slope = Estimate(coefficients[1], variances[1], freedom) if varies[0] else Estimate(0)
    return Regression(Estimate(coefficients[0], variances[0], freedom), slope, residuals)
