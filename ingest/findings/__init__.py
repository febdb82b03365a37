"""Problems that do not stop a run, and the catalogue of their kinds: the TOML files beside this one.

Python and SQL name a code and say what they saw. Its severity and remedy stand in the catalogue alone, which reaches
SQL as `raw.finding_codes` and the manual as docs/reference/findings.md.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

Severity = Literal["error", "warning", "info"]


@dataclass(frozen=True, slots=True)
class Finding:
    """One problem or correction, as it appears in `marts.findings`.

    An error left something out of the figures, a warning needs a person's eye, and info records a routine step.
    `rejects` takes the subplot out of Eq 10; with no `subplot_id` it takes out the whole plot.
    """

    severity: Severity
    code: str
    message: str
    survey: str | None = None
    plot_id: str | None = None
    subplot_id: str | None = None
    plant_id: str | None = None
    area_id: str | None = None
    stratum: str | None = None
    source_file: str | None = None
    source_sheet: str | None = None
    source_row: int | None = None
    rejects: bool = False


@dataclass(frozen=True)
class Kind:
    """An entry of the catalogue. `subject` is the name of its file."""

    code: str
    subject: str
    severity: Severity
    meaning: str
    remedy: str


@cache
def catalogue() -> dict[str, Kind]:
    kinds: dict[str, Kind] = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        for code, entry in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if code in kinds:
                raise ValueError(f"The finding {code} is in both {kinds[code].subject}.toml and {path.name}")
            kinds[code] = Kind(code, path.stem, **entry)
    return kinds


def found(code: str, message: str, **place: Any) -> Finding:
    """A finding of a kind in the catalogue. `place` is any further field of `Finding`."""
    return Finding(catalogue()[code].severity, code, message, **place)
