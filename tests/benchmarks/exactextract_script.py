"""What a user of exactextract would run on the benchmark's project, in one process. It loads nothing of treeledger.

python -m tests.benchmarks.exactextract_script PROJECT STRATEGY
"""

import sys
import time
import tomllib
from pathlib import Path

import geopandas
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import rasterio
import shapely
from exactextract import exact_extract
from exactextract.raster import RasterioRasterSource


def raster_paths(project):
    return [raster["path"] for raster in tomllib.loads((project / "treeledger.toml").read_text())["rasters"]]


def by_block(shapes, path):
    """The order of the shapes by row of blocks, and then from west to east."""
    x, y = shapely.get_coordinates(shapely.centroid(shapes)).T
    with rasterio.open(path) as dataset:
        return np.lexsort((x, (dataset.bounds.top - y) // (dataset.block_shapes[0][0] * dataset.res[1])))


def zonal_means(paths, strategy, shapes):
    """A row for each shape and a column for each band, and the CPU seconds that they took."""
    start = time.process_time()
    with rasterio.Env(GDAL_CACHEMAX=1024 * 2**20):
        datasets = [rasterio.open(path) for path in paths]
        bands = [
            RasterioRasterSource(dataset, band, name=f"b{number}_{band}")
            for number, dataset in enumerate(datasets)
            for band in dataset.indexes
        ]
        farms = geopandas.GeoDataFrame(geometry=shapes, crs=datasets[0].crs)
        means = exact_extract(bands, farms, "mean", strategy=strategy, output="pandas", max_cells_in_memory=2**21)
    return means.to_numpy(float), time.process_time() - start


def main(project, strategy):
    areas, paths = pq.read_table(project / "areas.parquet"), raster_paths(project)
    with rasterio.open(paths[0]) as dataset:
        shapes = geopandas.GeoSeries.from_wkt(areas["geometry"].to_numpy(), crs=4326).to_crs(dataset.crs).to_numpy()
    order = by_block(shapes, paths[0])
    means, _ = zonal_means(paths, strategy, shapes[order])
    table = {"area_id": areas["area_id"].take(order)} | {f"band_{n}": column for n, column in enumerate(means.T)}
    pq.write_table(pa.table(table), project.with_name("exactextract.parquet"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
