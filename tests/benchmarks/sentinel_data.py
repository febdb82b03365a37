"""A synthetic project for the Sentinel benchmark: a scene of each sensor a month, laid out as a fetch stores them."""

import json
import sys
from pathlib import Path

import numpy as np

from tests.benchmarks.raster_data import MONTHS, write_project
from tests.rasters import write_raster

# Each band's pixel in m, and its usual stored number, which includes the offset of 1000.
OPTICAL = {"B02": (10, 1400), "B03": (10, 1700), "B04": (10, 1500), "B08": (10, 4000), "B05": (20, 2100)}
OPTICAL |= {"B06": (20, 3200), "B07": (20, 3700), "B8A": (20, 4100), "B11": (20, 2900), "B12": (20, 2000)}
RADAR = {"VV": 0.15, "VH": 0.035}
LOOKS = 4
LAYOUT = {"tiled": True, "blockxsize": 256, "blockysize": 256, "compress": "deflate", "zlevel": 1}
SETTINGS = """
[[scenes]]
sensor = "sentinel-2"
path = "s2"

[[scenes]]
sensor = "sentinel-1"
path = "s1"

[extraction]
radar_months = "all"
"""


def patches(values, size):
    return values.repeat(size, 0).repeat(size, 1)


def write_month(project, month, side):
    """Patches of land cover under noise or speckle, with cloud over about 3% of the optical scene."""
    generator, day = np.random.default_rng(month), f"2023-{month:02}-15"
    optical, radar = project / "s2" / day, project / "s1" / day
    if (optical / "item.json").exists():
        return
    for band, power in RADAR.items():
        ground = patches(power * generator.uniform(0.3, 1.7, (side // 16,) * 2).astype("float32"), 16)
        speckle = generator.standard_gamma(LOOKS, (side, side), "float32") / LOOKS
        write_raster(radar / f"{band}.tif", ground * speckle, nodata=-32768, **LAYOUT)
    for band, (size, level) in OPTICAL.items():
        values = patches(generator.integers(level - 200, level + 200, (side // 16,) * 2, "uint16"), 160 // size)
        values += generator.integers(0, 64, values.shape, "uint8")
        write_raster(optical / f"{band}.tif", values, size, nodata=0, **LAYOUT)
    classes = np.where(generator.random((side // 64,) * 2) < 0.03, 9, 4).astype("uint8")
    write_raster(optical / "SCL.tif", patches(classes, 32), 20, nodata=0, **LAYOUT)
    (optical / "item.json").write_text(json.dumps({"properties": {"s2:processing_baseline": "05.00"}}))


if __name__ == "__main__":
    folder, (farms, side_pixels) = Path(sys.argv[1]), map(int, sys.argv[2:])
    settings = write_project(folder, [], farms, side_pixels) / "treeledger.toml"
    settings.write_text(settings.read_text() + SETTINGS)
    for number in range(1, MONTHS + 1):
        write_month(folder, number, side_pixels)
