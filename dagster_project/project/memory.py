"""Keeps the peak memory of a run at that of its largest stage."""

import ctypes
import sys

import pyarrow as pa


def release_freed_memory() -> None:
    """Arrow and the C library each keep what was freed for their own reuse, on top of what DuckDB takes next."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):  # only glibc has it
        trim(0)
