"""Plots that are named above their table, between its blocks, or by their sheet or file."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.tables.formats.sheet import Sheet
from ingest.tables.habits.columns import PLANTS, position_of
from ingest.tables.headings.headers import match_header
from ingest.tables.headings.vocabulary import TABLE_NAMES
from ingest.tables.values.arrays import plain
from ingest.tables.values.dates import parse_date
from ingest.tables.values.text import UnreadableError, key, quote

# By column of plots: the label as it is written, and its value.
Facts = dict[str, tuple[str, str]]
_COLON = re.compile(r"(?<![0-9]):|:(?![0-9])|=")
_ASIDE = re.compile(r"(?<=[0-9]) +\([^0-9]{4,}\)$")
_NOT_FACTS = ("plot_id", "role", "visited", "agb_t_ha", "geometry", "stress_e")
_LABEL_WORDS = 4


def with_plot_named(sheet: Sheet, declared: Collection[str], findings: list[Finding]) -> Sheet:
    """For a sheet with no column of plots. Its size, date and the like come along where the title has them."""
    ids = {_loose(plot_id): plot_id for plot_id in declared} | {plot_id: plot_id for plot_id in declared}
    facts = _facts_of([*sheet.titles, *_under_labels(sheet.titles)])
    bare = [cells[0] for row in sheet.titles if len(cells := list(filter(str.strip, row))) == 1]
    if alone := next((text for text in map(str.strip, bare) if text in ids and not text.isdigit()), None):
        facts.setdefault("plot_id", ("plot_id", alone))
    starts = _block_titles(sheet, ids, facts)
    named = _plot_in_name(sheet, ids)
    if "plot_id" in facts and named and not starts and _loose(facts["plot_id"][1]) != _loose(named):
        raise sheet.error(
            f"its title names plot {quote(facts['plot_id'][1])}, and its name plot {quote(named)}. Correct one of them."
        )
    where = "title" if "plot_id" in facts or starts else "name"
    if named and "plot_id" not in facts:
        facts["plot_id"] = ("plot_id", named)
    blocks = [facts]
    for own in starts.values():
        blocks.append(blocks[-1] | own)
    if "plot_id" not in blocks[-1]:
        return sheet
    block = np.searchsorted(list(starts), np.arange(len(sheet)), side="right")
    for name, (label, _) in blocks[-1].items():
        values = [own[name][1] if name in own else "" for own in blocks]
        if name == "plot_id":
            label, values = name, [ids.get(value) or ids.get(_loose(value), value) for value in values]
            plots = list(dict.fromkeys(filter(None, values)))
            said = f"plot {quote(plots[0])}" if len(plots) == 1 else f"{len(plots):,} plots"
            findings.append(sheet.found("plot_from_title", f"The sheet's {where} gives its plants to {said}."))
        if not any(_column(header) == name for header in sheet.headers) and position_of(sheet, name) is None:
            sheet = sheet.with_column(label, pa.array(values, pa.string()).take(block))
    return sheet.keep(~np.isin(np.arange(len(sheet)), list(starts)))


def _block_titles(sheet: Sheet, ids: dict[str, str], top: Facts) -> dict[int, Facts]:
    """Rows among the plants that start another plot, or say more of it."""
    shape = re.sub("[0-9]+", "0", top["plot_id"][1]) if "plot_id" in top else None
    starts = {}
    columns = [plain(column).cast(pa.string()).to_pylist() for column in sheet.columns]
    for position, row in enumerate(zip(*columns, strict=True)):
        cells = [cell.strip() for cell in row if cell and cell.strip()]
        if not cells or not re.search(r"[^\W\d_]", cells[0]):
            continue
        if _facts_of([cells[:1]]) or _column(cells[0]):
            if facts := _facts_of([cells]):
                starts[position] = facts
        elif len(cells) == 1 and (_loose(cells[0]) in ids or re.sub("[0-9]+", "0", cells[0]) == shape):
            starts[position] = {"plot_id": ("plot_id", cells[0])}
    return starts


def _under_labels(rows: Sequence[Sequence[str]]) -> Iterator[Sequence[str]]:
    """Each label with its value, where a row of labels stands over a row of values."""
    for upper, lower in pairwise(rows):
        if len(labels := list(filter(str.strip, upper))) > 1 and all(map(_column, labels)):
            yield from (pair for pair in zip(upper, lower, strict=False) if pair[0].strip())


def _facts_of(rows: Sequence[Sequence[str]]) -> Facts:
    facts: Facts = {}
    for row in rows:
        pieces = [piece.strip() for cell in row for piece in re.split(r"[;|]|, (?![0-9]{4})| [-–—] |\s{2,}", cell)]
        for label, value in _pairs([piece for piece in pieces if piece.strip(":= ")]):
            if (name := _column(label)) and _is_value(name, value):
                facts.setdefault(name, (label, _ASIDE.sub("", value) if name == "plot_id" else value))
    return facts


def _pairs(pieces: list[str]) -> Iterator[tuple[str, str]]:
    """Reads `Plot: P1 Date: 14/03/2025`, a label with its value in the next cell, and `Inventory of plot 7`."""
    for piece, following in zip(pieces, [*pieces[1:], ""], strict=False):
        beside = "" if _COLON.search(following) or _column(following) else following
        first, *rest = _COLON.split(piece)
        before, label = _split_label(first)
        if not rest and label and not before:
            yield label, beside
        elif plot_id := _plot_in(before if rest else first):
            yield "plot_id", plot_id
        for at, part in enumerate(rest, 1):
            value, next_label = _split_label(part, 1) if at < len(rest) else (part.strip() or beside, "")
            yield label, value
            label = next_label


def _split_label(text: str, least_before: int = 0) -> tuple[str, str]:
    """What comes before the longest label that the text ends in, and that label."""
    parts = text.split()
    for start in range(max(least_before, len(parts) - _LABEL_WORDS), len(parts)):
        if _column(label := " ".join(parts[start:])):
            return " ".join(parts[:start]), label
    return " ".join(parts), ""


def _column(label: str) -> str | None:
    if (match := match_header(label, PLANTS, {})) and match.column.name in ("plot_id", "subplot_id"):
        return match.column.name
    match = match_header(label, TABLES["plots"], {})
    return match.column.name if match and match.column.name not in _NOT_FACTS else None


def _is_value(name: str, text: str) -> bool:
    """Titles are free text, in which `Area: Kakamega` and `Date: March` are no faults."""
    if name == "survey_date":
        return any(_is_date(text, order) for order in ("dmy", "mdy"))
    is_number = any(column.name == name and column.type == "double" for column in TABLES["plots"].own_columns)
    return bool(re.match(r"[-+NSEW ]*[0-9]", text) if is_number else text.strip("_. "))


def _is_date(text: str, order: str) -> bool:
    try:
        return bool(parse_date(text, order))
    except UnreadableError:
        return False


def _plot_in(text: str) -> str | None:
    """The id after a word for plot, as in `Parcela No. 3` and `Plot7`, unless it is a size."""
    parts = re.sub(
        r"\b([^\W\d_]{4,})(?:[-_]?(?=[0-9])|[-_](?=[A-Z]{1,2}[0-9]))", r"\1 ", text.replace("#", " ")
    ).split()
    for at, part in enumerate(parts):
        is_id = re.search("[0-9]", part) or (part.isupper() and len(part) == 1)
        is_size = re.match(r"[0-9.,]+ ?([x×]|m\b|m2|m²|ha\b)", " ".join(parts[at:]))
        label = _split_label(" ".join(parts[:at]))[1]
        if is_id and not is_size and _column(label) == "plot_id" and not _column(f"{label} {part}"):
            return part.strip(".,()")
    return None


def _plot_in_name(sheet: Sheet, ids: dict[str, str]) -> str | None:
    """A bare number in a file's name is more often a team's or a part's, so it needs the word plot before it."""
    for name in filter(None, (sheet.name, PurePosixPath(sheet.file).stem)):
        parts = re.split("[ _]+", name.strip())
        rest = " ".join(part for part in parts if key(part) not in (*TABLE_NAMES["plants"], "plants"))
        if name in ids or (_loose(rest) in ids and (name == sheet.name or not rest.isdigit())):
            return ids.get(name) or ids[_loose(rest)]
        if plot_id := _plot_in(" ".join(parts)):
            return plot_id
        if name == sheet.name and re.fullmatch("[A-Z]{1,3}[-_ ]?[0-9]+", name):
            return name
    return None


def _loose(plot_id: str) -> str:
    """`Plot 01` and `1` are one plot. `1-12` and `11-2` are not."""
    bare = _plot_in(plot_id) if _column(re.split("[ 0-9]", plot_id)[0]) == "plot_id" else None
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"[0-9]+|[^\W\d_]+", (bare or plot_id).casefold()))
