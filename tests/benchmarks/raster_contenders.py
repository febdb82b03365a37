"""What the raster benchmark times, each in a process of its own. The clock starts after the imports."""

import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import rasterio
import shapely

from ingest.rasters.catalogue import load_catalogue
from ingest.rasters.raw_tables import raster_tables
from ingest.rasters.zonal.zone_table import PLOT_COLUMNS, zone_table
from ingest.settings.load import load_settings
from ingest.threads import thread_count
from tests.benchmarks.raster_data import farm_shapes
from tests.rasters import NORTH

CORES = thread_count()
TRIAL_ROWS = 512


def decode(project):
    """Every block of every band, read and thrown away."""

    def read_file(path, share):
        with rasterio.Env(GDAL_CACHEMAX=16 * 2**20), rasterio.open(path) as dataset:
            buffer = np.empty((1024, dataset.width), dataset.dtypes[0])
            for band in dataset.indexes[share::CORES]:
                for top in range(0, dataset.height, len(buffer)):
                    dataset.read(band, window=((top, top + len(buffer)), (0, dataset.width)), out=buffer)

    jobs = [(raster.path, share) for raster in load_settings(project).rasters for share in range(CORES)]
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(lambda job: read_file(*job), jobs))
    return {}


def decode_scenes(project):
    def read_file(path):
        with rasterio.Env(GDAL_CACHEMAX=16 * 2**20), rasterio.open(path) as dataset:
            dataset.read(1)

    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(read_file, project.glob("s[12]/*/*.tif")))
    return {}


def statistics(project, cache, keep):
    """From WKT and files to the stream of rows that the warehouse takes, digests and cache included."""
    settings, areas = load_settings(project), pq.read_table(project / "areas.parquet")
    plots = pa.table(dict.fromkeys(PLOT_COLUMNS, pa.array([], pa.string())))
    zones = zone_table(plots, areas.append_column("stratum", pa.nulls(len(areas), pa.string())))
    del areas
    catalogue = load_catalogue(project, settings, Path(cache), lambda: zones.zones)
    tables, _ = raster_tables(catalogue, zones, Path(cache), settings.extraction, lambda *_: None)
    values = [batch["value"].to_numpy(zero_copy_only=False) for batch in tables["zonal_statistics"] if keep]
    return catalogue.layers, keep and np.concatenate(values).reshape(len(zones.ids), -1)


def engine(project, cache, keep=None):
    _, values = statistics(project, cache, keep)
    if keep:
        np.save(keep, values)
    return {}


def scenes(project, cache, keep=None):
    layers, values = statistics(project, cache, keep)
    if keep:
        np.savez(keep, **{f"{layer.name} {layer.date}": row for layer, row in zip(layers, values.T, strict=True)})
    return {}


def peer(project, farms, side_pixels, strategy, keep=None):
    """exactextract on every core, each with a band of rows, so that none repeats another's work.

    Its farms come projected, sorted by block and with room in GDAL's cache, all to its advantage. Without `keep`
    this is a trial on the farms of the first row of blocks and on one file.
    """
    # Imported here, or geopandas and exactextract would count towards the others' memory.
    from tests.benchmarks.exactextract_script import by_block, raster_paths, zonal_means

    shapes, paths = farm_shapes(int(farms), int(side_pixels)), raster_paths(project)
    order = by_block(shapes, paths[0])
    if not keep:
        order, paths = order[NORTH - shapely.get_y(shapely.centroid(shapes[order])) < TRIAL_ROWS * 10], paths[:1]
    start = time.perf_counter()
    with ProcessPoolExecutor(CORES) as pool:
        results = list(pool.map(partial(zonal_means, paths, strategy), np.array_split(shapes[order], CORES)))
    seconds = time.perf_counter() - start
    if keep:
        np.save(keep, np.vstack([means for means, _ in results])[np.argsort(order)])
    return {"seconds": seconds, "cpu_seconds": sum(cpu_seconds for _, cpu_seconds in results)}


if __name__ == "__main__":
    contender, folder, *arguments = sys.argv[1:]
    import_module("pyarrow.dataset")  # reading Parquet would import it on the clock
    began, began_cpu = time.perf_counter(), time.process_time()
    contenders = {function.__name__: function for function in (decode, decode_scenes, engine, scenes, peer)}
    figures = contenders[contender](Path(folder), *arguments)
    print(
        json.dumps({"seconds": time.perf_counter() - began, "cpu_seconds": time.process_time() - began_cpu} | figures)
    )
