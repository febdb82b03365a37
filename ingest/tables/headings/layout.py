"""Which of a sheet's columns hold which of a table's."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import pyarrow as pa

from ingest.findings import Finding
from ingest.schema.table import Table
from ingest.tables.formats.sheet import Sheet, filled, is_text, matching
from ingest.tables.headings.headers import (
    DECLARED,
    IGNORE,
    STEM_COLUMNS,
    Match,
    mapped_to,
    match_header,
)
from ingest.tables.headings.units import parse_unit, split_column_name
from ingest.tables.headings.vocabulary import GENUS_NAMES, GROUP_NAMES
from ingest.tables.values.arrays import Array, may_hold, plain
from ingest.tables.values.text import key, listing, quote

_NO_USUAL_UNIT = ("area", "mass", "stock")
_SIZES = (*STEM_COLUMNS, "height_m", "cover_percent", "volume_m3")
MAP_IT = "Rename the header, or map it under [reading.columns]."


@dataclass(frozen=True)
class Layout:
    """For each declared column, its sources by position: one, or numbered stems, or names in order of preference."""

    sources: dict[str, list[tuple[int, Match]]]
    unused: list[int]
    genus: int | None = None


def candidates(sheet: Sheet, table: Table) -> dict[str, list[tuple[int, Match]]]:
    """The headers that could stand for each column, best first."""
    found = defaultdict(list)
    for position, header in enumerate(sheet.headers):
        if match := match_header(header, table, sheet.settings.columns):
            found[match.column.name].append((position, match))
    groups = _positions(sheet, GROUP_NAMES) if "group_size" in found and "group_id" not in found else []
    if groups and (match := match_header("group_id", table, {})):
        found["group_id"] = [(position, match) for position in groups]
    return {name: sorted(matches, key=lambda pair: pair[1].rank) for name, matches in found.items()}


def lacking(sheet: Sheet, table: Table) -> list[str]:
    """Required columns that the sheet does not have."""
    found = set(candidates(sheet, table))
    if _positions(sheet, GENUS_NAMES):
        found |= {"species", "scientific_name"}
    names = [column.name for column in table.own_columns if column.required and column.name not in found]
    if table.name == "corners":
        position = [] if {"easting", "northing"} <= found else ["latitude", "longitude"]
        names = [name for name in ("plot_id", *position) if name not in found]
    if table.name == "plants" and not found.intersection(_SIZES):
        names.append("dbh_cm")
    return names


def _positions(sheet: Sheet, names: tuple[str, ...]) -> list[int]:
    return [
        position
        for position, header in enumerate(sheet.headers)
        if key(header) in names and not mapped_to(header, sheet.settings.columns)
    ]


def find_layout(sheet: Sheet, table: Table, findings: list[Finding]) -> Layout:
    """Refuses a sheet that lacks a required column, or whose columns could be read in two ways."""
    if missing := lacking(sheet, table):
        for header in sheet.headers:
            if (match := match_header(header, table, {})) and match.column.name in missing:
                raise sheet.error(
                    f"{table.location} needs a column {match.column.name}, and the settings map {quote(header)} to "
                    f"{quote(mapped_to(header, sheet.settings.columns))}. If that map is meant for other files, move "
                    "it under [[reading.files]] with their path."
                )
        raise sheet.error(
            f"{table.location} needs a column {' and '.join(missing)}, and the headers are "
            f"{listing(filter(None, sheet.headers), 30)}. {MAP_IT}"
            + (" A sheet of one plot can have Plot: and its id above the header." if "plot_id" in missing else "")
        )
    offered = candidates(sheet, table)
    sources = {
        name: chosen for name, matches in offered.items() if (chosen := _choose(sheet, matches, "geometry" in offered))
    }
    _note_readings(sheet, sources, findings)
    has_names = any(column.name in ("species", "scientific_name") for column in table.own_columns)
    genus = next(iter(_positions(sheet, GENUS_NAMES)), None) if has_names else None
    used = {position for matches in sources.values() for position, _ in matches} | {genus}
    unused = [
        position
        for position, header in enumerate(sheet.headers)
        if position not in used and mapped_to(header, sheet.settings.columns) != IGNORE
    ]
    return Layout(sources, unused, genus)


def _choose(sheet: Sheet, matches: list[tuple[int, Match]], has_shapes: bool) -> list[tuple[int, Match]]:
    column = matches[0][1].column
    if len(matches) > 1:
        matches = [pair for pair in matches if filled(sheet.columns[pair[0]]).any()] or matches[:1]
    if matches[0][1].rank < DECLARED:
        matches = [pair for pair in matches if pair[1].rank < DECLARED]
    if column.name == "plant_id" and matches[0][1].rank > DECLARED:
        # "Plant" or "Tree name" may hold kinds and not tags, which would make many plants the stems of one.
        matches = [pair for pair in matches if _may_be_tags(sheet.columns[pair[0]])]
        if not matches:
            return []
    if column.name == "trees_per_ha" and matches[0][1].rank > DECLARED and _may_expand_biomass(sheet, matches[0][0]):
        return []
    unit = split_column_name(column.name)[1]
    if column.name == "area_m2":
        matches = [(at, replace(match, unit=unit) if _are_sides(sheet, at, match) else match) for at, match in matches]
    has_unit = any(
        match.unit or cells_have_units(sheet.columns[at])
        for at, match in matches
        if unit and unit.dimension in _NO_USUAL_UNIT
    )
    if unit and unit.dimension in _NO_USUAL_UNIT and not has_unit:
        if has_shapes and not column.required:
            return []
        header = sheet.headers[matches[0][0]]
        raise sheet.error(
            f"column {quote(header)} has no unit. Add one, as in {column.name}, or map it under [reading.columns]."
        )
    for position, match in matches:
        if unit and match.unit and match.unit.dimension != unit.dimension:
            raise sheet.error(
                f"column {quote(sheet.headers[position])} is in a unit that {column.name} cannot have. {MAP_IT}"
            )
    if column.name == "species" and len({match.rank for _, match in matches}) == len(matches):
        return matches
    numbers = sorted(match.stem or 1 for _, match in matches)
    if any(match.stem for _, match in matches) and numbers[0] == 1 and len(set(numbers)) == len(numbers):
        return sorted(matches, key=lambda pair: pair[1].stem or 1)
    if not (matches := [pair for pair in matches if pair[1].stem is None]):
        return []
    # The declared name with its declared unit outranks any other spelling.
    exact = [pair for pair in matches if key(sheet.headers[pair[0]]) == key(column.name)]
    rivals = exact or [pair for pair in matches if unit or pair[1].rank == matches[0][1].rank]
    if len(rivals) > 1:
        raise sheet.error(
            f"columns {listing(sheet.headers[position] for position, _ in rivals)} could each be {column.name}. "
            'Remove the others, or map them to "ignore" under [reading.columns].'
        )
    return rivals


def _are_sides(sheet: Sheet, position: int, match: Match) -> bool:
    """Whether a size is given as `20 x 25`, in metres."""
    column = sheet.columns[position]
    is_in_metres = match.unit in (None, parse_unit("m"))
    are_sides = matching(column, "[0-9] *m? *[xX×*] *[0-9]")
    return bool(is_in_metres and are_sides.any() and (are_sides == filled(column)).all())


def cells_have_units(column: Array) -> bool:
    has_unit = matching(column, r"[0-9]\s*\pL")
    return bool(has_unit.any() and (has_unit == filled(column)).all())


def _may_expand_biomass(sheet: Sheet, position: int) -> bool:
    """An "expansion factor" that is always under 4 turns stem biomass into that of the tree."""
    texts = plain(sheet.columns[position]).cast(pa.string())
    return (
        bool(re.search("expans|ekspans", key(sheet.headers[position])))
        and not matching(texts, r"^\s*([4-9]|[0-9]{2})").any()
    )


def _may_be_tags(column: Array) -> bool:
    return not is_text(column) or may_hold(column, lambda byte: (byte >= ord("0")) & (byte <= ord("9")))


def _note_readings(sheet: Sheet, sources: dict[str, list[tuple[int, Match]]], findings: list[Finding]) -> None:
    """Records every header that was not the declared name, so that a wrong reading can be seen."""
    renamed = [
        f"{quote(sheet.headers[position])} as {name}"
        for name, matches in sources.items()
        for position, _ in matches
        if key(sheet.headers[position]) != key(name)
    ]
    if renamed:
        findings.append(sheet.found("columns_matched", f"Read {', '.join(renamed)}."))
    for name in STEM_COLUMNS:
        if len(matches := sources.get(name, [])) > 1 and matches[0][1].rank >= DECLARED:
            message = (
                f"Columns {listing(sheet.headers[position] for position, _ in matches)} are read as separate stems."
            )
            findings.append(sheet.found("numbered_stem_columns", message))
