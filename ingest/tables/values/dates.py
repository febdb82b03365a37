"""One cell as a date."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from ingest.tables.values.text import UnreadableError, fold

_MONTH_NAMES = (
    "january enero janvier janeiro januari",
    "february febrero fevrier fevereiro februari",
    "march marzo mars marco maret machi",
    "april abril avril aprili",
    "may mayo mai maio mei",
    "june junio juin junho juni",
    "july julio juillet julho juli julai",
    "august agosto aout agustus agosti",
    "september septiembre setiembre septembre setembro septemba",
    "october octubre octobre outubro oktober oktoba",
    "november noviembre novembre novembro nopember novemba",
    "december diciembre decembre dezembro desember desemba",
)
_TIME = re.compile(
    r"(?:t|,? )[0-9]{1,2}[:h][0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? ?(?:[ap]\.? ?m\.?)?"
    r" ?(?:z|utc|gmt)?(?: ?[+-][0-9:]{2,5})?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_NUMERIC = re.compile(r"([0-9]{1,2})([-/. ])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
# Serial numbers from 1970 to 2099. A smaller number is more likely a year, or counts from another day.
_SERIALS = range(25569, 73051)
_NOT_A_DATE = "is not a date. Write it as 2025-03-14."


def parse_date(text: str, order: str | None) -> date:
    """Reads 2025-03-14, 14/03/2025, 14 mars 2025, Mar 14, 2025 9:12 AM, 20250314 and spreadsheet serial numbers.

    The day is the one written, whatever time zone follows it. `order` settles dates such as 03/04/2025.
    """
    text = _without_time(text)
    if re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text) and int(text[:5]) in _SERIALS:
        return _SPREADSHEET_DAY_ZERO + timedelta(int(text[:5]))
    if match := re.fullmatch(r"([0-9]{4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,2})|([0-9]{4})([0-9]{2})([0-9]{2})", text):
        found = _day(*(part for part in match.groups() if part))
    elif readings := _readings(text):
        if order is None and len(set(readings.values())) > 1:
            choices = " or ".join(f"{day.day} {day:%B %Y}" for day in dict.fromkeys(readings.values()))
            raise UnreadableError(f'may be {choices}. Set date_order under [reading] to "dmy", "mdy" or "ymd".')
        if order in ("dmy", "mdy") and order not in readings:
            raise UnreadableError(f"is not in the order {order}, as the other dates are. Write it as 2025-03-14.")
        found = readings.get(order) if order else next(iter(readings.values()))
    else:
        found = _with_month_name(text)
    if found is None:
        raise UnreadableError(_NOT_A_DATE)
    return found


def shown_order(texts: Iterable[str]) -> str | None:
    """The order that a column's dates show: the only one that fits them all, else that of its first clear date."""
    options = [set(readings) for text in texts if (readings := _readings(_without_time(text)))]
    common = set.intersection(*options) if options else set()
    if common:
        return common.pop() if len(common) == 1 else None
    return next((orders.pop() for orders in options if len(orders) == 1), None)


def _without_time(text: str) -> str:
    return _WEEKDAY.sub("", _TIME.sub("", " ".join(fold(text).split())))


def _readings(text: str) -> dict[str, date]:
    """Each order in which an all-numeric date that does not start with a full year is a real day."""
    if not (match := _NUMERIC.fullmatch(text)):
        return {}
    first, separator, second, third = match.groups()
    days = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
    if separator == "-" and len(first) == len(third) == 2:
        days["ymd"] = _day(first, second, third)
    return {order: day for order, day in days.items() if day}


def _with_month_name(text: str) -> date | None:
    parts = [
        part
        for part in re.findall(r"[a-z]+|[0-9]+", text)
        if part not in ("de", "del", "of", "st", "nd", "rd", "th", "er", "o")
    ]
    names, numbers = [part for part in parts if part.isalpha()], [part for part in parts if part.isdigit()]
    if len(names) != 1 or len(names[0]) < 3 or len(numbers) != 2:
        return None
    months = [
        number
        for number, spellings in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(names[0]) for name in spellings.split())
    ]
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(year, str(months[0]), day) if len(months) == 1 and len(day) <= 2 else None


def _day(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
    try:
        return date(full_year, int(month), int(day)) if 1800 <= full_year < 2200 else None
    except ValueError:
        return None
