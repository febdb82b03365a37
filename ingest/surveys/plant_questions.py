"""Questions that say whether a plant lives and how many there are, under names that only a form would give them."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from ingest.findings import Finding
from ingest.surveys.bookkeeping import is_added, texts
from ingest.surveys.choices import with_column, without_columns
from ingest.surveys.questions import NAME_QUESTIONS, asked, filled_column, short_name
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.headings.headers import STEM_COLUMNS, mapped_to
from ingest.tables.headings.recognise import refuse_dead_wood
from ingest.tables.headings.vocabulary import CHOICE_NAMES, DEAD_WORDS
from ingest.tables.values.text import key, quote, words

_ALIVE = frozenset({"alive", *CHOICE_NAMES["alive"]}) - {"a"}
# Words that leave a statement about the whole plant: `dead standing`, `Is the tree alive?`, `muerto en pie`.
_ABOUT_THE_PLANT = frozenset(
    words(
        "is it this a still tree plant stem standing fallen lying esta el arbol planta en pie caido est il l arbre "
        "sur pied arvore em pe pohon berdiri mti"
    )
)
_COUNTS = frozenset(
    words("quantity qty count many cantidad cuantos cuantas quantidade quantos quantite combien effectif jumlah idadi")
)
_COUNTED = frozenset(
    words("how are there trees tree plants plant individuals arboles plantas arbres arvores pieds d pohon ya miti")
)
_YES, _NO = ({answer, *CHOICE_NAMES[answer]} for answer in ("yes", "no"))


def holds_plants(sheet: Sheet) -> bool:
    return bool(asked(sheet) & {*NAME_QUESTIONS, *STEM_COLUMNS, "height_m"})


def _unread(sheet: Sheet) -> list[int]:
    return [
        at
        for at, header in enumerate(sheet.headers)
        if not (filled_column(header, sheet) or is_added(header, sheet) or mapped_to(header, sheet.settings.columns))
    ]


def _state(text: str) -> str | None:
    said = set(words(text)) - _ABOUT_THE_PLANT
    return None if not said else "dead" if said <= DEAD_WORDS else "alive" if said <= _ALIVE else None


def _states(header: str, cells: list[str | None]) -> list[str | None]:
    """What each answer says of the plant: in words, or as yes or no to a question such as `is_dead`."""
    meanings = {text: _state(text) for text in set(cells) if text}
    if asks := _state(short_name(header)):
        denied = "alive" if asks == "dead" else "dead"
        meanings |= {text: asks if key(text) in _YES else denied for text in meanings if key(text) in _YES | _NO}
    return [meanings.get(text or "") for text in cells]


def asking_if_dead(sheet: Sheet) -> set[int]:
    """Columns such as the tick box `Condition/Dead`."""
    return {at for at, header in enumerate(sheet.headers) if _state(short_name(header)) == "dead"}


def mark_dead(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """A plant that any answer calls dead is dead. A question that says nothing else needs no further notice."""
    is_dead, understood = np.zeros(len(sheet), bool), set()
    for position in _unread(sheet):
        header, cells = sheet.headers[position], texts(sheet, position)
        states = _states(header, cells)
        says_dead = np.array([state == "dead" for state in states], bool)
        if says_dead.any():
            message = f"{says_dead.sum():,} plant(s) are taken for dead, by the answer to {quote(header)}."
            findings.append(sheet.found("dead_by_answer", message, int(says_dead.argmax())))
        if any(states) and all(state or not text for state, text in zip(states, cells, strict=True)):
            understood.add(position)
        is_dead |= says_dead
    sheet = without_columns(sheet, understood)
    if not is_dead.any():
        return sheet
    own = [at for at, name in enumerate(sheet.headers) if filled_column(name, sheet) == "status"]
    if not (own := [at for at in own if not is_added(sheet.headers[at], sheet)]):
        refuse_dead_wood(sheet)
        marks = pa.array(["dead" if dead else None for dead in is_dead], pa.string())
        return replace(sheet, headers=[*sheet.headers, "status"], columns=[*sheet.columns, marks])
    statuses = zip(is_dead, texts(sheet, own[0]), strict=True)
    return with_column(sheet, own[0], ["dead" if dead else status for dead, status in statuses])


def _is_counter(cells: list[str | None]) -> bool:
    """Whether the numbers run 1, 2, 3 and start again, as those of the entries do."""
    numbers = [float(cell or 1) for cell in cells]
    return max(numbers, default=1) > 1 and all(now in (1, before + 1) for before, now in pairwise([0, *numbers]))


def name_count(sheet: Sheet) -> Sheet:
    """Beside a species, `quantity` or `How many trees?` is the size of the group."""
    questions = asked(sheet)
    if "group_size" in questions or not questions & NAME_QUESTIONS:
        return sheet
    counts = [
        at
        for at in _unread(sheet)
        if (said := set(words(short_name(sheet.headers[at])))) & _COUNTS
        and said <= _COUNTS | _COUNTED
        and not sheet.headers[at].endswith("_count")  # the size of a repeat
        and (matching(sheet.columns[at], r"^\s*[0-9]+(\.0)?\s*$") == filled(sheet.columns[at])).all()
    ]
    if len(counts) != 1 or _is_counter(texts(sheet, counts[0])):
        return sheet
    return replace(sheet, headers=["group_size" if at in counts else name for at, name in enumerate(sheet.headers)])
