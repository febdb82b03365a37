"""Telling a sheet's data from its blank rows, repeated headers and totals."""

import re

import numpy as np

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.headings.headers import match_header
from ingest.tables.headings.vocabulary import GENUS_NAMES
from ingest.tables.values.text import key, quote

_TOTAL = r"(grand |sub-? ?|sous-)?(totals?|totales|totaux|totais|jumlah|jumla)"
_STATISTIC = (
    r"sums?|suma|soma|somme|Σ|∑|mean|average|avg\.?|promedio|m[eé]dia|moyenne|rata[- ]rata|rerata|wastani|"
    r"m[aá](x|ks)im(um|o)|m[ií]nim(um|o)|median[ae]?|(st(an)?d(ard)?|st)[. ]*dev(iation|\.)?|n ?= ?[0-9]+"
)
SUMMARY = rf"(?i)^\s*({_TOTAL}( g[eé]n[eé]ral| geral)?|{_STATISTIC}):?\s*$"
# "Total plot 7" and a pivot table's "P7 Total". Only in these columns can that not be a remark or a class.
_SUBTOTAL = rf"(?i)^\s*{_TOTAL}[\s:(]|\s{_TOTAL}:?\s*$"
_IDS = ("area_id", "plot_id", "subplot_id", "plant_id")


def data_rows(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """A row of totals says so in its first filled cell, or in place of an id or a species."""
    keep = np.ones(len(sheet), bool)
    blank = keep.copy()
    for header, column in zip(sheet.headers, sheet.columns, strict=True):
        is_name = _holds_names(sheet, header)
        if not (is_name or blank.any()):
            continue
        starts = blank & filled(column) if blank.any() else blank.copy()
        blank &= ~starts
        summary = f"{SUMMARY}|{_SUBTOTAL}" if is_name else SUMMARY
        suspects = matching(column, rf"{summary}|^```|^\s*\Q{header.replace(chr(92), '')}\E\s*$")
        positions = np.flatnonzero(suspects & keep & (starts | is_name))
        for position, is_summary in zip(positions.tolist(), matching(column.take(positions), summary), strict=True):
            text = column[position].as_py().strip()
            # A value map says that SOMA is a species code, and not a sum.
            if is_summary and not any(text in codes for codes in sheet.settings.values.values()):
                keep[position] = False
                is_clear = starts[position] and re.match(SUMMARY, text)
                message = f"The row with {quote(text)} is taken for a summary, and is not read."
                findings.append(
                    sheet.found("total_row_skipped" if is_clear else "summary_row_skipped", message, position)
                )
            elif text.startswith("```") or _repeats_header(sheet, position):
                keep[position] = False
    return sheet.keep(keep & ~blank)


def _holds_names(sheet: Sheet, header: str) -> bool:
    """Beside a genus, a species is an epithet, and Acacia suma is a tree."""
    names = _IDS if sheet.column(*GENUS_NAMES) is not None else (*_IDS, "species")
    matches = (match_header(header, TABLES[name], sheet.settings.columns) for name in ("plants", "areas"))
    return any(match and match.column.name in names for match in matches)


def _repeats_header(sheet: Sheet, position: int) -> bool:
    cells = [key(str(column[position].as_py() or "")) for column in sheet.columns]
    return cells == list(map(key, sheet.headers))
