"""A lattice of pixels on the earth."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pyproj
import shapely
from affine import Affine
from rasterio.windows import Window

LONLAT = "EPSG:4326"
Bounds = tuple[float, float, float, float]
_ALIGNED_WITHIN_PIXELS = 1e-4


@lru_cache(maxsize=256)
def parse_crs(crs: str) -> pyproj.CRS:
    return pyproj.CRS.from_user_input(crs)


@lru_cache(maxsize=256)
def standard_crs(crs: str) -> str:
    """One WKT for a coordinate system, however a file spells it, so that equal grids compare equal."""
    parsed = parse_crs(crs).to_2d()
    code = parsed.to_epsg(min_confidence=90)
    return (pyproj.CRS.from_epsg(code) if code else parsed).to_wkt()


@lru_cache(maxsize=256)
def transformer(source: str, target: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(parse_crs(source), parse_crs(target), always_xy=True)


@dataclass(frozen=True)
class Grid:
    """`transform` takes a column and a row to x and y in `crs`, which is WKT."""

    crs: str
    transform: Affine
    width: int
    height: int

    @cached_property
    def is_geographic(self) -> bool:
        return parse_crs(self.crs).is_geographic

    @cached_property
    def pixel_area_m2(self) -> float:
        """At the centre of the grid."""
        return float(self.pixel_areas_m2(np.array([self.height / 2]))[0])

    @property
    def resolution_m(self) -> float:
        return math.sqrt(self.pixel_area_m2)

    @cached_property
    def lonlat_bounds(self) -> Bounds:
        """West exceeds east where the grid crosses the antimeridian."""
        x, y = self.to_xy(np.array([0, self.width] * 2), np.repeat([0, self.height], 2))
        return transformer(self.crs, LONLAT).transform_bounds(x.min(), y.min(), x.max(), y.max(), densify_pts=64)

    @cached_property
    def footprint(self) -> shapely.Geometry:
        """The outline in longitude and latitude."""
        outline = shapely.segmentize(shapely.box(0, 0, self.width, self.height), max(self.width, self.height) / 8)
        return shapely.make_valid(self.to_lonlat(outline))

    def pixel_areas_m2(self, rows: np.ndarray) -> np.ndarray:
        """The area of a pixel centred on each of `rows`, on the ellipsoid for a grid in degrees."""
        size = abs(self.transform.determinant)
        if not self.is_geographic:
            return np.full(len(rows), size * parse_crs(self.crs).axis_info[0].unit_conversion_factor ** 2)
        east_m, north_m = metres_per_degree(self.to_xy(np.zeros(1), rows)[1])
        return size * east_m * north_m

    def to_xy(self, columns: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a, b, c, d, e, f = self.transform[:6]
        return a * columns + b * rows + c, d * columns + e * rows + f

    def to_pixels(self, x: np.ndarray, y: np.ndarray, crs: str) -> tuple[np.ndarray, np.ndarray]:
        """Fractional columns and rows of points in any coordinate system. Not finite where there are none."""
        if crs != self.crs:
            x, y = transformer(crs, self.crs).transform(x, y)
        a, b, c, d, e, f = self.transform[:6]
        with np.errstate(invalid="ignore"):
            x, y = x - c, y - f
            if b == d == 0:
                return x / a, y / e
            return (e * x - b * y) / self.transform.determinant, (a * y - d * x) / self.transform.determinant

    def to_lonlat(self, shape: shapely.Geometry) -> shapely.Geometry:
        """A shape in columns and rows, in longitude and latitude."""
        project = transformer(self.crs, LONLAT).transform
        return shapely.transform(shape, lambda x, y: project(*self.to_xy(x, y)), interleaved=False)

    @property
    def columns_per_turn(self) -> float | None:
        """Columns in 360 degrees. Climate grids often run from 0 to 360, so longitudes must be wrapped onto them."""
        return 360 / abs(self.transform.a) if self.is_geographic and self.transform.is_rectilinear else None

    def cut(self, window: Window) -> "Grid":
        a, b, _, d, e, _ = self.transform[:6]
        x, y = self.to_xy(window.col_off, window.row_off)
        return Grid(self.crs, Affine(a, b, x, d, e, y), int(window.width), int(window.height))

    def window_of(self, other: "Grid") -> Window | None:
        """Where `other` lies in this grid, if its pixels are pixels of this lattice."""
        if other.crs != self.crs:
            return None
        corners = np.array([[0, other.width, 0], [0, 0, other.height]])
        shifts = np.array(self.to_pixels(*other.to_xy(corners[0], corners[1]), self.crs)) - corners
        column, row = map(round, shifts[:, 0])
        if np.abs(shifts - [[column], [row]]).max() > _ALIGNED_WITHIN_PIXELS:
            return None
        return Window(column, row, other.width, other.height)


def metres_per_degree(latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Eastwards and northwards, from the radii of curvature of WGS 84.

    `geometry.measure` has the same formula. This one stays here, where a change to it empties the raster cache.
    """
    geod = pyproj.Geod(ellps="WGS84")
    radians = np.radians(np.clip(latitude, -90, 90))
    flattening_term = 1 - geod.es * np.sin(radians) ** 2
    across_m = np.radians(geod.a) / np.sqrt(flattening_term)
    return across_m * np.cos(radians), across_m * (1 - geod.es) / flattening_term
