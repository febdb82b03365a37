from types import SimpleNamespace

import ibis
import numpy as np
import pandas as pd
import pytest

from dagster_project.defs.vt0005_pixels import RasterPixels
from tests.rasters import pixel_box, settings_with, write_raster


def test_a_control_area_is_no_part_of_its_stratum(tmp_path):
    write_raster(tmp_path / "height.tif", np.tile(np.repeat([5.0, 30.0], 10), (10, 1)))
    shapes = [pixel_box(0, 0, 10, 10).wkt, pixel_box(10, 0, 20, 10).wkt]
    areas = pd.DataFrame({"area_id": ["a", "b"], "role": ["project", "control"], "geometry": shapes})
    tables = {"marts.areas": areas, "marts.strata": pd.DataFrame({"geometry": pd.array([None], "string")})}
    run = SimpleNamespace(
        read=lambda name: ibis.memtable(tables[name].assign(stratum="s", area_ha=1.0)),
        settings=settings_with(rasters=[{"name": "height", "path": "height.tif"}]),
        project=tmp_path,
        cache_dir=tmp_path / "cache",
    )
    pixels = RasterPixels(run, wall_to_wall=True, year=None).read("s", ["height"], 10_000)
    assert (*pixels.values.height, pixels.expected_ha) == pytest.approx((5, 1), rel=1e-2)
