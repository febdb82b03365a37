"""Three public data sets in one project, against the figures that their sources give."""

import shutil

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

from tests.paths import DATA, needs_shared

pytestmark = needs_shared

# The data give neither; both are this test's own.
COCOA_STRESS_E = 0.1
COCOA_PLOT_M2 = 5000
TOO_THIN = "10 < height <= 75 and 0 < 6 * diameter < height"
CLIMATE = {"ts": "Temp.Seasonality..SD.100.", "ps": "Precip.Seasonality..CV.", "cwd": "CWD"}
SETTINGS = """\
[project]
name = "Real trees"

[reading.columns]
name = "species"
year = "planting_year"

[field]
max_height_m = 75
temperature_seasonality_layer = "ts"
temperature_seasonality_unit = "sd_x1000"
water_deficit_layer = "cwd"
water_deficit_unit = "negative_mm_per_year"
precipitation_seasonality_layer = "ps"
precipitation_seasonality_unit = "percent"
""" + "".join(f'\n[[rasters]]\nname = "{name}"\npath = "{name}.tif"\n' for name in CLIMATE)


def write_harvested(folder):
    """Each site becomes a plot in one cell of the climate rasters. Each tree is there with its height and without."""
    sites = pd.read_csv(DATA / "harvested_trees/sites.csv").drop_duplicates("Locality")
    grid = {"width": len(sites), "height": 1, "transform": rasterio.Affine(0.01, 0, 0, 0, -0.01, 0.01)}
    for name, column in CLIMATE.items():
        with rasterio.open(folder / f"{name}.tif", "w", count=1, dtype="float64", crs="EPSG:4326", **grid) as raster:
            raster.write(sites[column].to_numpy()[None], 1)
    west = 0.01 * np.arange(len(sites)) + 0.004
    shapes = shapely.to_wkt(shapely.box(west, 0.004, west + 0.0009, 0.0049))
    plots = pd.DataFrame({"plot_id": sites.Locality, "stratum": "harvested", "geometry": shapes})
    plots.to_csv(folder / "field/plots_harvested.csv", index=False)

    trees = pd.read_csv(DATA / "harvested_trees/trees.csv")
    plants = pd.DataFrame(
        {"plot_id": trees.Locality, "species": "felled", "dbh_cm": trees.D_cm, "wood_density_g_cm3": trees.rho}
    )
    measured = plants.assign(plant_id="m" + trees.number.astype(str), height_m=trees.H_m)
    pd.concat([measured, plants.assign(plant_id="d" + trees.number.astype(str))]).to_csv(
        folder / "field/plants_harvested.csv", index=False
    )


def write_project(folder):
    (folder / "field").mkdir()
    (folder / "treeledger.toml").write_text(SETTINGS, encoding="utf-8")
    write_harvested(folder)

    shutil.copyfile(DATA / "cocoa_ecuador/trees.csv", folder / "field/plants_cocoa.csv")
    cocoa = pd.read_csv(DATA / "cocoa_ecuador/trees.csv")[["plot_id"]].drop_duplicates()
    plots = pd.concat(
        [
            cocoa.assign(stratum="cocoa", area_m2=COCOA_PLOT_M2, stress_e=COCOA_STRESS_E),
            pd.DataFrame([{"plot_id": "HD", "stratum": "nouragues", "area_m2": 20_000}]),
        ]
    )
    plots.to_csv(folder / "field/plots.csv", index=False)

    # Curves are fitted per habit, so a habit that nothing else here has keeps these trees to themselves.
    trees = pd.read_csv(DATA / "nouragues/NouraguesHD.csv")
    plants = pd.DataFrame(
        {"plot_id": "HD", "species": "felled", "habit": "palm", "dbh_cm": trees.D, "height_m": trees.H}
    )
    plants.to_csv(folder / "field/plants_nouragues.csv", index=False)


@pytest.fixture(scope="module")
def project(build):
    return build("real_trees", write_project)


def harvested(project, prefix):
    sql = "select plant_id[2:]::integer as number, * from marts.plants where stratum = 'harvested' and plant_id[1] = ?"
    trees = pd.read_csv(DATA / "harvested_trees/trees.csv").merge(pd.DataFrame(project.rows(sql, prefix)), on="number")
    assert len(trees) == 4004
    return trees


def test_eq7_gives_the_weight_of_the_harvested_trees(project):
    trees = harvested(project, "m")
    assert trees.H_m[~trees.is_counted].tolist() == [1.2]
    assert trees.agb_kg.sum() / trees.AGB_kg.sum() == pytest.approx(0.9980, abs=5e-5)
    counted = trees[trees.is_counted]
    assert np.log(counted.AGB_kg / counted.agb_kg).std() == pytest.approx(0.357, abs=1e-3)


def test_eq3_and_eq2b_give_the_height_of_the_harvested_trees(project):
    trees = harvested(project, "d")
    assert set(trees.height_method) == {"eq_2b"}
    assert (trees.height_m / trees.H_m).median() == pytest.approx(0.972, abs=5e-4)
    assert project.rows("select distinct stress_e_method from marts.plots where stratum = 'harvested'") == [
        {"stress_e_method": "eq_3"}
    ]


def test_the_height_curve_is_that_of_r_biomass(project):
    curve = project.row("select intercept, slope, curvature from marts.height_curves where habit = 'palm'")
    assert list(curve.values()) == pytest.approx([0.679574, 1.030834, -0.083594], abs=1e-6)
    derived = pd.DataFrame(project.rows("from marts.plants where plot_id = 'HD' and recorded_height_m is null"))
    ln_dbh = np.log(derived.dbh_cm)
    assert set(derived.height_method) == {"height_curve"}
    np.testing.assert_allclose(derived.height_m, np.exp(0.679574 + 1.030834 * ln_dbh - 0.083594 * ln_dbh**2), rtol=1e-4)


def test_local_names_are_resolved_or_listed(project):
    rows = project.rows("select distinct recorded_species, scientific_name from marts.plants where stratum = 'cocoa'")
    read_as = {row["recorded_species"]: row["scientific_name"] for row in rows}
    assert len(read_as) == 27
    assert (read_as["Cacao"], read_as["Guaba"], read_as["Teca"]) == ("Theobroma cacao", "Inga", "Tectona grandis")
    assert "Anacardium occidentale" in read_as.values()  # from "MaraÃ±on"
    listed = {row["name"]: row["candidates"] for row in project.rows("from marts.unresolved_names")}
    assert {name for name, species in read_as.items() if species == "UNKNOWN_species"} <= set(listed)
    assert "Cordia alliodora" in listed["Laurel"]


def test_bananas_are_inventoried_and_not_counted(project):
    bananas = project.row("select count(*), sum(agb_kg) from marts.plants where recorded_species = 'Musacea'")
    assert list(bananas.values()) == [1504, 0]
    assert (
        project.value("select sum(plant_count) from marts.vegetation_inventory where scientific_name = 'Musa'") == 1504
    )


def test_unmeasured_cocoa_takes_the_mean_diameter_and_shows_as_imputed(project):
    trees = pd.read_csv(DATA / "cocoa_ecuador/trees.csv").query("name == 'Cacao'")
    dbh_cm = trees.query(f"diameter > 0 and not 0 < height < 1.3 and not ({TOO_THIN})").diameter.mean()
    height_m = np.exp(0.893 - COCOA_STRESS_E + 0.76 * np.log(dbh_cm) - 0.034 * np.log(dbh_cm) ** 2)
    used = project.row(
        "select distinct dbh_cm, height_m, is_imputed from marts.plants "
        "where recorded_species = 'Cacao' and dbh_method = 'species_mean'"
    )
    assert used == {"dbh_cm": pytest.approx(dbh_cm), "height_m": pytest.approx(height_m), "is_imputed": True}
    shares = project.rows("select imputed_agb_share from marts.plots where stratum = 'cocoa' and is_accepted")
    assert len(shares) == 4
    assert all(0.9 < row["imputed_agb_share"] < 1 for row in shares)


def test_a_tree_that_cannot_be_repaired_rejects_its_plot(project):
    """The only balsa has neither diameter nor height."""
    balsa = project.row("from marts.plants where recorded_species = 'Balsa'")
    assert project.value("select agb_t_ha from marts.plots where plot_id = ?", balsa["plot_id"]) is None
    finding = project.row(
        "from marts.findings where source_file = ? and source_row = ? and severity = 'error'",
        balsa["source_file"],
        balsa["source_row"],
    )
    assert finding["code"] == "no_diameter"


def test_no_weighed_tree_is_held(project):
    """Only the plot of the 59 Cameroonian giants is, since this project puts each of them on one hectare twice."""
    errors = project.rows("select code, plot_id from marts.findings where severity = 'error' and stratum != 'cocoa'")
    assert {row["code"] for row in errors} == {"biomass_impossible", "plot_rejected"}
    assert {row["plot_id"] for row in errors} == {"Cameroon3"}


def test_cocoa_heights_in_cm_are_held_where_no_threshold_catches_them(project):
    held = project.rows("select recorded_height_m, dbh_cm from marts.plants where exclusion_reason = 'stem_too_thin'")
    trees = pd.read_csv(DATA / "cocoa_ecuador/trees.csv").query("name == 'Cacao'")
    assert len(held) == len(trees.query(TOO_THIN)) > 0


@pytest.mark.parametrize("name", ["nouragues", "census_scbi"])
def test_no_subplot_of_a_real_forest_is_held(case, name):
    assert case(name).value("select bool_and(is_accepted) from marts.subplots")
