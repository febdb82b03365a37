"""The rows of `zonal_statistics`, zone by zone, in the order in which they are published.

The engine gives a layer at a time. The warehouse groups and sorts by zone, and stores, tests and publishes rows much
faster when they come in that order. They are turned round through a scratch file, so that memory stays flat.
"""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

from ingest.progress import Progress
from ingest.rasters.layers.layer import Layer
from ingest.rasters.zonal.engine import Extraction
from ingest.rasters.zonal.zone_table import ZoneTable

_SCHEMA = pa.schema(
    [
        ("zone_type", pa.string()),
        ("zone_id", pa.string()),
        ("layer", pa.string()),
        ("date", pa.date32()),
        ("value", pa.float64()),
        ("valid_fraction", pa.float64()),
    ]
)
_ROWS_PER_BATCH = 120_000
_LEAST_ZONES_PER_BATCH = 100  # each batch reads the scratch file once for every layer
_DOUBLE_BYTES = 8


def statistics_rows(
    layers: Sequence[Layer], table: ZoneTable, extraction: Extraction, scratch_dir: Path, progress: Progress
) -> pa.RecordBatchReader:
    """Reading it closes `extraction`."""
    return pa.RecordBatchReader.from_batches(_SCHEMA, _batches(layers, table, extraction, scratch_dir, progress))


def _batches(
    layers: Sequence[Layer], table: ZoneTable, extraction: Extraction, scratch_dir: Path, progress: Progress
) -> Iterator[pa.RecordBatch]:
    with tempfile.TemporaryFile(dir=scratch_dir) as scratch:
        with closing(extraction):
            for layer in layers:
                scratch.writelines(column.data for column in extraction.statistics(layer))
        if not layers:
            return
        zone_count, step = len(table.ids), max(_ROWS_PER_BATCH // len(layers), _LEAST_ZONES_PER_BATCH)
        # Every batch has the same pattern of zones and layers, or the start of it.
        zone, layer_number = np.divmod(np.arange(step * len(layers)), len(layers))
        names = pa.array([layer.name for layer in layers], pa.string()).take(layer_number)
        dates = pa.array([layer.date for layer in layers], pa.date32()).take(layer_number)
        areas_then_plots = range(table.plot_count, zone_count), range(table.plot_count)
        for zones in (kind[start : start + step] for kind in areas_then_plots for start in range(0, len(kind), step)):
            progress("Storing the statistics of zones", (zones.start - table.plot_count) % zone_count, zone_count)
            block = _read_columns(scratch, (2 * len(layers), zone_count), zones.start, len(zones))
            values, valid_fractions = block[0::2].T.ravel(), block[1::2].T.ravel()
            count = len(values)
            types, ids = (column[zones.start :].take(zone[:count]) for column in (table.types, table.ids))
            columns = [types, ids, names[:count], dates[:count], pa.array(values, from_pandas=True), valid_fractions]
            yield pa.record_batch(columns, schema=_SCHEMA)


def _read_columns(file: IO[bytes], shape: tuple[int, int], first: int, count: int) -> np.ndarray:
    """`count` columns from `first` on, of a matrix of doubles that is stored row by row."""
    block = np.empty((shape[0], count))
    for row in range(shape[0]):
        file.seek((row * shape[1] + first) * _DOUBLE_BYTES)
        block[row] = np.frombuffer(file.read(count * _DOUBLE_BYTES))
    return block
