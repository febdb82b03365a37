"""Column operations that stay cheap on ten million rows: constants, repeated text and keyed look-ups."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.spool import in_turn

Array: TypeAlias = pa.Array | pa.ChunkedArray
CODED_TEXT = pa.dictionary(pa.int32(), pa.string())
_BLOCK_ROWS = 1 << 17


def constant(value: object, length: int, arrow_type: pa.DataType) -> pa.ChunkedArray:
    """One value repeated. Every chunk is the same block of memory."""
    size = min(length, _BLOCK_ROWS)
    if value is None:
        block = pa.nulls(size, arrow_type)
    elif arrow_type == CODED_TEXT:
        block = pa.DictionaryArray.from_arrays(np.zeros(size, np.int32), pa.array([value], pa.string()))
    else:
        block = pa.repeat(pa.scalar(value, arrow_type), size)
    return pa.chunked_array([block.slice(0, length - start) for start in range(0, length, _BLOCK_ROWS)], arrow_type)


def whole(values: Array) -> pa.Array:
    """The column as a single array."""
    if not isinstance(values, pa.ChunkedArray):
        return values
    return values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()


def chunks_of(values: Array) -> Iterator[pa.Array]:
    """The column a part at a time, which keeps a spooled one out of memory."""
    return in_turn(values.chunks if isinstance(values, pa.ChunkedArray) else [values])


def coded(values: Array) -> pa.DictionaryArray:
    """The column as its distinct values and a code for each row."""
    if pa.types.is_dictionary(values.type):
        return whole(values)
    return whole(pc.dictionary_encode(values)) if len(values) else pc.dictionary_encode(whole(values))


def select(values: Array, mask: np.ndarray) -> Array:
    """The rows under the mask. Values that only the other rows had leave the dictionary too."""
    if isinstance(values, pa.ChunkedArray) and not pa.types.is_dictionary(values.type):
        masks = np.split(mask, np.cumsum([len(chunk) for chunk in values.chunks]))
        parts = zip(chunks_of(values), masks, strict=False)
        return pa.chunked_array([chunk if kept.all() else chunk.filter(kept) for chunk, kept in parts], values.type)
    if not pa.types.is_dictionary(values.type):
        return values.filter(mask)
    kept = whole(values).filter(mask)
    codes = pc.dictionary_encode(kept.indices)
    return pa.DictionaryArray.from_arrays(codes.indices, kept.dictionary.take(codes.dictionary))


def plain(values: Array) -> Array:
    """The column without dictionary coding."""
    return values.cast(values.type.value_type) if pa.types.is_dictionary(values.type) else values


def flags(values: Array) -> np.ndarray:
    """A boolean column for NumPy; null is false."""
    return whole(pc.fill_null(values, False)).to_numpy(zero_copy_only=False)


def present(values: Array) -> np.ndarray:
    """Which rows have a value."""
    if values.null_count in (0, len(values)):
        return np.full(len(values), values.null_count == 0)
    return flags(pc.is_valid(values))


def may_hold(texts: Array, test: Callable[[np.ndarray], np.ndarray]) -> bool:
    """Whether any byte of a text column passes a test. This rules out a pattern ten times faster than a search."""
    texts = whole(texts).dictionary if pa.types.is_dictionary(texts.type) else texts
    for chunk in chunks_of(texts):
        if len(chunk) and chunk.buffers()[2] is not None:
            start, end = np.frombuffer(chunk.buffers()[1], np.int32)[[chunk.offset, chunk.offset + len(chunk)]]
            if test(np.frombuffer(chunk.buffers()[2], np.uint8)[start:end]).any():
                return True
    return False


def first_true(mask: np.ndarray) -> int | None:
    """Position of the first true value."""
    return int(mask.argmax()) if mask.any() else None


def pick(values: Array, positions: np.ndarray) -> pa.Array:
    """The values at the positions; -1 gives null."""
    return whole(values).take(pa.array(positions, mask=positions < 0))


def map_distinct(values: Array, function: Callable[[pa.Array], pa.Array]) -> pa.Array:
    """Applies a function once to each distinct value, and not to each row."""
    distinct = coded(values)
    return function(distinct.dictionary).take(distinct.indices)


def recode(values: pa.DictionaryArray, dictionary: pa.Array) -> pa.DictionaryArray:
    """The same rows with each distinct value replaced. The replacements may repeat, or be null."""
    if dictionary.equals(values.dictionary):
        return values
    merged = pc.dictionary_encode(dictionary)
    return pa.DictionaryArray.from_arrays(merged.indices.take(values.indices), merged.dictionary)


def with_column(table: pa.Table, name: str, values: Array) -> pa.Table:
    """The table with one column replaced, in the type that it had."""
    wanted = table.schema.field(name).type
    if values.type != wanted:
        values = coded(plain(values).cast(pa.string())) if wanted == CODED_TEXT else plain(values).cast(wanted)
    return table.set_column(table.schema.get_field_index(name), name, values)


def _codes(values: Array, vocabulary: pa.Array) -> np.ndarray:
    """Position in the vocabulary, counting from 1; 0 for null, and one past the end for an unknown value."""
    if values.null_count == len(values):
        return np.zeros(len(values), np.int32)
    distinct = coded(values)
    known = pc.fill_null(pc.index_in(distinct.dictionary, value_set=vocabulary), len(vocabulary)).to_numpy() + 1
    return np.append(known, 0).astype(np.int32)[pc.fill_null(distinct.indices, len(known)).to_numpy()]


def find(rows: pa.Table, among: pa.Table, keys: Sequence[str]) -> np.ndarray:
    """For each row, the position of the first row of `among` with the same keys, or -1. Null matches null."""
    wanted, offered = np.zeros(len(rows), np.int64), np.zeros(len(among), np.int64)
    span = 1
    for key in keys:
        vocabulary = coded(among[key]).dictionary
        radix = len(vocabulary) + 2
        if span * radix >= 1 << 62:
            wanted, offered, span = (
                _first(wanted, offered) + np.int64(1),
                _first(offered, offered) + np.int64(1),
                len(among) + 1,
            )
        span *= radix
        for codes, table in ((wanted, rows), (offered, among)):
            codes *= radix
            codes += _codes(table[key], vocabulary)
    return _first(wanted, offered)


def lacking(rows: pa.Table, among: pa.Table, keys: Sequence[str]) -> np.ndarray:
    """Which rows `find` would not find. A coded column whose dictionary is all there is not gone through."""
    column = rows[keys[0]]
    if len(keys) == 1 and pa.types.is_dictionary(column.type) and not column.null_count:
        dictionaries: list[pa.Array] = []
        for chunk in column.chunks:
            if not dictionaries or not chunk.dictionary.equals(dictionaries[-1]):
                dictionaries.append(chunk.dictionary)
        used = pa.chunked_array(dictionaries, column.type.value_type)
        if not len(used) or pc.all(pc.is_in(used, plain(among[keys[0]]))).as_py():
            return np.zeros(len(rows), bool)
    if len(among) > len(rows):  # A few plots are looked for among millions of farms by hashing only the plots.
        among = among.select(keys).filter(pc.is_in(plain(among[keys[0]]), plain(column)))
    return find(rows, among, keys) < 0


def has_repeats(rows: pa.Table, keys: Sequence[str]) -> bool:
    """Whether two rows have the same keys. Sorting their codes takes a tenth of the memory that `find` does."""
    if len(rows) < 2:
        return False
    combined, span = np.zeros(len(rows), np.uint32), 1
    for key in keys:
        chunks = _coded_alike(rows[key])
        span *= (radix := len(chunks[0].dictionary) + 1)
        if span >= 1 << 64:
            return len(distinct_rows(rows, keys)) < len(rows)
        combined = combined.astype(np.uint32 if span < 1 << 32 else np.uint64, copy=False)
        combined *= radix
        for part, chunk in zip(np.split(combined, np.cumsum(list(map(len, chunks)))), chunks, strict=False):
            part += pc.fill_null(chunk.indices, radix - 1).to_numpy().view(np.uint32)
        del chunks, chunk
        pa.default_memory_pool().release_unused()  # or it would stay beside the next key's codes
    combined.sort()
    return bool((combined[1:] == combined[:-1]).any())


def _coded_alike(values: pa.ChunkedArray) -> list[pa.DictionaryArray]:
    """The chunks under one dictionary. Unlike `coded`, this copies nothing where they have one already."""
    encoded = values if pa.types.is_dictionary(values.type) else pc.dictionary_encode(values)
    is_alike = all(chunk.dictionary.equals(encoded.chunk(0).dictionary) for chunk in encoded.chunks)
    return (encoded if is_alike else encoded.unify_dictionaries()).chunks


def _first(wanted: np.ndarray, offered: np.ndarray) -> np.ndarray:
    return pc.fill_null(pc.index_in(pa.array(wanted), value_set=pa.array(offered)), -1).to_numpy()


def distinct_rows(table: pa.Table, keys: Sequence[str]) -> pa.Table:
    """The first row of each combination of the keys."""
    return table.filter(find(table, table, keys) == np.arange(len(table)))
