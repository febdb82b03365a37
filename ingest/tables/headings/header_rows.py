"""Finding the headers among a sheet's first rows, and joining those that take two rows."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from ingest.schema import TABLES
from ingest.settings.reading import FileSettings
from ingest.tables.headings.headers import (
    STEM_COLUMNS,
    is_known,
    looks_like_diameter,
    looks_like_height,
    mapped_to,
    match_header,
)
from ingest.tables.headings.units import parse_unit
from ingest.tables.headings.vocabulary import CROWN_WORDS, LOCAL_NAMES
from ingest.tables.values.text import key, words

HEADER_SEARCH_ROWS = 50
# Of survey exports, corrections and ForestGEO's tables.
_OTHER_KEYS = (
    *("key", "parentkey", "index", "parentindex", "starttime", "gtplot"),
    *(
        key(name)
        for own in ("column_name", "old_value", "new_value", "reason")
        for name in (own, *LOCAL_NAMES["corrections"][own])
    ),
    *("mnemonic", "idlevel"),
)
_VALUE = re.compile(r"[A-Z]{0,2}-?[0-9][0-9/.,T:-]*( ?(m|m2|m²|ha))?")
_YEAR = re.compile(r"(19|20)[0-9]{2}")
Row = Sequence[str]


def header_score(row: Row, settings: FileSettings) -> int:
    """How many different cells of a row are known headers."""
    cells = {cell for cell in row[:300] if len(cell) <= 100 and re.search(r"[^\W\d_]", cell)}
    # In a title, "Plot" and "Date" are labels with their values beside them.
    labels = {
        cell
        for cell, beside in pairwise(row[:300])
        if cell in cells and _VALUE.fullmatch(beside.strip()) and not (beside in cells and is_known(beside))
    }
    if len(labels) > 1 or any(cell.strip().endswith(":") for cell in labels):
        cells -= labels
    return sum(key(cell) in _OTHER_KEYS or bool(mapped_to(cell, settings.columns)) or is_known(cell) for cell in cells)


def find_header(top: Sequence[Row], settings: FileSettings) -> tuple[list[str], int]:
    """The headers, and the number of rows before the data."""
    headers, _, end = locate_header(top, settings)
    return headers, end


def locate_header(top: Sequence[Row], settings: FileSettings) -> tuple[list[str], int, int]:
    """The headers, the number of rows before them, and the number before the data.

    The header is the row with the most known names, or else the first of the widest.
    """
    scores = [header_score(row, settings) for row in top]
    widths = [sum(bool(cell.strip()) for cell in row) for row in top]
    if not any(widths):
        return [], 0, len(top)

    # One known name may be a label in a title, or a cell such as "tree", so its row must also be wide and name ids.
    def merit(at: int) -> tuple[int, bool, int, int]:
        names_ids = widths[at] > 1 and any(key(cell).endswith("id") and is_known(cell) for cell in top[at][:300])
        return scores[at] if scores[at] > 1 else 0, 2 * widths[at] > max(widths) and names_ids, widths[at], -at

    def row(at: int) -> list[str]:
        return [" ".join(cell.split()) for cell in top[at]] if 0 <= at < len(top) else []

    first = max(range(len(top)), key=merit)
    if first and scores[first - 1] > 1 and _divides(row(first - 1), row(first)):
        first -= 1
    headers, end = row(first), first + 1
    if scores[first] > 1 and len(set(filter(_YEAR.search, row(first - 1)))) > 1:
        headers = _under_years(row(first - 1), headers)
    if scores[first] > 1 and _divides(headers, row(end)):
        headers, end = _joined(headers, row(end)), end + 1
    # A header that is merged downwards shows again in the row of units.
    units = ["" if cell == header else cell for header, cell in zip(headers, row(end), strict=False)]
    if _is_unit_row(units):
        headers, end = [_with_unit(*pair) for pair in zip_longest(headers, units, fillvalue="")], end + 1
    titles = [cell for at in range(first) for cell in row(at) if 0 < len(cell) <= 100]
    return [_with_title_unit(header, titles) for header in headers] if titles else headers, first, end


def _divides(upper: Row, lower: Row) -> bool:
    """Whether the lower row only names the parts of wide headers, as 1, 2 and 3 under one DBH, or gives units."""
    pairs = [*zip_longest(upper, lower, fillvalue=""), ("", "")]
    labels = {at: below for at, (above, below) in enumerate(pairs) if below not in ("", above)}
    parts = {at for at in labels if not pairs[at][0] or (at + 1 in labels and not pairs[at + 1][0])}
    numbers = [label for label in labels.values() if not re.search(r"[^\W\d_]", label)]
    return (
        len(parts) > 1
        and next((at for at, header in enumerate(upper) if is_known(header)), min(parts)) not in labels
        and all(at in parts or parse_unit(label) for at, label in labels.items())
        and (numbers == [str(number) for number in range(1, len(numbers) + 1)] or all(map(_YEAR.fullmatch, numbers)))
    )


def _joined(upper: Row, lower: Row) -> list[str]:
    headers, wide = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        wide = above or (wide if below else "")
        if below in ("", above):
            headers.append(above)
        elif (
            is_known(below)
            and not _YEAR.search(wide)
            and not is_known(f"{wide} {below}")
            and not set(words(wide)) & CROWN_WORDS
        ):
            headers.append(_with_unit(below, _unit_in(wide)))
        else:
            unit = _unit_in(wide)
            name = wide[: wide.rindex(unit)].rstrip(" ([_") if unit else wide
            headers.append(_with_unit(f"{name} {below}".strip(), unit))
    return headers


def _under_years(upper: Row, headers: list[str]) -> list[str]:
    """Headers that stand twice, each time under another year, take that year."""
    named, year = [], ""
    for above, header in zip_longest(upper[: len(headers)], headers, fillvalue=""):
        year = (found[0] if (found := _YEAR.search(above)) else "") if above else year
        named.append(f"{header} {year}" if year and header and headers.count(header) > 1 else header)
    return named


def _is_unit_row(row: Row) -> bool:
    cells = [cell for cell in row if key(cell)]
    if not cells:
        return any(row)  # Dashes, for columns without a unit.
    units = sum(bool(parse_unit(cell)) for cell in cells)
    return units > 0 and 2 * units > len(cells) and not any(re.match(r"[-+]?[0-9]", cell) for cell in cells)


def _unit_in(header: str) -> str:
    """The unit that a header ends in, as it is written."""
    endings = (header[gap.end() :].rstrip(" )]") for gap in re.finditer(r"[\s_(\[]+", header))
    return next(filter(parse_unit, endings), "")


def _with_unit(header: str, unit: str) -> str:
    """A header that already ends in a unit keeps it. If the two differ, the header is not recognised."""
    is_new = parse_unit(unit) not in (None, parse_unit(_unit_in(header)))
    return f"{header} ({unit.strip(' ()[]')})" if is_new else header


def _with_title_unit(header: str, titles: list[str]) -> str:
    """`Diameters in mm` above the table gives its unit to a bare `DBH`. `DBH over 100 mm` is about something else."""
    match = match_header(header, TABLES["plants"], {})
    if match is None or match.unit or match.column.name not in (*STEM_COLUMNS, "height_m"):
        return header
    for clause in (clause.strip() for title in titles for clause in re.split(r"[,;.]| and | y | et | e ", title)):
        is_height = looks_like_height(clause)
        is_about = looks_like_diameter(clause) if match.column.name in STEM_COLUMNS else is_height
        is_clear = is_height != looks_like_diameter(clause) and not set(words(clause)) & CROWN_WORDS
        if is_about and is_clear and not re.search("[0-9]", clause) and (unit := _unit_in(clause)):
            return _with_unit(header, unit)
    return header
