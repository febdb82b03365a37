import datetime

import numpy as np
import pyarrow as pa
import pytest

from ingest.rasters.raw_tables import raster_tables
from ingest.rasters.zonal import statistics_rows
from ingest.rasters.zonal.zone_table import PLOT_COLUMNS, zone_table
from tests.rasters import catalogue_of, pixel_box, settings_with, write_raster

NO_PLOTS = pa.table(dict.fromkeys(PLOT_COLUMNS, pa.array([], pa.string())))
DAYS = [datetime.date(2023, 1, 15), datetime.date(2023, 2, 15)]


def rows_of(project, columns):
    """Farm n has pixels 2n and 2n + 1 of one row. Pixel p holds p when undated, and 100 x month + p when dated."""
    pixels = np.arange(14, dtype="uint16")[None]
    write_raster(project / "fixed.tif", pixels, nodata=0)
    write_raster(project / "months.tif", np.stack([pixels + 100, pixels + 200]))
    entries = [{"name": "months", "path": "months.tif", "dates": DAYS}, {"name": "fixed", "path": "fixed.tif"}]
    farms = [{"area_id": f"F{n}", "geometry": pixel_box(2 * n, 0, 2 * n + 2, 1).wkt} for n in columns]
    areas = pa.Table.from_pylist(farms, pa.schema(dict.fromkeys(("area_id", "stratum", "geometry"), pa.string())))
    catalogue, zones = catalogue_of(project, rasters=entries), zone_table(NO_PLOTS, areas)
    tables, _ = raster_tables(catalogue, zones, project / "cache", settings_with().extraction, lambda *_: None)
    return [tuple(row.values())[1:] for row in tables["zonal_statistics"].read_all().to_pylist()]


@pytest.mark.parametrize("zones_per_batch", [1, 3, 4, 100])
def test_each_value_keeps_its_zone_layer_and_date_across_batches(tmp_path, monkeypatch, zones_per_batch):
    monkeypatch.setattr(statistics_rows, "_ROWS_PER_BATCH", 1)
    monkeypatch.setattr(statistics_rows, "_LEAST_ZONES_PER_BATCH", zones_per_batch)
    bases = [("fixed", None, 0), ("months", DAYS[0], 100), ("months", DAYS[1], 200)]
    expected = [(f"F{n}", name, day, base + 2 * n + 0.5, 1) for n in range(7) for name, day, base in bases]
    expected[0] = ("F0", "fixed", None, 1, 0.5)
    expected += [("F7", name, day, None, 0) for name, day, _ in bases]
    assert rows_of(tmp_path, [3, 7, 0, 6, 1, 5, 2, 4]) == [pytest.approx(row) for row in expected]


def test_no_zones_give_no_rows(tmp_path):
    assert rows_of(tmp_path, []) == []
