"""Several censuses in one sheet: side by side, or one under the other."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ingest.findings import Finding
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.habits.columns import (
    PLANTS,
    codes,
    combine,
    diameters,
    firsts,
    group_codes,
    kinds_within,
    numbers,
    position_of,
    sources_of,
    texts_at,
    unread_positions,
)
from ingest.tables.habits.remarks import is_remark
from ingest.tables.headings.headers import DECLARED, STEM_COLUMNS, mapped_to, match_header
from ingest.tables.headings.vocabulary import CENSUS_WORDS, STEM_WORDS, VISIT_WORDS, YEAR_WORDS
from ingest.tables.values.arrays import CODED_TEXT, constant, present
from ingest.tables.values.death import MENTION
from ingest.tables.values.text import fold, key, listing, quote, words

_YEAR = r"(?:19|20)[0-9]{2}"
_ROUND = "|".join(sorted(CENSUS_WORDS | VISIT_WORDS))
_LABEL = re.compile(rf"(?<![0-9])({_YEAR})(?![0-9])|(?<![a-z])(?:(?:{_ROUND})[ _.]?|t)([0-9]{{1,2}})(?![0-9])")
_NUMBER = re.compile(r"(?<![0-9])([0-9])(?![0-9])")
_LASTING = ("plot_id", "subplot_id", "plant_id", "species", "habit", "group_id", "planting_year", "wood_density_g_cm3")
_POSITION = ("latitude", "longitude", "easting", "northing", "utm_zone")
_COUNTERS = {"no", "n", "nr", "num", "number", "numero", "nomor", "ke", "namba", "id", "code", "plot", "name"}
_HEADER_WORD = "|".join(sorted(CENSUS_WORDS | VISIT_WORDS | YEAR_WORDS | _COUNTERS, key=lambda word: -len(word)))
_MENTIONS_TIME = re.compile(r"^invy|season|musim|msimu|saison|temporada")
_LEAST_PLANTS = 5
_MOST_CENSUSES = 50
_SAMPLE_ROWS = 200_000


def side_by_side(sheet: Sheet, findings: list[Finding]) -> list[Sheet]:
    """A sheet for each census of `DBH 2019`, `Height 2019`, `DBH 2024`; else the sheet itself."""
    own = _census_columns(sheet, _LABEL)
    if not own:
        own = _census_columns(sheet, _NUMBER)
        if sum(any(_column(header) == "survey_date" for header in heads.values()) for heads in own.values()) < 2:
            return [sheet]
    dated = {position for heads in own.values() for position in heads}
    if position_of(sheet, "survey") is not None or any(at not in dated for at, _ in diameters(sheet)):
        return [sheet]
    # A height, status or remark with no year cannot be that of every census.
    latest = [
        at
        for at, header in enumerate(sheet.headers)
        if at not in dated and _changes_with_time(mapped_to(header, sheet.settings.columns) or header)
    ]
    labels, parts = sorted(own, key=int), []
    for label in labels:
        others = (dated - own[label].keys()) | (set() if label == labels[-1] else set(latest))
        headers = ["" if at in others else own[label].get(at, header) for at, header in enumerate(sheet.headers)]
        blank = constant("", len(sheet), CODED_TEXT)
        part = replace(
            sheet, headers=headers, columns=[blank if at in others else cells for at, cells in enumerate(sheet.columns)]
        )
        is_seen = np.any(
            [present(texts_at(part, at)) for at in own[label] if _column(headers[at]) != "survey_date"], axis=0
        )
        for at in latest if label == labels[-1] else ():
            is_seen |= matching(sheet.columns[at], MENTION)
        if is_seen.any():
            parts.append(part.with_column("survey", constant(label, len(sheet), CODED_TEXT)).keep(is_seen))
    message = f"The columns are read as the survey(s) {listing(labels)}."
    if len(labels) > 1 and latest:
        message += f" {listing(sheet.headers[at] for at in latest)} name no survey, and go with the last."
    findings.append(sheet.found("censuses_told_apart", message))
    return parts


def _column(header: str) -> str | None:
    return match.column.name if (match := match_header(header, PLANTS, {})) else None


def _changes_with_time(header: str) -> bool:
    name = _column(header)
    return name not in (*_LASTING, *_POSITION, "trees_per_ha") if name else is_remark(header)


def _census_columns(sheet: Sheet, pattern: re.Pattern[str]) -> dict[str, dict[int, str]]:
    """For each label that a diameter has, its columns with their headers less the label."""
    own: dict[str, dict[int, str]] = defaultdict(dict)
    for position, header in enumerate(sheet.headers):
        target = fold(mapped_to(header, sheet.settings.columns) or header)
        if label := pattern.search(target):
            rest = " ".join(f"{target[: label.start()]} {target[label.end() :]}".replace("_", " ").split())
            if _column(rest) or is_remark(rest):
                own[label[label.lastindex or 0]][position] = rest
    return {
        label: heads for label, heads in own.items() if any(_column(head) in STEM_COLUMNS for head in heads.values())
    }


def refuse_repeated_columns(sheet: Sheet) -> None:
    """`DBH 1` and `DBH 2` are stems, unless nearly every plant has both and the second follows the first."""
    numbered = [source for source in diameters(sheet) if source[1].stem and source[1].rank >= DECLARED]
    if len(numbered) < 2 or any(set(words(sheet.headers[at])) & set(STEM_WORDS) for at, _ in numbered):
        return
    sources = sorted(numbered, key=lambda source: (source[1].column.name, source[1].stem))[:2]
    first, second = (numbers(sheet, source) for source in sources)
    has_both = ~np.isnan(first + second)
    if has_both.sum() >= 0.8 * (~np.isnan(first)).sum() and _is_remeasured(first[has_both], second[has_both]):
        raise sheet.error(
            f"columns {listing(sheet.headers[at] for at, _ in sources)} look like two measurements of one stem, and "
            'would be added up as two stems. Map them under [reading.columns]: censuses to "dbh_cm_2019" and '
            '"dbh_cm_2024", stems to "dbh_cm_1" and "dbh_cm_2", a second reading to "ignore".'
        )


def _is_remeasured(first: np.ndarray, second: np.ndarray) -> bool:
    """A stem that is measured again is as large or larger. Stems of one plant differ, and the largest comes first."""
    ratio = second / first
    return len(ratio) >= _LEAST_PLANTS and max((ratio >= 0.98).mean(), (abs(ratio - 1) <= 0.1).mean()) >= 0.9


def with_census_column(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Reads a column such as `Year` or `Visit no` as the survey, where it parts the same plants into censuses."""
    if position_of(sheet, "survey") is not None:
        return sheet
    for position in unread_positions(sheet):
        header = sheet.headers[position]
        is_made_of_words = re.fullmatch(f"(?:{_HEADER_WORD})+", key(header))
        said = set(re.findall(_HEADER_WORD, key(header))) - _COUNTERS
        is_named = bool(said and is_made_of_words)
        if not is_named and not _holds_times(sheet, position):
            continue
        values, plots = codes(texts_at(sheet, position)), group_codes(sheet, "plot_id")
        if values.max() >= _MOST_CENSUSES or not (is_split := (kinds_within(plots, values) > 1)[plots]).any():
            continue
        visits = np.bincount(combine(plots, values)[is_split])
        is_census = is_named and bool(said & CENSUS_WORDS or (said & YEAR_WORDS and said & VISIT_WORDS))
        if _recurring_share(sheet, values, is_split) >= 0.5 or (is_census and visits[visits > 0].mean() >= 2):
            message = f"The column {quote(header)} parts the plants into censuses, and is read as the survey."
            findings.append(sheet.found("censuses_told_apart", message))
            return sheet.mapping({header: "survey"})
        is_telling = is_named or _MENTIONS_TIME.search(key(header))
        if is_telling and position_of(sheet, "plant_id") is None and _lists_are_alike(sheet, plots, values, is_split):
            raise sheet.error(
                f"column {quote(header)} parts each plot into lists of much the same plants, which would be added up. "
                'Map it under [reading.columns], to "survey", "planting_year" or "ignore".'
            )
    return sheet


def _holds_times(sheet: Sheet, position: int) -> bool:
    """Whether the cells are years, or have one in them as a date does."""
    cells = [str(cell) for cell in sheet.columns[position].slice(0, 20).to_pylist()]
    return all(re.search(rf"(?<![0-9.,]){_YEAR}(?![0-9,]|\.[0-9]+$)", cell) for cell in cells)


def _plants(sheet: Sheet) -> np.ndarray | None:
    """A number for each tagged plant of a survey, and -1 for a row with no tag."""
    if (position := position_of(sheet, "plant_id")) is None:
        return None
    tags = codes(texts_at(sheet, position))
    return np.where(tags < 0, -1, combine(group_codes(sheet, "plot_id", "subplot_id", "survey"), tags))


def _recurring_share(sheet: Sheet, values: np.ndarray, is_split: np.ndarray) -> float:
    """How many tags stand under several values, as a share of the tags of the second longest list of each plot."""
    if (plants := _plants(sheet)) is None or not (rows := is_split & (plants >= 0)).any():
        return 0
    plants, values, plots = plants[rows], values[rows], group_codes(sheet, "plot_id")[rows]
    entries = firsts(combine(plants, values))
    lists = combine(plots[entries], values[entries])
    longest = np.zeros(plots.max() + 1, int)
    np.maximum.at(longest, plots[entries], np.bincount(lists)[lists])
    repeats = len(entries) - len(np.unique(plants))
    return repeats / max(len(entries) - longest.sum(), 1) if repeats > 1 else 0


def _lists_are_alike(sheet: Sheet, plots: np.ndarray, values: np.ndarray, is_split: np.ndarray) -> bool:
    """Whether most rows have one of the same species to match them in another list of their plot."""
    kinds = combine(plots, group_codes(sheet, "species"))[is_split]
    lists = combine(kinds, values[is_split])
    longest = np.zeros(kinds.max() + 1, int)
    np.maximum.at(longest, kinds, np.bincount(lists)[lists])
    return is_split.mean() > 0.5 and len(kinds) >= 1.7 * longest.sum() and longest.sum() >= _LEAST_PLANTS


def note_repeated_lists(sheet: Sheet, findings: list[Finding]) -> None:
    """Holds a plot whose plants are nearly all listed again, larger or on another day, with nothing to say why."""
    if not diameters(sheet) or any(filled(sheet.columns[at]).any() for at, _ in sources_of(sheet, "n_stems")):
        return
    if len(sheet) > _SAMPLE_ROWS and (plot_at := position_of(sheet, "plot_id")) is not None:
        every = 10 * len(sheet) // _SAMPLE_ROWS
        plots = codes(sheet.columns[plot_at])
        if not _repeated_lists(sheet.keep((np.arange(plots.max() + 2) % every == 0)[plots])):
            return
    for row, count in _repeated_lists(sheet):
        message = (
            f"{count:,} plants of this plot are listed again, starting here, and would count twice. They look "
            "like another census, or rows that were pasted twice."
        )
        findings.append(sheet.found("censuses_mixed", message, row))


def _repeated_lists(sheet: Sheet) -> list[tuple[int, int]]:
    """For each such plot, the first row that lists a plant again, and how many plants are."""
    if (plants := _plants(sheet)) is None:
        return _repeated_halves(sheet)
    for position, header in enumerate(sheet.headers):  # Rows with different stem numbers are no repeats.
        if _column(header) not in STEM_COLUMNS and any(word.startswith(STEM_WORDS) for word in words(header)):
            plants = np.where(plants < 0, -1, combine(plants, codes(texts_at(sheet, position))))
    if not len(tagged := np.flatnonzero(plants >= 0)) or np.bincount(plants[tagged]).max() < 2:
        return []
    first, last = tagged[firsts(plants[tagged])], tagged[::-1][firsts(plants[tagged][::-1])]
    plots, days = group_codes(sheet, "plot_id", "survey"), group_codes(sheet, "survey_date")
    recurs = first != last
    repeats, totals = (np.bincount(plots[rows], minlength=plots.max() + 1) for rows in (first[recurs], first))
    if not len(suspects := np.flatnonzero((repeats >= 3) & (repeats >= 0.6 * totals))):
        return []
    sizes, lists = numbers(sheet, diameters(sheet)[0]), []
    for plot in suspects:
        own = recurs & (plots[first] == plot)
        before, after = first[own], last[own]
        is_measured = ~np.isnan(sizes[before] + sizes[after])
        earlier, later = sizes[before[is_measured]], sizes[after[is_measured]]
        is_newest_first = before.max() < after.min() and _is_remeasured(later, earlier)
        if (days[before] != days[after]).mean() > 0.9 or _is_remeasured(earlier, later) or is_newest_first:
            lists.append((int(after.min()), len(after)))
    return lists


def _repeated_halves(sheet: Sheet) -> list[tuple[int, int]]:
    """The same without tags: a plot's second half has the species of its first, in their order, and they have grown."""
    plots, names = group_codes(sheet, "plot_id", "survey"), group_codes(sheet, "species")
    counts, lists = np.bincount(plots), []
    order, starts = np.argsort(plots, kind="stable"), counts.cumsum() - counts
    even = np.flatnonzero((counts % 2 == 0) & (counts >= 2 * _LEAST_PLANTS))
    halves = (order[starts[plot] : starts[plot] + counts[plot]].reshape(2, -1) for plot in even)
    if not (alike := [rows for rows in halves if (names[rows[0]] == names[rows[1]]).all()]):
        return []
    sizes = numbers(sheet, diameters(sheet)[0])
    for rows in alike:
        first, second = sizes[rows]
        if (second > first).mean() > 0.5 and _is_remeasured(first, second) and _rise_and_fall_alike(first, second):
            lists.append((int(rows[1, 0]), len(first)))
    return lists


def _rise_and_fall_alike(first: np.ndarray, second: np.ndarray) -> bool:
    """Any two halves of a sorted list are alike, so the sizes must also go up and down together."""
    steps = np.diff([first, second])
    is_unsorted = min((steps > 0).sum(axis=1).min(), (steps < 0).sum(axis=1).min()) >= 2
    return bool(is_unsorted and np.corrcoef(steps)[0, 1] > 0.995)
