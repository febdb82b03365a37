"""From boundaries alone to predictors and a sample design. The expected values follow from world.py."""

import hashlib

import dagster as dg
import pytest

from dagster_project.defs.definitions import project_definitions
from dagster_project.project.folder import ProjectFolder
from tests.ingest.fetch.world import fetch, write_project

LAYERS = ["sentinel-2", "sentinel-1", "elevation", "land_cover", "rainfall", "temperature", "soil"]


@pytest.fixture
def built(build, world):
    return build("fetched", lambda folder: fetch(write_project(folder, world, LAYERS)))


def test_what_is_fetched_gives_predictors_and_a_design(built):
    rows = built.rows("select predictor, value from marts.predictors where zone_id = 'far'")
    predictors = {row["predictor"]: row["value"] for row in rows}

    assert predictors["ndvi"] == pytest.approx((3500 - 500) / (3500 + 500), abs=0.005)
    expected = {"vv": -10, "elevation": 1200, "land_cover": 40, "soil_type": 10, "rainfall": 10 * sum(range(13))}
    expected |= {"temperature_min": 11, "temperature_max": 32}
    assert {name: predictors[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert len(built.rows("select * from marts.sample_candidates where is_selected")) == 2


def test_the_sources_and_the_months_without_a_scene_are_published(built):
    rows = built.rows("select * from marts.data_sources")
    assert {row["layer"] for row in rows} == set(LAYERS)
    for row in rows:
        assert row["sha256"] == hashlib.sha256((built.folder / row["file"]).read_bytes()).hexdigest()
        assert row["is_unchanged"] and row["licence"]
    gaps = built.rows("select message from marts.findings where code = 'fetch_month_without_scene'")
    assert any("2022-02 (at best 50% cloud)" in row["message"] for row in gaps)


def test_only_the_fetch_job_downloads(built):
    definitions = project_definitions(ProjectFolder(built.folder))
    dg.Definitions.validate_loadable(definitions)
    jobs = [job.name for job in definitions.resolve_all_job_defs() if "download" in job.graph.node_names()]
    assert jobs == [definitions.resolve_schedule_def("regular_fetch").job_name] == ["fetch"]
