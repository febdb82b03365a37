"""Nested, prism and expanded plots through CP-AB, aOCP and Monte Carlo, on synthetic trees of 0.1 x DBH^2 kg.

The stand is a hectare, measured four years apart, with trees from 5 cm. Each stratum samples it in one design.
"""

import math

import numpy as np
import pytest
from scipy import stats

from tests.explained import explained
from tests.projects import write_files

TCO2E_PER_KG = 0.47 * 44 / 12 / 1000
DATES = {"2020": "2020-01-01", "2024": "2024-01-01"}
# DBH at each visit, and trees on the hectare. Every kind is spread evenly.
STAND = {
    "small": (10, 12, 100),
    "crosses": (18, 22, 100),
    "large": (30, 33, 20),
    "dies": (40, None, 20),
    "new": (None, 7, 100),
}
PLOTS = """plot_id,stratum,area_id,area_m2,basal_area_factor
whole,whole,,500,
nest,nest,A,,
expanded,expanded,,,
untagged,untagged,,,
prism,prism,B,,2
bare,prism,B,,2
wild,nest,A,,
leaps,leaps,,500,
coded,whole,,500,
"""
READINGS = {"a": (10, 0.7), "b": (12, 0.66), "c": (14, 0.58), "d": (17, 0.55), "e": (20, 0.44)}


def kg(dbh_cm):
    return 0.1 * dbh_cm**2


def plants():
    """A fifth of the 500 m2 circle is the small one, for trees under 20 cm."""
    for visit, survey in enumerate(DATES):
        for kind, (*sizes, per_ha) in STAND.items():
            for number in range(per_ha // 20) if (dbh := sizes[visit]) else ():
                tag, is_large = f"{kind}{number}", dbh >= 20
                yield survey, "whole", "", tag, dbh, ""
                if is_large or number == 0:
                    yield survey, "nest", "large" if is_large else "small", tag, dbh, ""
                    yield survey, "untagged", "large" if is_large else "small", "", dbh, ""
                    yield survey, "expanded", "", tag, dbh, 20 if is_large else 100
        yield survey, "prism", "", "grows", (20, 25)[visit], ""
        yield survey, "prism", "", ("dies", "enters")[visit], 40, ""
        yield survey, "stronger", "", "stays", 30, ""
        yield survey, "wild", "large", "sound", 30, ""
        yield survey, "coded", "", "999", 999, ""
        yield survey, "coded", "", "sound", 30, ""
        yield survey, "leaps", "", "sound", (20, 30)[visit], ""
        yield survey, "leaps", "", "leaps", (10, 40)[visit], ""


def write_project(folder):
    header, *rows = PLOTS.splitlines()
    plots = [f"{row},{survey},{day}" for row in rows for survey, day in DATES.items()]
    plots += [f"stronger,stronger,,,{factor},{survey},{DATES[survey]}" for survey, factor in (("2020", 2), ("2024", 4))]
    readings = [f"{tree},Inga edulis,{depth},{density}" for tree, (depth, density) in READINGS.items()]
    readings += ["pin,Inga edulis,15,", "pin,Inga edulis,17,", "beyond,Inga edulis,30,"]
    files = {
        "treeledger.toml": '[project]\nname = "Designs"\nsynthetic = true\n[census]\nmin_dbh_cm = 5\n'
        "[monte_carlo]\ndraws = 10000\nequation_shared_error = 0\n",
        "areas.csv": "area_id,area_ha\nA,1\nB,1\n",
        "field/plantings.csv": "area_id,species,planting_date,planted_count\n"
        "A,Inga edulis,2010-01-01,500\nB,Inga edulis,2010-01-01,500\n",
        "field/plots.csv": "\n".join([f"{header},survey,survey_date", *plots]),
        "field/subplots.csv": "plot_id,subplot_id,area_m2,min_dbh_cm\n"
        "nest,large,500,20\nnest,small,100,5\nuntagged,large,500,20\nuntagged,small,100,5\n"
        "wild,large,500,20\nwild,small,,5\n",
        "field/plants.csv": "survey,plot_id,subplot_id,plant_id,dbh_cm,trees_per_ha,species\n"
        + "".join(",".join(map(str, row)) + ",Inga edulis\n" for row in plants()),
        "field/wood_samples.csv": "\n".join(["tree_id,species,pilodyn_mm,wood_density_g_cm3", *readings]),
        "reference/equations.csv": "equation_id,applies_to,expression,unit\nsquare,*,0.1 * dbh^2,kg\n",
    }
    write_files(folder, files)


@pytest.fixture(scope="module")
def designs(build):
    return build("plot_designs", write_project)


def change_kg_ha(designs, stratum):
    row = designs.row("from marts.stratum_stock_changes where stratum = ?", stratum)
    return {name: row[f"{name}_tco2e_ha_yr"] * 4 / TCO2E_PER_KG for name in ("gain", "loss", "ingrowth", "uncredited")}


@pytest.mark.parametrize("stratum", ["whole", "nest", "expanded"])
def test_each_design_gives_the_stock_gain_and_loss_of_the_stand(designs, stratum):
    stocks = designs.value(
        "select list(stock_tco2e_ha order by survey) from marts.stratum_stocks where stratum = ?", stratum
    )
    assert stocks == pytest.approx([9240 * TCO2E_PER_KG, 8948 * TCO2E_PER_KG])
    # 100 x 4.4 + 100 x 16 + 20 x 18.9 by the survivors, and 100 x 2.4 by the recruits since they were 5 cm.
    expected = {"gain": 2658, "loss": 20 * 160, "ingrowth": 100 * 2.5, "uncredited": 0}
    assert change_kg_ha(designs, stratum) == pytest.approx(expected, abs=1e-6)


def test_a_tree_that_grows_into_the_next_class_is_a_survivor(designs):
    stems = designs.rows("from marts.stem_changes where plot_id = 'nest' and tag like 'crosses%' order by tag")
    assert [(stem["fate"], stem["start_dbh_cm"]) for stem in stems] == [("survivor", 18)] + [("recruit", 20)] * 4
    gains_kg = [5 * (kg(20) - kg(18)) + (kg(22) - kg(20))] + [kg(22) - kg(20)] * 4
    assert [stem["gain_tco2e"] / TCO2E_PER_KG for stem in stems] == pytest.approx(gains_kg)


def test_a_prism_counts_growth_at_the_earlier_factor_and_none_for_a_tree_that_enters(designs):
    tallied_kg_ha = 2 / (math.pi * 0.1**2) * kg(20)  # the same for a tree of any size
    gain = tallied_kg_ha * (25**2 / 20**2 - 1)
    expected = {"gain": gain, "loss": tallied_kg_ha, "ingrowth": tallied_kg_ha - gain, "uncredited": 0}
    halved = {name: value / 2 for name, value in expected.items()}  # by the plot that tallied nothing
    assert change_kg_ha(designs, "prism") == pytest.approx(halved, abs=1e-6)
    stock = designs.row("from marts.stratum_stocks where stratum = 'prism' and survey = '2020'")
    assert (stock["stock_tco2e_ha"], stock["sampled_area_ha"]) == (pytest.approx(tallied_kg_ha * TCO2E_PER_KG), None)


def test_untagged_trees_of_a_nest_enter_at_the_smallest_class(designs):
    # The stand rises from 240 to 320 trees, and each of those 80 weighed 2.5 kg at 5 cm.
    expected = {"gain": 0, "loss": 9240 - 8948 + 80 * 2.5, "ingrowth": 80 * 2.5, "uncredited": 0}
    assert change_kg_ha(designs, "untagged") == pytest.approx(expected, abs=1e-6)


def test_a_stronger_prism_gives_no_change(designs):
    assert designs.value("select plot_id from marts.findings where code = 'census_design_changed'") == "stronger"
    assert not designs.rows("from marts.plot_stock_changes where plot_id = 'stronger'")


@pytest.mark.parametrize("mart", ["plot_stocks", "stem_changes", "plot_errors", "planting_trees"])
def test_a_nest_that_lacks_a_class_and_an_impossible_plot_are_in_no_figure(designs, mart):
    assert not designs.rows(f"from marts.{mart} where plot_id in ('wild', 'coded')")


def test_the_share_of_implausible_growth(designs):
    shares = "select list(implausible_gain_share) from marts.stratum_stock_changes where implausible_gain_share > 0"
    assert designs.value(shares) == pytest.approx([150 / (150 + 50)])
    assert "75%" in designs.value("select message from marts.findings where code = 'census_gain_implausible'")


def test_a_planting_takes_the_stand_from_its_nested_plots(designs):
    inventory = designs.row("from marts.planting_inventories where area_id = 'A' and survey = '2020'")
    expected = {"aboveground_t_ha": 9.24, "stems_per_ha": 240, "mean_dbh_cm": 4200 / 240, "sampled_area_ha": 0.05}
    assert {name: inventory[name] for name in expected} == pytest.approx(expected)


def test_a_planting_takes_its_stock_from_prism_plots(designs):
    stock_t = designs.value(
        "select biomass_t from marts.planting_stocks where area_id = 'B' and year(survey_date) = 2020"
    )
    assert stock_t == pytest.approx(2 / (math.pi * 0.1**2) * kg(20) / 1000)


@pytest.mark.parametrize(
    ("plot_id", "per_ha"), [("nest", [100, 100, 20, 20]), ("prism", [0, 200 / math.pi, 0, 50 / math.pi])]
)
def test_monte_carlo_weighs_each_tree_by_what_it_stands_for(designs, plot_id, per_ha):
    dbh = np.array([10, 18 if plot_id == "nest" else 20, 30, 40])
    diameter_variance = 0.95 * (0.0062 + 0.0904 / dbh) ** 2 + 0.05 * (4.64 / dbh) ** 2
    variance = (kg(dbh) * per_ha / 1000) ** 2 * np.expm1(0.308**2 + 1.952**2 * diameter_variance)
    sd_t_ha = designs.value("select sd_t_ha from marts.plot_errors where plot_id = ? and survey = '2020'", plot_id)
    assert sd_t_ha == pytest.approx(math.sqrt(variance.sum()), rel=0.03)


def test_pilodyn_readings_become_densities_within_their_calibration(designs):
    line = stats.linregress(*zip(*READINGS.values(), strict=True))
    fitted = designs.row("from marts.pilodyn_calibrations where subject = 'Inga edulis'")
    assert (fitted["correlation"], fitted["is_usable"]) == (pytest.approx(line.rvalue), True)
    tree = designs.row("from marts.validation_trees where pilodyn_mm is not null")
    assert (tree["tree_id"], tree["measured"]) == ("pin", pytest.approx(line.intercept + 16 * line.slope))
    assert "beyond" in designs.value("select message from marts.findings where code = 'wood_sample_unused'")


def test_explain_works_out_each_design(designs):
    ids = designs.rows(
        """
        select distinct on (plot_id, subplot_id) concat_ws('/', plot_id, subplot_id, plant_id) as id, 'plant' as kind
        from marts.plants where survey = '2024'
        union all select plot_id || '/' || subplot_id, 'subplot' from marts.subplots
        where survey = '2024' and not is_whole_plot
        union all select plot_id, 'plot' from marts.plots where survey = '2024'
        """
    )
    texts = {row["id"]: explained(designs, row["id"], row["kind"], "2024") for row in ids}
    assert "= 8.948 t/ha" in texts["nest"]
    assert "= 8.948 t/ha" in texts["expanded"]
    # Whatever its size, a tree of 0.1 x DBH^2 kg adds 2 / (pi / 4) t/ha at a factor of 2.
    assert f"= {2 * 2 / (math.pi / 4):.5f} t/ha" in texts["prism"]
    assert not [name for name in ("nest", "prism", "expanded") if "Eq 10" in texts[name]]
