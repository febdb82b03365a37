"""Several images as one."""

from collections.abc import Iterator, Sequence

import numpy as np
from rasterio import windows

from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Selection


class Mosaic(Image):
    """Images on one lattice, with the same bands. Each pixel comes from the first that has data there."""

    def __init__(self, parts: Sequence[Image]) -> None:
        lattice = parts[0].grid
        self.grid = lattice.cut(windows.union(*(lattice.window_of(part.grid) for part in parts)))
        self.tile_shape, self.block_shape = parts[0].tile_shape, parts[0].block_shape
        self.key = content_key("mosaic", [part.key for part in parts])
        self._parts = [(part, self.grid.window_of(part.grid)) for part in parts]

    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        streams = [part.sample(pixels, bands) for part, place in self._parts if windows.intersect(place, pixels.window)]
        for _ in bands:
            merged = np.full(len(pixels), np.nan)
            for stream in streams:
                np.copyto(merged, next(stream), where=np.isnan(merged))
            yield merged


def join(images: Sequence[Image]) -> list[Image]:
    """One image for each lattice among `images`, such as each UTM zone, in their order."""
    lattices: list[list[Image]] = []
    for image in images:
        if group := next((group for group in lattices if group[0].grid.window_of(image.grid)), None):
            group.append(image)
        else:
            lattices.append([image])
    return [Mosaic(group) if len(group) > 1 else group[0] for group in lattices]
