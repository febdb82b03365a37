"""Why a run can stop, other than for its input."""

import errno

from ingest.errors import InputError
from ml.errors import ContradictionError

INPUT_ERRORS = (InputError, ContradictionError)


class RunError(Exception):
    """The run could not finish, for a cause that the message names; commands exit with 1."""


def machine_fault(error: BaseException | None) -> RunError | None:
    """The fault of the machine behind `error`, however deeply a library has wrapped it."""
    seen = set()  # re-raising a cause makes a circle
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        code, text = getattr(error, "errno", None), str(error)
        if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or any(words in text for words in _DISK_FULL):
            return RunError("The disk is full, or cannot be written to. Free some space and run again.")
        if isinstance(error, MemoryError) or "Out of Memory Error" in text:
            return RunError("Out of memory. Raise [run] memory_limit_mb, or use a larger machine.")
        if isinstance(error, PermissionError) or code == errno.EROFS:
            return RunError(f"{text}. Check the permissions, and close any program that has locked the file.")
        error = error.__cause__ or error.__context__
    return None


def is_damaged_database(error: Exception) -> bool:
    """DuckDB checks each block as it reads it, so damage can show in the middle of a run, and through dbt."""
    return "Corrupt database file" in str(error)


_DISK_FULL = ("No space left on device", "disk is full", "Disk quota exceeded", "File too large", "disk I/O error")
