"""Shape checks, fitting and prediction on separate worker processes, of which one is killed."""

from functools import partial

import ibis
import numpy as np
import pandas as pd

from ingest.settings.rasters import ExtractionSettings
from ingest.workers import Work, map_on_workers
from ml.model.options import ModelOptions
from ml.model.programme import fit_programme
from tests.cluster import dask_cluster
from tests.ingest.geometry.shapes import check, messy_land


def programme():
    """Plots, areas and predictors of three strata."""
    rng, strata = np.random.default_rng(1), ["a", "b", "c"]
    height = rng.uniform(2, 30, 120)
    plots = pd.DataFrame({"plot_id": [f"P{number}" for number in range(120)], "stratum": strata * 40}).assign(
        survey="2021",
        year=2021,
        survey_date=pd.Timestamp("2021-06-01").date(),
        area_id=pd.array([None] * 120, "str"),
        role=pd.array([None] * 120, "str"),
        area_m2=10_000.0,
        agb_t_ha=4 * height + rng.normal(0, 5, 120),
        latitude=rng.uniform(size=120),
        longitude=rng.uniform(size=120),
    )
    areas = pd.DataFrame({"area_id": [f"A{number}" for number in range(30)], "stratum": strata * 10, "area_ha": 2.0})
    rows = [("plot", plot, 2021, "height", value) for plot, value in zip(plots.plot_id, height, strict=True)]
    rows += [("area", area, year, "height", rng.uniform(0, 35)) for area in areas.area_id for year in (2021, 2022)]
    predictors = pd.DataFrame(rows, columns=["zone_type", "zone_id", "year", "predictor", "value"])
    frames = plots, areas.assign(geometry=pd.array([None] * 30, "str")), predictors.assign(is_categorical=False)
    return list(map(ibis.memtable, frames))


def modelled(work):
    options = ModelOptions(kinds=["linear"])
    result = fit_programme(*programme(), options, progress=work.progress, map_tasks=work.map)
    predictions = pd.concat(result.predictions).sort_values(["area_id", "year"], ignore_index=True)
    return predictions, pd.concat(result.tables["model_validation"]), result.findings


def test_a_cluster_that_loses_a_worker_gives_the_same_bits_as_one_batch_here(tmp_path, monkeypatch):
    land = messy_land()
    expected_land, expected_model = check(**land), modelled(Work(map))
    monkeypatch.setattr("ingest.geometry.farms.FARMS_AT_ONCE", 15)
    monkeypatch.setattr("ml.model.areas.BATCH_VALUES", 10)
    with dask_cluster(tmp_path) as (address, workers):

        def kill_one_midway(label, done, total):
            if label == "Finding overlaps" and done == total // 3:
                workers[0].kill()

        work = Work(partial(map_on_workers, settings=ExtractionSettings(scheduler=address)), kill_one_midway)
        predictions, validation, findings = modelled(work)
        tables, noticed = check(work=work, **land)
        assert workers[0].wait(10) != 0

    assert tables == expected_land[0]
    assert sorted(map(repr, noticed)) == sorted(map(repr, expected_land[1]))
    assert len(predictions) == 60
    pd.testing.assert_frame_equal(predictions, expected_model[0], check_exact=True)
    pd.testing.assert_frame_equal(validation, expected_model[1], check_exact=True)
    assert findings == expected_model[2]
