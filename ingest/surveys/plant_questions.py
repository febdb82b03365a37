"""Questions that say whether a plant lives and how many there are, under names that only a form would give them."""

from dataclasses import replace
from itertools import pairwise

from ingest.findings import Finding
from ingest.surveys.bookkeeping import is_added, texts
from ingest.surveys.choices import without_columns
from ingest.surveys.questions import NAME_QUESTIONS, asked, filled_column, question_name, short_name
from ingest.tables.formats.sheet import Sheet, filled, matching
from ingest.tables.habits.remarks import with_noted_deaths
from ingest.tables.headings.headers import IGNORE, STEM_COLUMNS, mapped_to
from ingest.tables.headings.recognise import refuse_dead_wood
from ingest.tables.values.death import says_dead
from ingest.tables.values.text import words

_COUNTS = frozenset(
    words("quantity qty count many cantidad cuantos cuantas quantidade quantos quantite combien effectif jumlah idadi")
)
_COUNTED = frozenset(
    words("how are there trees tree plants plant individuals arboles plantas arbres arvores pieds d pohon ya miti")
)


def holds_plants(sheet: Sheet) -> bool:
    return bool(asked(sheet) & {*NAME_QUESTIONS, *STEM_COLUMNS, "height_m"})


def _unread(sheet: Sheet) -> list[int]:
    return [
        at
        for at, header in enumerate(sheet.headers)
        if not (filled_column(header, sheet) or is_added(header, sheet) or mapped_to(header, sheet.settings.columns))
    ]


def asking_if_dead(sheet: Sheet) -> set[int]:
    """Columns such as the tick box `Condition/Dead`."""
    return {at for at, header in enumerate(sheet.headers) if says_dead(short_name(header)) == "dead"}


def mark_dead(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Reads deaths from conditions, remarks and ticks as a plain sheet's are, whatever groups they stand in."""
    column_map = sheet.settings.columns
    names = [
        "_" if is_added(header, sheet) else question_name(header, column_map) or _unless_mapped(header, column_map)
        for header in sheet.headers
    ]
    settings = sheet.settings.model_copy(update={"columns": column_map | {"_": IGNORE}})
    noted = with_noted_deaths(replace(sheet, headers=names, settings=settings), findings)
    if added := noted.headers[len(names) :]:
        refuse_dead_wood(sheet)
    used = {at for at, name in enumerate(names) if name in noted.settings.columns.keys() - settings.columns.keys()}
    return without_columns(replace(sheet, headers=[*sheet.headers, *added], columns=noted.columns), used)


def _unless_mapped(header: str, column_map: dict[str, str]) -> str:
    return header if mapped_to(header, column_map) else short_name(header)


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
