"""How an input table is declared."""

from dataclasses import dataclass
from typing import Literal

import pyarrow as pa

ColumnType = Literal["varchar", "double", "integer", "date", "boolean"]

ARROW_TYPES: dict[ColumnType, pa.DataType] = {
    "varchar": pa.string(),
    "double": pa.float64(),
    "integer": pa.int32(),
    "date": pa.date32(),
    "boolean": pa.bool_(),
}


@dataclass(frozen=True)
class Column:
    """A column of a raw table. Ingest fills a `derived` column; it is not read from files."""

    name: str
    type: ColumnType
    description: str
    required: bool = False
    choices: tuple[str, ...] = ()
    derived: bool = False


SOURCE_COLUMNS = (
    Column("source_file", "varchar", "File the row came from, relative to the project folder.", derived=True),
    Column("source_sheet", "varchar", "Sheet or layer, where the file has several.", derived=True),
    Column("source_row", "integer", "Row as a spreadsheet numbers it, or the feature's position.", derived=True),
)


@dataclass(frozen=True)
class Table:
    """An input table, found at `location` in the project folder and stored as `raw.<name>`.

    With `melts`, every further column of the file becomes rows of (`predictor`, `value`).
    """

    name: str
    location: str
    description: str
    own_columns: tuple[Column, ...]
    melts: bool = False

    def __hash__(self) -> int:
        """Tables are keys of the caches that match headers, and their columns take long to hash."""
        return hash(self.name)

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.own_columns + SOURCE_COLUMNS

    @property
    def arrow_schema(self) -> pa.Schema:
        return pa.schema([(column.name, ARROW_TYPES[column.type]) for column in self.columns])
