"""Which declared column a header stands for, and in what unit."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from ingest.schema import TABLES
from ingest.schema.table import Column, Table
from ingest.tables.headings.units import Unit, parse_unit, split_column_name
from ingest.tables.headings.vocabulary import (
    BASAL_GIRTH_NAMES,
    CENTRE_WORDS,
    COLUMN_NAMES,
    LOCAL_NAMES,
    PER_ACRE_NAMES,
    PLACE_NOUNS,
    PLOT_DIAMETER_NAMES,
    STEM_WORDS,
)
from ingest.tables.values.text import key, words

STEM_COLUMNS = ("dbh_cm", "circumference_cm", "d10_cm")
IGNORE = "ignore"
MAPPED, DECLARED = -2, -1
_DECLARED_IDS = ("area_id", "plot_id", "subplot_id", "plant_id", "group_id")
_MAX_STEM_COLUMNS = 60
_ACRES_PER_HA = 1e4 / 4046.8564224
_DEGREE_SIGN = re.compile(r"[(\[] ?[°º] ?[)\]]|(?<=\w{4}) ?°$")
_BREAST_HEIGHT = re.compile(r"(?:\b(?:at|a|à) |@ ?)?(?<![0-9])(?:1[.,]30?(?![0-9])(?: ?m\b)?|130 ?cm\b)", re.IGNORECASE)
_TRANSLATED = re.compile(r"[^\W\d].*([/(\[|]| - ).*[^\W\d]")
_QUESTION_NUMBER = re.compile(r"^[0-9]{1,2}(\.[0-9]{1,2})*[.)] ")
_MEASUREMENT = re.compile(
    r"dbh|dap|dhp|gbh|cbh|diam|circ|girth|perimet|height|altura|hauteur|dens|volum|biomas|agb|superf|count$|cantidad"
    r"|keliling|tinggi|kipenyo|mzingo|urefu"
)


@dataclass(frozen=True)
class Match:
    """A header's meaning. The lowest `rank` wins a column; `stem` is the number of a numbered column."""

    column: Column
    rank: int
    unit: Unit | None = None
    stem: int | None = None
    scale: float = 1.0


@cache
def _names(table: Table) -> dict[str, Match]:
    """Every key that names one of the table's columns."""
    found: dict[str, Match] = {}
    readable = [column for column in table.own_columns if not column.derived]
    for column in readable:
        found[key(split_column_name(column.name)[0])] = Match(column, DECLARED)
    for column in readable:
        quantity = split_column_name(column.name)[0]
        synonyms = (*COLUMN_NAMES.get(quantity, ()), *LOCAL_NAMES.get(table.name, {}).get(quantity, ()))
        for rank, synonym in enumerate(synonyms):
            found.setdefault(synonym, Match(column, rank))
        if column.name == "d10_cm":
            found |= dict.fromkeys(BASAL_GIRTH_NAMES, Match(column, len(synonyms), scale=1 / math.pi))
        if column.name == "radius_m" and table.name == "plots":
            found |= dict.fromkeys(PLOT_DIAMETER_NAMES, Match(column, len(synonyms), scale=0.5))
        if column.name == "trees_per_ha":
            found |= dict.fromkeys(PER_ACRE_NAMES, Match(column, len(synonyms), scale=_ACRES_PER_HA))
    return found


@lru_cache(maxsize=1 << 12)
def _readings(*parts: str) -> list[tuple[str, Unit | None]]:
    """Ways to split a header into a name and a unit."""
    readings: list[tuple[str, Unit | None]] = [("".join(parts), None)]
    for cut in range(len(parts) - 1, 0, -1):
        if unit := parse_unit(" ".join(parts[cut:])):
            readings.append(("".join(parts[:cut]), unit))
    if glued := re.fullmatch(r"(.{3,}?)(cm|mm|m2|ha|m)", "".join(parts)):
        readings.append((glued[1], parse_unit(glued[2])))
    return readings


@lru_cache(maxsize=1 << 12)
def _header_words(header: str) -> list[str]:
    return words(_BREAST_HEIGHT.sub(" ", _QUESTION_NUMBER.sub("", _DEGREE_SIGN.sub(" deg", header))))


def _lookup(parts: list[str], table: Table) -> Match | None:
    for name, unit in _readings(*parts):
        match = _names(table).get(name)
        if match and match.column.name.startswith("slope_"):
            # Degrees and percent are both usual, so only its unit says which column a slope is.
            wanted = unit and {"angle": "slope_deg", "share": "slope_percent"}.get(unit.dimension)
            match = next((replace(match, column=own) for own in table.own_columns if own.name == wanted), None)
        if match and (unit is None or split_column_name(match.column.name)[1]):
            return replace(match, unit=unit)
    return None


def without_noun(parts: list[str], table_name: str) -> list[str]:
    """The words of `plot centre latitude` or `radio de la parcela`, less those that name the plot."""
    parts = [part for part in parts if part not in CENTRE_WORDS]
    for length in (2, 1):
        for start in range(len(parts) - length + 1):
            is_subplot = start > 0 and parts[start - 1] in ("sub", "sous")
            if "".join(parts[start : start + length]) in PLACE_NOUNS[table_name] and not is_subplot:
                return [*parts[:start], *parts[start + length :]]
    return parts


@lru_cache(maxsize=1 << 14)
def _match(header: str, table: Table) -> Match | None:
    parts = _header_words(header)
    if not 0 < len(parts) <= 12:
        return None
    if match := _lookup(parts, table):
        return match
    if table.name in PLACE_NOUNS and (match := _lookup(without_noun(parts, table.name), table)):
        return None if match.column.name.endswith("_id") else replace(match, rank=max(match.rank, 0))
    for position, part in enumerate(parts):
        if (numbered := re.fullmatch(r"([a-z]{3,}|)([0-9]{1,2})", part)) and 0 < int(numbered[2]) <= _MAX_STEM_COLUMNS:
            rest = [*parts[:position], numbered[1], *parts[position + 1 :]]
            match = _lookup([word for word in rest if word and word not in STEM_WORDS], table)
            if match and match.column.name in STEM_COLUMNS:
                return replace(match, stem=int(numbered[2]))
    return _said_twice(parts, table) if _TRANSLATED.search(header) else None


def _said_twice(parts: list[str], table: Table) -> Match | None:
    """`Jenis (Species)` and `Kipenyo/DBH (cm)` name one column in two languages."""
    for cut in range(1, len(parts)):
        if (first := _lookup(parts[:cut], table)) and (second := _lookup(parts[cut:], table)):
            units = {first.unit, second.unit} - {None}
            if (first.column, first.scale) == (second.column, second.scale) and len(units) < 2:
                return replace(first, rank=max(min(first.rank, second.rank), 0), unit=first.unit or second.unit)
    return None


def mapped_to(header: str, column_map: Mapping[str, str]) -> str | None:
    """What the user's column map says of a header."""
    if header in column_map:
        return column_map[header]
    # A map for another file's "PlotID" is not meant for a column that has its declared name.
    same = str.casefold if header.casefold() in _DECLARED_IDS else key
    return next((to for name, to in column_map.items() if same(name) == same(header)), None)


def match_header(header: str, table: Table, column_map: Mapping[str, str]) -> Match | None:
    """The user's map decides, where it names a column of this table; else the vocabulary."""
    target = mapped_to(header, column_map)
    if target == IGNORE:
        return None
    if target and (match := _match(target, table)):
        return replace(match, rank=MAPPED)
    return _match(header, table)


@lru_cache(maxsize=1 << 12)
def is_known(header: str) -> bool:
    """Whether any table of data has a column of this name."""
    return any(_match(header, table) for name, table in TABLES.items() if name != "corrections")


def looks_like_diameter(header: str) -> bool:
    starts = ("dbh", "dap", "dhp", "diam", "circ", "girth", "perimet", "keliling", "kipenyo", "mzingo")
    is_short = re.fullmatch("d[1-9]([cm]m)?|[cgk](ll)?[cm]m", key(header))
    return any(word.startswith(starts) for word in words(header)) or bool(is_short)


def looks_like_height(header: str) -> bool:
    return any(word.startswith(("height", "altura", "hauteur", "tinggi", "urefu")) for word in words(header))


def looks_measured(header: str) -> bool:
    """Whether a header has a unit or the name of a measurement in it."""
    has_unit = any(unit for name, unit in _readings(*words(header)) if len(words(header)) > 1 and name)
    return has_unit or bool(_MEASUREMENT.search(key(header)))
