"""What a run makes of fetched files and their manifest."""

import json
import subprocess
import sys

import pytest
from pydantic import ValidationError

from ingest.errors import InputError
from ingest.fetch.joining import fetched_findings, with_fetched
from ingest.fetch.manifest import Manifest, Source
from ingest.settings import Settings
from ingest.settings.fetch import FetchSettings
from tests.paths import ROOT


def joined(project, layers, **sections):
    manifest = Manifest(project)
    for layer in layers:
        (path := project / "fetched" / layer / "file.tif").parent.mkdir(parents=True)
        path.write_bytes(b"")
        manifest.record(manifest.describe(path, layer, Source(name=layer, licence="none"), "id", "http://127.0.0.1/"))
    return with_fetched(project, Settings.model_validate({"project": {"name": "p"}, "fetch": {}} | sections))


def test_fetched_layers_become_ordinary_settings(tmp_path):
    settings = joined(tmp_path, ["sentinel-2", "rainfall", "stress_e"])

    assert [scene.path for scene in settings.scenes] == ["fetched/sentinel-2"]
    assert settings.extraction.site_predictors == ["rainfall"]
    assert settings.field.stress_e_layer == "stress_e" and settings.sampling.plots_per_stratum == 30


def test_the_users_own_layer_and_design_stand(tmp_path):
    own = {"rasters": [{"name": "elevation", "path": "lidar.tif"}], "sampling": {"aocp": {}}}
    settings = joined(tmp_path, ["elevation", "soil"], **own)

    assert [raster.path for raster in settings.rasters] == ["lidar.tif", "fetched/soil/*.tif"]
    assert settings.sampling.plots_per_stratum is None


def test_a_deleted_layer_leaves_the_run(tmp_path):
    joined(tmp_path, ["soil"])
    (tmp_path / "fetched/soil/file.tif").unlink()
    assert joined(tmp_path, []).rasters == []


def test_a_run_before_the_fetch_says_so(tmp_path):
    [finding] = fetched_findings(
        tmp_path, joined(tmp_path, [], fetch={"years": [2022], "layers": ["soil", "sentinel-2"]})
    )
    assert finding.code == "fetch_not_run" and "soil, sentinel-2 2022" in finding.message


@pytest.mark.parametrize(("change", "cause"), [({"version": 2}, "newer treeledger"), ({"files": [{}]}, "damaged")])
def test_a_manifest_that_cannot_be_read_is_refused(tmp_path, change, cause):
    joined(tmp_path, ["soil"])
    path = tmp_path / "fetched/manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=cause):
        Manifest(tmp_path)


def test_a_project_with_its_own_catalogue_asks_no_other_source_by_default():
    assert "rainfall" in FetchSettings(years=[2022]).wanted
    assert FetchSettings(years=[2022], catalog="http://127.0.0.1:1").wanted == ["sentinel-2", "elevation", "land_cover"]


@pytest.mark.parametrize(
    "wrong", [{"layers": ["rainfall"]}, {"catalog": "/catalog.json"}, {"addresses": {"chirps": "http://x/{day}"}}]
)
def test_settings_that_cannot_work_are_refused(wrong):
    with pytest.raises(ValidationError):
        FetchSettings(**wrong)


def test_joining_imports_nothing_heavy_and_nothing_that_uses_the_network():
    code = "import sys, ingest.fetch.joining; print({'requests', 'numpy', 'rasterio'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
