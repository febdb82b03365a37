"""Spooled columns are the same data, and the short cuts for long tables agree with `find`."""

import geopandas
import numpy as np
import pyarrow as pa
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from ingest import spool
from ingest.inputs import read_inputs
from ingest.settings import Settings
from ingest.tables.values.arrays import coded, has_repeats, lacking

CELLS = st.lists(st.tuples(st.sampled_from(["a", "b", "c", None]), st.sampled_from([1, 2, None])), max_size=6)


def test_rows_come_back_from_the_file_as_they_went_in(monkeypatch):
    monkeypatch.setattr(spool, "BYTES_IN_MEMORY", 100)
    table = pa.table({"text": [None if number % 7 == 0 else "x" * number for number in range(100)], "n": range(100)})
    batches = spool.spooled(table.to_batches(9))
    assert not batches[-1]["text"].buffers()[2].is_mutable  # it is the read-only file
    assert pa.Table.from_batches(batches) == table
    for rows in (np.array([0, 8, 9, 55, 99]), np.empty(0, int)):
        assert spool.Rows(pa.Table.from_batches(batches)).take(rows) == table.take(rows)


@pytest.mark.parametrize("name", ["areas.csv", "areas.parquet", "areas.gpkg"])
def test_a_spooled_file_of_farms_gives_the_same_table(tmp_path, monkeypatch, name):
    corners = 36 + np.arange(50) / 1000
    shapes = shapely.box(corners, 0, corners + 0.0012, 0.001)
    shapes[3] = None
    farms = geopandas.GeoDataFrame({"area_id": [f"A{number}" for number in range(50)]}, geometry=shapes, crs=4326)
    {"csv": farms.to_csv, "parquet": farms.to_parquet, "gpkg": farms.to_file}[name[6:]](tmp_path / name, index=False)
    expected = read_inputs(tmp_path, Settings(project={"name": "Test"}))
    monkeypatch.setattr(spool, "BYTES_IN_MEMORY", 0)
    monkeypatch.setattr("ingest.tables.formats.delimited.FAST_PATH_BYTES", 0)
    spooled = read_inputs(tmp_path, Settings(project={"name": "Test"}))
    assert spooled.tables["areas"] == expected.tables["areas"]
    assert spooled.findings == expected.findings
    assert spooled.tables["areas"]["geometry"].null_count == 1


@settings(max_examples=60, derandomize=True, deadline=None)
@given(CELLS, CELLS, st.sets(st.sampled_from("abc")))
def test_repeats_and_unknown_ids_are_those_that_python_finds(one, other, known):
    def part(cells):
        ids, years = (pa.array([cell[at] for cell in cells], kind) for at, kind in enumerate([pa.string(), pa.int32()]))
        return pa.table({"id": coded(ids), "year": years})

    rows, cells = pa.concat_tables([part(one), part(other)]), one + other
    assert has_repeats(rows, ["id", "year"]) == (len(set(cells)) < len(cells))
    among = pa.table({"id": pa.array(sorted(known), pa.string())})
    assert lacking(rows, among, ["id"]).tolist() == [cell[0] not in known for cell in cells]
