"""Published wood density tables, which hold more than basic densities of species."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import Column
from ingest.tables.formats.sheet import Sheet, matching
from ingest.tables.headings.headers import IGNORE, Match, mapped_to, match_header
from ingest.tables.values.arrays import Array, first_true, flags, present, with_column
from ingest.tables.values.cells import CellReader
from ingest.tables.values.text import key, listing, words

DENSITY = "wood_density_g_cm3"
# Basic density over density at 12% moisture (Vieilledent et al. 2018, American Journal of Botany).
BASIC_PER_AIR_DRY = 0.828
PLAUSIBLE_G_CM3 = (0.05, 1.5)
_LEVELS = {
    "low": "low",
    "lower": "low",
    "min": "low",
    "medium": "mid",
    "mid": "mid",
    "med": "mid",
    "high": "high",
    "upper": "high",
    "max": "high",
}
_AIR_DRY = r"(?i)^\s*(air.?dry|ad|1[0-8]([.,][0-9]+)?\s*%?|0[.,]1[0-8]?)?\s*$"
_NUMBER = Match(Column("density", "double", "A density in the file's unit."), 0)


def with_basic_density(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Leaves out bark, and adds a column of basic density to a table that only has air-dry values."""
    if (tissue := sheet.column("type_tissue")) is not None:
        sheet = _leave_out(sheet, matching(tissue, r"(?i)^\s*bark\s*$"), "are of bark", findings)
    source = _basic_density_position(sheet)
    if source is not None:
        column_map = sheet.settings.columns
        if key(sheet.headers[source]).startswith("wooddensitygcm3"):
            column_map = {sheet.headers[source]: DENSITY} | column_map
        return replace(sheet, settings=sheet.settings.model_copy(update={"columns": column_map}))
    if not (positions := _air_dry_positions(sheet)):
        return sheet
    moisture = next(
        (
            column
            for header, column in zip(sheet.headers, sheet.columns, strict=True)
            if key(header).startswith("moisture") or key(header) == "mc"
        ),
        None,
    )
    if moisture is not None:
        sheet = _leave_out(
            sheet, present(moisture) & ~matching(moisture.cast(pa.string()), _AIR_DRY), "are not air-dry", findings
        )
    reader = CellReader(sheet, list(positions.values()))
    read = {
        level: pc.if_else(pc.greater(values := reader.read(position, _NUMBER), 0), values, None)
        for level, position in positions.items()
    }
    options = [
        read.get("mid"),
        pc.divide(pc.add(read["low"], read["high"]), 2) if {"low", "high"} <= read.keys() else None,
        read.get("low"),
    ]
    basic = pc.multiply(pc.coalesce(*(values for values in options if values is not None)), BASIC_PER_AIR_DRY)
    message = (
        f"{listing(sheet.headers[position] for position in positions.values())} are taken as air-dry densities, and "
        f"multiplied by {BASIC_PER_AIR_DRY} for basic density."
    )
    findings.append(sheet.found("air_dry_density_converted", message))
    return replace(sheet, headers=[*sheet.headers, DENSITY], columns=[*sheet.columns, basic])


def has_density(sheet: Sheet) -> bool:
    return _basic_density_position(sheet) is not None or bool(_air_dry_positions(sheet))


def _basic_density_position(sheet: Sheet) -> int | None:
    """The 2009 database's header goes on after the unit: `Wood density (g/cm^3), oven dry mass/fresh volume`."""
    for position, header in enumerate(sheet.headers):
        match = match_header(header, TABLES["wood_density"], sheet.settings.columns)
        is_described = key(header).startswith("wooddensitygcm3ovendrymass") and not mapped_to(
            header, sheet.settings.columns
        )
        if is_described or (match and match.column.name == DENSITY):
            return position
    return None


def _air_dry_positions(sheet: Sheet) -> dict[str, int]:
    """Columns of low, medium and high density, as ICRAF gives them, or one of density at 12% moisture."""
    positions: dict[str, int] = {}
    for position, header in enumerate(sheet.headers):
        rest = [
            word
            for word in words(header)
            if word not in ("wood", "density", "wd", "kg", "m3", "m", "3", "g", "cm3", "cm")
        ]
        if mapped_to(header, sheet.settings.columns) == IGNORE:
            continue
        if len(rest) == 1 and rest[0] in _LEVELS:
            positions.setdefault(_LEVELS[rest[0]], position)
        elif "".join(rest) in ("d12", "airdry", "12percent", "at12percent"):
            positions["mid"] = position
    return positions if positions.keys() & {"low", "mid"} else {}


def _leave_out(sheet: Sheet, mask: np.ndarray, why: str, findings: list[Finding]) -> Sheet:
    if (position := first_true(mask)) is not None:
        findings.append(sheet.found("densities_left_out", f"{mask.sum():,} row(s) {why}, and are left out.", position))
    return sheet.keep(~mask)


def usable_densities(rows: pa.Table, sheet: Sheet, findings: list[Finding]) -> pa.Table:
    """Rows with a species or genus and a density that wood can have. No wood has 50 g/cm3, so that is kg/m3."""
    if (pc.approximate_median(rows[DENSITY]).as_py() or 0) > 50:
        findings.append(sheet.found("density_in_kg_m3", "The densities are read as kg/m3."))
        rows = with_column(rows, DENSITY, pc.divide(rows[DENSITY], 1000))
    is_complete = present(rows["scientific_name"]) & present(rows[DENSITY])
    _leave_out(sheet, ~is_complete, "have no density, or no genus", findings)
    is_odd = is_complete & ~_is_plausible(rows[DENSITY])
    if (position := first_true(is_odd)) is not None:
        low, high = PLAUSIBLE_G_CM3
        message = f"{is_odd.sum():,} row(s) have a density outside {low} to {high} g/cm3, and are left out."
        findings.append(sheet.found("implausible_density", message, position))
    return rows.filter(is_complete & ~is_odd)


def _is_plausible(density: Array) -> np.ndarray:
    low, high = PLAUSIBLE_G_CM3
    return flags(pc.and_(pc.greater_equal(density, low), pc.less_equal(density, high)))
