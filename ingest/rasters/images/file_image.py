"""The bands of one raster file."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import islice

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from ingest.errors import InputError
from ingest.rasters.images.header import RasterFile, damaged
from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Piece, Selection
from ingest.rasters.images.tiff_blocks import gather, open_blocks
from ingest.rasters.quantities import FILL_CODES, LEAST_FILL_SIZE, UNKNOWN, Quantity
from ingest.rasters.storage.datasets import open_dataset
from ingest.rasters.zonal.outlines import TileShape

_TILE_PIXELS = 1024 * 1024
_READ_BYTES = 32 * 2**20
# Parsing a GeoTIFF's coordinate system takes several times longer than opening it, and the header has it already.
_QUICK_OPEN = {"GTiff": {"GEOREF_SOURCES": "NONE"}}
_FLOAT32_END = 3.4e38
_NEAREST_FILL_CODE = max(FILL_CODES)
_ROUNDING = 1e-6


class FileImage(Image):
    """Masks nodata and fill codes, applies scale and offset, and masks what `quantity` cannot be.

    The arguments add to the file's nodata and replace the others. Without a quantity, fill codes stay too.
    Bands are counted from `first_band`.
    """

    def __init__(
        self,
        file: RasterFile,
        nodata: Sequence[float] = (),
        scale: float | None = None,
        offset: float | None = None,
        quantity: Quantity | None = UNKNOWN,
        first_band: int = 0,
    ) -> None:
        self.file, self._nodata, self._scale, self._offset = file, tuple(nodata), scale, offset
        self.quantity, self.first_band = quantity, first_band
        self.grid = file.grid
        self.tile_shape = _tile_shape(file)
        self.block_shape = file.header.block_shape if file.header.has_plain_blocks else None
        self.key = content_key(file.key, self._nodata, scale, offset, quantity, first_band)

    def unscreened(self) -> "FileImage":
        """With the values that cannot be true left in."""
        return FileImage(self.file, self._nodata, self._scale, self._offset, None, self.first_band)

    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        bands = [self.first_band + band for band in bands]
        pieces = pixels.pieces(self.block_shape) if self.block_shape and len(pixels) else None
        return self._read_pieces(pieces, bands) if pieces else self._read_window(pixels, bands)

    def _read_pieces(self, pieces: Sequence[Piece], bands: Sequence[int]) -> Iterator[np.ndarray]:
        with self._reading() as dataset, open_blocks(dataset) as file:
            for band in bands:
                stored = gather(dataset, file, band, pieces)
                self._require_unchanged()
                yield self._decode(stored, band)

    def _read_window(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        header = self.file.header
        band_bytes = pixels.window.width * pixels.window.height * np.dtype(header.dtype).itemsize
        # Where a block holds every band, they are decoded together.
        at_once = max(1, 2 * _READ_BYTES // band_bytes) if header.is_interleaved else 1
        remaining = iter(bands)
        with self._reading() as dataset:
            while group := list(islice(remaining, at_once)):
                stored = _read_blocks(dataset, group, pixels, header.block_shape, is_mask=False)
                masks = _read_blocks(dataset, group, pixels, header.block_shape, True) if header.has_mask else None
                self._require_unchanged()
                for index, band in enumerate(group):
                    values = self._decode(stored[index].take(pixels.cells), band)
                    if masks is not None:
                        values[masks[index].take(pixels.cells) == 0] = np.nan
                    yield values

    def thumbnail(self, height: int, width: int) -> np.ndarray:
        """The whole of the first band in few pixels, from the file's overviews where it has them."""
        with self._reading() as dataset:
            stored = dataset.read(self.first_band + 1, out_shape=(height, width))
            values = self._decode(stored.ravel(), self.first_band).reshape(height, width)
            if self.file.header.has_mask:
                values[dataset.read_masks(1, out_shape=(height, width)) == 0] = np.nan
        self._require_unchanged()
        return values

    @contextmanager
    def _reading(self) -> Iterator[rasterio.DatasetReader]:
        try:
            with self._open() as dataset:
                yield dataset
        except (RasterioError, FileNotFoundError) as error:
            self._require_unchanged()
            raise damaged(self.file.name, error) from None

    def _open(self) -> AbstractContextManager[rasterio.DatasetReader]:
        header = self.file.header
        options = {} if header.has_mask else _QUICK_OPEN.get(header.driver, {})
        if options and not any(entry[2] is NotGeoreferencedWarning for entry in warnings.filters[:1]):
            warnings.simplefilter("ignore", NotGeoreferencedWarning)  # catch_warnings is not safe in threads
        return open_dataset(self.file.address, self.file.stamps, driver=header.driver, **options)

    def _require_unchanged(self) -> None:
        """Else the new pixels would be cached under the old file's digest."""
        if not self.file.is_unchanged():
            raise InputError(
                "the file changed during the run, or a Dask worker sees another file at this path. Run again.",
                self.file.name,
            )

    def _decode(self, stored: np.ndarray, band: int) -> np.ndarray:
        header = self.file.header
        values = stored.astype(np.float64)
        is_float = stored.dtype.kind == "f"
        if is_float or (self.quantity and stored.dtype.kind == "i" and stored.itemsize > 1):
            values[self._fills(stored)] = np.nan
        for nodata in (header.nodata[band], *self._nodata):
            if nodata is None or not abs(nodata) < _FLOAT32_END or not (is_float or float(nodata).is_integer()):
                continue
            values[np.flatnonzero(stored == (stored.dtype.type(nodata) if is_float else int(nodata)))] = np.nan
        if (scale := header.scales[band] if self._scale is None else self._scale) != 1:
            values *= scale
        if offset := header.offsets[band] if self._offset is None else self._offset:
            values += offset
        if self.quantity and self.quantity.is_bounded:
            # Scaling rounds, so that 10,000 x 0.0001 may lie just beyond 1.
            is_impossible = (values < self.quantity.least - _ROUNDING) | (values > self.quantity.greatest + _ROUNDING)
            if self.quantity.zero_is_fill and is_float and header.nodata[band] is None:
                is_impossible |= stored == 0
            values[np.flatnonzero(is_impossible)] = np.nan
        return values

    def _fills(self, stored: np.ndarray) -> np.ndarray:
        """The places of fill codes. One pass finds the few values that are large enough to be one."""
        if stored.dtype.kind != "f":
            large = np.flatnonzero(stored <= _NEAREST_FILL_CODE)
            return large[np.isin(stored[large], FILL_CODES)]
        large = np.flatnonzero(np.abs(stored) >= -_NEAREST_FILL_CODE)
        found = stored[large]
        # Files round the largest float32, their usual nodata, in several ways. This takes infinities too.
        if not self.quantity:
            return large[np.abs(found) >= _FLOAT32_END]
        is_fill = np.abs(found) >= LEAST_FILL_SIZE
        negative = np.flatnonzero(found < 0)
        is_fill[negative] |= np.isin(found[negative], FILL_CODES)
        return large[is_fill]


def _read_blocks(
    dataset: rasterio.DatasetReader, bands: list[int], pixels: Selection, block_shape: tuple[int, int], is_mask: bool
) -> np.ndarray:
    """The window of `pixels` for each band, filled only in the blocks that hold them."""
    window, indexes = pixels.window, [band + 1 for band in bands]
    buffer = np.empty((len(bands), window.height, window.width), "uint8" if is_mask else dataset.dtypes[bands[0]])
    for part in pixels.reads(block_shape):
        top, left = part.row_off - window.row_off, part.col_off - window.col_off
        target = buffer[:, top : top + part.height, left : left + part.width]
        (dataset.read_masks if is_mask else dataset.read)(indexes, window=part, out=target)
    return buffer


def _tile_shape(file: RasterFile) -> TileShape:
    """Whole blocks, near square, of a million pixels at most unless one block has more."""
    header = file.header
    block_height, block_width = header.block_shape
    pixel_bytes = np.dtype(header.dtype).itemsize * (len(header.nodata) if header.is_interleaved else 1)
    target = min(_TILE_PIXELS, _READ_BYTES // pixel_bytes)
    width = min(max(round(math.sqrt(target) / block_width), 1) * block_width, file.grid.width)
    if block_height * width > 16 * _TILE_PIXELS:  # one block is most of a large file
        block_height = 1
    return max(target // width // block_height, 1) * block_height, width
