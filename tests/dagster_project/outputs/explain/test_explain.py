import re
import shlex

import duckdb
import pytest

from dagster_project.outputs.explain import explain
from ingest.errors import InputError
from tests.explained import explained
from tests.small_project import tree_kg
from tests.warehouses import make_warehouse


def test_a_plant_goes_from_its_row_to_kilograms(small):
    text = explained(small, "P1/2")

    assert "Synthetic data" in text
    assert "field/plants.csv, row 3" in text
    assert "= 0.0673 * (0.5 * 30^2 * 20)^0.976" in text
    assert f"= {tree_kg(0.5, 30, 20):.3f} kg" in text


def test_an_area_goes_through_every_equation_of_pu008(small):
    text = explained(small, "F1")

    assert re.findall(r"PU008 Eq (\d)", text) == ["5", "4", "3", "2", "1", "6"]
    assert "predictions/areas.csv, row 3" in text
    assert "predictions/validation.csv, row 21" in text
    assert f"= {(80 - 20) * 0.47 * 44 / 12:.1f} tCO2e" in text
    assert "not issued credits" in text


def test_every_rule_of_pt006_is_worked_out(case):
    built = case("field_rules")
    ids = built.rows(
        """
        select concat_ws('/', plot_id, subplot_id, plant_id) as id from marts.plants
        union all select plot_id || '/' || subplot_id from marts.subplots union all select plot_id from marts.plots
        """
    )

    texts = {row["id"]: explained(built, row["id"]) for row in ids}

    named = set(re.findall(r"PT006 Eq (\w+)", "\n".join(texts.values())))
    assert named == {"1", "2b", "2d", "4", "5", "6", "7", "8", "9", "10"}
    assert re.findall(r"^ +field/plants.csv, row (\d+)", texts["P1/01/003"], re.MULTILINE) == ["4", "5", "6"]
    assert "Not counted: non woody" in texts["P1/02/111"]
    assert "height_over_threshold" in texts["P2/01/202"]
    assert "height_over_threshold" not in texts["P2/01/201"]
    assert explained(built, "P1/02/101") == texts["P1/02/G1"]


def test_gains_losses_and_no_change_are_worked_out(case):
    built = case("adjustment")

    text = "\n".join(explained(built, row["area_id"]) for row in built.rows("from marts.areas"))

    assert "A loss counts in full" in text
    assert "with no change U is undefined" in text


def test_each_kind_of_plant_and_area_in_the_demo_is_worked_out(demo):
    plants = demo.rows(
        """
        select distinct on (is_group, dbh_method, d10_method, height_method, equation_id, exclusion_reason, n_stems > 1)
            concat_ws('/', plot_id, subplot_id, plant_id) as id, survey, if(is_group, 'group', 'plant') as kind
        from marts.plants order by id, survey
        """
    )
    areas = demo.rows("select min(area_id) as id from marts.planting_stocks union select max(area_id) from marts.areas")

    texts = [explained(demo, plant["id"], plant["kind"], plant["survey"]) for plant in plants]
    texts += [explained(demo, area["id"], "area") for area in areas]
    revisited = demo.rows("from marts.plot_stock_changes")[0]
    texts.append(explained(demo, revisited["plot_id"], "plot", revisited["survey"]))

    assert all("row " in text for text in texts)
    assert {"Risk buffer", "aOCP Table 6", "PT006 Eq 8", "Inventory stock (CP-AB)"} <= {
        line.strip() for line in "\n".join(texts).splitlines()
    }


def test_a_farm_s_claim_is_followed_to_its_plots(demo):
    farm = demo.row("from marts.area_claims order by claimable_tco2e desc limit 1")
    plot = demo.row("from marts.check_plots where stratum = ? and is_used order by plot_id limit 1", farm["stratum"])

    text = explained(demo, farm["area_id"], "area")

    assert "claimable = share * stratum_claim" in text
    assert re.search(rf"{plot['plot_id']} +{plot['area_id']} .* field/\w+\.\w+.* row \d+", text)
    steps = re.findall(r"^ +(-?[\d,.]+) +([a-z_]+) +[A-Z]", text.partition("Claim of stratum")[2], re.MULTILINE)
    *terms, total = [float(number.replace(",", "")) for number, _ in steps]
    assert sum(terms) == pytest.approx(total, rel=1e-4)
    assert "Its part in the check of change" in explained(demo, plot["plot_id"], "plot", str(plot["end_year"]))


def test_a_farm_with_no_evidence_is_told_so(small):
    assert "The main reason for what is withheld is no_evidence" in explained(small, "F1")


def test_results_are_read_and_not_worked_out_again(small, tmp_path):
    warehouse = small.copy_to(tmp_path).output / "warehouse.duckdb"
    with duckdb.connect(str(warehouse)) as connection:
        connection.execute("update marts.area_benefits set net_tco2e = 111; update marts.plants set plant_agb_kg = 222")

    assert "= 111 tCO2e" in explain(warehouse, "F1")
    assert "= 222 kg" in explain(warehouse, "P1/2")


@pytest.fixture(scope="module")
def namesakes(tmp_path_factory):
    plot = {"is_accepted": True, "agb_source": "supplied", "agb_t_ha": 5}
    return make_warehouse(
        tmp_path_factory.mktemp("namesakes") / "warehouse.duckdb",
        areas=[{"area_id": "Lot 1/A", "stratum": "red\x1b[31m"}],
        plots=[{"plot_id": "Lot 1/A", "survey": survey, **plot} for survey in ("2024", "wet season")],
        stages=[{"stage": "benefits", "status": "skipped", "reason": "needs predictions"}],
    )


def test_an_ambiguous_id_lists_arguments_that_each_select_one_thing(namesakes):
    with pytest.raises(InputError, match="names 3 things") as error:
        explain(namesakes, "Lot 1/A")

    choices = [shlex.split(line)[::2] for line in str(error.value).splitlines()[1:]]
    titles = [explain(namesakes, *choice).splitlines()[0] for choice in choices]
    assert titles == ["Area Lot 1/A", "Plot Lot 1/A, survey 2024", "Plot Lot 1/A, survey wet season"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lot 1/a"], "The nearest are:\n  'Lot 1/A' --kind area"),
        (["x' or '1' = '1"], "No area, plot, subplot or plant has the id"),
        (["Lot 1/A", "plant"], "No plant has the id"),
        (["Lot 1/A", "plot", "2030"], "--survey 2024"),
        (["Lot 1/A", "farm"], "Use one of: area, plot"),
    ],
)
def test_an_id_that_names_nothing_says_what_there_is(namesakes, arguments, message):
    with pytest.raises(InputError, match=re.escape(message)):
        explain(namesakes, *arguments)


def test_an_area_without_a_figure_says_why_and_prints_no_control_characters(namesakes):
    text = explain(namesakes, "Lot 1/A", "area")

    assert "needs predictions" in text
    assert "\x1b" not in text


def test_a_project_that_has_not_run_says_so(tmp_path):
    with pytest.raises(InputError, match="Run `treeledger run` first"):
        explain(tmp_path / "warehouse.duckdb", "P1")
