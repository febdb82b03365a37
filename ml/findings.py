"""Problems that do not stop a run, as rows for `marts.findings`."""

from collections.abc import Iterable
from typing import Any, Literal

Finding = dict[str, Any]


def found(code: str, message: str, **place: Any) -> Finding:
    """A finding whose severity and remedy the catalogue in ingest/findings gives, once it is in the warehouse."""
    return {"code": code, "message": message, **place}


def finding(severity: Literal["error", "warning", "info"], code: str, message: str, **place: Any) -> Finding:
    """An error left something out of the figures. `place` is any of stratum, plot_id, survey, area_id, source_*."""
    return {"severity": severity, "code": code, "message": message, **place}


def some_of(names: Iterable[str], most: int = 5) -> str:
    """The first few names in order, and how many more there are."""
    ordered = sorted(names)
    rest = f" and {len(ordered) - most} more" if len(ordered) > most else ""
    return ", ".join(ordered[:most]) + rest
