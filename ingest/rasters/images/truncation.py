"""Notices files that end early.

GDAL alone is not enough. It reads the missing end of a classic NetCDF or an ENVI file as zeros, and it opens a
GeoTIFF whose last tags are gone without their nodata and scale.
"""

import re
import struct
import warnings
from pathlib import Path
from typing import BinaryIO

import numpy as np

_TIFF_TYPE_BYTES = {3: 2, 8: 2, 4: 4, 9: 4, 11: 4, 13: 4, 5: 8, 10: 8, 12: 8, 16: 8, 17: 8, 18: 8}
_TIFF_BLOCK_TAGS = ((273, 279), (324, 325))  # offsets and byte counts, of strips and of tiles
_ENVI_TYPE_BYTES = {1: 1, 2: 2, 3: 4, 4: 4, 5: 8, 12: 2, 13: 4, 14: 8, 15: 8}


def is_truncated(path: Path) -> bool:
    size = path.stat().st_size
    with path.open("rb") as file:
        start = file.read(8)
        try:
            if start[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
                return _tiff_end(file, start, size) > size
            if start == b"\0\0\0\x0cjP  ":
                return _jp2_is_cut(file, size)
        except struct.error:
            return True
    if start[:4] in (b"CDF\1", b"CDF\2"):
        return _netcdf_is_cut(path)
    return path.suffix.lower() in (".img", ".dat", ".bsq", ".bil", ".bip") and _envi_end(path) > size


def _unpack(file: BinaryIO, position: int, layout: str) -> tuple:
    file.seek(min(position, 2**40))
    return struct.unpack(layout, file.read(struct.calcsize(layout)))


def _tiff_end(file: BinaryIO, start: bytes, size: int) -> int:
    """The furthest byte that any directory, tag or block reaches."""
    order, is_big = "<" if start[:2] == b"II" else ">", b"+" in start[:4]
    pointer, counter = ("Q", "Q") if is_big else ("I", "H")
    word, entry = struct.calcsize(pointer), f"{order}HH{pointer * 2}"
    [directory], seen = _unpack(file, word, order + pointer), {0}
    end = 0
    while directory not in seen:
        seen.add(directory)
        [count] = _unpack(file, directory, order + counter)
        position, arrays = directory + struct.calcsize(counter), {}
        for _ in range(count):
            tag, kind, length, offset = _unpack(file, position, entry)
            item = _TIFF_TYPE_BYTES.get(kind, 1)
            offset = offset if length * item > word else position + 4 + word
            if (end := max(end, offset + length * item)) > size:
                return end
            if any(tag in pair for pair in _TIFF_BLOCK_TAGS):
                file.seek(offset)
                arrays[tag] = np.frombuffer(file.read(length * item), f"{order}u{item}").astype(np.uint64)
            position += struct.calcsize(entry)
        for offsets, lengths in _TIFF_BLOCK_TAGS:
            if offsets in arrays and len(arrays[offsets]) == len(arrays.get(lengths, ())):
                end = max(end, int((arrays[offsets] + arrays[lengths]).max(initial=0)))
        [directory] = _unpack(file, position, order + pointer)
    return end


def _jp2_is_cut(file: BinaryIO, size: int) -> bool:
    position = 0
    while position < size:
        [length] = _unpack(file, position, ">I")
        if length == 1:
            [length] = _unpack(file, position + 8, ">Q")
        if length == 0:  # the code stream runs to the end of the file, and must close with its end marker
            return _unpack(file, size - 2, "2s") != (b"\xff\xd9",)
        position += length
    return position > size


def _netcdf_is_cut(path: Path) -> bool:
    from scipy.io import netcdf_file

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # about the memory map, when opening fails
        try:
            netcdf_file(path, mmap=True).close()
        except (ValueError, IndexError, TypeError, KeyError):
            return True
    return False


def _envi_end(path: Path) -> int:
    for header in (path.with_suffix(".hdr"), path.with_name(path.name + ".hdr")):
        if header.is_file():
            numbers = re.findall(r"(?m)^\s*([a-z ]+?)\s*=\s*(\d+)\s*$", header.read_text(errors="replace").lower())
            fields = {name: int(number) for name, number in numbers}
            pixels = fields.get("samples", 0) * fields.get("lines", 0) * fields.get("bands", 0)
            if not fields.get("file compression"):
                return fields.get("header offset", 0) + pixels * _ENVI_TYPE_BYTES.get(fields.get("data type", 0), 0)
    return 0
