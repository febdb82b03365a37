"""Which table a sheet holds: the settings decide, else the sheet's name, the file's name or the columns."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import PurePosixPath

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.table import Table
from ingest.tables.formats.sheet import Sheet
from ingest.tables.headings.headers import STEM_COLUMNS, looks_like_diameter
from ingest.tables.headings.layout import candidates, lacking
from ingest.tables.headings.vocabulary import DEAD_WORDS, DIGEST_WORDS, TABLE_NAMES
from ingest.tables.records.wood_density import has_density
from ingest.tables.values.text import key, words

FOLDERS = sorted({table.location.rpartition("/")[0] for table in TABLES.values()} - {""})
ROOT_TABLES = [table for table in TABLES.values() if "/" not in table.location]


def tables_in(folder: str) -> list[Table]:
    """The tables that belong in a top-level folder; in the project folder itself for any other name."""
    return [table for table in TABLES.values() if table.location.startswith(f"{folder}/")] or ROOT_TABLES


def _declared_names(table: Table) -> set[str]:
    return {key(table.name), key(table.location.rpartition("/")[2])}


def named_by(name: str, tables: Iterable[Table]) -> list[Table]:
    """The tables that a name such as `plants_team_a` starts with, longest name first."""
    parts = words(name.rstrip("0123456789") or name)
    starts = ["".join(parts[:count]) for count in range(len(parts), 0, -1)]
    tables = list(tables)
    return [table for start in starts for table in tables if start in _declared_names(table)]


def _mentioned_in(name: str, tables: Iterable[Table]) -> list[Table]:
    """The tables that a name such as `2025 Árboles equipo B` has a word for."""
    parts = [word.rstrip("0123456789") for word in words(name)]
    spans = {*parts, *(first + second for first, second in pairwise(parts))}
    return [table for table in tables if spans & {*_declared_names(table), *TABLE_NAMES.get(table.name, ())}]


def _fits(sheet: Sheet, table: Table) -> bool:
    if table.name == "corrections":
        return "new_value" in candidates(sheet, table)
    missing = set(lacking(sheet, table))
    return not (missing - {"wood_density_g_cm3"} if table.name == "wood_density" and has_density(sheet) else missing)


def holds_plants(sheet: Sheet) -> bool:
    """Whether a sheet has diameters, and plots or species to go with them."""
    found = candidates(sheet, TABLES["plants"]).keys()
    if found >= {"plot_id", "species"} and any(map(looks_like_diameter, sheet.headers)):
        return True
    if "species" in found and any(
        looks_like_diameter(header) and re.search("[0-9]{4}", header) for header in sheet.headers
    ):
        return True
    return bool(found & set(STEM_COLUMNS) and found & {"plot_id", "species"})


def is_digest(sheet: Sheet) -> bool:
    """A summary or an example that would add plants or biomass which nobody measured."""
    if sheet.settings.table or not sheet.file.startswith("field/") or not set(words(sheet.name or "")) & DIGEST_WORDS:
        return False
    return holds_plants(sheet) or "agb_t_ha" in candidates(sheet, TABLES["plots"])


def refuse_dead_wood(sheet: Sheet) -> None:
    """For a sheet of diameters with no status, whose plants would all count as living."""
    name = sheet.name or PurePosixPath(sheet.file).stem
    if set(words(name)) & DEAD_WORDS:
        raise sheet.error(
            "its name speaks of dead trees or stumps, and its rows would count as living. Under [[reading.files]], "
            'set table = "ignore" for it, or constants = { status = "dead" } or "alive".'
        )


def table_by_name(sheet: Sheet, is_only_sheet: bool) -> Table | None:
    """The table that the settings or the names give. It may lack columns only where the name leaves no doubt."""
    if sheet.settings.table:
        return TABLES[sheet.settings.table]
    path = PurePosixPath(sheet.file)
    local = tables_in(path.parts[0])
    if sheet.name:
        name = PurePosixPath(sheet.name).stem if path.suffix.lower() == ".zip" else sheet.name
        if exact := [table for table in local if key(name) in _declared_names(table)]:
            return exact[0]
        reach = (
            [*local, *(table for table in TABLES.values() if table not in local)] if path.parts[0] == "field" else local
        )
        if sheet.is_hidden:
            return None
        if table := _best_fit(sheet, named_by(name, reach), _mentioned_in(name, local)):
            return table
    for name in (path.stem, *reversed(path.parts[:-1])):
        declared = named_by(name, local)
        if declared and is_only_sheet:
            is_flat = declared[0].name == "plots" and holds_plants(sheet) and not lacking(sheet, TABLES["plants"])
            return TABLES["plants"] if is_flat else declared[0]
        if table := _best_fit(sheet, declared, _mentioned_in(name, local)):
            return table
    return None


def _best_fit(sheet: Sheet, declared: list[Table], mentioned: list[Table]) -> Table | None:
    """A sheet of trees may well be called `Plot 7`, and one of corners `plot points`."""
    options = [table for table in (*declared, *mentioned) if _fits(sheet, table) and _adds_something(sheet, table)]
    if holds_plants(sheet):
        options = [table for table in options if table.name not in ("plots", "subplots", "corners", "areas")]
    return max(options, key=lambda table: len(candidates(sheet, table)), default=None)


def _adds_something(sheet: Sheet, table: Table) -> bool:
    """A summary by plot has a plot_id too. A table of land has a size or a shape, or says when it was measured."""
    if table.name not in ("plots", "subplots", "areas", "strata"):
        return True
    sizes = {"geometry", "area_m2", "area_ha", "radius_m", "length_m", "basal_area_factor"}
    return bool(candidates(sheet, table).keys() & {*sizes, "survey_date", "agb_t_ha", "stratum"})


def table_by_columns(sheet: Sheet, findings: list[Finding]) -> Table | None:
    """The one table of the sheet's folder that its columns fit best."""
    if sheet.is_hidden:
        return None
    options = [
        table
        for table in tables_in(sheet.file.partition("/")[0])
        if _fits(sheet, table) and _adds_something(sheet, table)
    ]
    # Trees that went unread would leave their plots at 0 t/ha, so these must convert or stop the run.
    is_called_trees = key(sheet.name or PurePosixPath(sheet.file).stem) in TABLE_NAMES["plants"]
    if sheet.file.startswith("field/") and (holds_plants(sheet) or is_called_trees):
        options = [TABLES["plants"]]
    ranked = sorted(((len(candidates(sheet, table)), table.name) for table in options), reverse=True)
    if not ranked or (len(ranked) > 1 and ranked[0][0] == ranked[1][0]):
        return None
    table = TABLES[ranked[0][1]]
    message = f"Its name does not say what it holds, and it is read as {table.location} because of its columns."
    findings.append(
        sheet.found("density_table_recognised" if table.name == "wood_density" else "table_guessed", message)
    )
    return table
