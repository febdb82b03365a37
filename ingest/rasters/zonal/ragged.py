"""Runs of unequal length, kept end to end in one array."""

import numpy as np


def starts_of(counts: np.ndarray) -> np.ndarray:
    """Where each run starts, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def spans(firsts: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """`first, first + 1, ...` for each run, end to end."""
    starts = starts_of(counts)
    return np.arange(starts[-1]) + np.repeat(firsts - starts[:-1], counts)


def owners(counts: np.ndarray) -> np.ndarray:
    """The run that each element belongs to."""
    return np.repeat(np.arange(len(counts)), counts)
