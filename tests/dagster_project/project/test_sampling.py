"""Sample design on a project folder: real rasters in, a field pack out, and its workbook back in."""

import json
from xml.etree import ElementTree

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

from dagster_project.outputs.field_pack.write import write_field_pack
from dagster_project.project.sampling import design_sample
from ingest.errors import InputError
from ingest.inputs import read_inputs
from ingest.settings.load import load_settings
from ingest.settings.sampling import SamplingSettings
from ml.design.pt006 import Request, design_plots
from tests.ml.design.land import farms
from tests.projects import copy_files
from tests.small_project import tree_kg

UTM, WEST, NORTH, SIDE_M = "EPSG:32737", 250_000, 9_950_000, 1200
AWKWARD_ID = '=1+1 <b>&"é'
SETTINGS = """
project = { name = "Hills & <valleys>" }
field = { stress_e = 0.1 }
rasters = [
    { name = "ndvi", path = "ndvi_{date}.tif" },
    { name = "elevation", path = "elevation.tif" },
    { name = "land_cover", path = "cover.tif", kind = "categorical", classes = { "10" = "trees", "40" = "crops" } },
]
[sampling]
plots_per_stratum = 6
survey_year = 2023
vt0005 = { prior_agb_t_ha = 80, plots = 6 }
aocp = { plot_side_m = 50 }
"""


def write_raster(path, cell_m, field):
    rows, columns = (np.mgrid[: SIDE_M // cell_m, : SIDE_M // cell_m] + 0.5) * cell_m
    profile = {"height": len(rows), "width": len(rows), "count": 1, "dtype": "float32", "crs": UTM}
    with rasterio.open(path, "w", transform=from_origin(WEST, NORTH, cell_m, cell_m), **profile) as raster:
        raster.write(field(columns, rows).astype("float32"), 1)


def write_project(folder):
    """Sixteen farms of 120 m by 120 m, of which one is split in two, a garden on its own, and a control area."""
    spots = [(WEST + 300 * (number % 4), NORTH - 300 * (number // 4)) for number in range(16)]
    shapes = {f"F{number:02d}": shapely.box(x, y - 120, x + 120, y) for number, (x, y) in enumerate(spots)}
    shapes["F00"] = shapely.box(WEST, NORTH - 120, WEST + 70, NORTH)
    shapes["half"] = shapely.box(WEST + 73, NORTH - 120, WEST + 120, NORTH)
    shapes["garden"] = shapely.box(WEST + 200, NORTH - 240, WEST + 240, NORTH - 200)
    shapes[AWKWARD_ID] = shapes.pop("F15")
    areas = geopandas.GeoDataFrame({"area_id": list(shapes)}, geometry=list(shapes.values()), crs=UTM)
    areas.loc[len(areas)] = "control", shapely.box(WEST + 150, NORTH - 570, WEST + 280, NORTH - 440)
    areas = areas.set_crs(UTM, allow_override=True).assign(role=["project"] * len(shapes) + ["control"])
    areas.to_crs(4326).to_file(folder / "areas.geojson")
    write_raster(folder / "ndvi_2022.tif", 10, lambda x, y: 0.2 + x / 2000)
    write_raster(folder / "ndvi_2023.tif", 10, lambda x, y: 0.9 + x * 0)
    write_raster(folder / "elevation.tif", 60, lambda x, y: 1500 + y)
    write_raster(folder / "cover.tif", 30, lambda x, y: np.where(y < 300, 10, 40))
    (folder / "treeledger.toml").write_text(SETTINGS)


def design_of(folder, measured=None, **sampling):
    settings = load_settings(folder)
    areas = read_inputs(folder, settings).tables["areas"].to_pandas().fillna({"stratum": "all"})
    areas = areas[areas["role"] != "control"]
    if sampling:
        settings = settings.model_copy(update={"sampling": SamplingSettings(**{"plots_per_stratum": 6} | sampling)})
    return design_sample(folder, settings, areas, measured)


def survey_one_plot(pack, folder):
    """Do as a crew would: trees in subplots 1 to 14 of the first plot, none in 15, and 16 out of reach."""
    workbook = openpyxl.load_workbook(pack / "field_workbook.xlsx")
    plots, subplots, plants = (workbook[name] for name in ("plots", "subplots", "plants"))

    def cell(sheet, row, name):
        return sheet.cell(row, [header.value for header in sheet[1]].index(name) + 1)

    plot_id = cell(plots, 2, "plot_id").value
    cell(plots, 2, "survey_date").value = "2023-05-04"
    cell(subplots, 16, "visited").value = "yes"
    cell(subplots, 17, "visited").value = "no"
    for number in range(1, 15):
        tree = {"plot_id": plot_id, "subplot_id": number, "species": "Cordia africana", "dbh_cm": 30, "height_m": 15}
        for name, value in (tree | {"wood_density_g_cm3": 0.5}).items():
            cell(plants, number + 1, name).value = value
    (folder / "field").mkdir()
    workbook.save(folder / "field" / "field_workbook.xlsx")
    return plot_id


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    write_project(folder)
    return folder


@pytest.fixture(scope="module")
def everything(project):
    return design_of(project, plots_per_stratum=16)


@pytest.fixture(scope="module")
def pack(project, everything, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pack")
    write_field_pack(everything.pack, folder, load_settings(project).project)
    return folder


@pytest.fixture(scope="module")
def built(build):
    def write(folder):
        write_project(folder)
        write_field_pack(design_of(folder).pack, folder.parent / "design_pack", load_settings(folder).project)
        survey_one_plot(folder.parent / "design_pack", folder)

    return build("design", write)


def test_layers_come_from_the_year_before_on_the_finest_grid(project):
    design = design_of(project)
    layers = design.layers.dropna(subset="layer").set_index("layer")
    assert layers["status"].to_dict() == {"elevation": "coarser", "land_cover": "meets", "ndvi": "meets"}
    assert layers.loc["ndvi", "year"] == 2022
    # Farm centres lie 60, 360, 660 and 960 m east. The split farm lacks a strip of 3 m just east of its centre.
    ndvi = design.balance.set_index("layer").loc["ndvi"]
    assert (ndvi["population_min"], ndvi["population_max"]) == pytest.approx((0.23, 0.68), abs=2e-4)
    cover = design.bins.query("layer == 'land_cover' and not is_final").set_index("classes")["pixel_share"]
    assert cover["10"] == pytest.approx((4 * 14_400 - 360 + 1600) / (16 * 14_400 - 360 + 1600), abs=1e-4)


def test_plots_of_the_other_packs_do_not_count_as_measured(project):
    measured = pd.DataFrame({"plot_id": ["F01-A1-09AF", "all-V01-77C2", "KE-A1"], "area_id": ["F01", "F02", "F03"]})
    measured = measured.assign(year=2023, survey="2023", longitude=None, latitude=None, geometry=None)
    design = design_of(project, measured, plots_per_stratum=6)  # those designs are no longer switched on
    assert design.candidates.query("is_measured")["candidate_id"].tolist() == ["F03"]


def test_a_chosen_set_of_layers(project):
    assert set(design_of(project, layers=["elevation"]).bins["layer"]) == {"elevation"}


@pytest.mark.parametrize(
    ("sampling", "message"),
    [
        ({"layers": ["nvdi"]}, "nvdi, but there is no such layer"),
        ({"parameters": {"elevation": "soil_type"}}, "categorical"),
    ],
)
def test_wrong_layers_are_refused(project, sampling, message):
    with pytest.raises(InputError, match=message):
        design_of(project, **sampling)


def test_geopackage_kml_and_gpx_hold_the_same_corners(everything, pack):
    layers = {
        name: geopandas.read_file(pack / "field_pack.gpkg", layer=name) for name in ("plots", "subplots", "corners")
    }
    assert [len(layer) for layer in layers.values()] == [16, 16 * 16, 16 * 25]
    assert layers["subplots"].to_crs(UTM).area.to_numpy() == pytest.approx(625, rel=2e-3)
    corners = layers["corners"].set_index(layers["corners"]["plot_id"] + " C" + layers["corners"]["corner_id"]).geometry
    assert f"P-{AWKWARD_ID} C25" in corners.index

    waypoints = geopandas.read_file(pack / "field_pack.gpx", layer="waypoints").set_index("name").geometry
    assert waypoints[corners.index].geom_equals_exact(corners, 1e-8).all()
    assert pyogrio.read_info(pack / "field_pack.gpx", layer="tracks", force_feature_count=True)["features"] == 16 * 17
    folder = geopandas.read_file(pack / "field_pack.kml", layer="P-F01").set_index("Name").geometry
    assert len(folder) == 1 + 16 + 25
    assert folder["P-F01 C7"].equals_exact(corners["P-F01 C7"], 1e-8)
    names = {name.text for name in ElementTree.parse(pack / "field_pack.kml").findall(".//{*}name")}
    assert {"Hills & <valleys>", f"P-{AWKWARD_ID}"} <= names


@pytest.mark.parametrize(("side_m", "expected"), [((50, 50), []), ((90, 150), ["none", "recorded"])])
def test_a_pack_is_written_when_plots_have_no_shape(project, tmp_path, side_m, expected):
    areas = farms({name: shapely.box(x, 0, x + side_m[0], side_m[1]) for name, x in (("a", 0), ("b", 500))})
    measured = pd.DataFrame([{"plot_id": "old", "area_id": "b", "longitude": None, "latitude": None, "geometry": None}])
    design = design_plots(areas, [], None, Request(2), measured)
    write_field_pack(design.pack, tmp_path, load_settings(project).project)
    assert pyogrio.read_dataframe(tmp_path / "field_pack.gpkg", layer="plots")["layout"].tolist() == expected
    assert ("no rectangle" in (tmp_path / "field_pack.gpx").read_text(encoding="utf-8")) == bool(expected)


def test_the_same_design_gives_the_same_files(project, everything, pack, tmp_path):
    folder = tmp_path / "Viva! [café]"
    write_field_pack(everything.pack, folder, load_settings(project).project)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {
        path.name: path.read_bytes() for path in pack.iterdir()
    }


def test_an_untouched_workbook_adds_no_plots(project, pack, tmp_path):
    copy_files(project, tmp_path)
    (tmp_path / "field").mkdir()
    (tmp_path / "field" / "pack.xlsx").write_bytes((pack / "field_workbook.xlsx").read_bytes())
    inputs = read_inputs(tmp_path, load_settings(tmp_path))
    assert len(inputs.tables.get("plots", ())) == len(inputs.tables.get("subplots", ())) == 0
    assert {finding.severity for finding in inputs.findings} == {"info"}


def test_only_the_visited_part_of_the_workbook_is_measured(built):
    plot = built.row("select area_m2, agb_t_ha from marts.plots")
    agb_t = 14 * tree_kg(0.5, 30, 15) / 1000
    assert plot == pytest.approx({"area_m2": 15 * 625, "agb_t_ha": agb_t / (15 * 0.0625)}, rel=1e-4)


def test_a_run_keeps_the_measured_plot_and_the_rest_of_its_campaign(built, project):
    before = design_of(project).pack.plots.query("status == 'selected'")
    after = pd.DataFrame(
        built.rows("select * from marts.sample_plots where standard = 'PT006' and status != 'reserve'")
    )
    assert set(after["plot_id"]) == set(before["plot_id"])
    assert after["status"].value_counts().to_dict() == {"selected": 5, "measured": 1}
    areas = built.rows(
        "select * from marts.sample_candidate_areas where area_id in ('half', 'garden') order by area_id"
    )
    assert [(area["candidate_id"], area["exclusion_reason"]) for area in areas] == [(None, "too_small"), ("F00", None)]


def test_no_design_samples_a_control_area(built):
    control = shapely.from_wkt(built.value("select geometry from marts.areas where role = 'control'"))
    planned = built.rows("select geometry from marts.sample_plots union all select geometry from marts.sample_units")
    assert not shapely.intersects(control, shapely.from_wkt([row["geometry"] for row in planned])).any()
    assert not built.rows("from marts.sample_candidate_areas where area_id = 'control'")
    assert built.value("select area_ha from marts.strata") == pytest.approx(23.16, abs=0.05)


def test_a_run_lays_out_the_plots_of_vt0005_and_aocp(built, project, tmp_path):
    counts = built.rows(
        "select standard, count(*) as plots from marts.sample_plots where standard != 'PT006' group by 1"
    )
    # A quarter of 23.16 ha, in plots of 0.25 ha, rounded up.
    assert {row["standard"]: row["plots"] for row in counts} == {"VT0005": 6, "aOCP": 24}
    assert built.value("select n_plots from marts.sample_land_cover where land_cover = 'trees'") == 6

    units = (built.output / "exports" / "field_pack" / "vt0005" / "sampling_units.geojson").read_text()
    copy_files(project, tmp_path)
    (tmp_path / "sampling_units.geojson").write_text(units)
    read_back = read_inputs(tmp_path, load_settings(tmp_path)).tables["sampling_units"]
    assert (
        len(read_back)
        == len(json.loads(units)["features"])
        == built.value("select n_units from marts.sample_unit_counts")
    )


def test_the_demos_measured_plots_are_its_own_design(demo):
    selected = design_of(demo.folder).candidates.query("is_selected")["candidate_id"]
    kept = demo.rows("select candidate_id, is_measured from marts.sample_candidates where is_selected order by 1")
    assert [(row["candidate_id"], row["is_measured"]) for row in kept] == [(name, True) for name in selected]
    assert demo.value("select count(distinct plot_id) from marts.plots") == len(selected)
