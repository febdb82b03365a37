"""Deaths that are noted in a remark, a condition or a tick column, and not under status."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.tables.formats.sheet import Sheet, is_text, matching
from ingest.tables.habits.columns import PLANTS, codes, diameters, position_of, sources_of, texts_at, unread_positions
from ingest.tables.headings.headers import IGNORE, match_header
from ingest.tables.headings.vocabulary import CHOICE_NAMES
from ingest.tables.values.arrays import first_true, may_hold, plain
from ingest.tables.values.cells import CellReader
from ingest.tables.values.death import DEAD, MENTION, says_dead
from ingest.tables.values.text import key, quote, words

_CONDITION = re.compile(
    r"condi|kondisi|keadaan|health|sanit|sanidad|kesehatan|vigou?r|vital|stat|estado|etat|hali|afya"
)
_REMARK = re.compile(r"^$|^not[ae]|remar|comm?ent|^obs|descri|keterangan|^ket$|catatan|maelezo|maoni|damage|code")
_EARLIER = re.compile(r"\b(prev|last|old|prior|former|anterior|preced|sebelum|lalu|awali)|(19|20)[0-9]{2}")
_FELLED = r"(?i)felled|talad[oa]|abattu|ditebang"
_TICKS = ("true", "yes", "x", "v", *CHOICE_NAMES["yes"])
_CROSSES = ("false", "no", *CHOICE_NAMES["no"])
_LIVING = ("alive", "living", "live", "vivo", "viva", "vivant", "hidup", "hai")
_DEATH = DEAD | {"mortality", "mortalidad", "mortalite", "mortalidade", "kematian"}
_LETTERS = {"D": "AL", "M": "VH"}
_LETTER_HEADERS = ("ad", "ld", "vm", "hm")
_AROUND = {"is", "tree", "plant", "standing", "y", "n", "yes", "no", "esta", "arbol", "arbre", "arvore", "pohon", "mti"}


def with_noted_deaths(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Gives the status dead to plants that another column calls dead. Doubt or contradiction holds the plot."""
    is_dead, status_at = np.zeros(len(sheet), bool), position_of(sheet, "status")
    names = [at for at, _ in sources_of(sheet, "species")]
    sizes = [
        at
        for at, _ in (*diameters(sheet), *sources_of(sheet, "height_m"))
        if is_text(cells := sheet.columns[at]) and may_hold(cells, lambda byte: byte > ord("9"))
    ]
    for position in [*unread_positions(sheet), *names, *sizes]:
        header = sheet.headers[position]
        is_earlier = position not in sizes and _EARLIER.search(" ".join(words(header)))
        # A whole list of "felled" is of sample trees, which were alive when they were measured.
        is_sample = position in names and matching(sheet.columns[position], _FELLED).all()
        if is_earlier or is_sample or (marks := _marks(sheet, position, position in names)) is None:
            continue
        dead, unclear = marks
        if status_at is not None:
            match = match_header("status", PLANTS, {})
            assert match
            status = plain(CellReader(sheet, [], []).read(status_at, match))
            is_alive, is_known_dead = (matching(status, f"^{state}$") for state in ("alive", "dead"))
            dead, unclear = (
                dead & ~is_alive & ~is_known_dead,
                (unclear & ~is_alive & ~is_known_dead) | (dead & is_alive),
            )
        if (first := first_true(dead)) is not None:
            message = (
                f"{dead.sum():,} plant(s) are read as dead because of the column {quote(header)}, which here says "
                f"{quote(sheet.columns[position][first].as_py())}."
            )
            findings.append(sheet.found("dead_by_remark", message, first))
        for row in np.flatnonzero(unclear).tolist():
            message = (
                f"The column {quote(header)} says {quote(sheet.columns[position][row].as_py())}, and the plant would "
                "count as living."
            )
            findings.append(sheet.found("may_be_dead", message, row))
        is_dead |= dead
        if position in sizes:  # The word stands in place of the size.
            sheet = sheet.with_cells(position, pc.if_else(marks[0], "", plain(sheet.columns[position])))
        elif position not in names and (dead.any() or _ticks_mean(header)):
            sheet = sheet.mapping({header: IGNORE})
    if not is_dead.any():
        return sheet
    if status_at is None:
        return sheet.with_column("status", pa.array(np.where(is_dead, "dead", "")))
    written = plain(sheet.columns[status_at]).cast(pa.string())
    return sheet.with_cells(status_at, pc.if_else(is_dead, "dead", written))


def is_remark(header: str) -> bool:
    """Whether a column is one of notes on the plant, or of its condition."""
    return bool(header and (_CONDITION.search(key(header)) or _REMARK.search(key(header)) or _ticks_mean(header)))


def _ticks_mean(header: str) -> tuple[str, ...]:
    """The cells that mean dead under a header such as `Dead?` or `is_alive`."""
    said = set(words(header)) - _AROUND
    return () if len(said) != 1 else _TICKS if said <= _DEATH else _CROSSES if said <= set(_LIVING) else ()


def _lettered(sheet: Sheet, position: int) -> tuple[np.ndarray, np.ndarray] | None:
    """Under a condition, D is dead beside only A or L, and M beside only V or H. Among other codes it is in doubt."""
    header = sheet.headers[position]
    is_about_life = _CONDITION.search(key(header)) or DEAD.intersection(words(header)) or key(header) in _LETTER_HEADERS
    if not is_about_life or not matching(sheet.columns[position], r"(?i)^\s*(d|m|ds|sd)\s*$").any():
        return None
    texts = texts_at(sheet, position)
    letters = {text.upper() for text in texts.dictionary.to_pylist()}
    for dead, living in _LETTERS.items():
        if letters <= {dead, *living} and (len(letters) > 1 or dead == "D"):
            return matching(texts, f"(?i)^{dead}$"), np.zeros(len(sheet), bool)
    # Among grades, M is more often mal, moyen or medium.
    return (
        (np.zeros(len(sheet), bool), matching(texts, "(?i)^(d|ds|sd)$"))
        if max(map(len, letters), default=3) <= 2
        else None
    )


def _marks(sheet: Sheet, position: int, is_name: bool) -> tuple[np.ndarray, np.ndarray] | None:
    """The rows that a column calls dead, and those that it leaves in doubt."""
    header, column = sheet.headers[position], sheet.columns[position]
    ticks = _ticks_mean(header)
    if (by_letter := _lettered(sheet, position)) is not None:
        return by_letter
    if not ticks and not (is_text(column) and matching(column, MENTION).any()):
        return None
    is_condition = bool(_CONDITION.search(key(header)))
    is_about_plant = is_condition or bool(_REMARK.search(key(header)))

    def verdict(text: str) -> str | None:
        if ticks and (key(text) in ticks or (ticks is _TICKS and text in "✓✔☑")):
            return "dead"
        if ticks is _TICKS and key(text) not in (*_CROSSES, *_LIVING):
            return says_dead(text) or "unclear"
        # Elsewhere "dry" may be the season, and "Río Muerto" the village.
        if not is_about_plant and not DEAD.intersection(words(text)):
            return None
        said = says_dead(text, is_condition)
        return said if is_about_plant or is_name or said == "dead" else None

    texts = texts_at(sheet, position)
    is_worth = matching(texts.dictionary, "." if ticks else MENTION)
    verdicts = np.full(len(is_worth) + 1, None, object)
    verdicts[:-1][is_worth] = [verdict(text) for text in texts.dictionary.filter(is_worth).to_pylist()]
    return (verdicts == "dead")[codes(texts)], (verdicts == "unclear")[codes(texts)]
