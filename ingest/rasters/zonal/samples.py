"""A few pixels of an image, from under the zones where it has any, by which to judge what its numbers mean."""

from collections.abc import Iterator

import numpy as np
from rasterio.windows import Window

from ingest.rasters.images.grid import Grid
from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Selection
from ingest.rasters.zonal.outlines import TileShape, tiles_touched
from ingest.rasters.zonal.tile_task import Weights
from ingest.rasters.zonal.zones import Zones

_ZONES_PER_TILE = 30


class Sampler:
    def __init__(self, zones: Zones | None = None) -> None:
        self._zones = Zones.from_shapes([]) if zones is None else zones
        self._tiles: dict[tuple[Grid, TileShape], list[tuple[Window, np.ndarray]]] = {}

    def has_zones(self, image: Image) -> bool:
        return bool(self._zone_tiles(image))

    def key(self, image: Image) -> str:
        """Changes with the image's content, and with the zones that are sampled."""
        return content_key(image.key, [self._zones.digests[zones].tobytes() for _, zones in self._zone_tiles(image)])

    def under_zones(self, image: Image) -> Iterator[Selection]:
        """Tile by tile, the one with most zones first."""
        return (Weights(self._zones.take(zones), image.grid, tile).pixels for tile, zones in self._zone_tiles(image))

    def with_data(self, image: Image, least_count: int = 1) -> tuple[Selection, np.ndarray] | None:
        """The first sample in which the first band has that many values, and those. Whole tiles come after zones."""
        for samples in (self.under_zones(image), whole_tiles(image)):
            for pixels in samples:
                [values] = image.sample(pixels, [0])
                if np.count_nonzero(~np.isnan(values)) >= least_count:
                    return pixels, values
        return None

    def _zone_tiles(self, image: Image) -> list[tuple[Window, np.ndarray]]:
        tiling = image.grid, image.tile_shape
        if tiling not in self._tiles:
            tiles = tiles_touched(self._zones, *tiling, by_place=True) if len(self._zones) else {}
            self._tiles[tiling] = [
                (tile, zones[:: -(-len(zones) // _ZONES_PER_TILE)])
                for tile, zones in sorted(tiles.items(), key=lambda pair: -len(pair[1]))
            ]
        return self._tiles[tiling]


def whole_tiles(image: Image) -> Iterator[Selection]:
    """Every tile, starting from the middle of the image."""
    grid, (height, width) = image.grid, image.tile_shape
    corners = [(top, left) for top in range(0, grid.height, height) for left in range(0, grid.width, width)]
    middle = len(corners) // 2
    for top, left in corners[middle:] + corners[:middle]:
        yield Selection.whole(grid, Window(left, top, min(width, grid.width - left), min(height, grid.height - top)))
