"""Small synthetic rasters and scenes, and the shortest way from them to zonal statistics."""

import json
from contextlib import closing

import numpy as np
import pyarrow as pa
import pyproj
import rasterio
import shapely
from affine import Affine

from ingest.rasters.catalogue import load_catalogue
from ingest.rasters.raw_tables import raster_tables
from ingest.rasters.zonal.engine import extract
from ingest.rasters.zonal.zone_table import PLOT_COLUMNS, zone_table
from ingest.rasters.zonal.zones import Zones
from ingest.settings import Settings

UTM = "EPSG:32636"
WEST, NORTH = 600_000, 100_000
TILED = {"tiled": True, "blockxsize": 16, "blockysize": 16}


def write_raster(path, values, size=10, crs=UTM, corner=(WEST, NORTH), driver="GTiff", about=None, **options):
    """`about` sets attributes of the dataset, such as scales or descriptions."""
    values = np.asarray(values)
    planes = values.reshape(-1, *values.shape[-2:])
    path.parent.mkdir(parents=True, exist_ok=True)
    options.setdefault("transform", Affine(size, 0, corner[0], 0, -size, corner[1]))
    count, height, width = planes.shape
    with rasterio.open(path, "w", driver, width, height, count, crs, dtype=values.dtype, **options) as dataset:
        dataset.write(planes)
        for name, value in (about or {}).items():
            setattr(dataset, name, value)
    return path


def write_scene(folder, bands, metadata=None, shape=(4, 4), **options):
    """`bands` maps a file's stem to its values, or to one value for every pixel."""
    for band, values in bands.items():
        dtype = np.float32 if band.upper() in ("VV", "VH") else np.uint16
        values = np.full(shape, values) if np.isscalar(values) else np.asarray(values)
        write_raster(folder / f"{band}.tif", values.astype(dtype), **options)
    if metadata is not None:
        (folder / "metadata.json").write_text(json.dumps(metadata))


def write_vector(path, features):
    rows = [{"type": "Feature", "properties": p, "geometry": shapely.geometry.mapping(shape)} for shape, p in features]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": rows}))


def lonlat(shape, crs=UTM):
    project = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform
    return shapely.transform(shape, project, interleaved=False)


def on_pixels(shape, size=10):
    """A shape drawn in columns and rows of the usual grid, in longitude and latitude."""
    return lonlat(shapely.transform(shape, lambda points: points * (size, -size) + (WEST, NORTH)))


def pixel_box(left, top, right, bottom):
    return on_pixels(shapely.box(left, top, right, bottom))


def random_farms(generator, count, extent, radius=3):
    """Star-shaped farms in columns and rows, some of them over the edge."""
    angles = (np.arange(7) + generator.uniform(0, 0.9, (count, 7))) * 2 * np.pi / 7
    reach = generator.uniform(0.4, 1, (count, 7)) * radius
    centres = generator.uniform(-1, extent + 1, (count, 1, 2))
    return shapely.polygons(centres + np.stack([reach * np.cos(angles), reach * np.sin(angles)], axis=-1))


def settings_with(**sections):
    return Settings.model_validate({"project": {"name": "Test"}, **sections})


def catalogue_of(project, shapes=None, **sections):
    """With `shapes`, scenes are chosen and sampled by them, as in a run."""
    zones = None if shapes is None else lambda: Zones.from_shapes(shapes)
    return load_catalogue(project, settings_with(**sections), project / "cache", zones)


def findings_of(project, shapes, **sections):
    """The findings of a run's rasters over areas of these shapes, by code."""
    ids, none = [f"F{number}" for number in range(len(shapes))], pa.array([], pa.string())
    areas = pa.table({"area_id": ids, "stratum": ids, "geometry": shapely.to_wkt(shapes, rounding_precision=-1)})
    zones = zone_table(pa.table(dict.fromkeys(PLOT_COLUMNS, none)), areas)
    catalogue, settings = catalogue_of(project, shapes, **sections), settings_with(**sections)
    tables, findings = raster_tables(catalogue, zones, project / "cache", settings.extraction, lambda *_: None)
    tables["zonal_statistics"].read_all()
    return {finding.code: finding for finding in findings}


class Zonal(dict):
    """Statistics by layer name and date, and by name alone for a name's last date."""

    def __init__(self, project, shapes, cache="cache", progress=lambda *_: None, **sections):
        settings = settings_with(**sections)
        self.catalogue = load_catalogue(project, settings, project / cache)
        zones = Zones.from_shapes(shapes)
        with closing(extract(self.catalogue.layers, zones, project / cache, settings.extraction, progress)) as result:
            self.tasks_run = result.tasks_run
            for layer in self.catalogue.layers:
                self[layer.name] = self[layer.name, str(layer.date)] = result.statistics(layer)

    def bits(self):
        return {key: np.array(statistics).tobytes() for key, statistics in self.items()}


def one_layer(project, shapes, path="layer.tif", **keys):
    return Zonal(project, shapes, rasters=[{"name": "layer", "path": path, **keys}])["layer"]
