"""Turns eastings and northings into longitude and latitude. No zone or hemisphere is ever assumed."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyproj

from ingest.findings import Finding, found
from ingest.geometry.parcels import PLACE
from ingest.geometry.projection import to_degrees_from
from ingest.tables.records.rows import record, row_error
from ingest.tables.values.arrays import coded, find, pick, plain, present, whole, with_column

_ZONE = re.compile(r"(?:wgs ?84\W*)?(?:utm\W*)?(?:zon[ae]\W*|fuseau\W*|fuso\W*)?([0-9]{1,2})(?:\.0)?\W*([a-z]*)")
_EPSG = re.compile(r"(?:epsg\W*)?([0-9]{4,5})")
_NORTH = ("n", "north", "nord", "norte", "utara", "kaskazini")
_SOUTH = ("south", "sud", "sur", "sul", "selatan", "kusini")
_BANDS = tuple("cdefghjklmnpqrstuvwx")  # 8 degrees each, from 80 degrees south
_BAND_SLACK_DEGREES = 0.5
# An S is the southern hemisphere, or the band from 32 to 40 degrees north, which has these northings.
_BAND_S_NORTHINGS_M = (3_540_000, 4_440_000)
_EASTINGS_M = (100_000, 900_000)
_NO_SYSTEM = 'Give utm_zone as in "37 south" or "37M", or set [geometry] crs as in "EPSG:32737".'


class _UnknownSystem(Exception):
    """The message says why a position cannot be placed on the globe."""


@dataclass(frozen=True)
class _System:
    crs: str
    latitudes: tuple[float, float] = (-90, 90)


def convert_positions(tables: dict[str, pa.Table], crs: str | None, findings: list[Finding]) -> dict[str, pa.Table]:
    """Fills the longitude and latitude of rows that have only an easting and a northing.

    Corners in an unknown system raise InputError, since sizes rest on them. Other rows only lose their position.
    """
    return tables | {
        name: _convert(name, tables[name], tables.get("plots"), crs, findings)
        for name in ("plots", "subplots", "corners", "plants")
        if name in tables and tables[name]["easting"].null_count < len(tables[name])
    }


def _convert(name: str, table: pa.Table, plots: pa.Table | None, crs: str | None, findings: list[Finding]) -> pa.Table:
    longitude, latitude, easting, northing = (
        whole(table[column]).to_numpy(zero_copy_only=False, writable=True)
        for column in ("longitude", "latitude", "easting", "northing")
    )
    is_wanted = np.isnan(longitude + latitude) & np.isfinite(easting + northing) & ((easting != 0) | (northing != 0))
    zones = coded(_zones(table, plots).fill_null(""))
    for index, zone in enumerate(zones.dictionary.to_pylist()):
        rows = np.flatnonzero(is_wanted & (zones.indices.to_numpy() == index))
        if not len(rows):
            continue
        try:
            system = _system(zone, crs, northing[rows])
        except _UnknownSystem as reason:
            if name == "corners":
                raise row_error(record(table, rows[0]), f"the corners {reason}. {_NO_SYSTEM}") from None
            findings.append(_not_placed(table, rows, f"{reason}. {_NO_SYSTEM}"))
            continue
        x, y = to_degrees_from(system.crs, easting[rows], northing[rows])
        fits = np.isfinite(x) & (y >= system.latitudes[0]) & (y <= system.latitudes[1])
        if _crs(system.crs).utm_zone:
            fits &= (easting[rows] >= _EASTINGS_M[0]) & (easting[rows] <= _EASTINGS_M[1])
        longitude[rows[fits]], latitude[rows[fits]] = x[fits], y[fits]
        if len(strays := rows[~fits]):
            cause = (
                f"cannot lie in {f'zone {zone}' if zone else crs}; the first has easting {easting[strays[0]]:,.0f} "
                f"and northing {northing[strays[0]]:,.0f}. They may be swapped, or metres within the plot."
            )
            findings.append(_not_placed(table, strays, cause))
    table = with_column(table, "longitude", pa.array(longitude, from_pandas=True))
    return with_column(table, "latitude", pa.array(latitude, from_pandas=True))


def _zones(table: pa.Table, plots: pa.Table | None) -> pa.Array:
    """Each row's own zone, else its plot's."""
    own = whole(plain(table["utm_zone"]))
    if plots is None or not present(plots["utm_zone"]).any():
        return own
    return pc.coalesce(own, pick(plots["utm_zone"], find(table, plots, ["survey", "plot_id"])))


def _system(zone: str, crs: str | None, northings_m: np.ndarray) -> _System:
    text = zone.strip().casefold()
    if not text:
        if crs is None or not _crs(crs).is_projected:
            raise _UnknownSystem("have an easting and a northing, but no zone")
        return _System(crs)
    if (code := _EPSG.fullmatch(text)) and _is_projected(f"EPSG:{code[1]}"):
        return _System(f"EPSG:{code[1]}")
    match = _ZONE.fullmatch(text)
    if not match or not 1 <= int(match[1]) <= 60 or match[2] not in ("", *_NORTH, *_SOUTH, *_BANDS):
        raise _UnknownSystem(f'are in "{zone}", which is not a UTM zone')
    number, letters = int(match[1]), match[2]
    # The project's own system may be this zone on another datum, and it tells the hemisphere.
    declared = {_crs(crs).utm_zone: crs} if crs else {}
    is_band_s = letters == "s" and ((northings_m > _BAND_S_NORTHINGS_M[0]) & (northings_m < _BAND_S_NORTHINGS_M[1]))
    if not letters or np.any(is_band_s):
        if settled := declared.get(f"{number}N") or declared.get(f"{number}S"):
            return _System(settled)
        raise _UnknownSystem(f'are in zone "{zone}", which could be north or south of the equator')
    is_band = letters in _BANDS and letters not in ("n", "s")
    is_south = letters < "n" if is_band else letters not in _NORTH
    name = declared.get(f"{number}{'S' if is_south else 'N'}", f"EPSG:{(32700 if is_south else 32600) + number}")
    if not is_band:
        return _System(name)
    edge = -80 + 8 * _BANDS.index(letters)
    return _System(name, (edge - _BAND_SLACK_DEGREES, edge + (12 if letters == "x" else 8) + _BAND_SLACK_DEGREES))


@cache
def _crs(name: str) -> pyproj.CRS:
    return pyproj.CRS(name)


def _is_projected(name: str) -> bool:
    try:
        return _crs(name).is_projected
    except pyproj.exceptions.CRSError:
        return False


def _not_placed(table: pa.Table, rows: np.ndarray, cause: str) -> Finding:
    first = record(table, rows[0])
    message = f"The positions of {len(rows):,} row(s) are not used, because they {cause}"
    return found("position_unusable", message, **{column: first[column] for column in PLACE})
