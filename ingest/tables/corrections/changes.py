"""New values and dropped records, put into the tables before anything is checked."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.errors import InputError
from ingest.findings import Finding
from ingest.tables.corrections.entries import Correction, Record
from ingest.tables.corrections.search import SOURCE, Search, Texts, loose, source_of
from ingest.tables.records.rows import place, row_error
from ingest.tables.values.arrays import coded, find, flags, plain, whole, with_column
from ingest.tables.values.unusable import UnusableCell

Tables = dict[str, pa.Table]
_LAND = ("plots", "subplots", "corners", "plants")


def apply_changes(
    tables: Tables, corrections: list[Correction], findings: list[Finding], errors: list[InputError]
) -> Tables:
    """Every row is matched with the files as they are. One that finds nothing is tried on the corrected values."""
    tables, before = dict(tables), tables["plants"]
    texts = _texts(findings)
    dropped: dict[str, list[Record]] = defaultdict(list)
    waiting = [correction for correction in corrections if correction.action != "confirm"]
    while waiting:
        searches = {name: Search(rows, texts) for name, rows in tables.items()}
        cells: dict[tuple[str, str], dict[int, Correction]] = defaultdict(dict)
        for correction in waiting:
            name, search = correction.table.name, searches[correction.table.name]
            correction.problem = None
            if _drops_land(correction, search):
                continue
            correction.targets = search.records(correction)
            if correction.action == "drop":
                dropped[name] += correction.targets
                continue
            for row in correction.targets:
                rival = cells[name, correction.column or ""].setdefault(row["position"], correction)
                if rival.new != correction.new:
                    message = f"the row gives another value to the same cell as {place(rival.row)}. Keep one of them."
                    errors.append(row_error(correction.row, message))
        for (name, column), changes in cells.items():
            tables[name] = _with_values(tables[name], column, {at: own.new for at, own in changes.items()})
        waiting = [correction for correction in waiting if correction.problem] if cells else []
    for name, rows in dropped.items():
        tables[name] = tables[name].filter(~np.isin(np.arange(len(tables[name])), [row["position"] for row in rows]))
    tables = drop_land(_without_vacated_plots(tables, before, corrections), corrections, findings, is_linked=False)
    _forget_mended(findings, corrections)
    return tables


def source_of_cell(finding: Finding) -> tuple[Any, ...]:
    return finding.source_file, finding.source_sheet, finding.source_row


def _with_values(rows: pa.Table, column: str, values: dict[int, Any]) -> pa.Table:
    cells, mask = whole(plain(rows[column])), np.zeros(len(rows), bool)
    mask[list(values)] = True
    return with_column(
        rows, column, pc.replace_with_mask(cells, mask, pa.array([values[at] for at in sorted(values)], cells.type))
    )


def _forget_mended(findings: list[Finding], corrections: list[Correction]) -> None:
    """An unusable cell is mended once it has a new value, or its row is gone."""
    texts, cells, rows, inherited = _texts(findings), set(), set(), set()
    for correction in corrections:
        rows |= set(map(source_of, correction.followers))
        for row in correction.targets:
            cells.add((*source_of(row), correction.column, row["held"]))
            if correction.action == "drop" and not (correction.column and row.get("stem_number")):
                rows.add(source_of(row))
            if row.get("submission") and (*source_of(row), correction.column) not in texts:
                inherited.add((correction.column, row["held"]))
    # Where only the text leads to the cell, it must be the only one with that text.
    counts = Counter((where[-1], text) for where, text in texts.items())
    findings[:] = [
        note
        for note in findings
        if not isinstance(note, UnusableCell)
        or not (
            source_of_cell(note) in rows
            or (*source_of_cell(note), note.column, note.text) in cells
            or ((note.column, note.text) in inherited and counts[note.column, note.text] == 1)
        )
    ]


def _texts(findings: list[Finding]) -> Texts:
    return {(*source_of_cell(cell), cell.column): cell.text for cell in findings if isinstance(cell, UnusableCell)}


def _drops_land(correction: Correction, search: Search) -> bool:
    """Whether it drops a plot or subplot with all that is in it, and not just one of two rows that describe it."""
    if correction.action != "drop" or correction.table.name not in ("plots", "subplots"):
        return False
    named = search.named(correction)
    visits = {(row["survey"], row.get("survey_date")) for row in named}
    correction.drops_land = len(named) == len(visits) or not (correction.row["row_number"] or correction.column)
    return correction.drops_land


def drop_land(tables: Tables, corrections: list[Correction], findings: list[Finding], is_linked: bool) -> Tables:
    """A plot goes at once. One survey of it, or a subplot, must wait until every plant knows its own."""
    tables = dict(tables)
    for correction in corrections:
        asked, is_subplot = correction.row, correction.table.name == "subplots"
        if not correction.drops_land or is_linked != bool(asked["survey"] or is_subplot):
            continue
        search = Search(tables[correction.table.name])
        correction.targets = search.fitting(correction)
        if is_subplot and not search.named(correction):
            correction.targets = [row for row in Search(tables["corners"]).named(correction) if row["subplot_id"]][:1]
        for target in correction.targets:
            correction.problem = None
            ids = {"plot_id": target["plot_id"]} | ({"survey": target["survey"]} if is_linked else {})
            if is_subplot and _has_other_subplots(tables, ids, target["subplot_id"]):
                ids["subplot_id"] = target["subplot_id"]
            for name in _LAND[1:] if "subplot_id" in ids else _LAND:
                is_inside = _having(tables[name], ids)
                correction.followers += tables[name].select(SOURCE).filter(is_inside).to_pylist()
                tables[name] = tables[name].filter(~is_inside)
            findings[:] = [note for note in findings if any(getattr(note, name) != ids[name] for name in ids)]
    return tables


def _has_other_subplots(tables: Tables, plot: dict[str, str], subplot_id: str) -> bool:
    """With its last subplot gone, a plot would be its own subplot, and count as 0 t/ha."""
    others = (tables[name]["subplot_id"].filter(_having(tables[name], plot)).to_pylist() for name in _LAND[1:3])
    return bool(set().union(*others) - {None, subplot_id})


def _having(rows: pa.Table, ids: dict[str, str]) -> np.ndarray:
    """Spellings are not unified before linking, so an id that no row has exactly is taken loosely."""
    mask = np.ones(len(rows), bool)
    for name, wanted in ids.items():
        texts = coded(rows[name]).dictionary.to_pylist()
        spellings = [wanted] if wanted in texts else [text for text in texts if loose(text) == loose(wanted)]
        mask &= flags(pc.is_in(rows[name], pa.array(spellings, pa.string())))
    return mask


def _without_vacated_plots(tables: Tables, before: pa.Table, corrections: list[Correction]) -> Tables:
    """In a flat sheet a mistyped id makes a plot, which must go when its plants are given to the right one."""
    for name, column in (
        ("plots", "plot_id"),
        ("plots", "survey"),
        ("subplots", "plot_id"),
        ("subplots", "subplot_id"),
    ):
        if any(
            own.targets and own.action == "change" and (own.table.name, own.column) == ("plants", column)
            for own in corrections
        ):
            keys = [*SOURCE[:2], "plot_id", "survey", *(["subplot_id"] if name == "subplots" else [])]
            is_vacated = (find(tables[name], before, keys) >= 0) & (find(tables[name], tables["plants"], keys) < 0)
            tables = tables | {name: tables[name].filter(~is_vacated | (find(tables[name], before, SOURCE) < 0))}
    return tables
