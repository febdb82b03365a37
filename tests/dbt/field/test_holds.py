"""One synthetic project with a plot for each thing that cannot be true, and for true things that resemble them."""

import csv
import math

import pytest

from tests.explained import explained
from tests.projects import write_files

DENSITY = 0.55
STRESS_E = 0.5
CORDIA, INGA = "Cordia alliodora", "Inga edulis"
SIZES = [(24, 16.5), (29, 20.5), (16.5, 9), (13, 7), (42.5, 13), (38, 13.5), (14.5, 8.5), (27, 17)]


def tree(dbh_cm, height_m=None, species=CORDIA, **others):
    return {"species": species, "dbh_cm": dbh_cm, "height_m": height_m, **others}


STAND = [tree(*sizes) for sizes in SIZES]
# Each plot covers 500 m2 unless AREAS_M2 says otherwise.
HELD = {
    "code_999": ("size_is_code", [*STAND, tree(999)]),
    "code_9999": ("size_is_code", [*STAND, tree(9999, 12)]),
    "code_99": ("size_is_code", [*STAND, tree(99)]),
    "code_in_a_stem": ("size_is_code", [*STAND, tree(12, 9, plant_id="a"), tree(888, plant_id="a")]),
    "code_as_girth": ("size_is_code", [*STAND, tree(None, circumference_cm=999)]),
    "code_as_count": ("size_is_code", [*STAND, tree(12, 9, n_stems=99)]),
    "sums_among_rows": ("row_of_sums", [*STAND[:1], tree(82.5, 53, plant_id="b"), *STAND[1:4]]),
    "one_in_mm": ("stem_too_thick", [*STAND, tree(241, 16.4, species=INGA)]),
    "height_in_cm": ("stem_too_thin", [*STAND, tree(2, 65)]),
    "lost_point": ("giant_unsupported", [*STAND, tree(241)]),
    "tall": ("too_tall_for_eq_2d", [*STAND, tree(None, 38)]),
    "mm": ("diameters_too_large", [tree(10 * dbh, height, species=INGA) for dbh, height in SIZES]),
    "mm_of_saplings": ("diameters_too_large", [tree(31, 2.5), tree(42, 3), tree(25, 2.2)]),
    "mm_no_heights": ("diameters_too_large", [tree(10 * dbh) for dbh, _ in SIZES]),
    "metres": ("diameters_too_small", [tree(dbh / 100) for dbh, _ in SIZES]),
    "swapped": ("sizes_swapped", [tree(height, dbh) for dbh, height in SIZES]),
    "area_in_ha": ("basal_area_impossible", STAND),
    "one_tree_area_in_ha": ("biomass_impossible", STAND[:1]),
    "factor_too_large": ("biomass_impossible", [row | {"trees_per_ha": 2000} for row in STAND]),
}
KEPT = {
    "plain": STAND,
    "giant": [*STAND, tree(250, 58)],
    "true_99": [*STAND, tree(99, 35)],
    "two_giants": [*STAND, tree(212, 60), tree(150, 48)],
    "baobab": [*STAND, tree(720, 21, species="Adansonia digitata")],
    "oil_palms": [tree(60 + step, 4, species="Elaeis guineensis") for step in range(6)],
    "slender_clones": [tree(13 + step, 23 + step / 2) for step in range(8)],
    "dense_spot": [tree(dbh, 30) for dbh in (78, 80, 82)],
}
AREAS_M2 = {"area_in_ha": 0.05, "one_tree_area_in_ha": 0.05, "dense_spot": 100}
SUPPLIED_T_HA = {"given": 420, "given_in_kg": 50_000, "given_as_code": 999, "given_and_confirmed": 1800}
OTHERS = {
    "dead_with_code": [*STAND, tree(999, status="dead")],
    "unmeasured": [tree(20, 10, species=INGA), tree(None, species=INGA)],
    "slips": [tree(30, 240), tree(20, 12, species="Kordia alliodora"), tree(20, 12, species="Cordia aliodora")],
    "unlisted": [tree(70 + step, 28, species="Nyssa sylvatica") for step in range(12)]
    + [tree(20, 12, species="Nyssa silvatica")],
    "confirmed_tree": [*STAND, tree(None, 38, plant_id="a")],
    "confirmed_height": [*STAND, tree(None, 38, plant_id="a")],
    "confirmed_plot": [tree(130, 9), tree(90, 8), tree(110, 10)],
    "confirmed_but_coded": [*STAND, tree(999)],
}
CORRECTIONS = """\
table_name,plot_id,plant_id,column_name,old_value,new_value,reason
plants,confirmed_tree,a,dbh_cm,blank,confirmed,The estimate fits the photograph
plants,confirmed_height,a,height_m,38,confirmed,Seen again
plots,confirmed_plot,,,rows 3; diameters 330.0; heights 27.0; counts 0.0; area 500.0,confirmed,Old pollards
plots,confirmed_but_coded,,,rows 9; diameters 1203.5; heights 105.0; counts 0.0; area 500.0,confirmed,Seen again
plots,given_and_confirmed,,agb_t_ha,1800,confirmed,Old growth
"""


def write_table(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)


def write_project(folder):
    plants = {plot: rows for plot, (_, rows) in HELD.items()} | KEPT | OTHERS
    densities = "".join(f"{name},{DENSITY}\n" for name in (CORDIA, INGA, "Adansonia digitata", "Elaeis guineensis"))
    files = {
        "treeledger.toml": f'[project]\nname = "Holds"\nsynthetic = true\n[field]\nstress_e = {STRESS_E}\n',
        "reference/wood_density.csv": f"scientific_name,wood_density_g_cm3\n{densities}",
        "corrections.csv": CORRECTIONS,
        "field/plots_given.csv": "plot_id,agb_t_ha\n" + "".join(f"{k},{v}\n" for k, v in SUPPLIED_T_HA.items()),
    }
    write_files(folder, files)
    write_table(folder / "field/plots.csv", [{"plot_id": plot, "area_m2": AREAS_M2.get(plot, 500)} for plot in plants])
    write_table(folder / "field/plants.csv", [{"plot_id": plot} | row for plot in plants for row in plants[plot]])


@pytest.fixture(scope="module")
def project(build):
    return build("holds", write_project)


def plot(project, plot_id):
    return project.row("select agb_t_ha, rejection_reason from marts.plots where plot_id = ?", plot_id)


def codes(project, plot_id, severity):
    rows = project.rows("select code from marts.findings where plot_id = ? and severity = ?", plot_id, severity)
    return {row["code"] for row in rows}


def eq7_t_ha(rows, area_m2):
    return sum(0.0673 * (DENSITY * row["dbh_cm"] ** 2 * row["height_m"]) ** 0.976 for row in rows) * 10 / area_m2


@pytest.mark.parametrize("plot_id", HELD)
def test_what_cannot_be_true_is_held_with_its_cause(project, plot_id):
    code, _ = HELD[plot_id]
    assert plot(project, plot_id) == {"agb_t_ha": None, "rejection_reason": code}
    assert codes(project, plot_id, "error") == {code, "plot_rejected"}


@pytest.mark.parametrize("plot_id", KEPT)
def test_a_true_giant_or_dense_spot_is_kept(project, plot_id):
    assert plot(project, plot_id)["agb_t_ha"] == pytest.approx(eq7_t_ha(KEPT[plot_id], AREAS_M2.get(plot_id, 500)))


def test_a_code_on_a_dead_tree_changes_nothing(project):
    assert plot(project, "dead_with_code")["agb_t_ha"] == pytest.approx(eq7_t_ha(STAND, 500))


def test_the_error_names_the_row_of_the_stem(project):
    row = project.value("select source_row from marts.findings where plot_id = 'code_in_a_stem' and code like 'size%'")
    assert ",888," in (project.folder / "field/plants.csv").read_text().splitlines()[row - 1]


def test_a_given_biomass_is_held_too(project):
    assert [plot(project, plot_id)["agb_t_ha"] for plot_id in SUPPLIED_T_HA] == [420, None, None, 1800]


def test_held_sizes_feed_no_mean_and_no_total(project):
    """The only other Inga are those in mm."""
    assert project.value("select dbh_cm from marts.plants where dbh_method = 'species_mean' and is_counted") == 20
    assert project.value("select plant_count from marts.species where scientific_name = ?", INGA) == 2
    assert project.value("select sum(agb_kg) from marts.plants where plot_id = 'mm'") == 0
    assert project.value("select count(trees_per_ha) from marts.plants where plot_id = 'factor_too_large'") == 0


def test_a_confirmation_lifts_the_hold_and_says_so(project):
    ln_dbh = (-0.760 + math.sqrt(0.5776 + 0.136 * (0.893 - STRESS_E - math.log(38)))) / -0.068
    stands = {"confirmed_tree": [*STAND, tree(math.exp(ln_dbh), 38)], "confirmed_plot": OTHERS["confirmed_plot"]}
    for plot_id, rows in stands.items():
        assert plot(project, plot_id)["agb_t_ha"] == pytest.approx(eq7_t_ha(rows, 500))
        assert "hold_lifted" in codes(project, plot_id, "info")


def test_confirming_something_else_lets_no_false_diameter_through(project):
    assert plot(project, "confirmed_height")["rejection_reason"] == "too_tall_for_eq_2d"
    assert plot(project, "confirmed_but_coded")["rejection_reason"] == "size_is_code"
    assert project.rows("from marts.findings where code = 'correction_not_matched'") == []


def test_a_240_m_tree_and_misspelt_names_are_warnings(project):
    warnings = project.value("select string_agg(message) from marts.findings where severity = 'warning'")
    assert all(text in warnings for text in ("240.0 m", "Kordia alliodora", "Cordia aliodora", "Nyssa silvatica"))


def test_every_finding_has_a_severity_and_a_remedy(project):
    assert project.rows("from marts.findings where severity is null or remedy is null or message is null") == []


def test_explain_names_the_correction_that_confirms_a_plant_or_plot(project):
    assert "height_m 38 confirmed by corrections.csv, row 3" in " ".join(
        explained(project, "confirmed_height/a").split()
    )
    assert "Old pollards" in " ".join(explained(project, "confirmed_plot", "plot").split())
    assert "Corrections" not in explained(project, "unlisted", "plot")
