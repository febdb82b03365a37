"""Copies the pixels around the farms into a sparse GeoTIFF on the source's own grid, with their values untouched.

Pixels go by cells of 16 by 16, which never straddle a GeoTIFF's tiles. The copy lists its cells in a tag, so a later
fetch knows without the network whether a new farm needs more, and reads only those.
"""

import base64
import io
import json
import math
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine
from rasterio.errors import RasterioError
from rasterio.io import MemoryFile
from rasterio.windows import Window

from ingest.fetch.errors import UnusableError
from ingest.fetch.files import write_whole
from ingest.fetch.windows.ground import Ground, project
from ingest.fetch.windows.remote import Range, RemoteFile

_CELL = 16
_BLOCK = 256
_CELLS = _BLOCK // _CELL
_TAG = "TREELEDGER_CUT"
_MOST_SIDE = 2**19
_MOST_BLOCK_PIXELS = 2**26
_MOST_PIXELS = 2**31


@dataclass(frozen=True)
class Piece:
    """What is to be copied. `id` tells it from other sources' files; `nodata` and `crs` serve where it states none."""

    id: str
    nodata: float | None = None
    crs: str | None = None
    is_scaled: bool = True
    band_names: Sequence[str] = ()


@dataclass(frozen=True)
class Lattice:
    """A source's grid. Its cells are numbered row by row."""

    crs: str
    transform: tuple[float, ...]
    width: int
    height: int

    @property
    def across(self) -> int:
        return math.ceil(self.width / _CELL)


@dataclass(frozen=True)
class Plan:
    """The cells of the source that the copy holds, those that it lacks, and the copy as it is."""

    piece: Piece
    lattice: Lattice
    held: np.ndarray
    missing: np.ndarray
    earlier: bytes


@lru_cache(maxsize=32)  # the bands and months of a tile share a few lattices
def _cells(lattice: Lattice, ground: Ground) -> np.ndarray:
    """The cells under the ground's boxes, and under one more pixel all round."""
    x, y = ground.boxes_in(lattice.crs)
    is_placed = np.isfinite(x).all(axis=1) & np.isfinite(y).all(axis=1)
    columns, rows = ~Affine(*lattice.transform) @ (x[is_placed], y[is_placed])
    edges = []
    for pixels, size in ((rows, lattice.height), (columns, lattice.width)):
        low, high = (pixels.min(axis=1) - 1).clip(0, size), (pixels.max(axis=1) + 1).clip(0, size)
        edges += [low // _CELL, np.where(high > low, np.ceil(high / _CELL), 0)]
    spans = np.unique(np.column_stack(edges).astype(np.int64), axis=0)
    spans = spans[(spans[:, 1] > 0) & (spans[:, 3] > 0)]
    if ((spans[:, 1] - spans[:, 0]) * (spans[:, 3] - spans[:, 2])).sum() * _CELL**2 > _MOST_PIXELS:
        raise UnusableError(f"The boundaries cover over {_MOST_PIXELS:,} pixels of one file. Check them.")
    blocks = [
        np.add.outer(np.arange(top, bottom) * lattice.across, np.arange(left, right)).ravel()
        for top, bottom, left, right in spans
    ]
    return np.unique(np.concatenate([np.empty(0, np.int64), *blocks]))


def is_complete(path: Path, piece: Piece, ground: Ground) -> bool:
    lattice, cells = _held(path, piece)
    return lattice is not None and bool(np.isin(_cells(lattice, ground), cells).all())


def size_to_read(source: rasterio.DatasetReader, file: RemoteFile, path: Path, piece: Piece, ground: Ground) -> int:
    lattice, _, missing = _wanted(source, path, piece, ground)
    return sum(end - start for start, end in file.requests(_ranges(source, _tiles(lattice, missing))))


def cut(
    source: rasterio.DatasetReader,
    path: Path,
    piece: Piece,
    ground: Ground,
    copy: Callable[[Plan], bytes] | None = None,
) -> bool:
    """Writes or extends `path`. False if the source has no pixel near the ground. A remote source needs `copy`."""
    lattice, held, missing = _wanted(source, path, piece, ground)
    if not len(missing):
        return bool(len(held))
    plan = Plan(piece, lattice, held, missing, path.read_bytes() if len(held) else b"")
    write_whole(path, copy(plan) if copy else copied(source, None, plan))
    return True


def copied(source: rasterio.DatasetReader, file: RemoteFile | None, plan: Plan) -> bytes:
    """The whole of the new copy."""
    piece, lattice, held, missing = plan.piece, plan.lattice, plan.held, plan.missing
    cells, dtype = np.union1d(held, missing), np.dtype(source.dtypes[0])
    rows, columns = (numbers // _CELLS * _BLOCK for numbers in np.divmod(cells, lattice.across))
    top, left = int(rows.min()), int(columns.min())
    nodata = _nodata(source, piece)
    profile = {
        "width": min(int(columns.max()) + _BLOCK, source.width) - left,
        "height": min(int(rows.max()) + _BLOCK, source.height) - top,
        "transform": source.transform @ Affine.translation(left, top),
        "crs": lattice.crs,
        "count": source.count,
        "dtype": dtype,
        "nodata": nodata,
    }
    layout = {"tiled": True, "blockxsize": _BLOCK, "blockysize": _BLOCK, "compress": "deflate", "interleave": "band"}
    # In memory, since GDAL can finish a file on a full disk without an error.
    with MemoryFile() as memory, ExitStack() as stack:
        earlier = stack.enter_context(rasterio.open(io.BytesIO(plan.earlier), driver="GTiff")) if len(held) else None
        with memory.open(driver="GTiff", sparse_ok=True, **profile, **layout) as copy:
            if piece.is_scaled:
                copy.scales, copy.offsets = source.scales, source.offsets
            if piece.band_names:
                copy.descriptions = tuple(piece.band_names)
            packed = base64.b64encode(zlib.compress(np.diff(cells, prepend=0).astype("<i8").tobytes())).decode()
            copy.update_tags(**{_TAG: json.dumps({"id": piece.id, "lattice": asdict(lattice), "cells": packed})})
            old, new = _tiles(lattice, held), _tiles(lattice, missing)
            for corner in _in_turn(source, file, sorted(old | new), new):
                height, width = min(_BLOCK, source.height - corner[0]), min(_BLOCK, source.width - corner[1])
                values = np.full((source.count, height, width), nodata, dtype)
                if earlier and corner in old:
                    shift = np.rint(~source.transform @ (earlier.transform.c, earlier.transform.f))
                    earlier.read(window=Window(corner[1] - shift[0], corner[0] - shift[1], width, height), out=values)
                for window in new.get(corner, ()):
                    inner = Window(window.col_off - corner[1], window.row_off - corner[0], window.width, window.height)
                    values[:, *inner.toslices()] = source.read(window=window)
                copy.write(values, window=Window(corner[1] - left, corner[0] - top, width, height))
        if file and file.failure:
            raise file.failure
        return memory.read()


def values_at(path: Path, ground: Ground, mask: np.ndarray) -> np.ndarray:
    """The first band of a copy at each of the ground's points in `mask`. NaN elsewhere, and where it has no data."""
    values, points = np.full(len(mask), np.nan), np.flatnonzero(mask)
    with rasterio.open(path, driver="GTiff") as copy, np.errstate(invalid="ignore"):
        columns, rows = ~copy.transform @ project(copy.crs.to_wkt(), ground.x[points], ground.y[points])
        is_in = (rows >= 0) & (rows < copy.height) & (columns >= 0) & (columns < copy.width)
        points, rows, columns = points[is_in], rows[is_in].astype(int), columns[is_in].astype(int)
        blocks = rows // _BLOCK * _MOST_SIDE + columns // _BLOCK
        for block in np.unique(blocks):
            here = blocks == block
            pixels = copy.read(1, window=copy.block_window(1, *divmod(int(block), _MOST_SIDE)))
            values[points[here]] = pixels[rows[here] % _BLOCK, columns[here] % _BLOCK]
        values[values == copy.nodata] = np.nan
    return values


Tiles = dict[tuple[int, int], list[Window]]


def _wanted(
    source: rasterio.DatasetReader, path: Path, piece: Piece, ground: Ground
) -> tuple[Lattice, np.ndarray, np.ndarray]:
    """The source's lattice, the cells that the copy holds, and those that it lacks."""
    crs = source.crs.to_wkt() if source.crs and (source.crs.is_geographic or source.crs.is_projected) else piece.crs
    if not crs or source.transform.is_identity or source.transform.is_degenerate:
        raise UnusableError(f"{piece.id} has no place on a map.")
    if (
        max(source.shape) > _MOST_SIDE
        or source.count != max(len(piece.band_names), 1)
        or math.prod(source.block_shapes[0]) > _MOST_BLOCK_PIXELS
        or source.dtypes[0].startswith("complex")
    ):
        raise UnusableError(f"{piece.id} is not of the expected size, bands or type.")
    lattice = Lattice(crs, source.transform[:6], source.width, source.height)
    known, held = _held(path, piece)
    held = held if known == lattice else held[:0]
    return lattice, held, np.setdiff1d(_cells(lattice, ground), held)


def _held(path: Path, piece: Piece) -> tuple[Lattice | None, np.ndarray]:
    try:
        if path.is_file():
            with rasterio.open(path, driver="GTiff") as copy:
                tag = json.loads(copy.tags()[_TAG])
            if tag["id"] == piece.id:
                steps = np.frombuffer(zlib.decompress(base64.b64decode(tag["cells"])), "<i8")
                return Lattice(**tag["lattice"] | {"transform": tuple(tag["lattice"]["transform"])}), np.cumsum(steps)
    except (RasterioError, KeyError, ValueError, zlib.error):
        pass
    return None, np.empty(0, np.int64)


def _nodata(source: rasterio.DatasetReader, piece: Piece) -> float:
    dtype = np.dtype(source.dtypes[0])
    if dtype.kind == "f":
        return next(value for value in (source.nodata, piece.nodata, math.nan) if value is not None)
    limits = np.iinfo(dtype)
    options = (source.nodata, piece.nodata, limits.min or limits.max)
    return next(value for value in options if value is not None and limits.min <= value <= limits.max)


def _tiles(lattice: Lattice, cells: np.ndarray) -> Tiles:
    """Runs of neighbouring cells as windows, by the top left pixel of the copy's block that holds them."""
    tiles: Tiles = {}
    rows, columns = np.divmod(cells, lattice.across)
    starts = np.flatnonzero((np.diff(cells, prepend=-2) != 1) | (columns % _CELLS == 0))
    for start, length in zip(starts.tolist(), np.diff(starts, append=len(cells)).tolist(), strict=True):
        top, left = int(rows[start]) * _CELL, int(columns[start]) * _CELL
        window = Window(left, top, min(length * _CELL, lattice.width - left), min(_CELL, lattice.height - top))
        tiles.setdefault((top // _BLOCK * _BLOCK, left // _BLOCK * _BLOCK), []).append(window)
    return tiles


def _in_turn(
    source: rasterio.DatasetReader, file: RemoteFile | None, corners: list[tuple[int, int]], new: Tiles
) -> Iterator[tuple[int, int]]:
    """Each corner, once the row of the source's blocks that it needs has been downloaded."""
    step, loaded = math.lcm(_BLOCK, source.block_shapes[0][0]), -1
    for corner in corners:
        if file and (row := corner[0] // step) != loaded:
            loaded = row
            file.load(_ranges(source, {at: windows for at, windows in new.items() if at[0] // step == row}))
        yield corner


def _ranges(source: rasterio.DatasetReader, tiles: Tiles) -> list[Range]:
    height, width = source.block_shapes[0]
    blocks = {
        (row, column)
        for windows in tiles.values()
        for window in windows
        for row in range(window.row_off // height, (window.row_off + window.height - 1) // height + 1)
        for column in range(window.col_off // width, (window.col_off + window.width - 1) // width + 1)
    }
    places = [
        [int(source.get_tag_item(f"BLOCK_{item}_{column}_{row}", "TIFF", 1) or 0) for item in ("OFFSET", "SIZE")]
        for row, column in blocks
    ]
    return [(offset, offset + size) for offset, size in places if size]
