"""The plants of a revisit pack, whose `last_` columns show the crew the previous survey and are never read."""

from dataclasses import replace

import numpy as np

from ingest.findings import Finding
from ingest.schema.field import LAST, REMEASURED
from ingest.tables.formats.sheet import Sheet, filled
from ingest.tables.habits.columns import firsts, group_codes, position_of, sources_of
from ingest.tables.values.arrays import whole

_SHOWN = {LAST + name for name in ("survey", *REMEASURED)}


def without_last_survey(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Drops those columns, and each listed plant for which nothing was entered, or it would be given a size."""
    if LAST + "survey" not in sheet.headers:
        return sheet
    is_listed = filled(sheet.columns[sheet.headers.index(LAST + "survey")])
    kept = [position for position, header in enumerate(sheet.headers) if header not in _SHOWN]
    sheet = replace(
        sheet,
        headers=[sheet.headers[position] for position in kept],
        columns=[sheet.columns[position] for position in kept],
        merged_rows={new: sheet.merged_rows[old] for new, old in enumerate(kept) if old in sheet.merged_rows},
    )
    is_blank = is_listed.copy()
    for position, _ in sources_of(sheet, "status", *REMEASURED):
        is_blank &= ~filled(sheet.columns[position])

    plots, subplots = group_codes(sheet, "plot_id"), group_codes(sheet, "plot_id", "subplot_id")
    missed = np.flatnonzero(is_blank & np.isin(subplots, subplots[~is_blank]))
    counts = np.bincount(plots[missed])
    for row in missed[firsts(plots[missed])].tolist():
        message = f"{counts[plots[row]]:,} listed row(s) of this plot have no new size or status, and count as gone."
        findings.append(sheet.found("listed_plants_left_blank", message, row))
    return _with_survey_of_list(sheet, plots, is_listed).keep(~is_blank)


def _with_survey_of_list(sheet: Sheet, plots: np.ndarray, is_listed: np.ndarray) -> Sheet:
    """A plant that the crew adds belongs to the survey of its plot's other rows."""
    if (position := position_of(sheet, "survey")) is None:
        return sheet
    has_survey = filled(sheet.columns[position])
    listed = np.flatnonzero(is_listed & has_survey)
    example = np.full(plots.max(initial=0) + 1, -1)
    example[plots[listed]] = listed
    source = np.where(has_survey | (example[plots] < 0), np.arange(len(sheet)), example[plots])
    return sheet.with_cells(position, whole(sheet.columns[position]).take(source))
