from types import SimpleNamespace

import ibis
import numpy as np
import pandas as pd
import pytest
from shapely import box

from ml.vt0005.pixels import TablePixels, plot_scale_cells, possible_pixels
from ml.vt0005.units import sampled_shapes, wall_to_wall_shapes

STRATA = pd.DataFrame(
    {
        "stratum": ["west", "east"],
        "area_ha": None,
        "geometry": [box(0, 0, 0.01, 0.01).wkt, box(0.01, 0, 0.02, 0.01).wkt],
    }
)
NO_AREAS = pd.DataFrame(columns=["area_id", "stratum", "area_ha", "geometry"])
SQUARE_HA = 1113.2 * 1105.7 / 1e4  # 0.01 degrees each way, at the equator


def batch(col, area_m2, values):
    zeros = np.zeros(len(col), int)
    columns = {"col": np.array(col), "area_m2": np.array(area_m2, float), "values": np.array(values, float)[:, None]}
    return SimpleNamespace(zone=zeros, row=zeros, **columns)


def test_pixels_are_averaged_to_plot_scale_across_batches_and_by_valid_area():
    batches = [batch([0], [100], [10]), batch([1, 2, 3], [25, 100, 100], [20, 7, np.nan])]
    cells, values = plot_scale_cells(batches, np.array(["strip"]), ["height"], side=2)
    assert cells.to_numpy().tolist() == [["strip", 0.0125], ["strip", 0.01]]
    assert list(values.height) == [12, 7]


def test_units_are_cut_along_strata():
    strip = box(0.005, 0, 0.02, 0.01).wkt
    units = pd.DataFrame(
        {
            "unit_id": ["both", "named", "named", "away", "blank"],
            "stratum": [None, "west", "west", None, None],
            "geometry": [strip, strip, strip, box(5, 5, 6, 6).wkt, None],
        }
    )
    shapes, findings = sampled_shapes(STRATA, NO_AREAS, units)
    assert shapes[["stratum", "unit_id"]].to_numpy().tolist() == [["east", "both"], ["west", "both"], ["west", "named"]]
    assert list(shapes.size_ha / SQUARE_HA) == pytest.approx([1, 0.5, 0.5], rel=1e-3)
    assert [each["code"] for each in findings] == ["unit_outside_strata"] * 2
    assert sampled_shapes(STRATA, NO_AREAS, units[:0])[0].empty


def test_wall_to_wall_falls_back_on_areas_and_keeps_those_without_a_shape_as_gaps():
    areas = pd.DataFrame(
        {
            "area_id": ["a", "b", "c"],
            "stratum": ["west", "east", "east"],
            "area_ha": 7.0,
            "geometry": [*STRATA.geometry, None],
        }
    )
    shapes = wall_to_wall_shapes(STRATA.assign(geometry=[STRATA.geometry[0], None]), areas)
    sizes = shapes.groupby("stratum").size_ha.sum().to_dict()
    assert sizes == pytest.approx({"west": SQUARE_HA, "east": SQUARE_HA + 7}, rel=1e-3)


@pytest.mark.parametrize(("stratum_ha", "squares"), [(2 * SQUARE_HA, 2), (None, 2), (50 * SQUARE_HA, 4)])
def test_units_are_cut_to_the_farms_of_a_stratum_that_is_no_more_than_them(stratum_ha, squares):
    strata = pd.DataFrame({"stratum": ["s"], "area_ha": stratum_ha, "geometry": None})
    farms = pd.DataFrame({"area_id": ["a", "b"], "stratum": "s", "area_ha": SQUARE_HA, "geometry": STRATA.geometry})
    units = pd.DataFrame({"unit_id": ["strip"], "stratum": None, "geometry": box(-0.01, 0, 0.03, 0.01).wkt})
    assert list(sampled_shapes(strata, farms, units)[0].size_ha / SQUARE_HA) == pytest.approx([squares], rel=1e-3)


def test_a_supplied_value_that_cannot_be_true_is_a_gap():
    rows = {"zone_type": ["pixel", "pixel", "plot"], "value": [0.5, 7.0, 0.3], "is_possible": [True, False, True]}
    place = {"zone_id": "u", "stratum": "s", "source_file": "f", "source_sheet": "", "source_row": [2, 3, 4]}
    supplied = ibis.memtable(pd.DataFrame(rows | place | {"predictor": "ndvi"}))
    pixels = TablePixels(possible_pixels(supplied)).read("s", ["ndvi"], 2500)
    assert (list(pixels.values.ndvi), pixels.expected_ha) == ([0.5], 2)
