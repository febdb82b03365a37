"""One column of a sheet in its declared type. Each distinct text is parsed once, and plain numbers by Arrow."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.errors import InputError
from ingest.findings import Finding
from ingest.schema.table import Column
from ingest.spool import spooled_texts
from ingest.tables.formats.sheet import Sheet, is_text
from ingest.tables.headings.headers import Match
from ingest.tables.headings.units import split_column_name
from ingest.tables.headings.vocabulary import CHOICE_NAMES
from ingest.tables.values.arrays import Array, chunks_of, coded, flags, may_hold, plain, present, recode, whole
from ingest.tables.values.dates import parse_date, shown_order
from ingest.tables.values.death import says_dead
from ingest.tables.values.numbers import AMBIGUOUS, PLAIN, NumberStyle, parse_angle, parse_number, parse_stems
from ingest.tables.values.text import MISSING, UnreadableError, clean, key, listing, quote
from ingest.tables.values.unusable import MAX_CELLS, unusable

ANGLES = ("latitude", "longitude")
_NEVER_THOUSANDS = (*ANGLES, "stress_e", "carbon_fraction")
_EVIDENCE_CELLS = 50_000
_LARGEST_INTEGER = 2**31 - 1


class CellReader:
    """Reads the columns of one sheet. Its columns of numbers together show which decimal mark it uses.

    A cell that cannot be read is null, and is added to `findings`. Without that list it raises InputError.
    """

    def __init__(self, sheet: Sheet, number_positions: list[int], findings: list[Finding] | None = None) -> None:
        self.sheet = sheet
        self._findings = findings
        self._number_positions = number_positions

    def read(self, position: int, match: Match, keeps_missing_words: bool = False) -> Array:
        """`keeps_missing_words` is for required names, where NA may well be a name."""
        column = match.column
        if column.name.endswith("geometry"):
            return self._geometry(position)
        if column.type in ("double", "integer"):
            return self._numbers(position, match)
        if column.type == "date":
            cells = coded(self.texts(position, column))
            order = self.sheet.settings.date_order or shown_order(cells.dictionary.to_pylist())
            dates = self._parse_distinct(
                position, column, cells, cells.dictionary, partial(parse_date, order=order), pa.date32()
            )
            return dates.take(cells.indices)
        if column.type == "boolean":
            return pc.equal(self._choices(position, column, ("true", "false")), "true")
        if column.choices:
            return self._choices(position, column, column.choices)
        cells = self.texts(position, column, keeps_missing_words)
        return (
            self._identifiers(position, column, cells)
            if column.name.endswith("_id") or column.name == "survey"
            else cells
        )

    def texts(self, position: int, column: Column | None = None, keeps_missing_words: bool = False) -> Array:
        """Clean text with the user's value map applied, and null for what is missing."""
        settings, cells = self.sheet.settings, self.sheet.columns[position]
        missing = () if keeps_missing_words else (*MISSING, *settings.missing_values)
        names = (self.sheet.headers[position], column.name if column else "")
        codes = {code.casefold(): to for name in names for code, to in settings.values.get(name, {}).items()}

        def tidy(texts: Array) -> Array:
            if codes:
                texts = pa.array(
                    [codes.get((text or "").casefold(), text) for text in clean(texts).to_pylist()], pa.string()
                )
            return clean(texts, missing)

        if pa.types.is_dictionary(cells.type) or codes:
            cells = coded(cells)
            return recode(
                pa.DictionaryArray.from_arrays(cells.indices, cells.dictionary.cast(pa.string())),
                tidy(cells.dictionary.cast(pa.string())),
            )
        return tidy(cells.cast(pa.string()))

    def stems(self, position: int, match: Match) -> Array:
        """Numbers, or lists of them if any cell holds several stems."""
        return self._numbers(position, match, may_hold_stems=True)

    def _geometry(self, position: int) -> Array:
        """Untouched, as a cell that a spreadsheet cut off is known by its length."""

        def shapes(cells: pa.Array) -> pa.Array:
            has_shape = pc.is_valid(clean(pc.utf8_slice_codeunits(pc.utf8_ltrim_whitespace(cells), 0, 20), MISSING))
            return pc.if_else(has_shape, cells, None)

        return spooled_texts(shapes(cells.cast(pa.string())) for cells in chunks_of(self.sheet.columns[position]))

    def _identifiers(self, position: int, column: Column, cells: Array) -> Array:
        """Undoes what a column of numbers did to ids: 7.0 is 7 where every id ends so, but lost digits are refused."""
        texts = _distinct(cells)
        if not may_hold(texts, lambda byte: (byte == ord(".")) | (byte == ord("+"))):
            return cells
        is_rounded = pc.match_substring_regex(texts, r"^[0-9]([.,][0-9]+)?[eE]\+[0-9]+$")
        if flags(is_rounded).any():
            reason = "was rounded by a spreadsheet, and its last digits are lost. Export the column as text."
            self._refuse(position, column, coded(cells), dict.fromkeys(texts.filter(is_rounded).to_pylist(), reason))
        if pc.any(pc.match_substring_regex(texts, r"^[0-9]+\.([1-9]|[0-9]{2,})$")).as_py():
            return cells
        texts = pc.replace_substring_regex(texts, r"^([0-9]+)\.0$", r"\1")
        return recode(cells, texts) if pa.types.is_dictionary(cells.type) else texts

    def _choices(self, position: int, column: Column, choices: tuple[str, ...]) -> Array:
        meanings = {name: choice for choice in choices for name in (*CHOICE_NAMES.get(choice, ()), key(choice))}

        def choose(text: str) -> str:
            if key(text) not in meanings and column.name == "status" and says_dead(text, is_condition=True) == "dead":
                return "dead"
            if key(text) not in meanings:
                raise UnreadableError(
                    f"is none of {listing(choices)}. Correct the cell, or say what it means under "
                    f"[reading.values.{column.name}]."
                )
            return meanings[key(text)]

        cells = coded(self.texts(position, column))
        return recode(cells, self._parse_distinct(position, column, cells, cells.dictionary, choose, pa.string()))

    def _numbers(self, position: int, match: Match, may_hold_stems: bool = False) -> Array:
        column, cells, settings = match.column, self.sheet.columns[position], self.sheet.settings
        if not is_text(cells) and not settings.missing_values and not settings.values:
            numbers = cells.cast(pa.float64(), safe=False)
            numbers = pc.if_else(pc.is_nan(numbers), None, numbers)
        else:
            numbers = self._parse_numbers(position, match, may_hold_stems)
        unit = split_column_name(column.name)[1]
        scale = match.scale * (match.unit.size / unit.size if match.unit and unit else 1)
        if pa.types.is_list(numbers.type):
            return pa.ListArray.from_arrays(numbers.offsets, _scaled(numbers.values, scale))
        if column.type == "double":
            return _scaled(numbers, scale)
        is_unfit = pc.or_(pc.not_equal(numbers, pc.floor(numbers)), pc.greater(pc.abs(numbers), _LARGEST_INTEGER))
        if flags(is_unfit).any():
            texts = coded(plain(cells).cast(pa.string()))
            reason = "is not a usable whole number. Correct the cell."
            self._refuse(position, column, texts, dict.fromkeys(plain(texts).filter(is_unfit).to_pylist(), reason))
            numbers = pc.if_else(is_unfit, None, numbers)
        return numbers.cast(pa.int32())

    def _parse_numbers(self, position: int, match: Match, may_hold_stems: bool) -> Array:
        column, cells = match.column, self.texts(position, match.column)
        texts = _distinct(cells)
        style = self._style(texts, match)
        if style.point == "decimal" and (numbers := _cast_if_plain(texts)) is not None:
            return numbers.take(cells.indices) if pa.types.is_dictionary(cells.type) else numbers

        def parse(text: str) -> list[float]:
            if column.name in ANGLES:
                return [parse_angle(text, column.name)]
            if column.name.endswith("year") and len(text) > 7 and any(mark in text for mark in "-/,"):
                return [parse_date(text, self.sheet.settings.date_order or shown_order([text]) or "dmy").year]
            if column.type == "integer" and re.fullmatch(AMBIGUOUS, text) and not text.endswith("000"):
                return [parse_number(text, NumberStyle("thousands", "thousands"))]
            return parse_stems(text, style) if may_hold_stems else [parse_number(text, style)]

        cells = coded(cells)
        texts = cells.dictionary
        dotted = texts if style.comma_may_part_stems and may_hold_stems else pc.replace_substring(texts, ",", ".")
        is_plain = flags(pc.match_substring_regex(dotted, f"^{PLAIN}$")) & ~flags(
            pc.match_substring_regex(texts, f"^{AMBIGUOUS}$")
        )
        values = pc.if_else(is_plain, dotted, None).cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
        is_odd = ~np.isfinite(values)
        parsed = self._parse_distinct(position, column, cells, texts.filter(is_odd), parse, pa.list_(pa.float64()))
        if len(parsed.values) == len(parsed) - parsed.null_count:
            values[is_odd] = pc.list_element(parsed, 0).to_numpy(zero_copy_only=False)
            return pa.array(values, mask=np.isnan(values)).take(cells.indices)
        singles = pa.ListArray.from_arrays(np.arange(len(values) + 1, dtype=np.int32), values)
        chosen = np.where(is_odd, len(values) + is_odd.cumsum() - 1, np.arange(len(values)))
        return pa.concat_arrays([singles, parsed]).take(chosen).take(cells.indices)

    def _style(self, texts: Array, match: Match) -> NumberStyle:
        """The setting, else what the column's clear numbers show, else what the sheet's do."""
        sheet, unit = self.sheet, match.unit or split_column_name(match.column.name)[1]
        if match.column.name in _NEVER_THOUSANDS:
            return NumberStyle("decimal", "decimal", unit)
        setting, (points, commas) = sheet.settings.decimal_mark, _count_marks(texts)
        sheet_points, sheet_commas = self._sheet_marks
        few_commas = 2 * commas < min(len(texts), _EVIDENCE_CELLS)
        doubtful = not setting and bool(points or (sheet_points and few_commas))
        style = NumberStyle(None, None, unit, comma_may_part_stems=doubtful or setting == ".")
        if not (points or commas):
            points, commas = sheet_points, sheet_commas
        mark = setting or ("." if points and not commas else "," if commas and not points else None)
        if match.column.name == "area_m2" and not mark and unit and unit.size == 1 and _may_be_thousands(texts):
            return style
        if sheet.separator is None:
            # Cells that are numbers come with a point whatever the locale, so a point says nothing of a comma.
            is_mixed = not setting and _count_marks(texts)[1]
            return replace(
                style,
                point=None if is_mixed else "decimal",
                comma="decimal" if mark == "," else "thousands" if setting else None,
            )
        if mark:
            return replace(
                style, point="decimal" if mark == "." else "thousands", comma="decimal" if mark == "," else "thousands"
            )
        return replace(style, point="decimal" if sheet.separator == "," and not commas else None)

    @cached_property
    def _sheet_marks(self) -> tuple[int, int]:
        columns = [self.sheet.columns[position] for position in self._number_positions]
        counts = [_count_marks(_distinct(column)) for column in columns if is_text(column)]
        return sum(points for points, _ in counts), sum(commas for _, commas in counts)

    def _parse_distinct(
        self,
        position: int,
        column: Column,
        cells: pa.DictionaryArray,
        texts: pa.Array,
        parse: Callable[[str], Any],
        to: pa.DataType,
    ) -> pa.Array:
        values, reasons = [], {}
        for text in texts.to_pylist():
            try:
                values.append(parse(text))
            except UnreadableError as error:
                values.append(None)
                reasons[text] = str(error)
        if reasons:
            self._refuse(position, column, cells, reasons)
        return pa.array(values, to)

    def _refuse(self, position: int, column: Column, cells: pa.DictionaryArray, reasons: dict[str, str]) -> None:
        if self._findings is None:
            raise self.refusal(position, cells, *next(iter(reasons.items())))
        header, rows = self.sheet.headers[position], np.flatnonzero(flags(pc.is_in(cells, pa.array(list(reasons)))))
        for at, text in zip(rows[:MAX_CELLS].tolist(), cells.take(rows[:MAX_CELLS]).to_pylist(), strict=True):
            message = f"{header} {quote(text)} {reasons[text]}"
            self._findings.append(unusable(message, column.name, text, **self.sheet.place(at)))
        if len(rows) > MAX_CELLS:
            message = f"{header} has {len(rows):,} unusable cells in all."
            self._findings.append(unusable(message, None, None, **self.sheet.place()))

    def refusal(self, position: int, cells: pa.DictionaryArray, text: str, reason: str) -> InputError:
        """The error for the first row that holds the text."""
        at = pc.index(cells.indices, pc.index(cells.dictionary, text).as_py()).as_py()
        return self.sheet.error(f"{self.sheet.headers[position]} {quote(text)} {reason}", at)


def _distinct(cells: Array) -> Array:
    return whole(cells).dictionary if pa.types.is_dictionary(cells.type) else cells


def _cast_if_plain(texts: Array) -> Array | None:
    try:
        numbers = texts.cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    return numbers if (flags(pc.is_finite(numbers)) == present(numbers)).all() else None


def _may_be_thousands(texts: Array) -> bool:
    """A plot of 1.000 or 2.500 m2 is hardly one of a few square metres."""
    return bool(flags(pc.match_substring_regex(texts, r"^([1-9]|10)\.[0-9]{2}0$")).any())


def _count_marks(texts: Array) -> tuple[int, int]:
    """How many numbers can only have a decimal point, and how many only a decimal comma."""
    sample = texts.slice(0, _EVIDENCE_CELLS)
    clear = sample.filter(pc.invert(pc.match_substring_regex(sample, rf"^\s*{AMBIGUOUS}([^0-9.,]|$)")))
    points, commas = (
        int(
            flags(
                pc.match_substring_regex(clear, rf"^\s*[-+−(]?[0-9]+([{other} ][0-9]{{3}})*[{mark}][0-9]+([^0-9.,]|$)")
            ).sum()
        )
        for mark, other in ((".", ","), (",", "."))
    )
    return points, commas


def _scaled(numbers: Array, scale: float) -> Array:
    """Divides where it can, as 279 / 10 is exactly the 27.9 that a file in centimetres gives and 279 x 0.1 is not."""
    if scale == 1:
        return numbers
    divisor = round(1 / scale, 9)
    return pc.divide(numbers, divisor) if divisor.is_integer() else pc.multiply(numbers, round(scale, 15))
