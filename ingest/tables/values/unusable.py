"""Cells that cannot be used. They are gathered from all files, so that one message names them all."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ingest.errors import InputError, locate
from ingest.findings import Finding

# Of one column. Beyond this it is the column that is wrong, and not its cells.
MAX_CELLS = 2000
_MAX_LINES_A_COLUMN = 50
_MAX_ROWS_A_LINE = 10


@dataclass(frozen=True, slots=True)
class UnusableCell(Finding):
    """It is read as blank, and stops the run unless a correction mends it. `text` is None for an empty cell."""

    column: str | None = None
    text: str | None = None


def unusable(message: str, column: str | None, text: str | None, **place: Any) -> UnusableCell:
    return UnusableCell("error", "unusable_cell", message, column=column, text=text, **place)


def refuse_unusable(findings: Sequence[Finding], errors: Sequence[InputError] = ()) -> None:
    """Raises one error for all unusable cells and whatever else could not be read."""
    rows = defaultdict(list)
    for cell in dict.fromkeys(cell for cell in findings if isinstance(cell, UnusableCell)):
        rows[cell.source_file, cell.source_sheet, cell.column, cell.message].append(cell.source_row)
    lines, counts = list(dict.fromkeys(map(str, errors))), Counter[tuple]()
    if len(lines) == 1 and not rows:
        raise errors[0]
    for (file, sheet, column, message), numbers in rows.items():
        counts[file, sheet, column] += 1
        if counts[file, sheet, column] <= _MAX_LINES_A_COLUMN:
            lines.append(f"{locate(file, sheet, numbers[0])}: {message}{_also(numbers[1:])}")
    for (file, sheet, column), count in counts.items():
        if count > _MAX_LINES_A_COLUMN:
            lines.append(
                f"{locate(file, sheet)}: {count - _MAX_LINES_A_COLUMN:,} more values of {column} are unusable."
            )
    if len(lines) > 1:
        advice = ["To mend a cell without changing its file, see docs/tasks/check.md."] if rows else []
        raise InputError("\n".join([f"{len(lines):,} things cannot be used.", *lines, *advice]))
    if lines:
        raise InputError(lines[0])


def _also(numbers: list[int | None]) -> str:
    if not numbers:
        return ""
    more = f" and {len(numbers) - _MAX_ROWS_A_LINE:,} more" if len(numbers) > _MAX_ROWS_A_LINE else ""
    return f" The same in row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MAX_ROWS_A_LINE]))}{more}."
