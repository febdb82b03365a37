"""Numbers and shared phrases, written the same way in the summary, the report, the exports and `explain`."""

import math
import re

MISSING = "n/a"
SYNTHETIC = "Synthetic data: these figures describe no real land, trees or people."
NOT_CREDITS = "These figures are estimates, not issued credits."
SEPARATE_STANDARDS = "Each standard makes its own estimate, possibly of the same trees. Never add them together."
DENSITY_LEVELS = {
    "record": "the plant's own record",
    "species_region": "the mean of the species in the region",
    "species": "the mean of the species",
    "genus_region": "the mean of the genus in the region",
    "genus": "the mean of the genus",
    "project_mean": "the mean over the project's woody species",
}
EVIDENCE = {
    "remeasured_plots": "remeasured plots",
    "separate_plots": "separate plots",
    "control_areas": "control areas",
    "none": "none",
    "unchecked": "unchecked",
}

# Reasons for withholding carbon whose code is no label by itself.
_WITHHELD = {
    "overlap": "Land in two farms",
    "duplicate": "Duplicate farms",
    "left": "Farms that left",
    "no_prediction": "No last prediction",
    "no_start_prediction": "No first prediction",
    "felled": "Felled farms",
    "no_uncertainty": "No u for PU008",
    "before_check": "Before the first survey",
    "sampling_error": "Sampling error",
    "loss_elsewhere": "Loss in another stratum",
}
_NAMED_IN_A_LIST = 3
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]+")


def number(value: float | None, decimals: int = 0) -> str:
    """With thousands separators, and no minus sign on a rounded zero."""
    return MISSING if value is None else f"{value:z,.{decimals}f}"


def significant(value: float | None, digits: int = 6) -> str:
    """At least `digits` significant digits, without an exponent or trailing zeros."""
    if value is None or value == 0 or not math.isfinite(value):
        return number(value)
    text = number(value, min(12, max(0, digits - 1 - math.floor(math.log10(abs(value))))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float | None) -> str:
    """A total, with a decimal only while it is small."""
    return number(value, 1 if value and abs(value) < 100 else 0)


def signed(value: float | None) -> str:
    """An `amount` of change."""
    text = amount(value)
    return f"+{text}" if value and value > 0 else text


def percent(fraction: float | None, decimals: int = 1) -> str:
    return MISSING if fraction is None else f"{number(100 * fraction, decimals)}%"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def spread(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def sentence(text: str) -> str:
    """A code such as `height_imputed`, as words."""
    words = text.replace("_", " ")
    return re.sub(
        r"\b(dbh|d10|gps|ndvi|bcef|agb|vt0005)\b", lambda m: m[0].upper(), words[:1].upper() + words[1:], flags=re.I
    )


def withheld_label(reason: str, tco2e: float) -> str:
    if reason == "not_confirmed" and tco2e < 0:
        return "Missed by the imagery"
    return _WITHHELD.get(reason) or sentence(reason)


def some(names: list[str]) -> str:
    """The first few, and a count of the rest."""
    rest = len(names) - _NAMED_IN_A_LIST
    return ", ".join(one_line(name, 70) for name in names[:_NAMED_IN_A_LIST]) + f" and {rest:,} more" * (rest > 0)


def one_line(text: object, width: int | None = None) -> str:
    """The user's text without line breaks or control characters, shortened to `width`."""
    line = _CONTROL.sub(" ", str(text))
    return line if width is None or len(line) <= width else line[: width - 1] + "…"
