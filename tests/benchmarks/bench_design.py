"""What sample design adds to a run, for 100,000 farms on 8 layers: python -m tests.benchmarks.bench_design [--quick]

It times all that the asset does between reading the areas and writing its tables, imports and field pack included.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
import shapely
from pyproj import Transformer
from rasterio.transform import from_origin

from tests.benchmarks.measure import measure

UTM, WEST, NORTH = "EPSG:32737", 250_000, 9_950_000
BLOCK_M = 250
TABLE_1_CELLS_M = {
    "ndvi": 10,
    "land_cover": 10,
    "elevation": 30,
    "slope": 30,
    "soil_type": 250,
    "precipitation": 5000,
    "temperature": 11_000,
    "temperature_anomalies": 11_000,
}
CLASSES = {"land_cover": 11, "soil_type": 30}


def write_areas(folder, count, rng):
    """Blocks of four adjoining eight-sided farms with GPS noise. More than half are under 1 ha and must be merged."""
    per_side = int(np.ceil(np.sqrt(count / 4)))
    origins = np.mgrid[:per_side, :per_side].reshape(2, -1).T[: count // 4] * BLOCK_M + 10
    cuts = np.stack([origins, origins + rng.uniform(40, 160, origins.shape), origins + 200])
    boxes = [
        shapely.box(cuts[i, :, 0], cuts[j, :, 1], cuts[i + 1, :, 0], cuts[j + 1, :, 1]) for i in (0, 1) for j in (0, 1)
    ]
    corners = shapely.get_coordinates(np.concatenate(boxes)).reshape(-1, 5, 2)
    rings = np.stack([corners[:, :4], (corners[:, :4] + corners[:, 1:]) / 2], axis=2).reshape(-1, 8, 2)
    farms = shapely.polygons((rings + rng.normal(0, 1, rings.shape)) * [1, -1] + [WEST, NORTH])
    in_degrees = shapely.transform(farms, Transformer.from_crs(UTM, 4326, always_xy=True).transform, interleaved=False)
    areas = pd.DataFrame({"area_ha": shapely.area(farms) / 10_000, "geometry": shapely.to_wkt(in_degrees, 8)})
    strata = np.tile(np.where(origins[:, 0] < per_side * BLOCK_M / 2, "west", "east"), 4)
    areas.assign(area_id=areas.index.astype(str), stratum=strata).to_parquet(folder / "farms.parquet")
    return per_side * BLOCK_M


def write_layers(folder, cells_m, side_m, rng):
    settings = '[project]\nname = "Benchmark"\n[sampling]\nplots_per_stratum = 60\n'
    for name, cell_m in cells_m.items():
        size = side_m // cell_m + 1
        waves = np.sin(np.arange(size) * cell_m / rng.uniform(300, 4000, (2, 1)), dtype="float32")
        values = 0.5 + 0.2 * (waves[0] + waves[1][:, None]) + 0.1 * rng.random((size, size), dtype="float32")
        values = (values * CLASSES[name]).astype("uint8") if name in CLASSES else values
        profile = {"height": size, "width": size, "count": 1, "dtype": values.dtype, "crs": UTM}
        profile |= {"transform": from_origin(WEST, NORTH, cell_m, cell_m), "tiled": True, "compress": "deflate"}
        with rasterio.open(folder / f"{name}.tif", "w", **profile, zlevel=1) as raster:
            raster.write(values, 1)
        kind = "categorical" if name in CLASSES else "continuous"
        settings += f'[[rasters]]\nname = "{name}"\npath = "{name}.tif"\nkind = "{kind}"\n'
    (folder / "treeledger.toml").write_text(settings)


def design(folder):
    from dagster_project.outputs.field_pack.write import write_field_pack
    from dagster_project.project.sampling import design_sample, with_wkt
    from ingest.settings.load import load_settings

    settings = load_settings(folder)
    result = design_sample(folder, settings, pd.read_parquet(folder / "farms.parquet"))
    write_field_pack(result.pack, folder / "field_pack", settings.project)
    candidates = with_wkt(result.candidates)
    print(len(candidates), (candidates["n_areas"] > 1).sum(), candidates["is_selected"].sum())


def main(count):
    print(f"{'layers':<22}{'farms':>9}{'candidates':>12}{'merged':>9}{'selected':>10}{'seconds':>9}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, rng = Path(scratch), np.random.default_rng(1)
        side_m = write_areas(folder, count, rng)
        for label, cells_m in (
            ("8, as in Table 1", TABLE_1_CELLS_M),
            ("8, all at 10 m", dict.fromkeys(TABLE_1_CELLS_M, 10)),
        ):
            write_layers(folder, cells_m, side_m, rng)
            run = measure("-m", "tests.benchmarks.bench_design", "--design", folder)
            candidates, merged, selected = map(int, run.output.split())
            print(
                f"{label:<22}{count:>9,}{candidates:>12,}{merged:>9,}{selected:>10}{run.seconds:>9.1f}{run.peak_mb:>9.0f}"
            )


if __name__ == "__main__":
    if "--design" in sys.argv:
        design(Path(sys.argv[-1]))
    else:
        main(5_000 if "--quick" in sys.argv else 100_000)
