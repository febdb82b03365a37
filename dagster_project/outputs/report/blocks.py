"""What a section of the report is made of. Blocks hold plain text, and only the template escapes it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from dagster_project.outputs import wording
from dagster_project.outputs.actions import Action
from dagster_project.outputs.marts import Marts, Row

MAX_TABLE_ROWS = 40
_MAX_CELL_CHARACTERS = 600


@dataclass(frozen=True)
class Column:
    """`style` is the cell's CSS class; a `bar` is drawn to the scale of the column's largest value."""

    key: str
    title: str
    write: Callable[[Any], str]
    style: str


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""
    kind: str = field(default="table", init=False)

    @property
    def has_prose(self) -> bool:
        """On a narrow screen such a table is stacked, where one of numbers scrolls sideways."""
        return any(column.style in ("prose", "half", "list", "lines") for column in self.columns)

    def clip(self, text: str) -> str:
        return wording.one_line(text, _MAX_CELL_CHARACTERS)

    def text(self, row: Row, column: Column) -> str:
        value = getattr(row, column.key)
        if value is None:
            return wording.MISSING if column.style in ("number", "bar") else ""
        return self.clip(column.write(value))

    def share(self, row: Row, column: Column) -> float:
        largest = max(abs(getattr(other, column.key) or 0) for other in self.rows)
        return abs(getattr(row, column.key) or 0) / largest if largest else 0


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    svg_base64: str


@dataclass(frozen=True)
class Charts:
    """Side by side on a wide page."""

    charts: Sequence[Chart]
    kind: str = field(default="charts", init=False)


@dataclass(frozen=True)
class Steps:
    """A numbered list of things to do."""

    steps: Sequence[Action]
    kind: str = field(default="steps", init=False)

    def share(self, step: Action) -> float:
        return (step.tco2e or 0) / max(other.tco2e or 0 for other in self.steps)


Block = Table | Charts | Steps


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    lead: str
    blocks: Sequence[Block]


def section_of(anchor: str, title: str, lead: str, blocks: Iterable[Block | None]) -> Section:
    return Section(anchor, title, lead, [block for block in blocks if block])


def charts(*candidates: Chart | None) -> Charts | None:
    drawn = [chart for chart in candidates if chart]
    return Charts(drawn) if drawn else None


def table(
    marts: Marts,
    title: str,
    mart: str,
    sql: str,
    columns: Sequence[Column],
    note: str = "",
    limit: int = MAX_TABLE_ROWS,
) -> Table | None:
    """The rows of an ordered query on `mart`, without the columns that are empty. A table that is cut says so."""
    if not marts.count(mart):
        return None
    rows = marts.rows(f"{sql} limit {limit + 1}")
    if len(rows) > limit:
        total = marts.value(f"select count(*) from ({sql})")
        note = f"Showing the first {limit:,} of {total:,} rows; the rest are in marts.{mart}. {note}".strip()
    filled = [column for column in columns if any(getattr(row, column.key) is not None for row in rows)]
    return Table(title, filled, rows[:limit], note) if rows else None


def text(key: str, title: str) -> Column:
    return Column(key, title, str, "text")


def prose(key: str, title: str) -> Column:
    return Column(key, title, str, "prose")


def names(key: str, title: str) -> Column:
    return Column(key, title, lambda value: ", ".join(name.strip() for name in value.split(",")), "prose")


def code(key: str, title: str) -> Column:
    return Column(key, title, str, "code")


def words(key: str, title: str) -> Column:
    return Column(key, title, wording.sentence, "text")


def status(key: str, title: str) -> Column:
    return Column(key, title, str, "status")


def yes_no(key: str, title: str) -> Column:
    return Column(key, title, lambda value: "yes" if value else "no", "text")


def number(key: str, title: str, decimals: int = 0) -> Column:
    return Column(key, title, lambda value: wording.number(value, decimals), "number")


def percent(key: str, title: str, decimals: int = 1) -> Column:
    return Column(key, title, lambda value: wording.percent(value, decimals), "number")


def bar(column: Column) -> Column:
    return Column(column.key, column.title, column.write, "bar")
