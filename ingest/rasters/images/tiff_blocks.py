"""Inflates the blocks of a plain GeoTIFF without GDAL's copies, so that pixels are gathered from the CPU's cache.

GDAL still reads the file's layout, and every block that is absent or does not inflate.
"""

from collections.abc import Sequence
from typing import BinaryIO

import deflate
import numpy as np
import rasterio

from ingest.rasters.images.selection import Piece

# Smaller blocks cost more in Python's calls than they save.
_LEAST_BLOCK_PIXELS = 256 * 256
_HARMLESS_TAGS = {"COMPRESSION", "INTERLEAVE", "LAYOUT", "OVERVIEW_RESAMPLING"}
_BLOCKS_SAMPLED = 64


def is_plain(dataset: rasterio.DatasetReader) -> bool:
    """Whether inflating a block gives its pixels as they are: one band's, with no predictor, packing or byte swap."""
    height, width = dataset.block_shapes[0]
    tags = dataset.tags(ns="IMAGE_STRUCTURE") | dataset.tags(1, ns="IMAGE_STRUCTURE")
    if dataset.driver != "GTiff" or height * width < _LEAST_BLOCK_PIXELS or set(tags) - _HARMLESS_TAGS:
        return False
    if dataset.name.startswith("/vsi"):  # inside an archive or a bucket
        return False
    if tags.get("COMPRESSION") != "DEFLATE" or (dataset.count > 1 and tags.get("INTERLEAVE") != "BAND"):
        return False
    # In case the tags leave something out, a block that is rich in detail must equal GDAL's own reading of it.
    down, across = -(-dataset.height // height), -(-dataset.width // width)
    sampled = [divmod(number, across) for number in np.linspace(0, down * across - 1, _BLOCKS_SAMPLED, dtype=int)]
    row, column = max(sampled, key=lambda block: _place(dataset, 0, *block)[1])
    with open_blocks(dataset) as file:
        if file.read(2) != (b"II" if np.little_endian else b"MM"):
            return False
        inflated = _inflate(dataset, file, 0, row, column)
    expected = dataset.read(1, window=dataset.block_window(1, row, column))
    return inflated is not None and inflated[: len(expected), : expected.shape[1]].tobytes() == expected.tobytes()


def open_blocks(dataset: rasterio.DatasetReader) -> BinaryIO:
    return open(dataset.name, "rb", buffering=0)  # noqa: PTH123


def gather(dataset: rasterio.DatasetReader, file: BinaryIO, band: int, pieces: Sequence[Piece]) -> np.ndarray:
    """The stored values of each piece in turn. The dataset must be plain."""
    values, first = np.empty(sum(len(piece.cells) for piece in pieces), dataset.dtypes[0]), 0
    for row, column, cells in pieces:
        # No cell lies outside its block. In the mode that would raise for one, NumPy copies `out` twice.
        _block(dataset, file, band, row, column).take(cells, out=values[first : first + len(cells)], mode="wrap")
        first += len(cells)
    return values


def _block(dataset: rasterio.DatasetReader, file: BinaryIO, band: int, row: int, column: int) -> np.ndarray:
    if (block := _inflate(dataset, file, band, row, column)) is None:
        window = dataset.block_window(band + 1, row, column)
        block = np.empty(dataset.block_shapes[0], dataset.dtypes[0])
        block[: window.height, : window.width] = dataset.read(band + 1, window=window)
    return block


def _inflate(dataset: rasterio.DatasetReader, file: BinaryIO, band: int, row: int, column: int) -> np.ndarray | None:
    (height, width), dtype = dataset.block_shapes[0], np.dtype(dataset.dtypes[0])
    offset, size = _place(dataset, band, row, column)
    file.seek(offset)
    try:
        inflated = deflate.zlib_decompress(file.read(size), height * width * dtype.itemsize)
    except deflate.DeflateError:
        return None
    is_whole = len(inflated) == height * width * dtype.itemsize
    return np.frombuffer(inflated, dtype).reshape(height, width) if is_whole else None


def _place(dataset: rasterio.DatasetReader, band: int, row: int, column: int) -> tuple[int, int]:
    """The offset and size of a block in bytes. One that a sparse file leaves out has 0 for both."""
    offset, size = (
        dataset.get_tag_item(f"BLOCK_{item}_{column}_{row}", "TIFF", band + 1) for item in ("OFFSET", "SIZE")
    )
    return int(offset or 0), int(size or 0)
