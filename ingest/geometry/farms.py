"""Checks the project areas a batch at a time, so that a programme's shapes are never all in memory."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from ingest.findings import Finding
from ingest.geometry.areas import fill_strata, report_missing_strata, settle_land
from ingest.geometry.cells import read_cells
from ingest.geometry.overlaps import find_overlaps
from ingest.geometry.parcels import Parcels, bounds_of
from ingest.geometry.swaps import Cell, count_cells, discard_in_cells, landmarks_among, swapped_cells
from ingest.geometry.validity import make_usable
from ingest.settings.geometry import GeometrySettings
from ingest.spool import Rows, in_turn, spooled
from ingest.tables.values.arrays import find, flags, has_repeats, with_column
from ingest.workers import Work

FARMS_AT_ONCE = 20_000
_TEXT_AT_ONCE = 8 << 20


class Farms:
    """The checked areas, with one row each. `landmarks` are a few that show where all of them lie."""

    def __init__(
        self, areas: pa.Table, strata: Parcels, limits: GeometrySettings, findings: list[Finding], work: Work
    ) -> None:
        self._columns = areas.column_names
        # Boundaries that were walked with a GPS have hundreds of corners, so fewer of them make a batch.
        size = int(np.clip(_TEXT_AT_ONCE * len(areas) // max(areas["geometry"].nbytes, 1), 1, FARMS_AT_ONCE))
        batches, noticed = _check_all(areas, size, strata, limits, work)
        findings += [finding for each in noticed for finding in each.findings]
        self._packed = pa.Table.from_batches(batches)
        self._shared_ha = find_overlaps("areas", self._packed, limits, findings, work, size)
        self.landmarks = shapely.from_wkb([shape for each in noticed for shape in each.landmarks])

    def __len__(self) -> int:
        return len(self._packed)

    def around(self, plots: Parcels) -> Parcels:
        """The areas that these plots name, and those that could give a stratum to a plot that has none."""
        named = pa.array(plots["area_id"], pa.string())
        is_wanted = flags(pc.is_in(self._packed["area_id"], named))
        places = np.where(plots.has_shape, plots.shapes, shapely.points(plots.positions))
        if len(self) and len(unplaced := places[~plots["stratum"].astype(bool) & np.isfinite(plots["latitude"])]):
            tree, start = shapely.STRtree(unplaced), 0
            for batch in in_turn(self._packed.to_batches()):
                is_wanted[start + tree.query(shapely.box(*bounds_of(batch).T))[0]] = True
                start += len(batch)
        return Parcels.unpack("areas", Rows(self._packed).take(np.flatnonzero(is_wanted)), [])

    def to_table(self) -> pa.Table:
        return with_column(self._packed.select(self._columns), "shared_ha", pa.array(self._shared_ha, from_pandas=True))


class _Noticed(NamedTuple):
    findings: list[Finding]
    cells: Counter[Cell]
    landmarks: list[bytes]


def _check_all(
    areas: pa.Table, size: int, strata: Parcels, limits: GeometrySettings, work: Work
) -> tuple[list[pa.RecordBatch], list[_Noticed]]:
    """Only all the farms together tell which have latitude and longitude swapped. Their batches are checked again."""
    source, positions, packed_strata = Rows(areas), _batches(areas, size), strata.pack()
    noticed: dict[int, _Noticed] = {}

    def check(label: str, numbers: Sequence[int], swapped: set[Cell]) -> Iterator[pa.RecordBatch]:
        batches = (source.take(positions[number]) for number in numbers)
        tasks = ((rows, packed_strata if rows["stratum"].null_count else None) for rows in batches)
        results = work.each(label, partial(_check_batch, limits, swapped), tasks, len(numbers))
        for number, (rows, seen) in zip(numbers, results, strict=True):
            noticed[number] = seen
            yield rows

    packed = spooled(check("Checking shapes", range(len(positions)), set()))
    swapped = swapped_cells(sum((each.cells for each in noticed.values()), Counter()), strata.shapes)
    again = [number for number, each in noticed.items() if swapped & each.cells.keys()]
    for number, rows in zip(again, spooled(check("Setting swapped shapes aside", again, swapped)), strict=True):
        packed[number] = rows
    return packed, list(noticed.values())


def _batches(areas: pa.Table, size: int) -> list[np.ndarray]:
    """The positions of each batch's rows. Every row of an area is in the batch of its first."""
    rows = np.arange(len(areas), dtype=np.int32)
    number = (find(areas, areas, ["area_id"]) if has_repeats(areas, ["area_id"]) else rows) // size
    rows = rows[np.argsort(number, kind="stable")]
    return np.split(rows, np.flatnonzero(np.diff(number[rows])) + 1)


def _check_batch(
    limits: GeometrySettings, swapped: set[Cell], task: tuple[pa.Table, pa.RecordBatch | None]
) -> tuple[pa.RecordBatch, _Noticed]:
    """The task has the areas, and the packed strata if one of the areas names none."""
    areas = Parcels("areas", task[0], [])
    read_cells(areas, limits)
    make_usable(areas, limits, repair=True)
    cells = count_cells(areas)
    discard_in_cells(areas, swapped)
    settle_land(areas, limits)
    if task[1] is not None:
        strata = Parcels.unpack("strata", task[1], [])
        fill_strata(areas, strata)
        report_missing_strata(areas, strata)
    return areas.pack(), _Noticed(areas.findings, cells, list(shapely.to_wkb(landmarks_among(areas.shapes))))
