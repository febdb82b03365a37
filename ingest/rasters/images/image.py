"""What the engine reads: anything that can give the values of its bands at a list of pixels."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from ingest.rasters.images.grid import Grid
from ingest.rasters.images.selection import Selection
from ingest.rasters.zonal.outlines import TileShape


def content_key(*parts: object) -> str:
    return hashlib.blake2b(repr(parts).encode(), digest_size=16).hexdigest()


class Image(ABC):
    """Images with the same `key` have the same values. `tile_shape` is the piece that is best read at once.

    One with a `block_shape` reads pixels faster when they come block by block.
    """

    grid: Grid
    tile_shape: TileShape
    key: str
    block_shape: TileShape | None = None

    @abstractmethod
    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        """For each band in turn, a new float64 array with NaN for no data. `pixels` lie within our own grid."""

    def sample(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        """Like `read`, for pixels of any grid, by nearest neighbour."""
        own, inside = pixels.on(self.grid)
        for values in self.read(own, bands) if len(own) else (np.empty(0) for _ in bands):
            if inside is None:
                yield values
            else:
                spread = np.full(len(pixels), np.nan)
                spread[inside] = values
                yield spread

    def surroundings(self, pixels: Selection, band: int, reach: int) -> np.ndarray:
        """The window of `pixels`, grown by `reach` on every side, with values within `reach` of them."""
        near = pixels.around(reach, self.block_shape)
        values = np.full(near.window.height * near.window.width, np.nan)
        [values[near.cells]] = self.sample(near, [band])
        return values.reshape(near.window.height, near.window.width)
