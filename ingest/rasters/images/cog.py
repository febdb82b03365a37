"""Writes a map window by window, as a cloud-optimised GeoTIFF."""

import math
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.windows import Window

from ingest.rasters.images.grid import Grid


def write_cog(
    path: Path,
    grid: Grid,
    blocks: Iterable[tuple[Window, np.ndarray]],
    band_names: Sequence[str],
    dtype: str = "float32",
    nodata: float = math.nan,
    tags: Mapping[str, str] | None = None,
) -> None:
    """Each block is one plane, or one for each band. NaN, and whatever no block covers, becomes `nodata`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    layout = {"compress": "deflate", "sparse_ok": True, "bigtiff": "if_safer"}
    shape = {"width": grid.width, "height": grid.height, "count": len(band_names), "dtype": dtype, "nodata": nodata}
    place = {"crs": grid.crs, "transform": grid.transform}
    # GDAL can lay out a COG only as a copy of a finished file.
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch, rasterio.Env(GDAL_CACHEMAX=128 * 2**20):
        draft = Path(scratch) / "draft.tif"
        with rasterio.open(draft, "w", "GTiff", tiled=True, zlevel=1, **layout, **shape, **place) as dataset:
            dataset.descriptions = tuple(band_names)
            dataset.update_tags(**(tags or {}))
            for window, values in blocks:
                planes = np.where(np.isnan(values), nodata, values).reshape(-1, *values.shape[-2:])
                dataset.write(planes.astype(dtype), window=window)
        resampling = "average" if np.dtype(dtype).kind == "f" else "nearest"
        rasterio.shutil.copy(draft, path, driver="COG", overview_resampling=resampling, **layout)
