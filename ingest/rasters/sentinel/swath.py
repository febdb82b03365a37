"""The ground that a scene shows. At the edge of a satellite's swath, that is only a part of its file."""

import numpy as np
import shapely

from ingest.rasters.images.file_image import FileImage
from ingest.rasters.zonal.store import Store

_CELLS_ACROSS = 256
_EDGES_ACROSS = 8


def swath_of(image: FileImage, store: Store) -> shapely.Geometry:
    """The convex hull of the data in longitude and latitude, so that masked cloud inside it makes no holes."""
    return shapely.from_wkb(store.remember(f"swath {image.key}", lambda: _measure(image).wkb))


def _measure(image: FileImage) -> shapely.Geometry:
    grid = image.grid
    height, width = min(grid.height, _CELLS_ACROSS), min(grid.width, _CELLS_ACROSS)
    rows, columns = np.nonzero(~np.isnan(image.thumbnail(height, width)))
    if not len(rows):
        return shapely.Polygon()
    corners = np.vstack([np.column_stack([columns + right, rows + down]) for right in (0, 1) for down in (0, 1)])
    hull = shapely.linestrings(corners * (grid.width / width, grid.height / height)).convex_hull
    return shapely.make_valid(grid.to_lonlat(hull.segmentize(max(grid.width, grid.height) / _EDGES_ACROSS)))
