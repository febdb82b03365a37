import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from ml.change.estimator import Estimate, regression_estimate
from tests.paths import DATA, needs_shared


@needs_shared
def test_the_grisons_figures_of_forestinventory():
    plots = pd.read_csv(DATA / "grisons/grisons.csv").dropna(subset="tvol")
    metrics = plots[["mean", "stddev", "max", "q75"]].to_numpy()
    estimate = regression_estimate(plots.tvol.to_numpy(), metrics, np.array([11.39, 8.84, 32.68, 18.03])).estimate
    assert (estimate.mean, estimate.variance) == pytest.approx((376.7426, 187.2787), abs=5e-5)


def test_a_weighted_sample_agrees_with_statsmodels():
    rng = np.random.default_rng(1)
    x, weights = rng.normal(size=40), rng.uniform(1, 5, 40)
    y = 2 + 0.5 * x + rng.normal(size=40)
    peer = sm.WLS(y, sm.add_constant(x - 0.3), weights).fit(cov_type="HC2")
    fit = regression_estimate(y, x, 0.3, weights)
    assert [fit.estimate.mean, fit.slope.mean] == pytest.approx(peer.params)
    assert [fit.estimate.variance, fit.slope.variance] == pytest.approx(peer.bse**2)


def test_a_prediction_that_never_varies_leaves_the_plain_mean():
    estimate = regression_estimate(np.array([1.0, 2, 3, 6]), np.full(4, 5.0), 9).estimate
    assert (estimate.mean, estimate.variance, estimate.freedom) == pytest.approx((3, 14 / 3 / 4, 3))


def test_sums_take_welchs_degrees_of_freedom():
    total = Estimate(5, 2, 5) + Estimate(1, 2, 5) * -1
    assert (total.mean, total.variance, total.freedom) == (4, 4, 10)
    assert total.lower == pytest.approx(4 - 2 * 1.8125, abs=1e-3)
