"""The date of each band of a file, from a NetCDF time axis or the bands' descriptions."""

import calendar
import datetime
import math
import re
from bisect import bisect_right
from itertools import accumulate

import rasterio

from ingest.rasters.layers import patterns

_TIME_UNITS = re.compile(
    r"\s*(second|minute|hour|day|month|year)s? since (\d+)(?:-(\d+))?(?:-(\d+))?(?:[ T](\d+):(\d+))?", re.IGNORECASE
)
_PER_DAY = {"second": 86_400, "minute": 1440, "hour": 24, "day": 1}
_COMMON_YEAR = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_LEAP_YEAR = (31, 29, *_COMMON_YEAR[2:])
# The calendars of climate models, in which every year has the same months.
_MONTH_LENGTHS = {
    **dict.fromkeys(("360_day", "360"), (30,) * 12),
    **dict.fromkeys(("noleap", "365_day"), _COMMON_YEAR),
    **dict.fromkeys(("all_leap", "366_day"), _LEAP_YEAR),
}


def band_dates(dataset: rasterio.DatasetReader, count: int) -> list[str] | None:
    """ISO dates of the first `count` bands, if the file states them."""
    described = [day for text in dataset.descriptions[:count] if (day := patterns.date_in(text or ""))]
    days = _time_axis(dataset) or (described if len(set(described)) == count > 1 else None)
    return [day.isoformat() for day in days] if days else None


def _time_axis(dataset: rasterio.DatasetReader) -> list[datetime.date] | None:
    tags = dataset.tags()
    for key, units in tags.items():
        axis = key.removesuffix("#units")
        match = _TIME_UNITS.match(units) if axis != key else None
        if match and f"NETCDF_DIM_{axis}" in dataset.tags(1):
            name = tags.get(f"{axis}#calendar", "standard").lower()
            try:
                return [_day(float(dataset.tags(band)[f"NETCDF_DIM_{axis}"]), match, name) for band in dataset.indexes]
            except (ValueError, OverflowError):  # such as the year 0 of a climatology
                return None
    return None


def _day(count: float, units: re.Match[str], calendar_name: str) -> datetime.date:
    """A count of months or years gives the first day of its month, since products stamp any day within it."""
    unit = units[1].lower()
    year, month, day = (int(part or 1) for part in units.groups()[1:4])
    if unit in ("month", "year"):
        years, months = divmod(month - 1 + math.floor(count * (12 if unit == "year" else 1) + 1e-3), 12)
        return datetime.date(year + years, months + 1, 1)
    days = math.floor(count / _PER_DAY[unit] + int(units[5] or 0) / 24 + int(units[6] or 0) / 1440 + 1e-9)
    if lengths := _MONTH_LENGTHS.get(calendar_name):
        starts = [0, *accumulate(lengths)]
        years, days = divmod(starts[month - 1] + day - 1 + days, starts[-1])
        year, month = year + years, bisect_right(starts, days)
        return datetime.date(year, month, min(days - starts[month - 1] + 1, calendar.monthrange(year, month)[1]))
    if year < 1583 and calendar_name != "proleptic_gregorian":  # the epoch is a day of the Julian calendar
        centuries = (year - (month < 3)) // 100
        days += centuries - centuries // 4 - 2
    return datetime.date(year, month, day) + datetime.timedelta(days)
