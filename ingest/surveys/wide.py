"""SurveyCTO's wide layout, in which `tree_height_m_3_2` is the second entry of the third subplot."""

import hashlib
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ingest.surveys.bookkeeping import column
from ingest.surveys.questions import QUESTIONS, question_name
from ingest.tables.formats.sheet import Sheet, filled
from ingest.tables.headings.headers import match_header
from ingest.tables.values.arrays import plain, whole
from ingest.tables.values.text import key

Index = tuple[int, ...]
_NUMBERED = re.compile(r"(.*?)((?:[_ ][0-9]{1,3}){1,5})")
_FIRST_REPEATED = ("gtsubplot1", "subplotboundary1", "species11")


def is_wide(sheet: Sheet) -> bool:
    """Acorn's numbered subplots, or numbered species beside the key that only an export has."""
    has_key = "KEY" in sheet.headers
    for match in filter(None, map(_NUMBERED.fullmatch, sheet.headers)):
        if key(match[0]) in _FIRST_REPEATED and (key(match[0]) != "species11" or "1_1" in match[0]):
            return True
        name = question_name(match[1], sheet.settings.columns) if has_key and match[2].endswith("_1") else None
        if name and (found := match_header(name, QUESTIONS, {})) and found.column.name == "species":
            return True
    return False


def to_long(sheet: Sheet) -> list[Sheet]:
    """One sheet for each depth of repeat, keyed as the long layout is. Every row keeps its number in the file."""
    single, repeated = {}, defaultdict[Index, dict[str, pa.Array]](dict)
    is_version_3 = any(key(header).startswith("nrtrees") for header in sheet.headers)
    for header, cells in zip(sheet.headers, sheet.columns, strict=True):
        match = _NUMBERED.fullmatch(header)
        if match is None:
            single[header] = cells
            continue
        name = "group_stems" if is_version_3 and key(match[1]) == "nrstems" else match[1].lower()
        repeated[tuple(map(int, re.findall("[0-9]+", match[2])))][name] = whole(plain(cells).cast(pa.string()))
    keys = column(sheet, "KEY", "instanceID") or _content_keys(sheet)
    single = {header: cells for header, cells in single.items() if key(header) != "key"} | {
        "KEY": pa.array(keys, pa.string())
    }
    used: dict[Index, np.ndarray] = defaultdict(lambda: np.zeros(len(sheet), bool))
    for index, questions in repeated.items():
        for name, cells in questions.items():
            if question_name(name, sheet.settings.columns):
                for depth in range(1, len(index) + 1):
                    used[index[:depth]] |= filled(cells)
    levels = [
        _level(sheet, keys, {index: (used[index], repeated[index]) for index in sorted(used) if len(index) == depth})
        for depth in sorted({len(index) for index in used})
    ]
    return [replace(sheet, headers=list(single), columns=list(single.values())), *levels]


def _content_keys(sheet: Sheet) -> list[str | None]:
    """For an export without keys: the start, the collector and the boundary tell one submission from another."""
    parts = [
        cells for name in ("starttime", "enumerator_id", "gt_plot", "gt_subplot_1") if (cells := column(sheet, name))
    ]
    return [
        hashlib.sha256(repr([part[position] for part in parts]).encode()).hexdigest()[:12]
        for position in range(len(sheet))
    ]


def _level(sheet: Sheet, keys: list[str | None], entries: dict[Index, tuple[np.ndarray, dict[str, pa.Array]]]) -> Sheet:
    names = list(dict.fromkeys(name for _, questions in entries.values() for name in questions))
    chunks: dict[str, list[pa.Array]] = {name: [] for name in (*names, "PARENT_KEY", "KEY")}
    rows = []
    for index, (is_used, questions) in entries.items():
        positions = np.flatnonzero(is_used)
        for name in names:
            chunks[name].append(
                questions[name].take(positions) if name in questions else pa.nulls(len(positions), pa.string())
            )
        for name, path in (("PARENT_KEY", index[:-1]), ("KEY", index)):
            suffix = "".join(f"/entry[{number}]" for number in path)
            chunks[name].append(pa.array([f"{keys[position]}{suffix}" for position in positions], pa.string()))
        rows.append(sheet.rows[positions])
    columns = [pa.concat_arrays(parts) for parts in chunks.values()]
    return replace(sheet, headers=list(chunks), columns=columns, rows=np.concatenate(rows))
