"""Recorded items of the public catalogues. Their addresses are worked out, and never asked for."""

import json

import numpy as np
import pytest
import shapely

from ingest.fetch.errors import UnusableError
from ingest.fetch.job import Job
from ingest.fetch.layers.sentinel1 import Sentinel1
from ingest.fetch.layers.sentinel2 import Sentinel2
from ingest.fetch.manifest import Manifest
from ingest.fetch.stac.catalogue import Catalogue
from ingest.fetch.stac.item import Item
from ingest.fetch.windows.ground import Ground
from ingest.settings import Settings
from tests.paths import DATA, needs_shared

pytestmark = needs_shared


def opened(name, project):
    document = json.loads((DATA / "catalogues" / f"{name}.json").read_text())
    settings = Settings.model_validate({"project": {"name": "p"}, "fetch": {}})
    job = Job(project, settings, settings.fetch, None, Manifest(project), project, None, None, True)
    farm = shapely.geometry.shape(document["geometry"]).representative_point().buffer(0.001)
    job.ground = Ground(np.array([farm]), 100)
    return job, Catalogue(job), Item.of(document, document["collection"], settings.fetch.catalog, job.ground)


@pytest.mark.parametrize(
    ("name", "sensor", "date"),
    [
        ("planetary-computer/sentinel-2-l2a_baseline-02.12", Sentinel2, "2019-01-01"),
        ("planetary-computer/sentinel-2-l2a_baseline-05.11", Sentinel2, "2025-03-12"),
        ("planetary-computer/sentinel-1-rtc", Sentinel1, "2025-03-11"),
        ("earth-search/sentinel-2-c1-l2a", Sentinel2, "2025-07-31"),
        ("earth-search/sentinel-2-l2a", Sentinel2, "2025-07-31"),
    ],
)
def test_each_band_leads_to_its_own_file(tmp_path, name, sensor, date):
    _, catalogue, item = opened(name, tmp_path)
    assert str(item.date) == date
    for band, names in sensor.bands.items():
        assert band in catalogue.link(item, item.asset(*names)).address.rpartition("/")[2].upper()


def test_earth_searchs_elevation_is_read_over_https_and_its_level_1c_not_at_all(tmp_path):
    _, catalogue, item = opened("earth-search/cop-dem-glo-30", tmp_path)
    assert catalogue.link(item, item.asset("data")).address.startswith(
        "https://copernicus-dem-30m.s3.amazonaws.com/Cop"
    )
    job, catalogue, item = opened("earth-search/sentinel-2-l1c", tmp_path)
    assert Sentinel2(job, catalogue).suitable([item]) == []


def test_worldcover_is_dated_by_its_start(tmp_path):
    assert opened("planetary-computer/esa-worldcover", tmp_path)[2].date.year == 2021


def test_copernicus_data_space_is_refused_for_its_format(tmp_path):
    _, catalogue, item = opened("copernicus-data-space/sentinel-2-l2a", tmp_path)
    with pytest.raises(UnusableError, match="JPEG 2000"):
        catalogue.link(item, item.asset(*Sentinel2.bands["B04"]))
