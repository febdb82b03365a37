"""Rows that were delivered twice, in two sheets or within one."""

import math
import re
from collections import defaultdict
from itertools import combinations
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema.table import Table
from ingest.tables.records.rows import locate_sheet, record, row_error, row_found
from ingest.tables.values.arrays import find, first_true, present, whole

_SUBPLOT = ("survey", "plot_id", "subplot_id")
_SHEET = ("source_file", "source_sheet")
# Copies are looked for among the rows that two sheets have for the same one of these.
_PLACES = {
    "plants": _SUBPLOT,
    "corners": _SUBPLOT,
    "pixel_predictors": ("stratum", "unit_id"),
    "plantings": ("area_id", "species", "planting_date"),
}
_BLOCK_ROWS = 1 << 17
_LEAST_EVIDENCE = 3
_NEAR_COPY_SHARE = 0.8


def drop_copies(rows: pa.Table, table: Table, findings: list[Finding]) -> pa.Table:
    """Counts a copy once, whatever its format or row order. Two differing versions of the same plants are refused."""
    if all(len(rows[name].unique()) < 2 for name in _SHEET):
        return rows
    sheet = find(rows, rows, _SHEET)
    required = [column.name for column in table.own_columns if column.required]
    spot = find(rows, rows, _PLACES.get(table.name, required[:1]))
    is_shared = np.zeros(len(rows), bool)
    is_shared[spot[sheet != sheet[spot]]] = True
    positions = np.flatnonzero(is_shared[spot])
    if not len(positions):
        return rows
    shared = rows if len(positions) == len(rows) else rows.filter(is_shared[spot])
    content = find(shared, shared, [column.name for column in table.own_columns if not column.derived])
    sheet, spot, keep = sheet[positions], spot[positions], np.ones(len(shared), bool)
    members = _positions_by_value(sheet)
    for earlier, later in _sheets_sharing_a_spot(members, spot):
        first, second = (members[number][keep[members[number]]] for number in (earlier, later))
        first, second = first[np.isin(spot[first], spot[second])], second[np.isin(spot[second], spot[first])]
        if not len(first):
            continue
        if "submission" in rows.column_names and all(
            shared["submission"][int(side[0])].is_valid for side in (first, second)
        ):
            continue  # The reader of exports has compared their submissions.
        if table.location.startswith("reference/") and _is_fetched(shared, first) != _is_fetched(shared, second):
            continue  # The user's own rows outrank fetched ones, so both must reach the warehouse.
        small, large = (second, first) if len(second) <= len(first) else (first, second)
        row, other = record(shared, int(small[0])), locate_sheet(record(shared, int(large[0])))
        repeated, kinds = _overlap(content, small, large)
        # Untagged plants or pixels can be alike by chance, so a few equal rows among others do not make a copy.
        may_be_chance = table.name in ("plants", "pixel_predictors") and kinds < _LEAST_EVIDENCE
        if repeated == len(small) and (len(small) == len(large) or not may_be_chance):
            keep[small] = False
            message = f"{len(small):,} row(s) repeat those of {other}, and are counted once."
            findings.append(row_found(row, "copy_skipped", message))
            continue
        if table.name == "plants":
            _refuse_versions(shared, content, small, large)
        if table.name in ("plants", "plantings") or (
            table.name == "pixel_predictors" and repeated >= _NEAR_COPY_SHARE * len(small)
        ):
            message = f"{len(small):,} row(s) are for places that {other} has rows for too, and both are read."
            findings.append(row_found(row, "possible_copy", message))
    kept = np.ones(len(rows), bool)
    kept[positions] = keep
    return rows if kept.all() else rows.filter(kept)


def _is_fetched(rows: pa.Table, side: np.ndarray) -> bool:
    return rows["source_file"][int(side[0])].as_py().startswith("reference/fetched/")


def _positions_by_value(values: np.ndarray) -> dict[int, np.ndarray]:
    order = np.argsort(values, kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts[1:]), strict=True))


def _sheets_sharing_a_spot(members: dict[int, np.ndarray], spot: np.ndarray) -> list[tuple[int, int]]:
    """The pairs worth comparing, in reading order. A file for each of a thousand plots would make half a million."""
    sheets_at = defaultdict(list)
    for number, rows in members.items():
        for place in np.unique(spot[rows]).tolist():
            sheets_at[place].append(number)
    return sorted({pair for sheets in set(map(tuple, sheets_at.values())) for pair in combinations(sheets, 2)})


def _overlap(content: np.ndarray, small: np.ndarray, large: np.ndarray) -> tuple[int, int]:
    """How many rows of one side have an equal of their own on the other, and how many different rows those are."""
    (kinds, counts), (others, other_counts) = (np.unique(content[side], return_counts=True) for side in (small, large))
    common, at, other_at = np.intersect1d(kinds, others, assume_unique=True, return_indices=True)
    return int(np.minimum(counts[at], other_counts[other_at]).sum()), len(common)


def _refuse_versions(plants: pa.Table, content: np.ndarray, small: np.ndarray, large: np.ndarray) -> None:
    differing = small[~np.isin(content[small], content[large])]
    row, other = record(plants, int(differing[0] if len(differing) else small[0])), record(plants, int(large[0]))
    sheets, plot = f"this sheet and {locate_sheet(other)}", f'plot "{row["plot_id"]}" (survey {row["survey"]})'
    repeated, kinds = _overlap(content, small, large)
    share = min(repeated / len(small), kinds / len(np.unique(content[small])))
    sides = plants.take(small), plants.take(large)
    if (kinds >= _LEAST_EVIDENCE and share >= _NEAR_COPY_SHARE) or _share_tags(*sides) or _share_sizes(*sides):
        raise row_error(
            row,
            f"{sheets} hold the same plants of {plot}, but differ in this row. "
            "Keep one version, or give each its own survey.",
        )
    years, other_years = _years_named(row), _years_named(other)
    if years and other_years and not years & other_years:
        raise row_error(
            row,
            f"{sheets} are named for different years, and both have plants of {plot}, which would be added up. "
            "Give each its own survey, in a column or under [[reading.files]]. If they are one survey, rename one.",
        )


def _share_tags(small: pa.Table, large: pa.Table) -> bool:
    tags = [*_SUBPLOT, "plant_id"]
    tagged = small.filter(present(small["plant_id"]))
    plant = find(tagged, tagged, tags)
    in_both = len(np.unique(plant[find(tagged, large, tags) >= 0]))
    return in_both >= max(_LEAST_EVIDENCE, _NEAR_COPY_SHARE * len(np.unique(plant)))


def _share_sizes(small: pa.Table, large: pa.Table) -> bool:
    """Whether nearly all diameters of both agree, as they do after names are corrected or columns added."""
    both = pa.concat_tables([small, large])
    sizes = both.select(_SUBPLOT).append_column("size", pc.round(_size_cm(both), 1))
    measured = np.flatnonzero(present(sizes["size"]))
    sides = measured[measured < len(small)], measured[measured >= len(small)]
    repeated, kinds = _overlap(find(sizes, sizes, sizes.column_names), *sides)
    most = max(map(len, sides))
    # Where a few sizes repeat many times, two halves of one plot look alike too.
    return kinds >= max(2, repeated / 2) and repeated >= min(_NEAR_COPY_SHARE * most, most - 1)


def _size_cm(plants: pa.Table) -> pa.ChunkedArray:
    return pc.coalesce(plants["dbh_cm"], pc.divide(plants["circumference_cm"], math.pi), plants["d10_cm"])


def _years_named(row: dict) -> set[str]:
    """Years that stand alone in a name. In 2025-03-14 one is more likely the day on which the file was sent."""
    names = f"{PurePosixPath(row['source_file']).with_suffix('')} {row['source_sheet'] or ''}"
    return set(re.findall(r"(?<![0-9])(?<![0-9][-_.])(?:19|20)[0-9]{2}(?![-_.]?[0-9])", names))


def warn_of_pasted_rows(plants: pa.Table, findings: list[Finding]) -> None:
    """Reports subplots in which every untagged plant is there exactly twice."""
    is_untagged = ~present(plants["plant_id"])
    if not is_untagged.any():
        return
    rows = plants if is_untagged.all() else plants.filter(is_untagged)
    spot = find(rows, rows, _SUBPLOT)
    # Equal numbers cancel out in pairs, which rules out nearly every subplot without comparing its rows.
    unpaired = np.zeros(len(rows), np.int64)
    for start in range(0, len(rows), _BLOCK_ROWS):
        sizes = whole(pc.fill_null(_size_cm(rows.slice(start, _BLOCK_ROWS)), 0)).to_numpy()
        np.bitwise_xor.at(unpaired, spot[start : start + _BLOCK_ROWS], sizes.view(np.int64))
    if not (is_paired := (unpaired == 0)[spot]).any():
        return
    rows = rows.filter(is_paired)
    spot = find(rows, rows, _SUBPLOT)
    content = find(rows, rows, [name for name in rows.column_names if not name.startswith("source_")])
    is_doubled = ~np.isin(spot, spot[np.bincount(content)[content] != 2])
    is_doubled &= np.bincount(spot)[spot] >= 2 * _LEAST_EVIDENCE
    if (position := first_true(is_doubled & (content != np.arange(len(rows))))) is not None:
        message = (
            f"Every plant of {len(np.unique(spot[is_doubled])):,} plot(s) or subplot(s) is listed twice, starting "
            "here, and both are read."
        )
        findings.append(row_found(record(rows, position), "possible_copy", message))
