"""A synthetic planting from year 0 to year 9, small enough to work out by hand.

Its plots are also a CP-AB inventory by the BCEF method, which shows that each standard keeps its own constants.
"""

import math

import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import Transformer

from tests.projects import write_files

AOCP = 0.5 * 3.67
EAST, NORTH, CRS = 500_000, 4_400_000, "EPSG:32630"
DBH_CM = {"2016": {"oak": 10, "pine": 14, "felled": 12}, "2020": {"oak": 13, "pine": 18, "recruit": 7}}

FILES = {
    "treeledger.toml": """
[project]
name = "Older planting"
synthetic = true
[field]
stress_e = 0.2
[aocp]
root_shoot_ratio = 0.25
land_cover_layer = "cover"
[census]
min_dbh_cm = 5
stock_method = "bcef"
[[rasters]]
name = "ndvi"
path = "ndvi_{date}.tif"
predictor = false
[[rasters]]
name = "cover"
path = "cover.tif"
kind = "categorical"
classes = {"1" = "woodland", "2" = "grass"}
predictor = false
""",
    "strata.csv": "stratum,area_ha\nplanted,30\nother,10\ntabled,1\n",
    "field/plantings.csv": "area_id,species,planting_date,planted_count\nA,Quercus ilex,2010-03-01,1000\n"
    + "C,Quercus ilex,2010-03-01,50\n",
    "field/survival.csv": "area_id,species,survey_date,alive_count\nA,Quercus ilex,2014-03-01,800\n",
    "reference/growth.csv": "species,age_years,biomass_kg\nQuercus ilex,0,0\nQuercus ilex,5,1\n",
    "field/pools.csv": """area_id,survey_date,pool,biomass_t_ha
A,2010-01-01,non_woody,1
A,2016-03-10,non_woody,1.5
A,2016-03-01,litter,0.2
A,2010-01-01,existing_woody,0.1
""",
    "reference/baseline.csv": "area_id,year,tree_tco2e\nA,2012,0.3\n",
    "reference/component_equations.csv": """species,component,a,b
Quercus ilex,trunk,0.1,2.2
Quercus ilex,branches_leaves,0.05,2
Quercus ilex,roots,0.2,1.8
Pinus,aboveground,0.08,2.4
""",
    "predictions/areas.csv": "area_id,year,agb_t_ha\nA,2012,9\nA,2017,0.9\n",
    "predictions/validation.csv": "plot_id,stratum,measured_t_ha,predicted_t_ha\n1,planted,1,1.1\n2,planted,2,1.8\n",
    "reference/species.csv": "name,scientific_name,carbon_fraction\npino,Pinus halepensis,0.51\n",
    "reference/wood_density.csv": "scientific_name,wood_density_g_cm3\nQuercus ilex,0.8\nPinus halepensis,0.5\n",
    "reference/volume_equations.csv": "equation_id,applies_to,expression\noak,Quercus,0.0002 * dbh^2.3\n",
    "reference/expansion_factors.csv": "applies_to,bcef_t_m3,bef\nQuercus,1.2,\npino,,1.4\n",
    "reference/yield_tables.csv": "applies_to,dbh_cm,merchantable_height_m,volume_m3\n"
    + "pino,5,2,0.004\npino,5,10,0.012\npino,10,5,0.02\npino,10,15,0.06\npino,20,10,0.16\npino,20,20,0.3\n",
    "field/plants_tabled.csv": """survey,plot_id,plant_id,species,dbh_cm,height_m,merchantable_height_m
first,T,on a cell,pino,10,9,5
second,T,on a cell,pino,20,14,10
second,T,between,pino,15,14,12
second,U,too tall,pino,15,24,18
""",
    "field/plants.csv": """survey,plot_id,plant_id,species,dbh_cm,height_m,volume_m3
2016,P,oak,Quercus ilex,10,4,
2016,P,pine,pino,14,6,0.05
2016,P,felled,Quercus ilex,12,5,
2020,P,oak,Quercus ilex,13,5,
2020,P,pine,pino,18,8,0.09
2020,P,recruit,Quercus ilex,7,3,
2016,Q,1,Quercus ilex,20,8,
2016,R,1,Quercus ilex,30,9,
2016,S,1,Fagus sylvatica,30,9,
2016,V,1,Quercus ilex,30,9,999
""",
    "field/sample_trees.csv": (
        "tree_id,species,dbh_cm,height_m,age_years,stem_wet_kg,branch_wet_kg,stem_dry_ratio,branch_dry_ratio,"
        "base_diameter_cm,top_diameter_cm\n"
        + "".join(f"T{dbh},Quercus ilex,{dbh},6,20,{dbh * 10},{dbh},0.6,0.5,,\n" for dbh in (8, 12, 16, 22, 30))
        + "bole,Quercus ilex,18,6,20,,,,,20,10\nyoung,Quercus ilex,8,4,9,,,,,9,4\n"
    ),
    "field/wood_samples.csv": "tree_id,species,dry_mass_g,diameter_cm,thickness_cm\n"
    + "".join(f"W{tree},Quercus ilex,{mass},10,2\n" for tree in range(20) for mass in (100, 110)),
}


def square(left_m, size_m):
    to_lonlat = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True).transform
    corners = [(0, 0), (size_m, 0), (size_m, size_m), (0, size_m), (0, 0)]
    points = [to_lonlat(EAST + left_m + x, NORTH - y) for x, y in corners]
    return '"POLYGON ((' + ", ".join(f"{x:.10f} {y:.10f}" for x, y in points) + '))"'


def write_raster(path, values):
    place = {"crs": CRS, "transform": Affine(10, 0, EAST, 0, -10, NORTH), "width": 10, "height": 10}
    with rasterio.open(path, "w", "GTiff", count=1, dtype=values.dtype, **place) as raster:
        raster.write(values, 1)


def write_project(folder):
    plots = "survey,plot_id,stratum,area_id,survey_date,area_m2,geometry\n"
    plots += "".join(f"{year},P,planted,A,{year}-03-01,2500,{square(0, 50)}\n" for year in DBH_CM)
    plots += "".join(f"2016,{plot},other,,2016-03-01,500,\n" for plot in "QRSV")
    plots += "first,T,tabled,,2000-01-01,500,\nsecond,T,tabled,,2004-01-01,500,\nsecond,U,tabled,,2004-01-01,500,\n"
    areas = f"area_id,stratum,area_ha,role,geometry\nA,planted,1,,{square(0, 100)}\n"
    areas += f"C,planted,1,control,{square(100, 100)}\n"
    write_files(folder, FILES | {"field/plots.csv": plots, "areas.csv": areas})

    after = np.full((10, 10), 0.6)
    after[4, 7] = 0.3
    for day, values in {"2009-06-10": np.full((10, 10), 0.2), "2012-01-10": after - 0.1, "2012-06-10": after}.items():
        write_raster(folder / f"ndvi_{day}.tif", values)
    write_raster(folder / "cover.tif", np.tile(np.where(np.arange(10) < 7, 1, 2), (10, 1)).astype("uint8"))


@pytest.fixture(scope="module")
def planting(build):
    return build("older_planting", write_project)


def plot_t(survey):
    """Aboveground and root biomass of the area, which is four times the plot."""
    oaks = [dbh for tag, dbh in DBH_CM[survey].items() if tag != "pine"]
    pine_kg = 0.08 * DBH_CM[survey]["pine"] ** 2.4
    above_kg = pine_kg + sum(0.1 * dbh**2.2 + 0.05 * dbh**2 for dbh in oaks)
    return 4 * above_kg / 1000, 4 * (0.25 * pine_kg + sum(0.2 * dbh**1.8 for dbh in oaks)) / 1000


def oak_m3(dbh_cm):
    return 0.0002 * dbh_cm**2.3


def test_one_series_of_stocks_crosses_the_switch(planting):
    stocks = planting.rows("from marts.planting_stocks order by survey_date")
    above_t, roots_t = plot_t("2016")
    woody_t = [800 * 0.8 / 1000, above_t + roots_t, 0.9 * (1 + roots_t / above_t), sum(plot_t("2020"))]
    other_t = [1, 1.7, 1.7, 1.7]
    assert [stock["method"] for stock in stocks] == ["growth_table", "plots", "model", "plots"]
    assert [stock["stock_tco2e"] for stock in stocks] == pytest.approx(np.add(woody_t, other_t) * AOCP)


def test_removals_leave_out_the_baseline_and_what_was_there_before(planting):
    above_t, roots_t = plot_t("2020")
    grown_t = above_t + roots_t - 0.1 * (1 + roots_t / above_t) + (1.5 - 1)
    total = planting.value("select sum(net_removals_tco2e) from marts.planting_removals")
    assert total == pytest.approx(grown_t * AOCP - 0.3)


def test_the_inventory_is_summarised_and_checked(planting):
    summary = planting.row("from marts.planting_inventories where survey = '2016'")
    expected = {"sampled_fraction": 0.25, "tree_count": 3, "mean_dbh_cm": 12, "mean_height_m": 5, "stems_per_ha": 12}
    assert {name: summary[name] for name in expected} == pytest.approx(expected)
    assert (summary["species_count"], summary["land_cover"]) == (2, "woodland 70%, grass 30%")
    status = "select distinct status from marts.compliance where standard = 'aOCP' and requirement like ?"
    assert planting.value(status, "%25% of the project area") == "pass"
    assert planting.value(status, "%land cover types%") == "fail"


def test_the_pixel_that_lags_is_counted_and_mapped(planting):
    change = planting.row("from marts.ndvi_changes")
    assert (change["ndvi_before"], change["ndvi_after"]) == pytest.approx((0.2, 0.597), abs=1e-5)
    assert (change["lagging_pixel_count"], change["compared_pixel_count"]) == (1, 100)
    assert planting.value("select list(phase order by month) from marts.ndvi_months") == ["before", "after", "after"]
    with rasterio.open(planting.output / "exports" / change["map_file"]) as raster:
        assert next(raster.sample([(EAST + 75, NORTH - 45)])) == pytest.approx([0.1, -0.3, 1])
        assert np.nansum(raster.read(3)) == 1


def test_a_planting_in_a_control_area_is_left_out(planting):
    assert planting.value("select source_row from marts.findings where code = 'planting_row_unusable'") == 3
    assert not planting.rows("from marts.findings where area_id = 'C' and code similar to '(ndvi|planting).*'")
    assert not planting.rows("from marts.planting_survival where area_id = 'C'")


def test_bcef_stocks_are_weighted_by_stratum(planting):
    planted_t_c = (oak_m3(10) + oak_m3(12)) * 1.2 * 0.47 + 0.05 * (0.5 * 1.4) * 0.51
    other_t_c = (oak_m3(20) + oak_m3(30)) * 1.2 * 0.47
    project = planting.row("from marts.project_stocks where survey = '2016'")
    assert project["stock_tco2e"] == pytest.approx((planted_t_c / 0.25 * 30 + other_t_c / 0.1 * 10) * 44 / 12)
    assert planting.value("select plot_id from marts.findings where code = 'census_volume_impossible'") == "V"
    assert planting.value(
        "select list(plot_id order by plot_id) from marts.findings where code = 'census_no_volume'"
    ) == ["S", "U"]


def test_yield_tables_are_read_between_their_cells_and_never_beyond(planting):
    # At 12 m the table has 0.048 m3 for 10 cm and 0.188 for 20 cm. By basal area, 15 cm lies 5/12 of the way.
    between_m3 = 0.048 + 0.14 * 5 / 12
    trees = planting.rows("from marts.census_trees where survey = 'second'")
    volumes = {tree["tag"]: tree["volume_m3"] for tree in trees}
    assert volumes == pytest.approx({"on a cell": 0.16, "between": between_m3, "too tall": None})
    height_at_5_cm = math.exp(0.893 - 0.2 + 0.760 * math.log(5) - 0.0340 * math.log(5) ** 2)
    gain_m3 = 0.16 - 0.02 + between_m3 - (0.004 + 0.001 * (height_at_5_cm - 2))
    gain = planting.value("select gain_tco2e_ha_yr from marts.stratum_stock_changes where stratum = 'tabled'")
    assert gain == pytest.approx(gain_m3 * 0.5 * 0.51 * 44 / 12 / 0.05 / 4)


def test_gain_is_the_commercial_stem_and_loss_the_whole_tree(planting):
    gain_t_c = (oak_m3(13) - oak_m3(10) + oak_m3(7) - oak_m3(5)) * 0.8 * 0.47 + (0.09 - 0.05) * 0.5 * 0.51
    loss_t_c = oak_m3(12) * 1.2 * 0.47
    change = planting.row("from marts.stratum_stock_changes where stratum = 'planted'")
    assert change["growth_method"] == "commercial_stem"
    assert [change["gain_tco2e_ha_yr"], change["loss_tco2e_ha_yr"]] == pytest.approx(
        np.array([gain_t_c, loss_t_c]) * 44 / 12 / 0.25 / 4
    )


def test_a_bcef_that_fails_is_refitted_on_the_felled_trees(planting):
    sizes = (8, 12, 16, 22, 30)
    dry_t = sum(dbh * 10 * 0.6 + dbh * 0.5 for dbh in sizes) / 1000
    verdict = planting.row("from marts.parameter_validation where parameter = 'bcef'")
    assert (verdict["status"], verdict["refitted_value"]) == ("fail", pytest.approx(dry_t / sum(map(oak_m3, sizes))))


def test_limited_measurements_add_a_fifth_to_the_bole_and_leave_out_young_trees(planting):
    tree = planting.row("from marts.validation_trees where parameter = 'equation' and method = 'limited'")
    cone_m3 = math.pi * 6 / 3 * (0.1**2 + 0.1 * 0.05 + 0.05**2)
    assert (tree["tree_id"], tree["measured"]) == ("bole", pytest.approx(cone_m3 * 800 * 1.2))


def test_a_wood_density_that_is_over_a_tenth_off_fails(planting):
    verdict = planting.row("from marts.parameter_validation where parameter = 'wood_density'")
    assert (verdict["subject"], verdict["tree_count"], verdict["status"]) == ("Quercus ilex", 20, "fail")
    assert verdict["refitted_value"] == pytest.approx(105 / (math.pi * 5**2 * 2))
