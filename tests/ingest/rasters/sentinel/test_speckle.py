import numpy as np
import pytest
from numpy.testing import assert_allclose

from ingest.rasters.sentinel.speckle import refined_lee


def filtered(power):
    rows, columns = np.indices(power.shape).reshape(2, -1)
    return refined_lee(np.pad(power, 3, constant_values=np.nan), rows + 3, columns + 3).reshape(power.shape)


def one_pixel(window):
    """Lee's filter for the centre of a 7 x 7 window, written out plainly."""
    squares = [[window[row : row + 3, column : column + 3] for column in (0, 2, 4)] for row in (0, 2, 4)]
    means = np.mean(squares, axis=(2, 3))
    speckle = np.sort((np.var(squares, axis=(2, 3), ddof=1) / means**2).ravel())[:5].mean()
    lower = np.tri(7, dtype=bool)
    edges = [
        ((means[1, 0], window[:, :4]), (means[1, 2], window[:, 3:])),
        ((means[0, 1], window[:4]), (means[2, 1], window[3:])),
        ((means[0, 2], window[lower.T]), (means[2, 0], window[lower])),
        ((means[0, 0], window[lower[::-1]]), (means[2, 2], window[lower[:, ::-1]])),
    ]
    sides = max(edges, key=lambda edge: abs(edge[0][0] - edge[1][0]))
    _, half = min(sides, key=lambda side: abs(side[0] - means[1, 1]))
    signal = max((half.var(ddof=1) - half.mean() ** 2 * speckle) / (1 + speckle), 0)
    return half.mean() + signal / half.var(ddof=1) * (window[3, 3] - half.mean())


def test_it_equals_the_filter_written_out_for_one_pixel():
    generator = np.random.default_rng(1)
    power = generator.gamma(4.4, 1, (20, 20)) * np.kron(generator.uniform(0.01, 0.2, (4, 4)), np.ones((5, 5)))
    windows = np.lib.stride_tricks.sliding_window_view(power, (7, 7))
    assert_allclose(filtered(power)[3:-3, 3:-3], [[one_pixel(window) for window in row] for row in windows])


def test_it_calms_speckle_and_keeps_the_mean():
    power = np.random.default_rng(1).gamma(4.4, 0.1 / 4.4, (80, 80))
    assert filtered(power).mean() == pytest.approx(0.1, rel=0.03)
    assert filtered(power).var() < power.var() / 4


@pytest.mark.parametrize("turns", range(4))
def test_an_edge_stays_sharp(turns):
    is_bright = np.indices((200, 16))[1] >= 8
    power = np.where(is_bright, 0.2, 0.02) * np.random.default_rng(1).gamma(20, 1 / 20, is_bright.shape)
    beside = np.rot90(filtered(np.rot90(power, turns)), -turns)[3:-3, 7:9]
    # A plain mean of 7 x 7 pixels would give 0.097 and 0.123.
    assert_allclose(beside.mean(axis=0), [0.02, 0.2], atol=0.015)


def test_nodata_neither_spreads_nor_is_filled():
    power = np.full((9, 9), 0.1)
    power[4, 4] = power[0] = power[2, :5] = np.nan
    assert_allclose(filtered(power), power)


def test_beside_nodata_it_is_the_plain_lee_filter():
    window = np.random.default_rng(2).gamma(2, 0.05, (7, 7))
    window[0, 0] = np.nan
    whole = [window[row : row + 3, column : column + 3] for row in (0, 2, 4) for column in (0, 2, 4)][1:]
    speckle = np.mean(sorted(square.var(ddof=1) / square.mean() ** 2 for square in whole)[:5])
    mean, variance = np.nanmean(window), np.nanvar(window, ddof=1)
    gain = (variance - mean**2 * speckle) / (1 + speckle) / variance
    assert gain > 0 and filtered(window)[3, 3] == pytest.approx(mean + gain * (window[3, 3] - mean))


def test_a_pixel_has_the_same_bits_alone_as_among_others():
    power = np.random.default_rng(1).gamma(4, 0.03, (40, 3000))  # wide enough for several strips
    together = filtered(power)
    for row in range(40):
        alone = refined_lee(np.pad(power[:, :9], 3, constant_values=np.nan), np.array([row + 3]), np.array([7]))
        assert alone[0] == together[row, 4]
