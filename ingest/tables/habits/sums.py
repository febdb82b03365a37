"""Rows of sums or means with no label that is known. Their numbers give them away."""

import numpy as np

from ingest.findings import Finding
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.habits.columns import (
    codes,
    diameters,
    last_filled,
    numbers,
    position_of,
    sources_of,
    unread_positions,
)
from ingest.tables.headings.vocabulary import GENUS_NAMES
from ingest.tables.records.data_rows import SUMMARY
from ingest.tables.values.arrays import Array
from ingest.tables.values.text import listing

_ROUNDING = 0.051
# A sum, a mean, the extremes and the like may stand under one another.
_FOOT_ROWS = 6
_SHORT_LABEL = r"(?i)^\s*(m[aá]x|maks|m[ií]n|s\.?d|s\.?e|cv|count)[.:]?\s*$"


def without_sums(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Leaves out each row whose sizes are the sums, or means, of the rows of its block."""
    sources = [*diameters(sheet), *sources_of(sheet, "height_m", "volume_m3")]
    if not sources or len(sheet) < 3:
        return sheet
    bounds = _block_bounds(sheet)
    suspects = _suspects(sheet, bounds[0], len(sources) > 1)
    if not suspects:
        return sheet
    sizes = np.column_stack([numbers(sheet, source) for source in sources])
    running = np.cumsum(np.vstack([np.zeros(len(sources)), np.nan_to_num(sizes)]), axis=0)
    counted = np.cumsum(np.vstack([np.zeros(len(sources)), ~np.isnan(sizes)]), axis=0)
    is_labelled = np.any(
        [matching(sheet.columns[at], SUMMARY) for at in unread_positions(sheet)] or [np.zeros(len(sheet), bool)], axis=0
    )
    names = [sheet.columns[at] for at, _ in sources_of(sheet, "species")]
    summaries: list[int] = []
    for row, gaps in suspects.items():
        has_size = ~np.isnan(sizes[row])
        if gaps == 2 and is_labelled[row]:
            findings.append(
                sheet.found("total_row_skipped", "The row has no name, and a note calls it a summary.", row)
            )
            summaries.append(row)
            continue
        for start, end in _spans(row, bounds, summaries):
            left_out = summaries[np.searchsorted(summaries, start) :]
            sums = running[end] - running[start] - np.nansum(sizes[left_out], axis=0)
            counts = counted[end] - counted[start] - (~np.isnan(sizes[left_out])).sum(axis=0)
            if what := _summary(
                sizes[row, has_size], sums[has_size], counts[has_size], gaps, row - 1 in summaries[-1:]
            ):
                headers = listing(sheet.headers[at] for (at, _), has in zip(sources, has_size, strict=True) if has)
                message = (
                    f"The row has the {what} of rows {sheet.rows[start]} to {sheet.rows[end - 1]} under {headers}, so "
                    "it is not read as a plant."
                )
                findings.append(sheet.found("summary_row_skipped", message, row))
                summaries.append(row)
                break
        else:
            follows_one = row - 1 in summaries[-1:] and row not in bounds[0]
            if (gaps == 2 and follows_one and _is_extreme(sizes, row, bounds[0], summaries)) or (
                gaps == 1 and _is_statistic(names, row)
            ):
                message = "The row has no tag and holds a statistic of those above, so it is not read as a plant."
                findings.append(sheet.found("summary_row_skipped", message, row))
                summaries.append(row)
            elif gaps == 2 and _is_nearly_a_sum(sheet, sizes[:, 0], row, bounds[0]):
                message = "The row has no tag or name, and its diameter is close to the sum of those above it."
                findings.append(sheet.found("may_be_sum", message, row))
    return sheet.keep(~np.isin(np.arange(len(sheet)), summaries)) if summaries else sheet


def _is_extreme(sizes: np.ndarray, row: int, starts: np.ndarray, summaries: list[int]) -> bool:
    """Whether the row repeats the largest sizes of its block, or the smallest."""
    start = starts[np.searchsorted(starts, row, side="right") - 1]
    plants = sizes[np.setdiff1d(np.arange(start, row), summaries)]
    extremes = (pick.reduce(plants, initial=np.nan) for pick in (np.fmax, np.fmin))
    return any(((sizes[row] == extreme) | np.isnan(sizes[row])).all() for extreme in extremes)


def _is_statistic(names: list[Array], row: int) -> bool:
    """Max and SD could be codes of species, so they are labels only on a row that lacks its tag."""
    return any(matching(column.slice(row, 1), _SHORT_LABEL)[0] for column in names)


def _is_nearly_a_sum(sheet: Sheet, diameters_cm: np.ndarray, row: int, starts: np.ndarray) -> bool:
    """A sum that was typed goes stale when a row above it is corrected."""
    block = int(np.searchsorted(starts, row, side="right")) - 1
    if row != starts[block + 1] - 1:
        return False
    others = diameters_cm[starts[block] : row]
    others = others[~np.isnan(others)]
    least_rows = 2 if position_of(sheet, "plant_id") is not None else 8
    is_near = len(others) >= least_rows and 0.8 <= diameters_cm[row] / others.sum() <= 1.25
    return bool(is_near and diameters_cm[row] > others.max())


def _block_bounds(sheet: Sheet) -> list[np.ndarray]:
    """The rows at which subplots start, then plots, then the sheet. Each list ends with the number of rows."""
    bounds = [np.array([0, len(sheet)])]
    for name in ("survey", "plot_id", "subplot_id"):
        if (position := position_of(sheet, name)) is not None:
            ids, is_filled = codes(sheet.columns[position]), filled(sheet.columns[position])
            ids = ids if is_filled.all() else ids[last_filled(is_filled).clip(0)]
            bounds.insert(0, np.union1d(bounds[0], np.flatnonzero(ids[1:] != ids[:-1]) + 1))
    return bounds


def _suspects(sheet: Sheet, bounds: np.ndarray, has_two_sizes: bool) -> dict[int, int]:
    """Rows that may be summaries, each with how many it lacks of a tag and a name."""
    names = [sheet.columns[at] for at, _ in sources_of(sheet, "species")]
    names += [genus] if (genus := sheet.column(*GENUS_NAMES)) is not None else []
    if not names:
        return {}
    is_named = np.any([matching(column, r"\pL") for column in names], axis=0)
    edges = np.concatenate([bounds[:-1], *(bounds[1:] - back for back in range(1, _FOOT_ROWS + 1))]).clip(0)
    if is_named.mean() < 0.5:  # Numbered species, or none.
        is_named = np.any([filled(column) for column in names], axis=0)
    rows = np.union1d(edges, np.flatnonzero(~is_named)) if is_named.mean() > 0.9 else np.unique(edges)
    lacks_name = ~is_named[rows] & (is_named.mean() > 0.5)
    if (tag_at := position_of(sheet, "plant_id")) is not None and filled(
        sheet.columns[tag_at].slice(0, 1000)
    ).mean() > 0.5:
        lacks_tag = ~matching(sheet.columns[tag_at].take(rows).cast("string"), "[0-9]")
        gaps = lacks_name.astype(int) + lacks_tag
        return dict(zip(rows[gaps > 0].tolist(), gaps[gaps > 0].tolist(), strict=True))
    # Without tags, a label in an unknown language is a name that only the last rows of blocks have.
    name = codes(names[0]) + 1
    is_label = has_two_sizes & (np.bincount(name)[name[rows]] == np.bincount(name[rows])[name[rows]])
    chosen = lacks_name | is_label
    return dict(zip(rows[chosen].tolist(), (2 * lacks_name[chosen]).tolist(), strict=True))


def _spans(row: int, bounds: list[np.ndarray], summaries: list[int]) -> list[tuple[int, int]]:
    """The rows that a summary may be of: those since the last one, or those of a block that it ends or starts."""
    spans = [(summaries[-1] + 1, row)] if summaries else []
    for starts in bounds:
        block = int(np.searchsorted(starts, row, side="right")) - 1
        start, end = int(starts[block]), int(starts[block + 1])
        spans += [(start, row)] if start < row else [(row + 1, end), (int(starts[max(block - 1, 0)]), row)]
    return [(start, end) for start, end in dict.fromkeys(spans) if end - start > 1]


def _summary(sizes: np.ndarray, sums: np.ndarray, counts: np.ndarray, gaps: int, follows_one: bool) -> str | None:
    """A real tree can equal the sum of a few others, so the more a row looks like a plant, the more must agree."""
    if not len(sizes) or counts.min() < 2:
        return None
    rows, means = counts.max(), sums / counts
    is_sum = abs(sizes - sums) <= np.where((sizes % 1 == 0) & (rows >= 5), 0.5, _ROUNDING)
    if not (is_sum | (abs(sizes - means) <= _ROUNDING)).all():
        return None
    least_rows = {2: (3, 2), 1: (5, 3), 0: (np.inf, 3)}[gaps][int(is_sum.sum() > 1)]
    if is_sum.any():
        return "sums" if rows >= least_rows else None
    is_computed = (abs(sizes - means) < 0.0051) & (abs(sizes - sizes.round(1)) > 1e-6)
    is_sure = follows_one or is_computed.any() or (len(sizes) > 1 and rows >= 3 and (sizes % 1 != 0).all())
    return "means" if gaps == 2 and is_sure else None
