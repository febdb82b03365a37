"""Keeps Python's garbage collector from spending seconds on the objects of libraries, which are never garbage."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS_PER_COLLECTION = 1_000_000  # Python's own is 700


def collect_seldom() -> None:
    """For the start of a process of our own."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    atexit.register(gc.freeze)  # spares a last search


@contextmanager
def kept_for_good() -> Iterator[None]:
    """Whatever exists at the end of the block is never searched."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        if was_collecting:
            gc.enable()
