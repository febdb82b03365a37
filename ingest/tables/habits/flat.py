"""One sheet for everything: each plant's row also says how large its plot is, where it lies and who measured it."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.habits.as_above import filled_down
from ingest.tables.habits.columns import (
    PLANTS,
    codes,
    combine,
    diameters,
    firsts,
    group_codes,
    kinds_within,
    numbers,
    position_of,
    texts_at,
)
from ingest.tables.headings.headers import DECLARED, IGNORE, Match, mapped_to, match_header, without_noun
from ingest.tables.headings.layout import cells_have_units
from ingest.tables.headings.vocabulary import CENTRE_WORDS
from ingest.tables.records.convert import convert
from ingest.tables.values.arrays import plain, whole
from ingest.tables.values.text import listing, words

SIZES = ("area_m2", "radius_m", "length_m", "width_m")
_POSITION = ("latitude", "longitude", "easting", "northing", "utm_zone")
_MOST_CLASSES, _LEAST_OUTER_M2 = 4, 100
_NEVER = ("plot_id", "subplot_id", "survey", "survey_date", "role", "visited", "agb_t_ha")


@dataclass(frozen=True)
class _Column:
    """`owner` is plots or subplots where the header says whose it is."""

    position: int
    match: Match
    owner: str | None

    @property
    def name(self) -> str:
        return self.match.column.name


def split_land(sheet: Sheet, findings: list[Finding]) -> tuple[Sheet, dict[str, pa.Table]]:
    """The sheet with only its plants' columns to be read, and the plots and subplots that the others describe."""
    found, plot_at = _land_columns(sheet), position_of(sheet, "plot_id")
    if plot_at is None or not (found or position_of(sheet, "trees_per_ha") is not None):
        return sheet, {}
    plots = group_codes(sheet, "plot_id", "survey")
    sizes = [column for column in found if column.name in SIZES and column.owner != "subplots"]
    for column in found:
        if column.name in (*SIZES, "min_dbh_cm"):
            sheet = filled_down(sheet, column.position, plot_at, findings)
    owned = {"plots": [], "subplots": [column for column in found if _is_subplots(sheet, column, found, plots)]}
    own_sizes = [column for column in found if column.name in SIZES and column in owned["subplots"]]
    rows = np.ones(len(sheet), bool)
    for nest in (own_sizes, [column for column in sizes if column not in own_sizes]):
        if nest and not _has(found, "min_dbh_cm") and (areas := _nested_areas(sheet, nest, plots)) is not None:
            sheet = _with_trees_per_ha(sheet, areas, nest, findings)
            largest = np.zeros(plots.max() + 1)
            np.fmax.at(largest, plots, areas)
            if nest is not own_sizes or not any(column.owner == "plots" for column in sizes):
                rows, owned["plots"] = areas == largest[plots], list(nest)
            owned["subplots"] = []
            found = [column for column in found if column not in nest and column.owner != "subplots"]
            break
    owned["plots"] += [
        column
        for column in found
        if column not in owned["subplots"] and column.name != "min_dbh_cm" and _is_plots(sheet, column, plots)
    ]
    if any(column.name in (*SIZES, "basal_area_factor") for columns in owned.values() for column in columns):
        owned["plots"] += _shared_position(sheet, plots, owned["plots"])
    land = {"plots": _land_rows(sheet.keep(rows), "plots", owned["plots"], findings)}
    if owned["subplots"]:
        land["subplots"] = _land_rows(sheet, "subplots", owned["subplots"], findings)
    headers = [sheet.headers[column.position] for columns in owned.values() for column in columns]
    if headers:
        findings.append(
            sheet.found("plots_from_plants", f"{listing(headers)} are read as those of the plot or subplot.")
        )
    return sheet.mapping(dict.fromkeys(headers, IGNORE)), land


def _has(columns: list[_Column], name: str) -> bool:
    return any(column.name == name for column in columns)


def _land_columns(sheet: Sheet) -> list[_Column]:
    found = []
    for position, header in enumerate(sheet.headers):
        if match_header(header, PLANTS, sheet.settings.columns):
            continue
        target = mapped_to(header, sheet.settings.columns)
        parts = [word for word in words(target or header) if word not in CENTRE_WORDS]
        owner = next((name for name in ("subplots", "plots") if without_noun(parts, name) != parts), None)
        matches = (
            match_header(header, TABLES[name], sheet.settings.columns) for name in (owner or "plots", "subplots")
        )
        match, cells = next(filter(None, matches), None), sheet.columns[position]
        if match is None or match.column.name in _NEVER or not filled(cells).any():
            continue
        name, is_stated = match.column.name, bool(owner or target)
        if match.column.type == "double" and not matching(plain(cells.slice(0, 1000)).cast(pa.string()), "[0-9]").any():
            continue
        if name == "area_m2" and not (match.unit or cells_have_units(cells)):
            continue
        if is_stated or not (name == "geometry" or (name == "stress_e" and match.rank > DECLARED)):
            found.append(_Column(position, match, owner))
    # One side alone is a crown's or a log's, and a bearing alone is the tree's from the centre.
    has_sides = _has(found, "length_m") and _has(found, "width_m")
    return [column for column in found if has_sides or column.name not in ("length_m", "width_m", "azimuth_deg")]


def _varies(sheet: Sheet, column: _Column, groups: np.ndarray) -> np.ndarray:
    """For each group of several rows, whether they differ in the column."""
    return (kinds_within(groups, codes(texts_at(sheet, column.position))) > 1)[np.bincount(groups) > 1]


def _is_subplots(sheet: Sheet, column: _Column, found: list[_Column], plots: np.ndarray) -> bool:
    """A size beside several subplots could be that of each or of all, which differ severalfold."""
    if position_of(sheet, "subplot_id") is None or column.owner == "plots":
        return False
    if column.owner == "subplots" or column.name == "min_dbh_cm":
        return True
    if column.name not in SIZES:
        return False
    subplots = combine(plots, group_codes(sheet, "subplot_id"))
    if _varies(sheet, column, subplots).any() or subplots.max() == plots.max():
        return False
    if _varies(sheet, column, plots).any() or _has(found, "min_dbh_cm"):
        return True
    raise sheet.error(
        f"column {listing([sheet.headers[column.position]])} may be the size of each subplot or of the whole plot. Map "
        f'it under [reading.columns], to "subplot_{column.name}", "plot_{column.name}" or "ignore".'
    )


def _is_plots(sheet: Sheet, column: _Column, plots: np.ndarray) -> bool:
    """A stratum that differs within most plots is a layer of the canopy, and such a radius is a crown's."""
    if column.owner or column.name == "collector":
        return column.owner != "subplots"
    varies = _varies(sheet, column, plots)
    return bool(2 * varies.sum() < len(varies) or not len(varies))


def _shared_position(sheet: Sheet, plots: np.ndarray, known: list[_Column]) -> list[_Column]:
    """A position that all plants of each plot have in common is the plot's."""
    columns = [
        _Column(position, match, None)
        for name in _POSITION
        if (position := position_of(sheet, name)) is not None and (match := match_header(name, PLANTS, {}))
    ]
    varies = [_varies(sheet, column, plots) for column in columns]
    is_shared = all(len(plot) and not plot.any() for plot in varies)
    return columns if is_shared and not any(_has(known, name) for name in _POSITION[:4]) else []


def _nested_areas(sheet: Sheet, sizes: list[_Column], plots: np.ndarray) -> np.ndarray | None:
    """Each row's area in m2, where rows of one plot differ in it and the larger areas have the thicker stems."""
    if not diameters(sheet) or not any(_varies(sheet, column, plots).any() for column in sizes):
        return None
    read = {column.name: numbers(sheet, (column.position, column.match)) for column in sizes}
    areas = (
        read["area_m2"]
        if "area_m2" in read
        else math.pi * read["radius_m"] ** 2
        if "radius_m" in read
        else read["length_m"] * read["width_m"]
    )
    widest = np.fmax.reduce([numbers(sheet, source) for source in diameters(sheet)])
    if (tag_at := position_of(sheet, "plant_id")) is not None:  # A plant's class is that of its thickest stem.
        tags = codes(texts_at(sheet, tag_at))
        plants = combine(
            combine(plots, group_codes(sheet, "subplot_id")),
            np.where(tags < 0, tags.max() + 1 + np.arange(len(tags)), tags),
        )
        thickest = np.full(plants.max() + 1, np.nan)
        np.fmax.at(thickest, plants, widest)
        widest = thickest[plants]
    known = np.flatnonzero(~np.isnan(areas + widest))
    kinds, counts = np.unique(areas[known], return_counts=True)
    # One odd size is a slip, and a size for every other plant is the plant's own.
    if len(kinds) < 2 or counts.min() < 2 or len(kinds) > 2 * (plots.max() + 2):
        return None
    # The radius of a crown grows with the diameter too, but by small steps.
    are_classes = len(kinds) <= _MOST_CLASSES and kinds[-1] >= _LEAST_OUTER_M2 and (kinds[1:] / kinds[:-1]).min() > 1.5
    if not are_classes and not all(column.owner for column in sizes):
        return None
    order = known[np.lexsort((widest[known], areas[known], plots[known]))]
    steps = (np.diff(plots[order]) == 0) & (np.diff(areas[order]) > 0)
    is_ordered = np.diff(widest[order])[steps] >= 0
    if steps.any() and is_ordered.mean() >= 0.8 and not np.isnan(areas[~np.isnan(widest)]).any():
        return areas
    if (
        steps.any()
        and (areas[order][1:] / areas[order][:-1])[steps].max() > 2
        and _is_graded(areas[known], widest[known])
    ):
        raise sheet.error(
            f"{listing(sheet.headers[column.position] for column in sizes)} differs within plots as in nested plots, "
            "but the size classes overlap. Give each row its trees_per_ha, or its subplot_id and min_dbh_cm."
        )
    return None


def _is_graded(areas: np.ndarray, diameters_cm: np.ndarray) -> bool:
    return bool(np.median(diameters_cm[areas == areas.max()]) > 1.3 * np.median(diameters_cm[areas == areas.min()]))


def _with_trees_per_ha(sheet: Sheet, areas: np.ndarray, sizes: list[_Column], findings: list[Finding]) -> Sheet:
    headers = [sheet.headers[column.position] for column in sizes]
    if position_of(sheet, "trees_per_ha") is None:
        kinds = ", ".join(f"{area:,.0f}" for area in np.unique(areas[~np.isnan(areas)])[:6])
        message = (
            f"{listing(headers)} grows with the diameter, so the plots are read as nested, in areas of {kinds} m2."
        )
        findings.append(sheet.found("nested_sizes_inferred", message))
        sheet = sheet.with_column("trees_per_ha", pa.array(1e4 / areas, from_pandas=True))
    return sheet


def _land_rows(sheet: Sheet, name: str, columns: list[_Column], findings: list[Finding]) -> pa.Table:
    """A row for each plot or subplot, and a further one wherever its rows disagree."""
    keys = ("plot_id", "survey", *(("subplot_id",) if name == "subplots" else ()))
    places = groups = group_codes(sheet, *keys)
    cells = {at: sheet.columns[at] for key in keys if (at := position_of(sheet, key)) is not None}
    for column in columns:
        texts = texts_at(sheet, column.position)
        given = np.flatnonzero(codes(texts) >= 0)[::-1]
        first = np.zeros(places.max(initial=0) + 1, int)
        first[places] = np.arange(len(sheet))
        first[places[given]] = given
        source = np.where((codes(texts) < 0) | (column.name == "collector"), first[places], np.arange(len(sheet)))
        cells[column.position] = whole(sheet.columns[column.position]).take(source)
        groups = combine(groups, codes(texts)[source])
    # The plants date their plot later. One without plants has only this row's date.
    if name == "plots" and (at := position_of(sheet, "survey_date")) is not None:
        cells[at] = pc.if_else((np.bincount(places) == 1)[places], plain(sheet.columns[at]), None)
    land = replace(sheet, headers=[sheet.headers[at] for at in cells], columns=list(cells.values()), merged_rows={})
    is_first = np.zeros(len(sheet), bool)
    is_first[firsts(groups)] = True
    for key in ("plot_id", *keys[2:]):  # The plants report a blank id.
        is_first &= filled(sheet.columns[position_of(sheet, key) or 0])
    notes: list[Finding] = []
    rows = convert(land.keep(is_first), TABLES[name], notes)
    findings += [note for note in notes if note.severity != "info"]
    return rows
