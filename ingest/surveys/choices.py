"""Answers to choice questions, which servers write as codes, as a column for each tick box, or as `other`."""

import re
from collections import defaultdict
from dataclasses import replace

import pyarrow as pa

from ingest.surveys.bookkeeping import cells_of, is_added, texts
from ingest.surveys.questions import OTHER_WORDS, SPECIES_LISTS, filled_column, short_name
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.headings.headers import mapped_to
from ingest.tables.values.text import key, words

# `treeledger fetch` adds this sheet to a Kobo export.
LABELS_SHEET, LABELS_HEADERS = "choice labels", ["question", "choice", "label"]
_SPECIFY = frozenset({"specify", "especifique", "especificar", "precisez", "preciser", "sebutkan", "taja"})
_BINOMIAL = re.compile(r"[A-Za-z][a-z]{3,}_[a-z]{3,}(a|ae|um|us|is|es|i|ns|le|re|o|or|x|er|on)")

Labels = dict[tuple[str, str], str]


def holds_labels(sheet: Sheet) -> bool:
    return sheet.name == LABELS_SHEET and sheet.headers == LABELS_HEADERS


def read_labels(sheet: Sheet) -> Labels:
    """By question and choice."""
    rows = zip(*(cells_of(sheet, header) for header in LABELS_HEADERS), strict=True)
    return {(question, choice): label for question, choice, label in rows if label}


def with_column(sheet: Sheet, position: int, cells: list[str | None]) -> Sheet:
    return sheet.with_cells(position, pa.array(cells, pa.string()))


def without_columns(sheet: Sheet, positions: set[int]) -> Sheet:
    kept = [at for at in range(len(sheet.headers)) if at not in positions]
    headers, columns = [sheet.headers[at] for at in kept], [sheet.columns[at] for at in kept]
    return replace(sheet, headers=headers, columns=columns, merged_rows={})


def tick_boxes(sheet: Sheet) -> set[int]:
    """Columns such as `Damage/Stems`: 0 or 1 beside their question, or where every column of the question is so."""
    is_tick = [
        bool((matching(cells, r"^\s*([01](\.0)?|(?i:true|false))\s*$") == filled(cells)).all())
        for cells in sheet.columns
    ]
    families = defaultdict(list)
    for position, header in enumerate(sheet.headers):
        for mark in re.finditer("[/.:|]", header):
            families[header[: mark.start()]].append(position)
    boxes = set()
    for question, positions in families.items():
        is_all_ticks = all(is_tick[at] for at in positions) and any(filled(sheet.columns[at]).any() for at in positions)
        if question in sheet.headers or (len(positions) > 1 and is_all_ticks):
            boxes |= {at for at in positions if is_tick[at]}
    return {at for at in boxes if not mapped_to(sheet.headers[at], sheet.settings.columns)}


def apply_labels(sheet: Sheet, labels: Labels) -> Sheet:
    """Puts a choice's label in the place of its code, where the code says less and the user has not mapped it."""
    questions = {question for question, _ in labels}
    for position, header in enumerate(sheet.headers):
        if (question := header.rpartition("/")[2]) not in questions:
            continue
        column = filled_column(header, sheet)
        is_species = column == "species" or column in SPECIES_LISTS
        if not is_species and column not in (None, "status", "habit", "has_plants"):
            continue  # Ids must stay as they are.
        mapped = {code.casefold() for name in (header, column) for code in sheet.settings.values.get(name or "", {})}
        codes = texts(sheet, position)
        better = {
            code: label
            for code in filter(None, set(codes))
            if (label := labels.get((question, code))) and code.casefold() not in mapped
            if not (_is_name(code, label) if is_species else len(code) > 2)
        }
        sheet = with_column(sheet, position, [better.get(code or "", code) for code in codes])
    return sheet


def _is_name(code: str, label: str) -> bool:
    """`grevillea_robusta` says more than its label, Silky oak. `grevillea_robus` was cut from its own."""
    is_cut = all(any(word.startswith(part) for word in words(label)) for part in words(code))
    return is_other(code) or (bool(_BINOMIAL.fullmatch(code)) and not is_cut)


def name_others(sheet: Sheet) -> Sheet:
    """Puts the name that was typed in the place of the species `other`."""
    used = set()
    for position, header in enumerate(sheet.headers):
        if filled_column(header, sheet) == "species" and (beside := _other_column(sheet, position)) is not None:
            pairs = zip(texts(sheet, position), texts(sheet, beside), strict=True)
            names = [typed if typed and (not chosen or is_other(chosen)) else chosen for chosen, typed in pairs]
            sheet = with_column(sheet, position, names)
            used.add(beside)
    return without_columns(sheet, used)


def is_other(choice: str) -> bool:
    """`other`, `Otra especie`, `Other (specify)` and the like."""
    return bool(OTHER_WORDS.intersection(words(choice)[:1])) or key(choice) in OTHER_WORDS


def _other_column(sheet: Sheet, position: int) -> int | None:
    """XLSForm's `or_other` adds `species_other`, labelled "Specify other.", straight after its question."""
    question = set(words(short_name(sheet.headers[position])))
    for at, header in enumerate(sheet.headers):
        said = set(words(short_name(header)))
        is_own = at == position + 1 or said - OTHER_WORDS - _SPECIFY == question
        is_free = not is_added(header, sheet) and not mapped_to(header, sheet.settings.columns)
        if at != position and is_own and is_free and said & (OTHER_WORDS | _SPECIFY):
            return at
    return None
