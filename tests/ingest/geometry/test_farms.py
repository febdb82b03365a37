"""Farms are checked in batches and tiles, which must not show in any result."""

from collections import Counter
from datetime import date
from itertools import combinations

import numpy as np
import pytest
import shapely

from ingest import spool
from ingest.geometry import farms
from ingest.geometry.tiles import tiles
from tests.ingest.geometry.shapes import check, codes, messy_land, rectangle, swapped, wkt


@pytest.fixture
def tiny_batches(monkeypatch):
    def of(size):
        monkeypatch.setattr(farms, "FARMS_AT_ONCE", size)
        monkeypatch.setattr(spool, "BYTES_IN_MEMORY", 0)

    return of


@pytest.mark.parametrize("size", [3, 40])
def test_batches_give_the_same_bits_and_findings(tiny_batches, size):
    land = messy_land()
    tables, findings = check(**land)
    expected = {"area_overlap", "area_sliver", "repeated_id", "shape_swapped", "shape_repaired", "outside_strata"}
    assert expected <= set(codes(findings))
    tiny_batches(size)
    batched, noticed = check(**land)
    assert batched == tables
    assert Counter(noticed) == Counter(findings)


def test_every_pair_that_meets_belongs_to_one_tile():
    rng = np.random.default_rng(1)
    corners = rng.integers(0, 60, (300, 2)).astype(float)  # whole numbers, so that many edges lie on a cut
    bounds = np.hstack([corners, corners + rng.integers(1, 5, (300, 2))])
    bounds[:3] = [0, 0, 64, 64], [0, 30, 64, 31], [np.nan] * 4
    boxes, owned, sizes = shapely.box(*bounds.T), [], []
    for tile in tiles(bounds, 20):
        pairs = np.array(list(combinations(tile.rows, 2))).reshape(-1, 2).T
        pairs = pairs[:, shapely.intersects(*boxes[pairs])]
        owned += map(tuple, pairs[:, tile.owns(*bounds[pairs])].T.tolist())
        sizes.append(len(tile.rows))
    assert sorted(owned) == [pair for pair in combinations(range(300), 2) if shapely.intersects(*boxes[list(pair)])]
    assert max(sizes) <= 20


def test_a_long_farm_cedes_land_in_every_tile_that_it_crosses(tiny_batches):
    tiny_batches(4)
    row = [{"area_id": f"A{n:02}", "geometry": wkt(rectangle(200 * n, 0, 100))} for n in range(30)]
    strip = {"area_id": "B", "geometry": wkt(rectangle(0, 40, 6000, 20))}
    tables, findings = check(areas=[*row, strip])
    assert codes(findings) == ["area_overlap"] * 30
    assert tables["areas"][-1]["shared_ha"] == pytest.approx(30 * 100 * 20 / 10_000, rel=1e-3)


def test_a_batch_of_swapped_farms_is_outvoted_by_the_other_batches(tiny_batches):
    tiny_batches(2)
    shapes = [rectangle(200 * n, 0, 100) for n in range(7)]
    areas = [{"area_id": f"A{n}", "geometry": wkt(swapped(s) if n < 2 else s)} for n, s in enumerate(shapes)]
    assert [(each.area_id, each.code) for each in check(areas=areas)[1]] == [(f"A{n}", "shape_swapped") for n in (0, 1)]


def test_rows_of_one_farm_are_joined_however_far_apart_they_are_listed(tiny_batches):
    tiny_batches(2)
    areas = [{"area_id": f"A{n % 6}", "geometry": wkt(rectangle(200 * n, 0, 100))} for n in range(7)]
    areas[6]["enrolled_on"] = date(2022, 1, 1)
    first, *others = check(areas=areas)[0]["areas"]
    assert (first["area_ha"], first["enrolled_on"], len(others)) == (pytest.approx(2, rel=1e-3), date(2022, 1, 1), 5)
