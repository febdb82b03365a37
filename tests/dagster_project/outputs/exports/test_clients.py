"""The exports in the programs that people open them with."""

import csv
import json
import os
import shutil
import subprocess

import pytest

from dagster_project.outputs.exports import write_exports
from tests.warehouses import make_warehouse

SYSTEM_PYTHON = "/usr/bin/python3"
# For each feature of a layer, the label of the rule by which QGIS draws it.
IN_QGIS = """
import json, sys
from qgis.core import QgsApplication, QgsRenderContext, QgsVectorLayer
application = QgsApplication([], False)
application.initQgis()
drawn = {}
for name in sys.argv[2:]:
    layer = QgsVectorLayer(f"{sys.argv[1]}|layername={name}", name, "ogr")
    renderer, context = layer.renderer(), QgsRenderContext()
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        keys = renderer.legendKeysForFeature(feature, context)
        drawn[feature["area_id"]] = [labels[key] for key in keys if key in labels]
    renderer.stopRender(context)
print(json.dumps(drawn), flush=True)
"""


def run(*command):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PROJ", "GDAL", "PYTHON"))}
    environment["QT_QPA_PLATFORM"] = "offscreen"
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, env=environment, timeout=300)


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clients")
    square = {"geometry": "POLYGON ((30 1, 30.001 1, 30.001 1.001, 30 1.001, 30 1))", "area_ha": 2}
    claims = {"01": 1, "=1+1": 16, "Café": 0, "point": 16}
    warehouse = make_warehouse(
        folder / "warehouse.duckdb",
        areas=[{"area_id": name} | square for name in ("01", "=1+1", "Café", "control")]
        + [{"area_id": "point", "area_ha": 2, "latitude": 1, "longitude": 30}],
        area_claims=[{"area_id": name, "area_ha": 2, "claimable_tco2e": tco2e} for name, tco2e in claims.items()],
        findings=[{"severity": "error", "code": "c", "message": "=2+2"}],
    )
    write_exports(warehouse, folder / "exports")
    return folder / "exports"


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not on the path")
def test_libreoffice_shows_ids_as_written_and_runs_no_formula(exports, tmp_path):
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", every_sheet, "--outdir", tmp_path, *exports.glob("*.xlsx"))

    with (tmp_path / "results-area_claims.csv").open(encoding="utf-8") as sheet:
        shown = {row["area_id"]: float(row["claimable_tco2e"]) for row in csv.DictReader(sheet)}
    assert shown == {"01": 1, "=1+1": 16, "Café": 0, "point": 16}
    assert any("=2+2" in path.read_text(encoding="utf-8") for path in tmp_path.glob("findings-*.csv"))


@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="GDAL's programs are not on the path")
def test_gdal_reads_the_geopackage_without_a_warning(exports):
    done = run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", exports / "results.gpkg", "areas")

    assert (done.returncode, done.stderr) == (0, "")
    farms = [feature["properties"] for feature in json.loads(done.stdout)["features"]]
    assert {farm["area_id"]: farm["claimable_tco2e"] for farm in farms} == {
        "01": 1,
        "=1+1": 16,
        "Café": 0,
        "control": None,
    }


def test_qgis_colours_the_farms_by_their_claim(exports):
    if not shutil.which(SYSTEM_PYTHON) or run(SYSTEM_PYTHON, "-c", "import qgis").returncode:
        pytest.skip("QGIS is not installed")

    done = run(SYSTEM_PYTHON, "-c", IN_QGIS, exports / "results.gpkg", "areas", "areas_points")

    assert json.loads(done.stdout) == {
        "01": ["under 2 tCO2e/ha"],
        "=1+1": ["6 or more tCO2e/ha"],
        "point": ["6 or more tCO2e/ha"],
        "Café": ["Nothing claimable"],
        "control": ["Control area"],
    }
