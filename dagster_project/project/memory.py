"""Keeps the peak memory of a run at that of its largest stage."""

import ctypes
import sys

from ingest.settings import Settings
from ingest.settings.project import RunSettings
from ingest.threads import thread_count

_MB_PER_THREAD = 250


def database_limits(run: RunSettings) -> dict[str, str]:
    """Each of DuckDB's threads holds memory that it cannot spill, so many cores would exhaust a limit that two keep."""
    threads = thread_count(most=run.memory_limit_mb // _MB_PER_THREAD)
    return {"memory_limit": f"{run.memory_limit_mb}MB", "threads": str(threads)}


def database_settings(settings: Settings) -> dict[str, str]:
    """DuckDB's settings, the same under dbt and Ibis. It spills beside the working database."""
    return {
        **database_limits(settings.run),
        "autoinstall_known_extensions": "false",
        # A table is written whole. Evening out its row groups at a checkpoint would compress it a second time.
        "max_vacuum_tasks": "0",
        # Each thread would otherwise hold five row groups uncompressed: 100 MB more for a table as wide as `plants`.
        "write_buffer_row_group_count": "1",
    }


def release_freed_memory() -> None:
    """Arrow and the C library each keep what was freed for their own reuse, on top of what DuckDB takes next."""
    import pyarrow as pa

    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):  # only glibc has it
        trim(0)
