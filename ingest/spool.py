"""Keeps bulky rows, such as millions of boundaries, in a temporary file instead of in memory.

They come back as ordinary Arrow data that is mapped from the file, so any code can read them. Code that goes through
them by `in_turn` or `Rows.take` also keeps only a little of them in memory.
"""

import mmap
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, TypeVar
from weakref import WeakSet

import numpy as np
import pyarrow as pa

if TYPE_CHECKING:
    import pandas as pd

Part = TypeVar("Part", pa.Array, pa.RecordBatch)
BYTES_IN_MEMORY = 16 << 20
_ROWS_PER_BATCH = 1 << 17
_mapped: WeakSet[mmap.mmap] = WeakSet()


def spooled(batches: Iterable[pa.RecordBatch]) -> list[pa.RecordBatch]:
    """The same batches, from a file if they are bulky. The file goes when they do, or when the process dies."""
    held, size, remaining = [], 0, iter(batches)
    for batch in remaining:
        held.append(batch)
        if (size := size + batch.nbytes) > BYTES_IN_MEMORY:
            break
    else:
        return held
    with tempfile.TemporaryFile(prefix="treeledger-") as file:
        with pa.ipc.new_stream(file, held[0].schema) as writer:
            for batch in chain(held, remaining):
                writer.write_batch(batch)
        file.flush()
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    _mapped.add(mapped)
    return list(in_turn(pa.ipc.open_stream(pa.py_buffer(mapped))))


def spooled_texts(chunks: Iterable[pa.Array]) -> pa.ChunkedArray:
    batches = spooled(pa.record_batch([chunk], ["text"]) for chunk in chunks)
    return pa.chunked_array([batch["text"] for batch in batches], pa.string())


def spooled_frames(frames: Iterable["pd.DataFrame"]) -> pa.Table:
    """DataFrames whose columns have the same types, as one table. Without rows it has no columns either."""
    tables = (pa.Table.from_pandas(frame, preserve_index=False) for frame in frames if len(frame))
    batches = spooled(batch for table in tables for batch in table.to_batches(_ROWS_PER_BATCH))
    return pa.Table.from_batches(batches) if batches else pa.table({})


def in_turn(parts: Iterable[Part]) -> Iterator[Part]:
    """Each part. Every so often, all that has been read from the files is handed back to the system."""
    size = 0
    for part in parts:
        yield part
        if (size := size + part.nbytes) > 2 * BYTES_IN_MEMORY:
            size = 0
            _release()


def _release() -> None:
    if hasattr(mmap, "MADV_DONTNEED"):  # Windows has none, and trims a process by itself.
        for mapped in list(_mapped):
            mapped.madvise(mmap.MADV_DONTNEED)


class Rows:
    """Takes rows from a table. Arrow's own `take` would first join the chunks of each column in memory."""

    def __init__(self, table: pa.Table) -> None:
        self._schema, self._batches = table.schema, table.to_batches()
        self._starts = np.cumsum([0, *map(len, self._batches)])

    def take(self, rows: np.ndarray) -> pa.Table:
        """A copy of these rows, whose positions must ascend."""
        cuts = np.searchsorted(rows, self._starts)
        holders = np.flatnonzero(np.diff(cuts))
        pieces = [
            batch.take(rows[cuts[at] : cuts[at + 1]] - self._starts[at])
            for batch, at in zip(in_turn(self._batches[at] for at in holders), holders, strict=True)
        ]
        _release()
        return pa.Table.from_batches(pieces, self._schema).combine_chunks()
