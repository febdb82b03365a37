"""The demo's files, and its published figures against the truth that they were made from."""

import csv

import pytest

from dagster_project.cli.demo import generate_demo
from ingest.demo.folder import MARKER
from ingest.errors import InputError
from ingest.inputs import read_inputs
from ingest.settings.load import load_settings


def test_the_seed_decides_every_byte(tmp_path):
    for name, seed in (("first", 5), ("again", 5), ("other", 6)):
        generate_demo(tmp_path / name, farms=10, plots=4, seed=seed)
    first, again, other = ((tmp_path / name / MARKER).read_text() for name in ("first", "again", "other"))
    assert first == again != other


def test_a_small_demo_has_its_size_and_only_its_planned_faults(tmp_path):
    generate_demo(tmp_path, farms=24, plots=6)
    settings = load_settings(tmp_path)
    inputs = read_inputs(tmp_path, settings)
    with (tmp_path / "truth/mistakes.csv").open() as file:
        planned = {(row["plot_id"], row["subplot_id"]) for row in csv.DictReader(file) if not row["plant_id"]}
    flagged = {(finding.plot_id, finding.subplot_id) for finding in inputs.findings if finding.severity != "info"}
    assert settings.project.synthetic
    assert (len(inputs.tables["areas"]), len(inputs.tables["plots"]["plot_id"].unique())) == (24, 6)
    assert len(flagged) == 5 and flagged <= planned


@pytest.mark.parametrize("sizes", [{"farms": 3}, {"farms": 10**7}, {"farms": 20, "plots": 21}, {"seed": 2**32}])
def test_impossible_sizes_are_refused_before_anything_is_written(tmp_path, sizes):
    with pytest.raises(InputError):
        generate_demo(tmp_path / "demo", **sizes)
    assert not (tmp_path / "demo").exists()


def truth(demo, name):
    return str(demo.folder / "truth" / f"{name}.csv")


def test_the_demo_shows_every_standard(demo):
    statuses = {row["stage"]: row["status"] for row in demo.rows("select stage, status from marts.stages")}
    fed = {"field", "rasters", "sample_design", "model", "benefits", "vt0005", "census", "planting", "ndvi_monitoring"}
    assert fed <= {stage for stage, status in statuses.items() if status == "done"}
    assert "partial" not in statuses.values()


def test_the_published_design_is_the_one_that_was_measured(demo):
    measured = {row["area_id"] for row in demo.rows("select area_id from marts.plots")}
    selected = demo.rows(
        "select list(area_id) as area_ids from marts.sample_candidates "
        "inner join marts.sample_candidate_areas using (candidate_id) where is_selected group by candidate_id"
    )
    assert len(selected) == len(measured) == 120
    assert all(measured.intersection(candidate["area_ids"]) for candidate in selected)


def test_each_mistake_that_changes_a_figure_has_a_finding(demo):
    unnoticed = demo.rows(
        "select distinct mistake from read_csv(?, all_varchar = true) as made anti join marts.findings as found "
        "on (made.plot_id, made.subplot_id) = (found.plot_id, found.subplot_id) "
        "and (made.plant_id is null or made.plant_id = found.plant_id) where not contains(mistake, 'name')",
        truth(demo, "mistakes"),
    )
    assert unnoticed == []


def test_plots_are_near_their_truth(demo):
    ratios = demo.row(
        "select count(*) as n, min(ratio) as low, avg(ratio) as mean, max(ratio) as high from ("
        "select plots.agb_t_ha / truth.agb_t_ha as ratio from marts.plots "
        "inner join read_csv(?, types = {'survey': 'varchar'}) as truth using (survey, plot_id))",
        truth(demo, "plot_biomass"),
    )
    near = {"low": pytest.approx(1, abs=0.08), "mean": pytest.approx(1, abs=0.015), "high": pytest.approx(1, abs=0.08)}
    assert ratios == {"n": 180, **near}


def test_predictions_before_the_wet_year_are_near_the_truth_and_their_intervals_hold_it(demo):
    rows = demo.rows(
        "select count(*) as n, sum(predicted.agb_t) / sum(truth.agb_t) as ratio, "
        "avg((truth.agb_t_ha between lower_t_ha and upper_t_ha)::int) as coverage "
        "from marts.area_predictions as predicted inner join read_csv(?) as truth using (area_id, year) "
        "where year < 2024 group by truth.stratum, year",
        truth(demo, "farm_biomass"),
    )
    assert [(row["n"], row["ratio"]) for row in rows] == [(200, pytest.approx(1, abs=0.05))] * 4
    assert min(row["coverage"] for row in rows) >= 0.85


def test_the_check_catches_the_wet_year_and_the_claim_stays_under_the_truth(demo):
    change_t = "select sum(if(year = 2024, agb_t, -agb_t)) from read_csv(?) where year >= 2023"
    true_tco2e = demo.value(change_t, truth(demo, "farm_biomass")) * 0.47 * 44 / 12
    claim = demo.row("from marts.programme_claim")
    assert (claim["checked_from_year"], claim["checked_to_year"]) == (2023, 2024)
    assert claim["lower_tco2e"] < true_tco2e < claim["upper_tco2e"] < claim["predicted_tco2e"]
    assert true_tco2e / 2 < claim["claimable_tco2e"] < true_tco2e < claim["net_tco2e"]


def test_stratum_estimates_are_near_the_truth(demo):
    rows = demo.rows(
        "select mean_t_ha * strata.area_ha / sum(truth.agb_t) as ratio from marts.stratum_estimates "
        "inner join marts.strata using (stratum) inner join read_csv(?) as truth using (stratum) "
        "where truth.year = 2023 group by mean_t_ha, strata.area_ha",
        truth(demo, "farm_biomass"),
    )
    assert [row["ratio"] for row in rows] == pytest.approx([1, 1], abs=0.04)


def test_census_changes_are_near_those_of_the_revisited_plots(demo):
    """In the lowland only: coffee has no DBH, so it is outside the inventory."""
    rows = demo.rows(
        "with changes as (select plot_id, sum(if(survey = 2024, agb_t_ha, -agb_t_ha)) as t_ha from read_csv(?) "
        "group by plot_id having count(*) = 2) "
        "select stock_change_tco2e_ha_yr / (avg(t_ha) * 0.47 * 44 / 12) as ratio from changes "
        "inner join marts.plots using (plot_id) inner join marts.stratum_stock_changes using (stratum, survey) "
        "where stratum = 'lowland_cocoa' group by stock_change_tco2e_ha_yr",
        truth(demo, "plot_biomass"),
    )
    assert [row["ratio"] for row in rows] == pytest.approx([1], abs=0.15)


def test_plantings_match_their_truth(demo):
    rows = demo.rows(
        "select aboveground_woody_t / agb_t as ratio from marts.planting_stocks as stocks "
        "inner join read_csv(?) as truth on stocks.area_id = truth.area_id and year(survey_date) = truth.year",
        truth(demo, "farm_biomass"),
    )
    assert [row["ratio"] for row in rows] == pytest.approx([1] * 12, abs=0.01)
