"""A table of land while it is being checked."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from ingest.errors import locate
from ingest.findings import Finding, Severity, catalogue
from ingest.geometry.faults import ShapeFault
from ingest.geometry.projection import split_at_antimeridian
from ingest.schema import TABLES
from ingest.schema.table import SOURCE_COLUMNS

_NOUNS = {"areas": "Area", "strata": "Stratum", "plots": "Plot", "subplots": "Subplot", "sampling_units": "Unit"}
_KEYS = {
    "areas": ("area_id",),
    "strata": ("stratum",),
    "plots": ("survey", "plot_id"),
    "subplots": ("survey", "plot_id", "subplot_id"),
    "sampling_units": ("stratum", "unit_id"),
}
PLACE = tuple(column.name for column in SOURCE_COLUMNS)
SHAPE, BOUNDS = "wkb", ("west", "south", "east", "north")
_ROWS_AT_ONCE = 20_000  # WKT takes more memory than the shapes do

Key = tuple[Any, ...]


class Parcels:
    """A table with a `geometry` column, as columns that can be changed, with their shapes and findings.

    Numbers are float arrays with NaN for blanks; other columns are object arrays with None. `faults` holds the
    first reason why a row's shape was discarded. What that means for the row is decided by the table's own rules.
    """

    def __init__(self, name: str, table: pa.Table | None, findings: list[Finding]) -> None:
        self.name = name
        self.findings = findings
        self._schema = TABLES[name].arrow_schema if table is None else table.schema
        rows = self._schema.empty_table() if table is None else table
        self._columns = {name: _as_array(rows[name]) for name in rows.column_names}
        for column in ("longitude", "latitude"):
            self._columns.setdefault(column, np.full(len(self), np.nan))
        self.shapes = np.full(len(self), None, dtype=object)
        self.faults = np.full(len(self), None, dtype=object)
        self.is_rejected = np.zeros(len(self), dtype=bool)

    @classmethod
    def unpack(cls, name: str, packed: pa.Table | pa.RecordBatch, findings: list[Finding]) -> "Parcels":
        """Checked parcels again, from rows that `pack` gave. Of the table's own columns, any may be left out."""
        columns = [column for column in packed.column_names if column not in (SHAPE, *BOUNDS, "geometry")]
        parcels = cls(name, packed.select(columns), findings)
        parcels.shapes = shapely.from_wkb(_as_array(packed[SHAPE]))
        return parcels

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())))

    def __getitem__(self, column: str) -> np.ndarray:
        return self._columns[column]

    @property
    def has_shape(self) -> np.ndarray:
        return ~shapely.is_missing(self.shapes)

    @property
    def has_fault(self) -> np.ndarray:
        return self.faults.astype(bool)

    @property
    def positions(self) -> np.ndarray:
        """Longitude and latitude as rows."""
        return np.column_stack([self["longitude"], self["latitude"]])

    def ids(self, *columns: str) -> list[Key]:
        """The ids of each row, or its values in `columns`."""
        return list(zip(*(self[column] for column in columns or _KEYS[self.name]), strict=True))

    def rows_by(self, *columns: str) -> dict[Key, list[int]]:
        rows = defaultdict(list)
        for row, key in enumerate(self.ids(*columns)):
            rows[key].append(row)
        return dict(rows)

    def find(self, keys: Iterable[Key]) -> np.ndarray:
        """The row that has each of these ids, or -1."""
        row_of = {key: row for row, key in enumerate(self.ids())}
        return np.array([row_of.get(key, -1) for key in keys], dtype=int)

    def label(self, row: int) -> str:
        own = f"{_NOUNS[self.name]} {self[_KEYS[self.name][-1]][row]}"
        return f"{own} of plot {self['plot_id'][row]}" if self.name == "subplots" else own

    def place(self, row: int) -> str:
        return locate(*(self[column][row] for column in PLACE))

    def report(self, row: int, severity: Severity, code: str, text: str, rejects: bool = False) -> None:
        """Adds a finding whose message is the name of the parcel followed by `text`."""
        where = {column: self[column][row] for column in (*_KEYS[self.name], *PLACE) if column != "unit_id"}
        self.findings.append(Finding(severity, code, f"{self.label(row)} {text}", rejects=rejects, **where))

    def note(self, row: int, code: str, text: str, rejects: bool = False) -> None:
        """Reports with the severity that the catalogue gives `code`."""
        self.report(row, catalogue()[code].severity, code, text, rejects)

    def reject(self, row: int, code: str, cause: str, remedy: str = "") -> None:
        """`remedy` is for advice that only this cause needs."""
        self.is_rejected[row] = True
        self.note(row, code, f"{cause}, so it is left out." + (f" {remedy}." if remedy else ""), rejects=True)

    def discard_shape(self, row: int, fault: ShapeFault) -> None:
        self.shapes[row] = None
        self["longitude"][row] = self["latitude"][row] = np.nan
        self.faults[row] = self.faults[row] or fault

    def drop(self, rows: list[int]) -> None:
        self._columns = {name: np.delete(values, rows) for name, values in self._columns.items()}
        self.shapes = np.delete(self.shapes, rows)
        self.faults = np.delete(self.faults, rows)
        self.is_rejected = np.delete(self.is_rejected, rows)

    def to_table(self) -> pa.Table:
        parts = [self._to_batch(slice(start, start + _ROWS_AT_ONCE)) for start in range(0, len(self), _ROWS_AT_ONCE)]
        return pa.Table.from_batches(parts, self._schema)

    def pack(self) -> pa.RecordBatch:
        """The table's rows with each shape, bit for bit, and its bounds: a form that can be stored or sent."""
        rows = self._to_batch(slice(None)).append_column(SHAPE, pa.array(shapely.to_wkb(self.shapes), pa.binary()))
        for name, edge in zip(BOUNDS, shapely.bounds(self.shapes).T, strict=True):
            rows = rows.append_column(name, pa.array(edge))
        return rows

    def _to_batch(self, rows: slice) -> pa.RecordBatch:
        columns = {name: values[rows] for name, values in self._columns.items()}
        columns["geometry"] = shapely.to_wkt(split_at_antimeridian(self.shapes[rows]), rounding_precision=-1)
        columns["longitude"] = np.where(columns["longitude"] > 180, columns["longitude"] - 360, columns["longitude"])
        arrays = [pa.array(columns[field.name], field.type, from_pandas=True) for field in self._schema]
        return pa.record_batch(arrays, schema=self._schema)


def bounds_of(packed: pa.RecordBatch) -> np.ndarray:
    """A row of west, south, east and north for each parcel; NaN where there is no shape."""
    return np.column_stack([packed[name].to_numpy() for name in BOUNDS])


def _as_array(column: pa.Array | pa.ChunkedArray) -> np.ndarray:
    kind = float if pa.types.is_floating(column.type) else object
    if column.null_count == len(column):
        return np.full(len(column), None, dtype=kind)
    if pa.types.is_floating(column.type) or column.type in (pa.string(), pa.binary()):
        return np.array(column.to_numpy(zero_copy_only=False), dtype=kind)
    return np.array(column.to_pylist(), dtype=object)
