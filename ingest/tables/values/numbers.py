"""One cell as a number, as several stems or as an angle."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from ingest.tables.headings.units import Unit, parse_unit
from ingest.tables.values.text import UnreadableError

Role = Literal["decimal", "thousands"] | None

PLAIN = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
# 1.234 and 1,234 can be read in two ways. 0.234, 1.23 and 1234.567 cannot.
AMBIGUOUS = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_WITH_UNIT = re.compile(r"(.*?[0-9])\s*((?![eE][+-]?[0-9])[A-Za-z%][A-Za-z0-9/^. ]*)")
_NOT_A_NUMBER = "is not a number. Type the measured value, or empty the cell."
_PART = r"([0-9]+(?:[.,][0-9]+)?)"
_ANGLE = re.compile(rf"([NSEWOL+-]?) ?{_PART}(?:[° :]+{_PART}(?:[' :]+{_PART})?)?[°'\" ]*([NSEWOL]?)")
_INDONESIAN_SIDES = {"LU": "N", "LS": "S", "BT": "E", "BB": "W"}
_SIDES = re.compile(r"([0-9.,]+) ?(?:m ?)?[xX×*] ?([0-9.,]+)( ?m)?")
_TYPOGRAPHY = str.maketrans("−–’‘′´″”“º˚", "--''''\"\"\"°°")


@dataclass(frozen=True)
class NumberStyle:
    """What the point in 1.234 and the comma in 1,234 mean in a column; None when nothing shows it."""

    point: Role = "decimal"
    comma: Role = None
    unit: Unit | None = None
    comma_may_part_stems: bool = False


def parse_number(text: str, style: NumberStyle) -> float:
    """Reads 12.5, 12,5, 1 234,5, 1.2e3, (0.5) and 12.5 cm, 15° and, for an area, 20 x 25 m."""
    text, scale = _normalise(text).replace("°", " deg"), 1.0
    sides = _SIDES.fullmatch(text) if style.unit and style.unit.dimension == "area" else None
    if sides and style.unit and (sides[3] or style.unit.size == 1):
        return math.prod(float(_with_decimal_point(side, style)) for side in sides.group(1, 2)) / style.unit.size
    if style.unit and (match := _WITH_UNIT.fullmatch(text)):
        unit = parse_unit(match[2])
        if unit is None or unit.dimension != style.unit.dimension:
            raise UnreadableError(_NOT_A_NUMBER)
        text, scale = match[1], unit.size / style.unit.size
    if match := re.fullmatch(r"\(([0-9.,' ]+)\)|([0-9.,' ]+)-", text):
        text = f"-{match[1] or match[2]}"
    number = float(_with_decimal_point(text, style)) * scale
    if not math.isfinite(number):
        raise UnreadableError(_NOT_A_NUMBER)
    return number


def _normalise(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY)).split())


def _with_decimal_point(text: str, style: NumberStyle) -> str:
    if re.fullmatch(AMBIGUOUS, text):
        role = style.point if "." in text else style.comma
        if role is None:
            decimal, thousands = float(text.replace(",", ".")), re.sub("[.,]", "", text)
            raise UnreadableError(
                f"may be {decimal:g} or {thousands}. Rewrite the cell, or set decimal_mark under [reading]."
            )
        return re.sub("[.,]", "." if role == "decimal" else "", text)
    if re.fullmatch(PLAIN, text.replace(",", ".")):
        return text.replace(",", ".")
    if match := _GROUPED.fullmatch(text):
        return f"{match[1].replace(match[2], '')}.{match[3] or 0}"
    raise UnreadableError(_NOT_A_NUMBER)


def parse_stems(text: str, style: NumberStyle) -> list[float]:
    """Reads one size, or several parted by ; / + | & or spaces, or by commas that cannot be decimal marks."""
    text = _normalise(text)
    if re.fullmatch(r"[0-9]{2,3}[ ,][0-9]{3}", text) and ("," not in text or style.comma != "decimal"):
        raise UnreadableError("may be one number or two stems. Part stems with a semicolon.")
    if style.comma_may_part_stems and re.fullmatch(r"[1-9][0-9]*,[1-9][0-9]?", text):
        raise UnreadableError(
            "may be one number or two stems, as other cells have decimal points. Write a decimal point, "
            "or part stems with a semicolon."
        )
    if not re.fullmatch(r"[0-9]{2,3}([ ,][0-9]{3}){2,}|[0-9]{2,3}[ ,][0-9]{3}\.[0-9]+", text):
        try:
            return [parse_number(text, style)]
        except UnreadableError:
            if re.fullmatch(AMBIGUOUS, text):
                raise
    if re.search(r"[0-9]\. [0-9]", text) or (style.comma == "decimal" and re.fullmatch(r"[0-9]+, [0-9]+", text)):
        raise UnreadableError("may be one number or two stems. Remove the space, or part stems with a semicolon.")
    separator = next((mark for mark in (";", "|", "+", "&", "/", ", ", " ") if mark in text), ",")
    # In "100/120 mm" the unit is that of both.
    shared = re.fullmatch(r"([^A-Za-z]*[0-9]) ?([A-Za-z]+)", text)
    sizes, unit = shared.groups() if shared else (text, "")
    stems = [parse_number(f"{part} {unit}", style) for part in sizes.split(separator) if part.strip()]
    if not stems or min(stems) <= 0 or (separator == "," and style.comma == "decimal"):
        raise UnreadableError(_NOT_A_NUMBER)
    return stems


def parse_angle(text: str, axis: str) -> float:
    """Degrees of latitude or longitude from 4°05'06"S, S 4 05.1 or -4,085. O is west, and L east."""
    text = _normalise(text).upper().replace("''", '"')
    text = re.sub("|".join(_INDONESIAN_SIDES), lambda side: _INDONESIAN_SIDES[side[0]], text)
    if re.fullmatch(PLAIN, text.replace(",", ".")):
        return parse_number(text, NumberStyle("decimal", "decimal"))
    match = _ANGLE.fullmatch(text)
    if match is None or (match[1] and match[5] and (match[1], match[5]) not in {("-", side) for side in "SWO"}):
        raise UnreadableError("is not an angle. Write decimal degrees, or degrees, minutes, seconds and N, S, E or W.")
    side = match[5] or match[1]
    if side.isalpha() and (side in "NS") != (axis == "latitude"):
        raise UnreadableError(f"is not a {axis}. Check whether latitude and longitude are swapped.")
    parts = [float(part.replace(",", ".")) for part in match.group(2, 3, 4) if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise UnreadableError("has minutes or seconds that do not add up to an angle. Correct the cell.")
    degrees = sum(part / 60**position for position, part in enumerate(parts))
    return -degrees if side in ("S", "W", "O", "-") else degrees
