"""A shortcut past XlsxWriter's work on each cell, for the rows that need none of it.

It writes the bytes that XlsxWriter would, into the file that a sheet keeps in constant-memory mode. That is not a
public interface, so `pyproject.toml` holds XlsxWriter to one series and a test compares the two.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

# Printable, with nothing that XML or Excel escapes, and no space at either end.
_is_plain_text = re.compile(r"(?!\s|.*_x)[^\x00-\x1f&<>\ufffe\uffff]{1,10000}(?<!\s)").fullmatch


class PlainRows:
    """For a sheet whose header of `width` columns has been written, and whose columns have no format."""

    def __init__(self, sheet: Any, width: int) -> None:
        self._sheet, self._letters = sheet, list(map(xl_col_to_name, range(width)))

    def write(self, row: int, values: Sequence[Any]) -> bool:
        """Returns False, having written nothing, unless the row is plain text, finite numbers, flags and blanks."""
        number, cells = str(row + 1), []
        for letter, value in zip(self._letters, values, strict=True):
            kind = type(value)
            if kind is str and _is_plain_text(value):
                cells.append(f'<c r="{letter}{number}" t="inlineStr"><is><t>{value}</t></is></c>')
            elif kind is int or (kind is float and math.isfinite(value)):
                cells.append(f'<c r="{letter}{number}"><v>{value:.16G}</v></c>')
            elif kind is bool:
                cells.append(f'<c r="{letter}{number}" t="b"><v>{value:d}</v></c>')
            elif value is not None:
                return False
        if not cells or self._sheet._check_dimensions(row, 0):
            return False
        self._sheet._write_single_row(row)  # the row before, if XlsxWriter still holds it
        self._sheet.fh.write(f'<row r="{number}">{"".join(cells)}</row>')
        return True
