"""Ids that files spell in different ways, as when a spreadsheet turns 01 into 1."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.tables.records.rows import place, record, row_found
from ingest.tables.values.arrays import (
    coded,
    distinct_rows,
    find,
    first_true,
    flags,
    lacking,
    pick,
    plain,
    present,
    recode,
    with_column,
)
from ingest.tables.values.text import fold, quote

Tables = dict[str, pa.Table]
# Each id, with the tables that declare it; the first that has rows is followed.
_DECLARED_IN = {
    "area_id": ("areas",),
    "plot_id": ("plots", "subplots", "corners"),
    "subplot_id": ("subplots", "corners"),
}
_LABELS = ("stratum", "survey", "predictor")


def unify_spellings(tables: Tables, findings: list[Finding]) -> Tables:
    """An undeclared id becomes the one declared id that it differs from only in case or leading zeros."""
    tables = dict(tables)
    for column, owners in _DECLARED_IN.items():
        owner = next((name for name in owners if present(tables[name][column]).any()), None)
        keys = ("plot_id", column) if column == "subplot_id" else (column,)
        for name, rows in tables.items():
            if owner and name not in (owner, "corrections") and len(rows) and set(keys) <= set(rows.column_names):
                tables[name] = _follow(rows, tables[owner], keys, findings)
    for name, column in (("areas", "area_id"), ("plots", "plot_id")):
        _warn_of_twins(tables[name], column, findings)
    for column in _LABELS:
        tables |= _unify_label(tables, column, findings)
    return tables | {"plants": _restore_tag_zeros(tables["plants"], findings)}


def loosely(rows: pa.Table, keys: Sequence[str]) -> pa.Table:
    """The keys, with the last of them in lower case and without leading zeros."""
    ids = coded(rows[keys[-1]])
    loose = pc.replace_substring_regex(pc.utf8_lower(ids.dictionary), r"^0*([0-9]+?)([.,]0+)?$", r"\1")
    return rows.select(keys).set_column(len(keys) - 1, keys[-1], recode(ids, loose))


def _warn_of_twins(rows: pa.Table, column: str, findings: list[Finding]) -> None:
    """01 in one file and 1 in another may be one place, or the first of each of two teams."""
    if all(len(rows[name].unique()) < 2 for name in ("source_file", "source_sheet")):
        return
    rows = distinct_rows(rows, [column])
    loose, sheet = loosely(rows, [column]), find(rows, rows, ["source_file", "source_sheet"])
    first = find(loose, loose, [column])
    if (position := first_true(is_twin := sheet != sheet[first])) is not None:
        row, other = record(rows, position), record(rows, int(first[position]))
        message = (
            f"{is_twin.sum():,} id(s) differ from another file's only in case or zeros, and are counted apart: "
            f"{quote(row[column])} here and {quote(other[column])} at {place(other)}."
        )
        findings.append(row_found(row, "similar_ids", message))


def _follow(
    rows: pa.Table, declared: pa.Table, keys: Sequence[str], findings: list[Finding], among: np.ndarray | None = None
) -> pa.Table:
    column = keys[-1]
    if rows[column].null_count == len(rows):
        return rows
    is_unknown = present(rows[column]) & lacking(rows, declared, keys)
    if among is not None:
        is_unknown &= among
    if not is_unknown.any():
        return rows
    declared = distinct_rows(declared.select(keys), keys)
    loose = loosely(declared, keys)
    is_unique = np.bincount(find(loose, loose, keys), minlength=len(loose)) == 1
    match = find(loosely(rows, keys), loose, keys)
    match = np.where(is_unknown & (match >= 0) & is_unique[match], match, -1)
    if (match < 0).all():
        return rows
    position = int((match >= 0).argmax())
    row = record(rows, position)
    message = (
        f"{(match >= 0).sum():,} row(s) spell {column} in another case or with other leading zeros: "
        f"{quote(row[column])} is read as {quote(declared[column][int(match[position])])}."
    )
    findings.append(row_found(row, "id_respelled", message))
    return with_column(rows, column, pc.coalesce(pick(plain(declared[column]), match), plain(rows[column])))


def _restore_tag_zeros(plants: pa.Table, findings: list[Finding]) -> pa.Table:
    """Tree 007 of one census is tree 7 of the next, where that came in a sheet with no leading zeros at all."""
    if (
        len(plants["source_file"].unique()) < 2
        or not (is_padded := flags(pc.match_substring_regex(plants["plant_id"], r"^0[0-9]+$"))).any()
    ):
        return plants
    padded = plants.filter(is_padded)
    has_lost_zeros = find(plants, padded, ["source_file", "source_sheet"]) < 0
    return _follow(plants, padded, ("plot_id", "subplot_id", "plant_id"), findings, has_lost_zeros)


def _unify_label(tables: Tables, column: str, findings: list[Finding]) -> Tables:
    """`Highland` and `highland.` are one stratum. The strata table spells it, else the most rows do."""
    holders = {
        name: rows
        for name, rows in tables.items()
        if name != "corrections" and column in rows.column_names and rows[column].null_count < len(rows)
    }
    weights: dict[str, float] = defaultdict(float)
    for name, rows in holders.items():
        for entry in pc.value_counts(rows[column].drop_null()).to_pylist():
            weights[entry["values"]] += float("inf") if name == "strata" else entry["counts"]
    usual: dict[str, str] = {}
    for label in sorted(weights, key=lambda label: (-weights[label], len(label), label.swapcase())):
        usual.setdefault(_loose_label(label), label)
    changes = {label: usual[_loose_label(label)] for label in weights if usual[_loose_label(label)] != label}
    unified = {}
    for name, rows in holders.items() if changes else ():
        labels = coded(rows[column])
        spellings = labels.dictionary.to_pylist()
        for label in sorted(changes.keys() & set(spellings)):
            row = record(rows, pc.index(labels.indices, spellings.index(label)).as_py())
            findings.append(
                row_found(row, "name_respelled", f"{column} {quote(label)} is read as {quote(changes[label])}.")
            )
        unified[name] = with_column(
            rows, column, recode(labels, pa.array([changes.get(label, label) for label in spellings]))
        )
    return unified


def _loose_label(label: str) -> str:
    return re.sub(r"[ _]+", " ", fold(label)).rstrip(". ")
