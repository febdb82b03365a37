"""Once the tables are final: confirmations, the holds that they lift, and what became of every correction."""

import math
import re
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.schema.corrections import CORRECTIONS
from ingest.tables.corrections.changes import source_of_cell
from ingest.tables.corrections.entries import MEASUREMENTS, UNSTATED, Correction, Record
from ingest.tables.corrections.search import Search, shown, source_of
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.records.rows import place, row_error, row_found
from ingest.tables.values.arrays import find
from ingest.tables.values.text import quote

Tables = dict[str, pa.Table]
_PLACE = ("survey", "plot_id", "subplot_id", "plant_id")
# The doubts about one row, each with the columns whose correction or confirmation settles it.
_DOUBTS = {"may_be_dead": ("status",), "may_be_sum": (*STEM_COLUMNS, "plant_id", "species")}
_HOLDS = (*_DOUBTS, "censuses_mixed")
_SUMMED = {"diameters": STEM_COLUMNS, "heights": ("height_m",), "counts": ("group_size", "n_stems", "trees_per_ha")}


def settle(tables: Tables, corrections: list[Correction], findings: list[Finding]) -> Tables:
    """The tables, with a row of `corrections` for each record that was found and each correction that found none."""
    searches = {name: Search(rows) for name, rows in tables.items()}
    for correction in corrections:
        if correction.action == "confirm":
            _confirm(_with_corrected_species(correction, corrections, searches), searches, tables)
        elif correction.action == "change":
            _follow(correction, tables[correction.table.name])
    _place_holds(tables["plants"], corrections, findings)
    findings += map(_finding, corrections)
    rows = [row for correction in corrections for row in _rows(correction)]
    return tables | {CORRECTIONS.name: pa.Table.from_pylist(rows, CORRECTIONS.arrow_schema)}


def _with_corrected_species(
    confirmation: Correction, others: list[Correction], searches: dict[str, Search]
) -> Correction:
    """A confirmation names its plant as the file does, though another row may have renamed it."""
    asked = confirmation.row
    for other in others if asked["species"] else ():
        is_renaming = (
            other.action == "change" and other.column == "species" and other.row["plot_id"] == asked["plot_id"]
        )
        was_named_so = any(target["held"] == asked["species"] for target in other.targets)
        if is_renaming and was_named_so and not searches[confirmation.table.name].fitting(confirmation):
            confirmation.row = asked | {"species": other.new}
    return confirmation


def _confirm(correction: Correction, searches: dict[str, Search], tables: Tables) -> None:
    asked = correction.row
    if (
        correction.table.name == "subplots"
        and asked["subplot_id"] == asked["plot_id"]
        and not searches["subplots"].named(correction)
    ):
        correction.table = TABLES["plots"]  # It is its own subplot.
    found = searches[correction.table.name].records(correction)
    if found and correction.column == MEASUREMENTS:
        found[0]["held"] = measurements(found[0], tables)
    if found and correction.old is UNSTATED:
        correction.problem = (
            f"A confirmation needs the value that it confirms. Write {_in_full(found[0]['held'])} under old_value."
        )
    elif found and correction.column == MEASUREMENTS and not _same_numbers(correction.old, found[0]["held"]):
        correction.problem = f"The measurements have changed, and are now {_in_full(found[0]['held'])}."
    else:
        correction.targets = found


def _in_full(value: object) -> str:
    return f'"{shown(value)}"'


def measurements(land: Record, tables: Tables) -> str:
    """Sums that change with any size in a plot or subplot. marts.open_corrections offers the same text."""
    keys = [name for name in _PLACE[:3] if name in land]
    own = pa.table({name: [land[name]] for name in keys})
    plants, subplots = (tables[name].filter(find(tables[name], own, keys) >= 0) for name in ("plants", "subplots"))
    sums = {label: sum(pc.sum(plants[name]).as_py() or 0 for name in names) for label, names in _SUMMED.items()}
    sums["area"] = pc.sum(subplots["area_m2"]).as_py() or land["area_m2"] or 0
    return "; ".join([f"rows {len(plants)}", *(f"{label} {total:.1f}" for label, total in sums.items())])


def _same_numbers(first: str, second: str) -> bool:
    """Two sums of the same numbers may be rounded to different sides."""
    ones, others = (list(map(float, re.findall(r"[0-9]+(?:\.[0-9]+)?", text))) for text in (first, second))
    return len(ones) == len(others) and all(
        math.isclose(*pair, abs_tol=0.11) for pair in zip(ones, others, strict=True)
    )


def _at(rows: pa.Table, sources: list[tuple]) -> list[Record]:
    """The rows that came from these places."""
    near = rows.filter(pc.is_in(rows["source_row"], pa.array([source[2] for source in sources], pa.int32())))
    wanted = set(sources)
    return [row for row in near.to_pylist() if source_of(row) in wanted]


def _follow(correction: Correction, rows: pa.Table) -> None:
    """Gives the targets the survey and ids that linking gave them."""
    if not correction.targets or "survey" not in rows.column_names:
        return
    linked = _at(rows, [source_of(target) for target in correction.targets])
    surveys, asked = {row["survey"] for row in linked}, correction.row["survey"]
    if (
        asked
        and surveys
        and asked not in surveys
        and not correction.targets[0]["survey"]
        and correction.column not in ("survey", "survey_date")
    ):
        raise row_error(
            correction.row,
            f"the only record that fits is of survey {quote(min(surveys))}, at {place(linked[0])}. Correct the survey, "
            "or remove the row.",
        )
    followed = [
        target | {name: row[name] for name in _PLACE if name in row}
        for target in correction.targets
        for row in linked
        if source_of(row) == source_of(target) and (len(surveys) == 1 or target["survey"] in (None, row["survey"]))
    ]
    correction.targets = followed or correction.targets


def _place_holds(plants: pa.Table, corrections: list[Correction], findings: list[Finding]) -> None:
    """The doubts of reading know only their row. Each now rejects its plot or subplot, unless it is settled."""
    if not (holds := [note for note in findings if note.code in _HOLDS]):
        return
    findings[:] = [note for note in findings if note.code not in _HOLDS]
    targets = [(own, row) for own in corrections for row in own.targets]
    settled = {(code, source_of(row)) for own, row in targets for code in _DOUBTS if own.column in _DOUBTS[code]}
    confirmed = {
        (row["survey"], row["plot_id"]) for own, row in targets if own.action == "confirm" and own.table.name == "plots"
    }
    # A row with several censuses side by side has its remarks in the last.
    rows = {source_of(row): row for row in _at(plants, list(map(source_of_cell, holds)))}
    for hold in holds:
        if (row := rows.get(source_of_cell(hold))) is None:
            continue
        if hold.code in _DOUBTS and (hold.code, source_of(row)) not in settled:
            tag = row["plant_id"] or ":".join(
                str(part) for part in source_of(row) if part is not None
            )  # As in the marts.
            findings.append(replace(hold, rejects=True, plant_id=tag, **{name: row[name] for name in _PLACE[:3]}))
        elif hold.code == "censuses_mixed" and (row["survey"], row["plot_id"]) not in confirmed:
            findings.append(replace(hold, rejects=True, survey=row["survey"], plot_id=row["plot_id"]))


def _finding(correction: Correction) -> Finding:
    asked = correction.row
    if not correction.targets:
        return row_found(asked, "correction_not_matched", f"The correction is not in force. {correction.problem}")
    target = correction.targets[0]
    cell = f"{correction.column} {_in_full(target['held'])}" if correction.column else "the record"
    if correction.action == "drop" and correction.column:
        cell = f"the record with {cell}"
    effect = {"confirm": "is confirmed", "drop": "is left out", "change": f"is read as {_in_full(correction.new)}"}
    message = f"As {place(asked)} asks, {cell} {effect[correction.action]}: {asked['reason']}"
    return replace(row_found(target, "correction_applied", message), plant_id=target.get("plant_id"))


def _rows(correction: Correction) -> list[Record]:
    row = correction.row | {
        "column_name": correction.column,
        "target_table": correction.table.name,
        "action": correction.action,
        "corrected_value": shown(correction.new) if correction.action == "change" else None,
        "is_confirmation": correction.action == "confirm",
        "is_matched": bool(correction.targets),
    }
    if not correction.targets:
        return [row | {"problem": correction.problem}]
    return [
        row
        | {name: target[name] for name in _PLACE if name in target}
        | dict(zip(("target_file", "target_sheet", "target_row"), source_of(target), strict=True))
        | {"recorded_value": shown(target["held"]) if correction.column else None}
        for target in {(*source_of(target), target.get("survey")): target for target in correction.targets}.values()
    ]
