"""What a capable user would write for the Sentinel benchmark's project. It loads nothing of treeledger.

python -m tests.benchmarks.xarray_script PROJECT PROCESSES STRATEGY RESULT.npz [MONTHS]

A process takes a month at a time, computes its layers in float32, and hands them all to exactextract in one call.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import pyarrow.parquet as pq
import rioxarray
import xarray as xr
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource
from scipy import ndimage

from tests.benchmarks.exactextract_script import by_block

HIDDEN = (0, 1, 3, 8, 9, 10, 11)
STRIP_ROWS = 64
DOWN, ACROSS = np.mgrid[-3:4, -3:4]
EDGES = ((0, -1), (-1, 1), (-1, 0), (-1, -1))


def open_band(path):
    return rioxarray.open_rasterio(path, masked=True).squeeze(drop=True).astype("float32")


def optical_layers(folder):
    bands = {path.stem.lower(): open_band(path) for path in sorted(folder.glob("*.tif"))}
    is_clear = ~bands.pop("scl").isin(HIDDEN).reindex_like(bands["b04"], method="nearest")
    s2 = xr.Dataset({name: band.reindex_like(is_clear, method="nearest") for name, band in bands.items()})
    s2 = (s2 - 1000) / 10_000
    s2 = s2.where(is_clear & (s2 >= 0) & (s2 <= 1))
    return s2.assign(
        ndvi=(s2.b08 - s2.b04) / (s2.b08 + s2.b04),
        ndvire=(s2.b06 - s2.b04) / (s2.b06 + s2.b04),
        stvi1=s2.b11 * s2.b04 / s2.b08,
        stvi2=s2.b08 / (s2.b04 * s2.b12),
        stvi3=s2.b08 / (s2.b04 * s2.b11),
    )


def radar_layers(folder):
    vv, vh = (xr.apply_ufunc(in_strips, open_band(folder / f"{name}.tif")) for name in ("VV", "VH"))
    s1 = xr.Dataset({"vv": 10 * np.log10(vv), "vh": 10 * np.log10(vh), "rvi": 4 * vh / (vv + vh)})
    return s1.assign(vh_minus_vv=s1.vh - s1.vv, vh_plus_vv=s1.vh + s1.vv)


def in_strips(power):
    """Strips stay in the processor's cache. The image's edge is mirrored."""
    padded = np.pad(power, 3, "reflect")
    tops = range(0, len(power), STRIP_ROWS)
    return np.vstack([refined_lee(padded[top : top + STRIP_ROWS + 6])[3:-3, 3:-3] for top in tops])


def refined_lee(power):
    def moments(smooth, count):
        mean = smooth(power)
        return mean, (smooth(power**2) - mean**2) * (count / (count - 1))

    def square(image, down, across):
        return np.roll(image, (-2 * down, -2 * across), (0, 1))

    means, variances = moments(partial(ndimage.uniform_filter, size=3), 9)
    roughness = variances / means**2
    nine = np.stack([square(roughness, down, across) for down in (-1, 0, 1) for across in (-1, 0, 1)], axis=-1)
    speckle = np.sort(nine)[..., :5].mean(axis=-1)
    sides = [(square(means, down, across), square(means, -down, -across)) for down, across in EDGES]
    edge = np.argmax([abs(ahead - behind) for ahead, behind in sides], axis=0)
    mean, variance = np.empty_like(power), np.empty_like(power)
    for number, ((down, across), (ahead, behind)) in enumerate(zip(EDGES, sides, strict=True)):
        is_ahead = abs(ahead - means) < abs(behind - means)
        for side, is_taken in ((1, is_ahead), (-1, ~is_ahead)):
            kernel = (side * (down * DOWN + across * ACROSS) >= 0) / 28
            found = moments(partial(ndimage.correlate, weights=kernel), 28)
            for target, values in zip((mean, variance), found, strict=True):
                np.copyto(target, values, where=is_taken & (edge == number))
    signal = np.maximum((variance - mean**2 * speckle) / (1 + speckle), 0)
    return mean + signal / variance * (power - mean)


def month_means(project, farms, strategy, day):
    layers = optical_layers(project / "s2" / day).merge(radar_layers(project / "s1" / day), compat="override")
    bounds = layers.rio.bounds()
    # exactextract's own source for xarray is slower than this one.
    sources = [NumPyRasterSource(layer.values, *bounds, name=name) for name, layer in layers.items()]
    means = exact_extract(sources, farms, "mean", strategy=strategy, output="pandas", max_cells_in_memory=2**21)
    return {f"{name} {day}": means[f"{name}_mean"].to_numpy() for name in layers}


def main(project, processes, strategy, result, months=None):
    days = sorted(path.name for path in (project / "s2").iterdir())[: months and int(months)]
    example = project / "s2" / days[0] / "B04.tif"
    shapes = geopandas.GeoSeries.from_wkt(pq.read_table(project / "areas.parquet")["geometry"].to_numpy(), crs=4326)
    farms = geopandas.GeoDataFrame(geometry=shapes.to_crs(rioxarray.open_rasterio(example).rio.crs))
    order = by_block(farms.geometry.to_numpy(), example)
    work = partial(month_means, project, farms.iloc[order], strategy)
    with ProcessPoolExecutor(int(processes)) as pool:
        means = {key: values[np.argsort(order)] for month in pool.map(work, days) for key, values in month.items()}
    np.savez(result, **means)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
