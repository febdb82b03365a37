"""Zones that no single grid of a mosaic covers, such as a farm on the seam between two UTM zones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from affine import Affine
from rasterio import features

from ingest.rasters.images.selection import Selection
from ingest.rasters.zonal.outlines import tiles_touched
from ingest.rasters.zonal.sums import WHOLE, Statistics, Sums, finish
from ingest.rasters.zonal.tile_task import Band, Weights
from ingest.rasters.zonal.zones import Zones

_LONGEST_EDGE_PIXELS = 16


def choose_grid(grids: Sequence[Statistics]) -> tuple[Statistics, np.ndarray]:
    """Each zone from the first grid that covers most of it, and the zones that several grids each cover in part."""
    fractions = np.array([grid.valid_fractions for grid in grids])
    best = fractions.argmax(axis=0), np.arange(fractions.shape[1])
    chosen = Statistics(np.array([grid.values for grid in grids])[best], fractions[best])
    return chosen, np.flatnonzero((chosen.valid_fractions < WHOLE) & ((fractions > 0).sum(axis=0) > 1))


@dataclass(frozen=True)
class StitchTask:
    """Gives each grid in turn the part of one zone that the grids before it have no data for."""

    zone: Zones
    bands: Sequence[Band]

    def __call__(self) -> bytes:
        """The zone's value and valid fraction, as two doubles."""
        [rest] = self.zone.shapes()
        whole_area, parts = rest.area, []
        for image, number, is_categorical in self.bands:
            zone, share = Zones.from_shapes([rest]), rest.area / whole_area
            for tile in tiles_touched(zone, image.grid, image.tile_shape):
                weights = Weights(zone, image.grid, tile)
                [values] = image.sample(weights.pixels, [number])
                if (has_data := ~np.isnan(values)).any():
                    rest = rest.difference(_outline(weights.pixels, has_data))
                    parts.append(_as_share(weights.sum(values, is_categorical), share, is_categorical))
            if rest.area <= (1 - WHOLE) * whole_area:
                break
        value = finish(parts, 1, self.bands[0].is_categorical).values[0]
        valid_fraction = 1 - rest.area / whole_area
        return np.array([value, 1 if valid_fraction >= WHOLE else valid_fraction]).tobytes()


def _as_share(sums: Sums, share: float, is_categorical: bool) -> Sums:
    """Weights as shares of the whole zone, which mean the same on every grid."""
    amounts, weights, shares = sums.terms[0], sums.terms[1], sums.terms[-1] * share
    return Sums(sums.zones, np.array([amounts if is_categorical else amounts / weights * shares, shares]))


def _outline(pixels: Selection, chosen: np.ndarray) -> shapely.Geometry:
    kept = Selection.at(pixels.grid, pixels.rows[chosen], pixels.columns[chosen])
    mask = np.zeros((kept.window.height, kept.window.width), np.uint8)
    mask.put(kept.cells, 1)
    corner = Affine.translation(kept.window.col_off, kept.window.row_off)
    patches = [shapely.geometry.shape(patch) for patch, _ in features.shapes(mask, mask > 0, transform=corner)]
    outline = shapely.segmentize(shapely.union_all(patches), _LONGEST_EDGE_PIXELS)
    return shapely.make_valid(pixels.grid.to_lonlat(outline), method="structure", keep_collapsed=False)
