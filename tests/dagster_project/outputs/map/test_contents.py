import base64
import gzip
import json
import re
from itertools import accumulate

import duckdb
import pytest
import shapely
from pydantic import ValidationError

from dagster_project.outputs.map import cells, write_map
from ingest.settings.project import MapSettings
from tests.dagster_project.outputs.map.programmes import landscape, village
from tests.warehouses import make_warehouse


def contents(warehouse):
    """What the page is given, with each table as a list of rows."""
    write_map(warehouse, page := warehouse.with_name("map.html"))
    [packed] = re.findall(r'id="data"[^>]*>([^<]*)<', page.read_text(encoding="utf-8"))
    data = json.loads(gzip.decompress(base64.b64decode(packed)))
    tables = data.pop("tables")
    return data | {
        name: [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
        for name, table in tables.items()
    }


def outline(farm):
    return [
        [
            (farm["longitude"] + east / 1e6, farm["latitude"] + north / 1e6)
            for east, north in zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)
        ]
        for steps in farm["rings"]
    ]


def test_a_run_publishes_the_map_of_its_warehouse(demo, tmp_path):
    write_map(demo.output / "warehouse.duckdb", tmp_path / "map.html")

    assert (tmp_path / "map.html").read_bytes() == (demo.output / "map.html").read_bytes()
    assert (tmp_path / "map.html").stat().st_size < 2_000_000


def test_only_trouble_of_its_own_flags_a_farm(tmp_path):
    farms = contents(village(tmp_path / "w.duckdb"))["farms"]

    assert {farm["id"][:4] for farm in farms if farm["is_flagged"]} == {"A2", "A3", "=1+1", "</sc"}


def test_outlines_keep_their_parts_and_holes_and_lose_only_needless_corners(tmp_path):
    holed = shapely.box(10, 10, 10.01, 10.01) - shapely.box(10.004, 10.004, 10.006, 10.006)
    shapes = {
        "parts": shapely.MultiPolygon([holed, shapely.box(10.02, 10, 10.03, 10.01)]),
        "round": shapely.Point(10, 10).buffer(0.01, quad_segs=2000),
        "unreadable": None,
    }
    areas = [
        {"area_id": name, "geometry": shape.wkt if shape else "POLYGON ((", "longitude": 10.005, "latitude": 10.005}
        for name, shape in shapes.items()
    ]

    parts, circle, unreadable = contents(make_warehouse(tmp_path / "w.duckdb", areas=areas))["farms"]

    assert [shapely.Polygon(ring).area for ring in outline(parts)] == pytest.approx([1e-4, 4e-6, 1e-4])
    assert len(outline(circle)[0]) <= 500
    assert shapely.Polygon(outline(circle)[0]).hausdorff_distance(shapes["round"]) < 1e-5  # a metre
    assert unreadable["rings"] is None


def test_a_figure_that_json_cannot_hold_is_missing(tmp_path):
    [farm] = contents(make_warehouse(tmp_path / "w.duckdb", areas=[{"area_id": "A", "area_ha": float("nan")}]))["farms"]

    assert farm["area_ha"] is None


def test_a_large_programme_is_summed_up_in_cells_and_lists_its_flagged_farms(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 40)

    data = contents(landscape(tmp_path / "w.duckdb", 1600, {"map.max_farms": "20"}))

    # 40 by 40 farms, 0.002 degrees apart: cells of 0.016 degrees hold 8 by 8 of them.
    assert [(cell["degrees"], cell["farms"], cell["area_ha"]) for cell in data["cells"]] == [(0.016, 64, 128)] * 25
    assert sum(cell["flagged"] for cell in data["cells"]) == data["totals"]["flagged"] == 16
    assert all(cell["claimable_tco2e_ha"] == round(6 * (64 - cell["flagged"]) / 128, 3) for cell in data["cells"])
    first = {(row["start_year"], row["year"]): row["t_ha"] for row in data["cell_years"] if row["owner"] == 0}
    assert (first[2022, 2022], first[2024, 2024], first[2022, 2024]) == (13.5, 19.5, 6)
    assert (len(data["farms"]), sum(farm["is_flagged"] for farm in data["farms"])) == (20, 16)


def test_a_sample_leaves_counts_exact_and_a_change_is_that_of_farms_with_both_years(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 40)
    monkeypatch.setattr(cells, "SAMPLED_FARMS", 800)
    warehouse = landscape(tmp_path / "w.duckdb", 1600, {"map.max_farms": "20"})
    with duckdb.connect(str(warehouse)) as connection:
        connection.execute("delete from marts.area_predictions where year = 2024 and area_id[2:]::integer % 8 < 4")

    data = contents(warehouse)

    assert all(16 <= cell["sampled"] < cell["farms"] == 64 for cell in data["cells"])
    assert [row["t_ha"] for row in data["cell_years"] if (row["start_year"], row["year"]) == (2022, 2024)] == [6] * 25


@pytest.mark.parametrize("address", ["tiles/{z}/{x}/{y}", "https://a.test/{z}/{x}", "https://a.test; b/{z}/{x}/{y}"])
def test_an_unusable_tile_address_is_refused(address):
    with pytest.raises(ValidationError, match="give an address such as"):
        MapSettings(tiles=address)
