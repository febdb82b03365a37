"""Plots and subplots that the rows of plants describe, joined with those that have tables of their own."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.tables.records.rows import assemble, place, record, row_error, row_found
from ingest.tables.records.spelling import loosely
from ingest.tables.values.arrays import distinct_rows, find, first_true, flags, pick, present, with_column
from ingest.tables.values.text import key, quote

Tables = dict[str, pa.Table]
_SIZES = ("geometry", "area_m2", "radius_m", "length_m", "width_m", "basal_area_factor")
_POSITION = ("latitude", "longitude", "easting", "northing", "utm_zone")
_SOURCE = ("source_file", "source_sheet", "source_row")


def implied_plots(tables: Tables) -> pa.Table:
    """Without a plots table, the plots that subplots and corners name."""
    named = pa.concat_tables(tables[name].select(["plot_id", *_SOURCE]) for name in ("subplots", "corners"))
    named = distinct_rows(named, ["plot_id"])
    return assemble(TABLES["plots"], {name: named[name] for name in named.column_names}, len(named))


def join_flat_land(tables: Tables, flat: Tables, findings: list[Finding]) -> Tables:
    """A table of plots outranks the plants' rows, which only fill its gaps and add the plots that it lacks."""
    declared = tables["plots"] if len(tables["plots"]) else implied_plots(tables)
    rows, subplots = flat["plots"], flat["subplots"]
    is_known = _find(rows, declared) >= 0
    is_sized = _any_of(rows, _SIZES) | (_find(rows, subplots) >= 0)
    if (is_expanded := present(tables["plants"]["trees_per_ha"])).any():
        is_sized |= _find(rows, tables["plants"].select(["plot_id"]).filter(is_expanded)) >= 0
        is_sized |= find(rows, rows.filter(is_sized), _SOURCE[:2]) >= 0  # Such a sheet's empty plots.
    is_new = ~is_known & (is_sized | (find(rows, rows.filter(is_sized), _SOURCE[:2]) >= 0) & (not len(declared)))
    if (first := first_true(is_new & (find(rows, rows.filter(is_known), _SOURCE[:2]) >= 0))) is not None:
        row = record(rows, first)
        message = f"Plot {quote(row['plot_id'])} is not in field/plots, as others of this sheet are, and is added."
        findings.append(row_found(row, "plot_differs_from_table", message))
    if is_known.any():
        declared = _completed(declared, rows.filter(is_known), tables, findings)
    subplots = subplots.filter(_find(subplots, tables["subplots"]) < 0)
    plots = pa.concat_tables([declared, rows.filter(is_new)])
    return tables | {"plots": plots, "subplots": pa.concat_tables([tables["subplots"], subplots])}


def _find(rows: pa.Table, among: pa.Table) -> np.ndarray:
    exact = find(rows, among, ["plot_id"])
    if (exact >= 0).all() or not len(among):
        return exact
    return np.where(exact >= 0, exact, find(loosely(rows, ["plot_id"]), loosely(among, ["plot_id"]), ["plot_id"]))


def _any_of(rows: pa.Table, names: tuple[str, ...]) -> np.ndarray:
    return np.any([present(rows[name]) for name in names], axis=0)


def _completed(declared: pa.Table, rows: pa.Table, tables: Tables, findings: list[Finding]) -> pa.Table:
    """A size or a position is taken whole or not at all, so that a radius never stands beside another table's area."""
    has_shape = present(declared["geometry"]) | (_find(declared, tables["corners"]) >= 0)
    has_size = has_shape | _any_of(declared, _SIZES) | (_find(declared, tables["subplots"]) >= 0)
    settled = dict.fromkeys(_SIZES, has_size) | dict.fromkeys(_POSITION, has_shape | _any_of(declared, _POSITION))
    for name in rows.column_names:
        if name in ("plot_id", "survey", "survey_date", *_SOURCE) or rows[name].null_count == len(rows):
            continue
        given = rows.filter(present(rows[name]))
        in_survey = find(declared, given, ["plot_id", "survey"])
        giver = np.where(in_survey >= 0, in_survey, _find(declared, given))
        offered = pick(given[name], giver)
        for position in np.flatnonzero(flags(pc.not_equal(declared[name], offered))).tolist():
            row, other = record(given, int(giver[position])), record(declared, position)
            if name != "collector" and key(str(row[name])) != key(str(other[name])):
                message = (
                    f"{name} is {quote(row[name])} here and {quote(other[name])} at {place(other)}, which is used."
                )
                findings.append(row_found(row, "plot_differs_from_table", message))
                break
        is_set = settled.get(name, present(declared[name]))
        is_open = _find(declared, declared.filter(is_set)) < 0
        if name != "collector":
            _require_agreement(given.filter(_find(given, declared.filter(is_open)) >= 0), name)
        declared = with_column(declared, name, pc.if_else(is_open, offered, declared[name]))
    return declared


def _require_agreement(rows: pa.Table, name: str) -> None:
    first = find(rows, rows, ["plot_id", "survey"])
    if (position := first_true(flags(pc.not_equal(rows[name], pick(rows[name], first))))) is not None:
        row, other = record(rows, position), record(rows, int(first[position]))
        raise row_error(
            row,
            f"plot {quote(row['plot_id'])} has {name} {quote(row[name])} here and {quote(other[name])} at "
            f"{place(other)}. Correct one of them, or give it in field/plots.",
        )
