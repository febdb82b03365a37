"""Elevation, land cover, climate, soil and E."""

import datetime
from types import SimpleNamespace

import pytest
import rasterio

from ingest.fetch.manifest import Manifest
from tests.ingest.fetch.world import FARMS, fetch, square, write_project

LAYERS = ["elevation", "land_cover", "rainfall", "temperature", "soil", "stress_e"]


def at_farms(project, pattern, band=1):
    """The values at the two farms, from whichever file has data there."""
    found = set()
    for path in sorted((project / "fetched").glob(pattern)):
        with rasterio.open(path) as file:
            for values in file.sample(
                [square(*place).centroid.coords[0] for place in FARMS.values()], band, masked=True
            ):
                found |= {round(value * file.scales[0] + file.offsets[0], 4) for value in values.compressed().tolist()}
    return found


def test_each_layer_arrives_with_its_values_and_a_second_fetch_asks_for_nothing(world, tmp_path):
    assert not any(
        outcome.has_failed or outcome.findings for outcome in fetch(write_project(tmp_path, world, LAYERS)).values()
    )

    assert at_farms(tmp_path, "elevation/*.tif") == {1200}
    assert at_farms(tmp_path, "land_cover/*.tif") == {40}
    assert at_farms(tmp_path, "rainfall/2022/*.tif") == set(range(10, 130, 10))
    assert at_farms(tmp_path, "temperature/2022/tmin.tif", band=3) == {13}
    assert at_farms(tmp_path, "soil/*.tif") == {0, 10}
    assert at_farms(tmp_path, "stress_e/*.tif") == {0.25}
    assert not {"/soil/2.tif", "/cover2020.tif"} & {request.path for request in world.requests}
    assert "commercial" in Manifest(tmp_path).entries("stress_e")[0].source.licence

    world.reset()
    fetch(tmp_path)
    assert world.requests == []


def test_whole_files_are_downloaded_once_for_all_projects(world, tmp_path_factory):
    for _ in range(2):
        world.reset()
        fetch(project := write_project(tmp_path_factory.mktemp("project"), world, ["temperature", "stress_e"]))
    assert world.requests == [] and at_farms(project, "stress_e/*.tif") == {0.25}


def test_a_year_that_is_not_published_in_full_gives_way_to_the_one_before(world, tmp_path, monkeypatch):
    today = SimpleNamespace(today=lambda: datetime.date(2024, 1, 10))
    monkeypatch.setattr("ingest.fetch.layers.climate.datetime", SimpleNamespace(date=today))
    january = (world.folder / "rain.2022.01.tif").read_bytes()
    world.answer = lambda request: (200, {}, january) if "2023.0" in request.path else None

    for layer, outcome in fetch(write_project(tmp_path, world, ["rainfall", "temperature"], [2024])).items():
        assert [finding.message for finding in outcome.findings] == [f"The {layer} of 2023 is not published in full."]
        assert [path.name for path in (tmp_path / "fetched" / layer).iterdir()] == ["2022"]


def test_a_source_that_fails_does_not_hold_up_the_others(world, tmp_path):
    outcomes = fetch(write_project(tmp_path, world, ["rainfall", "soil"], [2010]))
    assert outcomes["rainfall"].has_failed and "[fetch.addresses]" in outcomes["rainfall"].summary
    assert at_farms(tmp_path, "soil/*.tif") == {0, 10}


@pytest.mark.parametrize("layer", ["temperature", "stress_e", "soil"])
def test_an_error_page_is_not_kept(world, tmp_path, layer):
    world.answer = lambda request: (200, {}, b"<html>Down for repairs</html>")
    assert fetch(write_project(tmp_path, world, [layer]))[layer].has_failed
    world.reset()
    assert not fetch(tmp_path)[layer].has_failed


def test_farms_beyond_a_layer_are_reported(world, tmp_path):
    outcome = fetch(write_project(tmp_path, world, ["elevation"], farms=FARMS | {"away": (90_000, 0)}))["elevation"]
    assert [finding.message for finding in outcome.findings] == [
        "The source has no elevation for 1 of 3 farms and plots."
    ]
