"""Layers that are polygons with an attribute, such as soil types and ecoregions."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from ingest.errors import InputError
from ingest.rasters.images.grid import LONLAT, metres_per_degree, parse_crs, standard_crs, transformer
from ingest.rasters.images.header import Opener, choose_crs, damaged
from ingest.rasters.images.image import content_key
from ingest.rasters.images.selection import Selection
from ingest.rasters.quantities import FILL_CODES, Quantity
from ingest.rasters.zonal.sums import WHOLE, Statistics, Sums, finish
from ingest.rasters.zonal.zones import Zones, polygons_of
from ingest.settings.rasters import RasterSettings

VECTOR_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp", ".kml", ".kmz", ".fgb")
_ZONES_AT_ONCE = 20_000


class VectorSource:
    """Polygons in longitude and latitude, each with a number. Where they overlap, the first counts."""

    def __init__(self, key: str, polygons: np.ndarray, values: np.ndarray, is_categorical: bool) -> None:
        self.key, self._polygons, self._values, self._is_categorical = key, polygons, values, is_categorical
        shapely.prepare(polygons)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self._polygons)

    def overlay(self, zones: Zones) -> Statistics:
        """By exact intersection, with no pixels in between."""
        parts = []
        for start in range(0, len(zones), _ZONES_AT_ONCE):
            numbers = np.arange(start, min(start + _ZONES_AT_ONCE, len(zones)))
            parts += [sums.renumbered(numbers) for sums in self._share_out(zones.take(numbers).shapes())]
        return finish(parts, len(zones), self._is_categorical)

    def sample(self, pixels: Selection) -> np.ndarray:
        """The value under the centre of each pixel."""
        values = np.full(len(pixels), np.nan)
        if len(pixels):
            x, y = pixels.centres_in(standard_crs(LONLAT))
            for index in np.sort(self._tree.query(shapely.box(x.min(), y.min(), x.max(), y.max()))):
                west, south, east, north = self._polygons[index].bounds
                near = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north) & np.isnan(values))
                # A prepared shape must not be shared between threads, so each call prepares its own.
                polygon = shapely.force_2d(self._polygons[index])
                values[near[shapely.intersects_xy(polygon, x[near], y[near])]] = self._values[index]
        return values

    def _share_out(self, shapes: np.ndarray) -> list[Sums]:
        """In rounds: each zone's first polygon takes its part, then its second takes from the rest, and so on."""
        zone, polygon = self._tree.query(shapes)
        touches = shapely.intersects(self._polygons[polygon], shapes[zone])
        order = np.lexsort((polygon[touches], zone[touches]))
        zone, polygon = zone[touches][order], polygon[touches][order]
        turn = np.arange(len(zone)) - np.searchsorted(zone, zone)
        rest, whole_areas, parts = shapes.copy(), shapely.area(shapes), []
        for round_number in range(turn.max(initial=-1) + 1):
            zones, indices = zone[turn == round_number], polygon[turn == round_number]
            pieces = rest[zones]
            is_cut = ~shapely.contains_properly(self._polygons[indices], pieces)
            rest[zones] = shapely.Polygon()
            rest[zones[is_cut]] = shapely.difference(pieces[is_cut], self._polygons[indices[is_cut]])
            pieces[is_cut] = shapely.intersection(pieces[is_cut], self._polygons[indices[is_cut]])
            shares = shapely.area(pieces) / whole_areas[zones]
            is_land = shares > 1 - WHOLE
            east_m, north_m = metres_per_degree(shapely.get_y(shapely.centroid(pieces[is_land])))
            weights, values = shares[is_land] * east_m * north_m, self._values[indices[is_land]]
            amounts = values if self._is_categorical else values * weights
            parts.append(Sums(zones[is_land], np.array([amounts, weights, shares[is_land]])))
        return parts


class VectorFiles:
    """The polygons of one entry's files, with their attribute as it is written."""

    def __init__(self, opener: Opener, paths: Sequence[Path], entry: RasterSettings, setting: str) -> None:
        self._entry = entry
        self._key = content_key([opener.digest(path) for path in paths], entry.model_dump_json(exclude={"path"}))
        files = [_read(path, opener.name(path), entry, setting) for path in paths]
        self._polygons, self._attributes = (np.concatenate(arrays) for arrays in zip(*files, strict=True))
        is_text = self._attributes.dtype.kind not in "fiub"
        self.labels = set(map(str, self._attributes)) if is_text else set()

    def source(self, codes: Mapping[str, int], quantity: Quantity) -> VectorSource:
        """`codes` numbers the labels of a text attribute."""
        entry, polygons = self._entry, self._polygons
        if self.labels:
            values = np.array([codes[str(label)] for label in self._attributes], float)
        else:
            stored = self._attributes.astype(float)
            values = stored * (entry.scale or 1) + (entry.offset or 0)
            is_kept = (stored != entry.nodata) & ~np.isin(stored, FILL_CODES)
            is_kept &= (values >= quantity.least) & (values <= quantity.greatest)
            polygons, values = polygons[is_kept], values[is_kept]
        key = content_key(self._key, sorted(codes.items()))
        return VectorSource(key, polygons, values, bool(self.labels) or entry.kind == "categorical")


def _read(path: Path, name: str, entry: RasterSettings, setting: str) -> tuple[np.ndarray, np.ndarray]:
    import pandas as pd
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    from ingest.geometry.containers import check_container, plain_path

    check_container(path, name)
    try:
        with plain_path(path) as plain:
            layers = [layer for layer, geometry_type in pyogrio.list_layers(plain) if geometry_type]
            if entry.layer not in layers and (entry.layer or len(layers) != 1):
                raise InputError(f"set layer in {setting} to one of its layers: {', '.join(layers)}.", name)
            about, _, shapes, columns = pyogrio.raw.read(plain, layer=entry.layer or layers[0], force_2d=True)
    except (DataSourceError, DataLayerError) as error:
        raise damaged(name, error) from None
    fields = list(about["fields"])
    if entry.attribute not in fields:
        raise InputError(f"set attribute in {setting} to one of its columns: {', '.join(fields)}.", name)
    attributes = columns[fields.index(entry.attribute)]
    shapes = shapely.from_wkb(shapes, on_invalid="fix")
    crs = choose_crs(about["crs"], entry.crs, name, setting)
    if len(shapes) and not parse_crs(crs).is_geographic:
        shapes = shapely.segmentize(shapes, 1000)  # long edges bend when they are projected
    shapes = shapely.transform(shapes, transformer(crs, LONLAT).transform, interleaved=False)
    if not (np.abs(shapely.get_coordinates(shapes)) <= (360, 90)).all():
        raise InputError(f"its coordinates do not fit its coordinate system. Check crs in {setting}.", name)
    polygons, feature = polygons_of(shapes)
    has_value = ~pd.isna(attributes) & (attributes.astype(str) != "")
    if not has_value[feature].any():
        raise InputError(f"it has no polygon with a value of {entry.attribute}. A vector layer needs them.", name)
    return polygons[has_value[feature]], attributes[feature][has_value[feature]]
